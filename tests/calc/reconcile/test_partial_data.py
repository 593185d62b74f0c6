"""Statements and own figures that give only part of the story. A clean one must give no finding."""

from datetime import date

import pytest
from pytest import approx

from semdesk_calc.engine.scope import Scope
from semdesk_calc.figures import Figures
from semdesk_calc.forecast.forecasting import forecast
from semdesk_calc.forecast.ranges import history_of
from semdesk_calc.reconcile.reconciling import reconcile
from semdesk_calc.reconcile.wording import sentence
from semdesk_calc.vocabulary import CHARGES
from support.billing import SUNDAY, bill, causes, impact, issued, market, reconciled, statement
from support.bills import PLANT
from support.settling import Inputs, at, half_hours

OLD_RULE = {"mod_34_18": False}
NOON, WEEK = at("2019-02-05 12:00"), half_hours(SUNDAY, 7)
RANKS, FLAGS = ("TRADE_RANK", "BOA_RANK"), ("BOA_COMPLEX", "BOA_SYNC")


def only(inputs, wanted):
    return Inputs({key: value for key, value in inputs.rows.items() if wanted(*key[:4])}, inputs.standing)


def charges(inputs, forced=None):
    return only(statement(inputs, forced), lambda unit, period, name, order: name in CHARGES)


def on(periods, inputs):
    return only(inputs, lambda unit, period, name, order: period in periods)


def foreseen(own, *statements):
    figures = Figures.join([own.figures(), *statements])
    result = reconcile(figures)
    return result, forecast(result, history_of(figures, result))


def said(result):
    return " ".join(note.text for note in result.notes)


def test_a_charge_that_another_order_of_trades_gives_is_not_disputed():
    stated = statement(market(), hiding=RANKS)
    result = reconciled(market().without(*RANKS), stated)
    assert causes(result) == []
    assert "Supply TRADE_RANK and BOA_RANK" in said(result)
    key = next(key for key in stated.rows if key[2] == "CDIFFCWD")
    stated.rows[key] -= 1e6
    assert causes(reconciled(market().without(*RANKS), stated)) == [("arithmetic", key[0], "CDIFFCWD", key[1])]


def test_trades_and_acceptances_that_are_plainly_not_loaded_are_asked_for():
    stated = only(statement(market()), lambda unit, period, name, order: order is None and name != "NO_LOAD_COST")
    result = reconciled(Inputs({}, market().standing), stated)
    assert causes(result) == []
    assert "Supply QAO, QAB and PBO" in said(result)
    assert "Supply QTID and PTID" in said(result)
    stated.rows["SU_1", NOON, "CIMB", None, None] += 50
    assert causes(reconciled(Inputs({}, market().standing), stated)) == [("arithmetic", "SU_1", "CIMB", NOON)]


def test_a_unit_billed_in_pounds_with_no_currency_is_asked_about_and_not_disputed():
    stated = statement(market(sterling=True))
    result = reconciled(market(), stated)
    assert causes(result) == []
    assert "seems to be billed in pounds" in said(result)
    assert "pounds" not in said(reconciled(market(sterling=True), stated))
    in_euro = market().stand("", CURRENCY="EUR")
    assert {name for _, _, name, _ in causes(reconciled(in_euro, stated))} >= {"CIMB"}


def test_make_whole_is_unchecked_while_its_costs_are_unknown():
    result = reconciled(market().without(*FLAGS), charges(market()))
    assert causes(result) == []
    assert not result.totals(["name"]).set_index("name")["checked"]["CFC"]


def test_own_figures_that_stop_midweek_say_nothing_of_later_acceptances():
    assert causes(reconciled(on(WEEK[:144], market()), charges(market()))) == []


def test_a_table_of_a_few_half_hours_is_compared_only_there():
    stated = on(range(NOON, NOON + 4), statement(market()))
    stated.rows["SU_1", NOON, "CIMP", None, None] -= 60
    result, _ = foreseen(market(), Inputs(stated.rows).figures("INIT"))
    assert causes(result) == [("arithmetic", "SU_1", "CIMP", NOON)]
    assert "only some half-hours" in said(result)


def test_charges_alone_imply_a_meter_reading():
    own, stated = market().give("SU_1", NOON, QM=-100), charges(market().give("SU_1", NOON, QM=-112.345))
    result, expected = foreseen(own, issued(stated))
    assert [sentence(one) for one in result.findings] == [
        "Metered quantity (QM) is implied as -112.345 MWh by the charges, not -100 MWh."
    ]
    assert expected.sums("meter_data")["EUR"] == approx(bill(statement(own)) - bill(stated), abs=0.005)


def test_difference_charges_imply_a_strike_price():
    own, wrong = (market().without("PSTR").stand("", PSTR=strike) for strike in (500, 520))
    result, expected = foreseen(own, issued(statement(wrong)))
    assert {(one.name, one.stated, one.expected) for one in result.findings} == {("PSTR", 520, 500)}
    assert expected.sums("tariffs")["EUR"] == approx(bill(statement(own)) - bill(statement(wrong)), abs=0.005)


@pytest.mark.parametrize("held", [True, False])
def test_an_implied_loss_factor_is_forecast_only_against_one_that_the_user_gives(held):
    def with_factor(**factor):
        return market().without("FCLAF", unit="SU_1").stand("SU_1", **factor)

    own, stated = with_factor(FCLAF=1) if held else with_factor(), charges(with_factor(FCLAF=1.01))
    result, expected = foreseen(own, issued(stated))
    assert {(one.unit, one.name, one.stated) for one in result.findings} == {("SU_1", "FCLAF", 1.01)}
    assert impact(result) == approx(bill(statement(own)) - bill(stated), abs=0.005)
    assert expected.total == approx(impact(result) * held, abs=0.005)


def test_a_rerun_of_charges_alone_is_not_held_to_the_earlier_runs_price():
    initial = statement(market().give("", NOON, PIMB=1234))
    result, expected = foreseen(Inputs({}, market().standing), issued(initial), issued(charges(market()), "M4"))
    assert (causes(result), expected.total) == ([], 0)
    assert "come from an earlier run" in said(result)


@pytest.mark.parametrize("rerun", [WEEK[:144], WEEK[144:]], ids=["with its Sunday", "without it"])
def test_make_whole_in_a_week_of_two_runs_follows_the_run_that_gave_cfc(rerun):
    old, new = statement(market(), OLD_RULE), statement(market())
    result, expected = foreseen(market(), issued(old), issued(on(rerun, new), "M4"))
    assert all(one.mod for one in result.findings)
    assert expected.total == approx(0 if WEEK[0] in rerun else bill(new) - bill(old), abs=0.005)


@pytest.mark.parametrize("names", [None, ("CFC",)], ids=["whole", "CFC alone"])
@pytest.mark.parametrize("in_a_table", [True, False])
def test_a_rerun_in_a_table_replaces_the_initial_whichever_is_read_first(names, in_a_table):
    old, new = statement(market(), OLD_RULE), statement(market())
    rerun = only(new, lambda unit, period, name, order: name in (names or [name])).figures("M4")
    result, expected = foreseen(market(), rerun, old.figures("INIT") if in_a_table else issued(old))
    assert (causes(result), expected.total, len(expected.first_bills)) == ([], 0, 0)


def test_days_that_leave_out_the_sunday_say_that_make_whole_is_left_out():
    result = reconciled(market(), statement(market(), OLD_RULE), scope=Scope(date(2019, 2, 4)))
    assert "Make-whole (CFC) is left out" in said(result)


def one_start(hours_in, cost):
    """The unit is off from the start of the only loaded week until the TSO starts it."""
    start = WEEK[2 * hours_in]
    own = Inputs().give("", WEEK, PIMB=100).give("GU_1", WEEK, QM=0, QD=0, QFPN=0).stand("GU_1", **PLANT)
    own = own.give("GU_1", start, QM=50, QD=50).give("GU_1", start, order=1, BOA_COMPLEX=1, BOA_SYNC=1)
    own = own.give("GU_1", start, order=1, band=1, QAO=50, PBO=60)
    return reconciled(own, Inputs().give("GU_1", start, CSU=cost, CIMB=5000))


@pytest.mark.parametrize(("hours_in", "cost"), [(0, 0), (2, 1000), (2, 3000), (8, 3000)])
def test_a_start_that_the_week_before_may_explain_is_not_disputed(hours_in, cost):
    """It is hot for 3 hours at 1,000, warm until 9 at 3,000, and then cold at 5,000."""
    result = one_start(hours_in, cost)
    assert causes(result) == []
    assert "Supply QD and QFPN for the week before" in said(result)


@pytest.mark.parametrize(("hours_in", "cost"), [(2, 0), (2, 2000), (3, 1000), (9, 3000)])
def test_a_start_that_no_earlier_running_explains_is_disputed(hours_in, cost):
    assert [(one.name, one.stated, one.expected) for one in one_start(hours_in, cost).findings] == [("CSU", cost, 5000)]


def steady(**standing):
    """50 MWh sold a day ahead and delivered, all week, with PIMB at 100."""
    own = Inputs().give("", WEEK, PIMB=100, PTDA=90).give("GU_1", WEEK, QM=50, QD=50, QFPN=50, QTDA=50)
    return own.stand("GU_1", **PLANT, FCLAF=1, **standing)


def test_a_position_that_often_differs_from_the_users_own_trades_is_disputed():
    stated = Inputs().give("GU_1", WEEK, QEX=50, CIMB=0).give("GU_1", WEEK[120:130], QEX=100, CIMB=-5000)
    result = reconciled(steady(), stated)
    assert ({one.name for one in result.findings}, impact(result), result.set_aside) == ({"QEX"}, 50_000, [])


def test_a_day_traded_only_within_the_day_is_checked():
    own = only(steady(), lambda unit, period, name, order: name != "QTDA" or period not in WEEK[96:144])
    own = own.give("GU_1", WEEK[96:144], order=1, QTID=50, PTID=90)
    stated = Inputs().give("GU_1", WEEK, QEX=50, CIMB=0).give("GU_1", NOON, QEX=100, CIMB=-5000)
    assert causes(reconciled(own, stated)) == [("input", "GU_1", "QEX", NOON)]


@pytest.mark.parametrize(
    ("days", "standing", "due", "set_aside"),
    [(1, {}, 24_000, []), (7, {"JURISDICTION": "ROI"}, 168_000, []), (7, {}, 0, ["CIMB"])],
)
def test_a_bill_short_by_a_tenth_is_taken_for_pounds_only_if_nothing_speaks_against_it(days, standing, due, set_aside):
    own = steady(**standing).give("GU_1", WEEK, QTDA=0)
    result = reconciled(own, Inputs().give("GU_1", WEEK, CIMB=5000).give("GU_1", WEEK[: 48 * days], CIMB=4500))
    assert (impact(result), result.set_aside) == (approx(due), set_aside)


def test_a_loss_factor_implied_in_one_week_is_not_carried_to_another():
    both, running = half_hours(SUNDAY, 14), [*WEEK[:12], WEEK[-1] + 10]
    own = Inputs().give("", both, PIMB=100).give("GU_1", both, QM=0, QD=0, QFPN=0, QTDA=0).stand("GU_1", FCLAF=1)
    stated = Inputs().give("GU_1", both, CIMB=0).give("GU_1", running, CIMB=4900)
    result = reconciled(own.give("GU_1", running, QM=50, QD=50, QFPN=50), stated)
    assert {(one.name, one.week.day) for one in result.findings} == {("FCLAF", 3), ("CIMB", 10)}
