"""A supplier that meters 100 MWh each half-hour, worked by hand."""

from datetime import date

import pytest

from support.settling import NOON, WEEK, Inputs, at, half_hours, said, value, values, weekly

TARIFFS = {"PIMP": 5, "PREV": 2, "RMVIP": 0.2, "PCC": 0.1, "PCCSUP": 6, "FSOCDIFFP": 0.01, "PVMO": 0.4, "PSTR": 500}


def supplier(periods=WEEK):
    return Inputs().stand("", **TARIFFS).give("", periods, PIMB=100).give("SU_1", periods, QM=-100, FNIEP=0.75)


def test_each_tariff_is_charged_on_metered_demand():
    charges = values(supplier().settle(), "SU_1", NOON, "CIMB CIMP CREV CCA CCC CSOCDIFFP CVMO")
    assert charges == [-10_000, -500, -200 * 0.65, -10, -600, -6, -40]


def test_a_net_exporter_is_not_paid_the_operators_charge():
    assert values(supplier().give("SU_1", NOON, QM=10).settle(), "SU_1", NOON, "CIMP CVMO") == [50, 0]


@pytest.mark.parametrize(
    ("day", "periods"), [("2019-01-21", 48), ("2019-03-31", 46), ("2019-07-01", 48), ("2019-10-27", 50)]
)
def test_the_capacity_charge_keeps_to_irish_clock_time(day, periods):
    settlement = supplier(half_hours(day)).settle()
    charges = [value(settlement, "SU_1", at(f"{day} {time}"), "CCC") for time in ("06:30", "07:00", "22:30", "23:00")]
    assert charges == [0, -600, -600, 0]
    totals = settlement.totals("day").set_index("name")["amount"]
    assert (totals["CCC"], totals["CIMP"]) == (-600 * 32, -500 * periods)


def test_a_given_capacity_factor_wins_over_the_clock():
    assert values(supplier().give("", NOON, FQMCC=0.5).settle(), "SU_1", NOON, "CCC") == [-300]


def test_a_tariff_and_the_strike_price_change_at_midnight_on_their_day():
    midnight = at("2019-07-03")
    inputs = supplier(half_hours("2019-07-02", 2)).stand("", date(2019, 7, 3), PIMP=8, PSTR=400)
    settlement = inputs.give("", [midnight - 1, midnight], PIMB=600).settle()
    assert values(settlement, "SU_1", midnight - 1, "CIMP CDIFFPIMB") == [-500, 10_000]
    assert values(settlement, "SU_1", midnight, "CIMP CDIFFPIMB") == [-800, 20_000]


@pytest.mark.parametrize(
    ("intraday", "payments"),
    [
        pytest.param([], [60 * 100, 0, 40 * 400], id="day-ahead, and the rest at PIMB"),
        pytest.param([-30], [60 * 100, 30 * 200, 10 * 400], id="an intraday purchase"),
        pytest.param([20], [40 * 100, 0, 60 * 400], id="what is sold back is not hedged"),
        pytest.param([-30, 20, -25], [60 * 100, 35 * 200, 5 * 400], id="what is bought twice counts once"),
        pytest.param([-70], [60 * 100, 70 * 200, 0], id="nothing is left for PIMB"),
    ],
)
def test_difference_payments(intraday, payments):
    inputs = supplier().give("SU_1", NOON, QTDA=-60, PTDA=600, PIMB=900)
    for order, quantity in enumerate(intraday):
        inputs.give("SU_1", NOON, order, QTID=quantity, PTID=700)
    assert values(inputs.settle(), "SU_1", NOON, "CDIFFPDA CDIFFPID CDIFFPIMB") == payments


def test_intraday_purchases_count_in_rank_order():
    inputs = supplier().give("SU_1", NOON, 3, QTID=30, PTID=90, TRADE_RANK=9)
    inputs.give("SU_1", NOON, 1, QTID=-30, PTID=600, TRADE_RANK=2).give(
        "SU_1", NOON, 2, QTID=-30, PTID=800, TRADE_RANK=1
    )
    assert values(inputs.settle(), "SU_1", NOON, "CDIFFPID") == [30 * 300]
    assert values(inputs.without("TRADE_RANK").settle(), "SU_1", NOON, "CDIFFPID") == [30 * 100]


def test_no_tariff_has_a_default_and_those_never_given_are_listed_once():
    settlement = supplier().without(*TARIFFS).settle()
    assert set(settlement.totals()["name"]) <= {"CIMB", "CDIFFPDA", "CDIFFPID"}
    [note] = [note for note in settlement.notes if note.kind != "assumption"]
    assert (note.kind, set(note.names)) == ("not set up", set(TARIFFS) - {"RMVIP"})


def test_a_tariff_that_has_run_out_is_missing():
    inputs = supplier().without("PIMP").stand("", until=date(2019, 1, 24), PIMP=5)
    assert weekly(inputs.settle(), "SU_1", "CIMP") == [(-500 * 48 * 5, False)]
    assert "Supply PIMP (Imperfections price) for SU_1: 2019-01-25 to 2019-01-26" in said(inputs.settle(), "missing")
