"""One half-hour of a generator, worked by hand. PIMB is 100 unless a test says otherwise."""

import pytest

from support.settling import NOON, Inputs, at, half_hours, idle_generator, said, values


def half_hour(*bands, **figures):
    inputs = idle_generator().stand("GU_1", REGISTERED_MW=400).give("GU_1", NOON, **figures)
    for order, band in enumerate(bands, 1):
        inputs.give("GU_1", NOON, order, 1, **band)
    return inputs


def worked(inputs, names):
    return values(inputs.settle(), "GU_1", NOON, names)


def test_metering_is_loss_adjusted_and_trades_are_not():
    inputs = half_hour(QM=50, QTDA=40, FCLAF=0.98).give("GU_1", NOON, 1, QTID=8).give("GU_1", NOON, 2, QTID=-3)
    assert worked(inputs, "QMLF QEX CIMB") == [49, 45, 400]


def test_an_assetless_unit_has_only_an_imbalance_on_its_trades():
    settlement = Inputs().give("", NOON, PIMB=100).give("AU_1", NOON, QTDA=5).stand("", PIMP=5).settle()
    assert values(settlement, "AU_1", NOON, "QM CIMB") == [0, -500]
    assert set(settlement.totals()["name"]) == {"CIMB"}


OFFERS = ({"QAO": 10, "PBO": 150}, {"QAO": 10, "PBO": 120}, {"QAO": 10, "PBO": 80})
BIDS = ({"QAB": -10, "PBO": 50}, {"QAB": -10, "PBO": 80}, {"QAB": -10, "PBO": 120})


@pytest.mark.parametrize(
    ("metered", "traded", "premium"),
    [
        pytest.param(30, 0, 50 * 10 + 20 * 10, id="an offer under PIMB earns none"),
        pytest.param(18, 0, 20 * 8, id="12 undelivered come off the dearest"),
        pytest.param(30, 12, 50 * 10 + 20 * 8, id="12 of bias come off the cheapest"),
        pytest.param(17, 12, 20 * 7, id="the larger exclusion counts, not both"),
    ],
)
def test_premium(metered, traded, premium):
    assert worked(half_hour(*OFFERS, QD=30, QM=metered, QTDA=traded), "CPREMIUM") == [premium]


@pytest.mark.parametrize(
    ("metered", "traded", "discount"),
    [
        pytest.param(20, 50, 50 * 10 + 20 * 10, id="a bid over PIMB earns none"),
        pytest.param(32, 50, 20 * 8, id="12 undelivered come off the cheapest"),
        pytest.param(20, 38, 50 * 10 + 20 * 8, id="12 of bias come off the dearest"),
    ],
)
def test_discount(metered, traded, discount):
    assert worked(half_hour(*BIDS, QFPN=50, QD=20, QM=metered, QTDA=traded), "CDISCOUNT") == [discount]


def test_equal_prices_fill_by_order_and_then_band():
    inputs = half_hour(QD=30, QM=15)
    for order, band in [(2, 1), (1, 2), (1, 1)]:
        inputs.give("GU_1", NOON, order, band, QAO=10, PBO=150)
    filled = inputs.settle().columns(["QAOUNDEL"])[["order", "band", "QAOUNDEL"]]
    assert filled.to_numpy().tolist() == [[1, 1, 10], [1, 2, 5], [2, 1, 0]]


def test_a_band_with_an_offer_and_a_bid_prices_the_bid_at_pbo_dec():
    inputs = half_hour({"QAO": 10, "QAB": -4, "PBO": 130, "PBO_DEC": 60}, QD=6, QM=6)
    assert worked(inputs, "CPREMIUM CDISCOUNT") == [30 * 10, 40 * 4]


def test_an_undo_is_settled_at_its_own_price_and_earns_no_premium_or_discount():
    inputs = half_hour({"QAO": 10, "QAOOPO": 4, "PBO": 130}, {"QAB": -10, "QABBPO": -3, "PBO": 60})
    assert worked(inputs, "CPREMIUM CAOOPO CDISCOUNT CABBPO") == [30 * 6, 30 * 4, 40 * 7, 40 * 3]


def test_curtailment_is_settled_at_the_mean_trade_price():
    inputs = half_hour({"QAB": -10, "QABCURL": -10, "PBO": 0}, QFPN=20, QD=10, QM=10, QTDA=30, PTDA=60)
    inputs.give("GU_1", NOON, 1, QTID=-10, PTID=80)
    assert worked(inputs, "PCURL CCURL CDISCOUNT") == [(30 * 60 + 10 * 80) / 40, (65 - 100) * -10, 0]


def test_with_no_trade_the_curtailment_price_is_pimb():
    assert worked(half_hour({"QAB": -10, "QABCURL": -10, "PBO": 0}), "PCURL CCURL") == [100, 0]


@pytest.mark.parametrize(
    ("figures", "charge"),
    [
        # 100 MWh is 200 MW. 1% of that is 2 MW, or 1 MWh.
        pytest.param({"QM": 99}, 0, id="on the edge of the tolerance"),
        pytest.param({"QM": 95}, -0.2 * 100 * 4, id="under"),
        pytest.param({"QM": 105}, -0.2 * 100 * 4, id="over"),
        pytest.param({"QM": 95, "PIMB": -100}, -0.2 * 100 * 4, id="a negative price is still a charge"),
        # 0.02 Hz allows 0.02 * 400 / (0.04 * 50) = 4 MW more, or 2 MWh.
        pytest.param({"QM": 105, "FRQAVG": 49.98}, -0.2 * 100 * 2, id="low frequency excuses over-generation"),
        pytest.param({"QM": 95, "FRQAVG": 49.98}, -0.2 * 100 * 4, id="but not under-generation"),
        pytest.param({"QM": 95, "FRQAVG": 50.02}, -0.2 * 100 * 2, id="high frequency excuses under-generation"),
        pytest.param({"QD": 10, "QM": 5}, -0.2 * 100 * 4.5, id="the tolerance is at least 1 MW"),
    ],
)
def test_uninstructed_imbalance(figures, charge):
    assert worked(half_hour(**{"QD": 100} | figures), "CUNIMB") == [charge]


@pytest.mark.parametrize(
    ("band", "metered", "price"), [({"QAO": 10, "PBO": 150}, 95, 150), ({"QAB": -10, "PBO": 60}, 105, 60)]
)
def test_uninstructed_imbalance_on_an_acceptance_takes_its_price(band, metered, price):
    assert worked(half_hour(band, QD=100, QM=metered), "CUNIMB") == [-0.2 * price * 4]


@pytest.mark.parametrize(("metered", "under_test", "charge"), [(40, 1, -300), (40, 0, 0), (-2, 1, 0)])
def test_testing_is_charged_on_export_under_test(metered, under_test, charge):
    assert worked(half_hour(QM=metered, UNDER_TEST=under_test, PTESTTARIFF=7.5), "CTEST") == [charge]


def test_an_hour_beyond_the_auction_results_is_said_to_have_no_trades():
    day = half_hours("2019-01-21")
    inputs = Inputs().give("", day, PIMB=100).give("SU_1", day, QM=-10).give("SU_1", day[:-2], QTDA=-10)
    assert values(inputs.settle(), "SU_1", at("2019-01-21 23:00"), "QEX CIMB") == [0, -1000]
    assert "No trade is loaded for a trading day" in said(inputs.settle(), "assumption")
    assert "No trade is loaded" not in said(inputs.give("SU_1", day[-1], QTDA=-10).settle(), "assumption")
