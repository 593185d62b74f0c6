"""A Capacity Market Unit of 100 MW, so that QCOB is 50, worked by hand. PSTR is 500 and PIMB 100 unless given."""

from datetime import date, datetime

import pytest

from support.settling import (
    DUBLIN,
    NOON,
    WEEK,
    at,
    forced,
    half_hours,
    idle_generator,
    said,
    value,
    values,
    weekly,
)


def contracted(periods=WEEK, price=17_520):
    inputs = idle_generator(periods).stand("GU_1", CMU="CMU_1").stand("", PSTR=500, FSQC=1)
    return inputs.stand("CMU_1", CAPACITY_MW=100, CAPACITY_PRICE=price, COMMISSIONED_MW=125, DERATING=0.8)


def worked(inputs, names, *mods):
    return values(inputs.settle(forced(*mods)), "CMU_1", NOON, names)


def offer(inputs, order, quantity, price, unit="GU_1", **ranks):
    return inputs.give(unit, NOON, order, 1, QAO=quantity, PBO=price).give(unit, NOON, order, **ranks)


def as_notified(inputs, unit="GU_1", **day_ahead):
    """Notified as traded, so that no offer is biased."""
    inputs.give(unit, NOON, **day_ahead)
    traded = sum(q for key, q in inputs.rows.items() if key[0] == unit and key[2] in ("QTDA", "QTID"))
    return inputs.give(unit, NOON, QFPN=traded)


@pytest.mark.parametrize(("day", "periods"), [("2019-09-30", 17_520), ("2019-10-01", 17_568)])
def test_the_capacity_payment_is_spread_over_its_years_half_hours(day, periods):
    settlement = contracted(half_hours(day)).settle()
    assert value(settlement, "CMU_1", at(day), "CCP") == pytest.approx(100 * 17_520 / periods)


def test_contracts_add_up_while_they_run():
    inputs = contracted().stand("CMU_1", date(2019, 1, 21), date(2019, 1, 21), 2, CAPACITY_MW=10, CAPACITY_PRICE=35_040)
    assert worked(inputs, "CCP QCNET") == [120, 55]
    assert values(inputs.settle(), "CMU_1", NOON + 48, "CCP QCNET") == [100, 50]


@pytest.mark.parametrize(
    ("standing", "obligation"),
    [
        pytest.param({"FSQC": 0.7}, 35, id="scaled"),
        pytest.param({"FSQC": 1.1}, 50, id="a contract for just the de-rated capacity is held to that"),
        pytest.param({"FSQC": 1.1, "DERATING": 0.7}, 55, id="one for more is not"),
        pytest.param({"COMMISSIONED_MW": 80}, 40, id="but is held to what is commissioned"),
    ],
)
def test_obligated_capacity(standing, obligation):
    assert worked(contracted().give("CMU_1", NOON, **standing), "QCOB") == [obligation]


@pytest.mark.parametrize(
    ("sold", "bought_back", "price", "charge"),
    [(30, 0, 600, -3000), (80, 0, 600, -5000), (30, 10, 600, -2000), (30, 0, 500, 0), (-30, 0, 600, 0)],
)
def test_the_day_ahead_charge_falls_on_sales_that_stand_within_the_obligation(sold, bought_back, price, charge):
    inputs = contracted().give("GU_1", NOON, QTDA=sold, PTDA=price).give("GU_1", NOON, 1, QTID=-bought_back, PTID=90)
    assert worked(inputs, "CDIFFCDA") == [charge]


def test_generators_of_one_unit_are_summed_and_their_prices_weighted():
    inputs = idle_generator(unit="GU_2", inputs=contracted()).stand("GU_2", CMU="CMU_1")
    inputs.give("GU_1", NOON, QTDA=30, PTDA=600).give("GU_2", NOON, QTDA=10, PTDA=800)
    assert worked(inputs, "QDIFFDA CMU_PTDA CDIFFCDA") == [40, 650, -6000]


@pytest.mark.parametrize(("imbalance_price", "with_mod"), [(200, 0), (499.99, 0), (500, -8000)])
def test_mod_09_22_spares_an_accepted_offer_while_pimb_is_under_the_strike_price(imbalance_price, with_mod):
    inputs = offer(contracted(), 1, 40, 700).give("", NOON, PIMB=imbalance_price)
    assert worked(inputs, "QCOB CDIFFCWD") == [50, -8000]
    assert worked(inputs, "CDIFFCWD", "mod_09_22") == [with_mod]


def test_mod_09_22_does_not_spare_an_intraday_sale():
    assert worked(contracted().give("GU_1", NOON, 1, QTID=40, PTID=700), "CDIFFCWD", "mod_09_22") == [-8000]


@pytest.mark.parametrize(
    ("trade_rank", "offer_rank", "charge"),
    [
        pytest.param({"TRADE_RANK": 1}, {"BOA_RANK": 2}, -(30 * 300 + 20 * 100), id="the trade first"),
        pytest.param({"TRADE_RANK": 2}, {"BOA_RANK": 1}, -(30 * 100 + 20 * 300), id="the offer first"),
        pytest.param({"TRADE_RANK": 1}, {"BOA_RANK": 1}, -(30 * 100 + 20 * 300), id="a tie goes to the lower price"),
        pytest.param({}, {}, -(30 * 300 + 20 * 100), id="without ranks, intraday trades come first"),
    ],
)
def test_the_earlier_trade_fills_the_obligation_first(trade_rank, offer_rank, charge):
    inputs = as_notified(offer(contracted(), 1, 30, 600, **offer_rank).give("GU_1", NOON, 5, QTID=30, PTID=800))
    inputs.give("GU_1", NOON, 5, **trade_rank)
    assert worked(inputs, "CDIFFCWD") == [charge]
    assert ("no TRADE_RANK or BOA_RANK" in said(inputs.settle(), "assumption")) is (not trade_rank)


def test_the_ranked_set_is_explained_with_both_trackers():
    inputs = offer(contracted(), 1, 30, 900)
    for order, (quantity, price) in enumerate([(20, 600), (-15, 90), (20, 700)], 1):
        inputs.give("GU_1", NOON, order, QTID=quantity, PTID=price)
    settlement = as_notified(inputs, QTDA=10, PTDA=90).settle()
    table = settlement.explain("CMU_1", "CDIFFCWD", datetime(2019, 1, 21, 12, tzinfo=DUBLIN)).table
    # Selling again what was bought back is not charged twice.
    assert table[["kind", "exposed", "TI", "TB", "charge"]].to_numpy().tolist() == [
        ["intraday", 20, 30, 30, -2000],
        ["intraday", 0, 30, 30, 0],
        ["intraday", 5, 35, 35, -1000],
        ["balancing", 15, 35, 50, -6000],
    ]


def test_a_missing_price_that_would_break_a_tie_leaves_the_charge_missing():
    inputs = contracted().give("GU_1", NOON, 1, QTID=50, PTID=700, TRADE_RANK=1)
    assert worked(inputs.give("GU_1", NOON, 2, QTID=50, TRADE_RANK=2), "CDIFFCWD") == [-10_000]
    assert worked(inputs.give("GU_1", NOON, 2, TRADE_RANK=1), "CDIFFCWD QDIFFTRACK") == [None, None]


def test_non_performance_falls_on_what_was_neither_sold_nor_held_for_reserve():
    inputs = contracted().give("", NOON, PIMB=900).give("GU_1", NOON, QTDA=20, PTDA=90).give("CMU_1", NOON, QDIFFCSS=5)
    assert worked(inputs, "QDIFFCNP CDIFFCNP") == [25, -10_000]
    assert "more than QCOB" not in said(inputs.settle(), "warning")


def test_a_net_buyer_is_charged_on_more_than_its_obligation_as_the_formula_has_it_and_is_told():
    inputs = contracted().give("", NOON, PIMB=900).give("GU_1", NOON, QTDA=-10, PTDA=90)
    assert worked(inputs, "QCOB QDIFFCNP") == [50, 60]
    assert "more than QCOB" in said(inputs.settle(), "warning")


def test_offers_between_a_sale_and_its_buying_back_can_pass_the_obligation_too():
    inputs = contracted().give("GU_1", NOON, 1, QTID=50, PTID=90, TRADE_RANK=1)
    inputs.give("GU_1", NOON, 2, QTID=-50, PTID=90, TRADE_RANK=4)
    offer(offer(inputs, 1, 10, 600, BOA_RANK=2), 2, 10, 600, BOA_RANK=3)
    assert worked(inputs, "CDIFFCWD") == [-(50 + 40) * 100]
    assert "more than QCOB" in said(inputs.settle(), "warning")


def scarce(first_day, weeks, *days):
    """The yearly limit is 150,000 and the weekly 75,000. Each day given has four half-hours that cost 25,000 each."""
    inputs = contracted(half_hours(first_day, 7 * weeks), price=1000)
    return inputs.give("", [at(f"{day} 17:00") + n for day in days for n in range(4)], PIMB=1000)


def charged(inputs):
    return [amount for amount, _ in weekly(inputs.settle(), "CMU_1", "CDIFFCNP")]


def test_the_weekly_limit_resets_on_sunday_until_the_yearly_one_is_reached():
    assert charged(scarce("2019-01-20", 3, "2019-01-26", "2019-01-27", "2019-02-04")) == [-75_000, -75_000, 0]


def test_the_half_hour_that_reaches_a_limit_pays_what_is_left():
    settlement = scarce("2019-01-20", 1, "2019-01-21").stand("CMU_1", NP_OPENING=-120_000).settle()
    assert [value(settlement, "CMU_1", at("2019-01-21 17:00") + n, "CDIFFCNP") for n in range(3)] == [-25_000, -5000, 0]


def test_the_yearly_limit_resets_on_1_october():
    inputs = scarce("2019-09-29", 1, "2019-09-30", "2019-10-01").stand("CMU_1", NP_OPENING=-150_000)
    assert values(inputs.settle(), "CMU_1", at("2019-09-30 17:00"), "CDIFFCNP") == [0]
    assert charged(inputs) == [-75_000]


def test_a_week_that_spans_1_october_keeps_its_running_sum():
    assert charged(scarce("2019-09-29", 1, "2019-09-30", "2019-10-01")) == [-75_000]


def test_an_opening_sum_is_ignored_where_the_data_begins_with_the_year():
    assert charged(scarce("2023-10-01", 1, "2023-10-02").stand("CMU_1", NP_OPENING=-150_000)) == [-75_000]


def test_after_a_missing_price_a_charge_is_known_only_if_no_price_could_change_it():
    first = at("2019-01-21 17:00")
    inputs = scarce("2019-01-20", 2, "2019-01-21", "2019-01-28")
    settlement = inputs.without("PIMB", periods=[first - 5, first + 1, first + 9]).settle()
    assert [values(settlement, "CMU_1", first + n, "CDIFFCNP")[0] for n in (-5, 0, 1, 2)] == [None] * 4
    # The three priced half-hours use up the week's limit by themselves, and the next week has its own.
    assert values(settlement, "CMU_1", first + 9, "CDIFFCNP") == [0]
    assert weekly(settlement, "CMU_1", "CDIFFCNP")[1] == (-75_000, True)


def test_a_generator_with_nothing_loaded_leaves_its_units_charges_missing():
    inputs = contracted().give("GU_1", NOON, QTDA=30, PTDA=600).stand("GU_2", CMU="CMU_1")
    assert worked(inputs, "CCP CDIFFCDA CDIFFCWD") == [100, None, None]
    assert "Nothing is loaded (GU_2" in said(inputs.settle(), "missing")


def test_a_position_given_without_its_trades_is_warned_of_though_another_generator_has_trades():
    inputs = idle_generator(unit="GU_2", inputs=contracted()).stand("GU_2", CMU="CMU_1")
    inputs.give("GU_1", NOON, QTDA=30, PTDA=600).give("GU_2", NOON, QEX=10)
    assert "QEX is given without QTDA or QTID" in said(inputs.settle(), "warning")
