"""Calculated, else given, else assumed, else missing."""

import math
from datetime import date

import pytest

from semdesk_calc.figures import Figures, SourceKind
from semdesk_calc.settlement import Settlement
from support.settling import NOON, WEEK, Inputs, asked_for, at, half_hours, idle_generator, said, values, weekly


def metered():
    return Inputs().give("", WEEK, PIMB=100).give("SU_1", WEEK, QM=-10)


def together(*parts):
    return Settlement(Figures.join(parts))


def test_a_calculated_figure_wins_over_a_given_one():
    assert values(metered().give("SU_1", NOON, CIMB=5).settle(), "SU_1", NOON, "CIMB") == [-1000]


def test_a_given_figure_stands_where_its_inputs_are_missing():
    settlement = metered().without("PIMB", periods=[NOON]).give("SU_1", NOON, CIMB=5).settle()
    assert weekly(settlement, "SU_1", "CIMB") == [(335 * -1000 + 5, True)]


def test_a_given_position_stands_only_on_a_day_with_no_trades():
    settlement = metered().give("SU_1", [NOON, NOON + 48], QEX=-7).give("SU_1", NOON + 1, QTDA=-9).settle()
    assert [values(settlement, "SU_1", period, "QEX")[0] for period in (NOON, NOON + 1, NOON + 48)] == [0, -9, -7]


def test_stated_costs_and_bias_stand_where_notifications_and_offer_costs_are_not_held():
    inputs = idle_generator().without("QFPN", "NO_LOAD_COST").give("GU_1", NOON, QD=50, QM=50)
    inputs.give("GU_1", NOON, 1, 1, QAO=50, PBO=120)
    stated = Inputs().give("GU_1", NOON, CSU=700, CNL=300).give("GU_1", NOON, 1, 1, QAOBIAS=10)
    settlement = together(inputs.figures(), stated.figures("INIT"))
    assert values(settlement, "GU_1", NOON, "CPREMIUM COCMWP CMWP") == [20 * 40, 7000, 7000 - 5800]
    assert "Taken as the statement gives it" in said(settlement, "assumption")


def test_rows_win_over_standing_data_and_a_units_own_over_the_markets():
    inputs = metered().stand("", PIMP=1)
    for more, price in [
        (lambda: inputs, 1),
        (lambda: inputs.stand("SU_1", date(2005, 1, 1), PIMP=2), 2),
        (lambda: inputs.give("", NOON, PIMP=3), 3),
        (lambda: inputs.give("SU_1", NOON, PIMP=4), 4),
    ]:
        assert values(more().settle(), "SU_1", NOON, "PIMP") == [price]


def test_the_latest_standing_row_that_covers_a_day_wins():
    inputs = metered().stand("", date(2019, 1, 21), date(2019, 1, 21), PIMP=9).stand("", PIMP=1)
    assert [values(inputs.settle(), "SU_1", NOON + 48 * day, "PIMP")[0] for day in (-1, 0, 1)] == [1, 9, 1]


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ({}, {"run": "M13"}),
        ({"kind": SourceKind.PUBLIC}, {"run": "M13"}),
        ({}, {"kind": SourceKind.PUBLIC}),
        ({"run": "INIT"}, {"run": "INDIC"}),
        ({"run": "M13"}, {"run": "M4"}),
        ({"run": "AH2"}, {"run": "AH"}),
    ],
)
def test_own_and_public_rows_win_over_statements_and_later_runs_over_earlier(winner, loser):
    parts = [Inputs().give("SU_1", NOON, QM=quantity).figures(**how) for quantity, how in [(-1, winner), (-2, loser)]]
    assert values(together(*parts), "SU_1", NOON, "QM") == [-1]
    assert values(together(*reversed(parts)), "SU_1", NOON, "QM") == [-1]


def test_an_acceptance_that_a_rerun_leaves_out_is_gone():
    initial = idle_generator().give("GU_1", NOON, 1, 1, QAO=50, PBO=120).give("GU_1", NOON, QD=50, QM=50)
    assert values(together(initial.figures("INIT")), "GU_1", NOON, "CPREMIUM") == [1000]
    assert values(
        together(initial.figures("INIT"), initial.without("QAO").figures("M4")), "GU_1", NOON, "CPREMIUM"
    ) == [0]


def test_a_default_is_listed_as_an_assumption_until_the_figure_is_given():
    assert "FCLAF 1, QEX 0" in said(metered().settle(), "assumption")
    assert said(metered().stand("", FCLAF=1).give("SU_1", WEEK, QTDA=0).settle(), "assumption") == ""


def test_a_missing_price_is_one_line_for_all_units_and_marks_the_totals():
    inputs = metered().give("SU_2", WEEK, QM=-10).without("PIMB", periods=range(NOON, NOON + 6))
    settlement = inputs.settle()
    assert values(settlement, "SU_1", NOON, "CIMB") == [None]
    assert weekly(settlement, "SU_1", "CIMB") == [(330 * -1000, False)]
    assert said(settlement, "missing") == (
        "Supply PIMB (Imbalance settlement price) for SU_1 and SU_2: 2019-01-21 12:00 to 15:00."
    )


def test_a_charge_with_no_known_half_hour_has_no_total():
    [(amount, complete)] = weekly(metered().without("PIMB").settle(), "SU_1", "CIMB")
    assert math.isnan(amount)
    assert not complete


def test_a_day_with_nothing_loaded_makes_its_week_incomplete():
    settlement = metered().without(unit="SU_1", periods=half_hours("2019-01-23")).settle()
    assert weekly(settlement, "SU_1", "CIMB") == [(6 * 48 * -1000, False)]
    assert said(settlement, "missing") == "Nothing is loaded (SU_1; 2019-01-23)."


def test_an_input_is_asked_for_only_where_a_result_turns_on_it():
    inputs = idle_generator().give("GU_1", NOON, QD=50, QM=60)
    assert asked_for(inputs.settle()) == set()
    assert asked_for(inputs.give("", NOON, FRQAVG=49.9).settle()) == {"REGISTERED_MW"}


def test_an_operating_period_that_runs_past_the_data_is_incomplete():
    inputs = idle_generator(half_hours("2019-01-20", 2)).give("GU_1", at("2019-01-21 23:30"), QD=50, QM=-5)
    assert weekly(inputs.settle(), "GU_1", "CFC") == [(500, False)]
    assert "runs to the edge of the loaded data" in said(inputs.settle(), "missing")


def test_nothing_loaded_settles_to_nothing():
    assert Settlement(Figures()).totals().empty
