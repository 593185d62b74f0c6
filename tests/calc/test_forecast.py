from datetime import date, timedelta

import pytest
from pytest import approx

from semdesk_calc.figures import Figures
from semdesk_calc.forecast.forecasting import forecast
from semdesk_calc.forecast.ranges import history_of
from semdesk_calc.forecast.result import CAUSES
from semdesk_calc.forecast.scenarios import Adjustment, Scenario
from semdesk_calc.problems import InputError
from semdesk_calc.reconcile.reconciling import reconcile
from support.billing import SUNDAY, bill, issued, market, statement
from support.settling import Inputs, at, half_hours

OLD_RULE = {"mod_34_18": False}
NOON, WEEK = at("2019-02-05 12:00"), half_hours(SUNDAY, 7)


def foreseen(own, *statements, scenario=None):
    figures = Figures.join([own.figures(), *statements])
    result = reconcile(figures)
    return forecast(result, history_of(figures, result), scenario)


def changed(result):
    return result.rows[result.rows["change"].abs() > 0.004]


@pytest.mark.parametrize("hiding", [(), ("COCMWP", "CREVMWP", "CMWP")], ids=["steps", "charges alone"])
def test_the_old_make_whole_rule_forecasts_exactly_the_change_in_cfc(hiding):
    own = market(2, date(2019, 1, 20), 2)
    old, new = statement(own, OLD_RULE, hiding), statement(own)
    result = foreseen(own, issued(old))
    rows = changed(result)
    assert set(zip(rows["week"], rows["name"], strict=True)) == {(date(2019, 1, 27), "CFC")}
    for unit, change in zip(rows["unit"], rows["change"], strict=True):
        assert change == approx(bill(new, "CFC", unit=unit) - bill(old, "CFC", unit=unit), abs=0.005)
    assert result.total == approx(bill(new) - bill(old), abs=0.005)
    assert result.sums("rule_versions") == {"EUR": approx(result.total)}


@pytest.mark.parametrize("notified", [True, False])
def test_a_unit_with_no_acceptances_loses_its_old_make_whole(notified):
    own = Inputs().give("", WEEK, PIMB=80).give("GU_1", WEEK, QD=0, QFPN=0, QEX=0, QM=0)
    own.give("GU_1", NOON, QD=50, QFPN=50, QEX=50, QM=40)
    stated = Inputs().give("GU_1", WEEK, CIMB=0).give("GU_1", NOON, CIMB=-800).give("GU_1", WEEK[0], CFC=800)
    result = foreseen(own if notified else own.without("QFPN"), issued(stated))
    assert result.sums("rule_versions") == {"EUR": -800}


def test_causes_add_up_and_what_has_none_is_not_counted():
    wrong = market().give("SU_1", NOON, QM=-500).give("", NOON + 4, PIMB=900).stand("", date(2019, 1, 1), PCC=0.5)
    stated = statement(wrong, OLD_RULE)
    known = bill(statement(market())) - bill(stated)
    stated.rows["SU_1", NOON + 9, "CIMP", None, None] -= 60
    result = foreseen(market(), issued(stated))
    assert result.total == approx(known, abs=0.005)
    assert result.sums("unexplained") == {"EUR": approx(60)}
    assert [cause for cause in CAUSES if abs(result.sums(cause)["EUR"]) > 1] == list(CAUSES)[:4]
    rows = result.rows
    assert rows[list(CAUSES)].sum(axis=1).tolist() == approx((rows["expected"] - rows["issued"]).tolist(), abs=1e-6)
    assert result.timeline["amount"].sum() == approx(result.total, abs=0.005)


def test_a_week_already_rerun_is_not_counted_twice():
    own = market(weeks=2)
    old, new, second = statement(own, OLD_RULE), statement(own), half_hours("2019-02-10", 7)
    result = foreseen(own, issued(old), issued(new.without(periods=second), "M4"))
    assert result.total == approx(bill(new.without(periods=WEEK)) - bill(old.without(periods=WEEK)), abs=0.005)
    assert set(changed(result)["week"]) == {date(2019, 2, 10)}


def test_a_missing_statement_is_a_first_bill_and_not_a_resettlement():
    own, second = market(weeks=2), half_hours("2019-02-10", 7)
    whole = statement(own)
    stated = whole.without(periods=second).without(periods=half_hours("2019-02-05"))
    result = foreseen(own, issued(stated))
    assert result.total == approx(0, abs=0.005)
    assert result.first_bills["amount"].sum() == approx(bill(whole) - bill(stated), abs=0.005)
    assert set(result.first_bills["week"]) == {SUNDAY, date(2019, 2, 10)}


def supplier(weeks=1, volume=-10):
    return (
        Inputs().give("", half_hours(SUNDAY, 7 * weeks), PIMB=50).give("SU_1", half_hours(SUNDAY, 7 * weeks), QM=volume)
    )


def imbalance(inputs):
    charges = {(*key[:2], "CIMB", None, None): 50 * value for key, value in inputs.rows.items() if key[2] == "QM"}
    return Inputs({**inputs.rows, **charges})


@pytest.mark.parametrize(
    ("runs", "next_run", "due"),
    [
        # Saturday 9 June, five working days to the document, and three more to pay.
        (["INIT"], "M4", date(2019, 6, 19)),
        # Monday 9 March 2020. The document is on the 16th, and the 17th is a holiday.
        (["INIT", "M4"], "M13", date(2020, 3, 20)),
        (["INIT", "AH"], "M4", date(2019, 6, 19)),
        (["M13"], "AH", None),
    ],
)
def test_a_change_falls_due_with_the_next_run(runs, next_run, due):
    stated = imbalance(supplier().give("SU_1", NOON, QM=-8))
    result = foreseen(supplier(), *(issued(stated, run) for run in runs))
    assert result.timeline[["date", "run", "amount"]].to_numpy().tolist() == [[due, next_run, -100]]


@pytest.mark.parametrize(
    ("typed", "shift", "cause", "change"),
    [
        ("qm=+2%", True, "meter_data", -0.2 * 50 * 336),
        ("PIMB=-5", True, "prices", 10 * 5 * 336),
        ("su_1:PIMB=60", False, "prices", -10 * 10 * 336),
    ],
)
def test_a_scenario_shifts_or_sets_an_input(typed, shift, cause, change):
    scenario = Scenario(adjustments=(Adjustment.typed(typed, shift=shift),))
    result = foreseen(supplier(), issued(imbalance(supplier())), scenario=scenario)
    assert (result.total, result.sums(cause)["EUR"]) == approx((change, change))


def test_a_scenario_takes_another_strike_price_and_rule_version():
    scenario = Scenario(on=("mod_09_22",), adjustments=(Adjustment.typed("PSTR=600", shift=False),))
    stated, then = statement(market()), statement(market().without("PSTR").stand("", PSTR=600), {"mod_09_22": True})
    assert foreseen(market(), issued(stated), scenario=scenario).total == approx(bill(then) - bill(stated), abs=0.005)


def test_a_scenario_that_moves_nothing_says_so():
    scenario = Scenario(adjustments=(Adjustment.typed("PTESTTARIFF=9", shift=False),))
    result = foreseen(supplier(), issued(imbalance(supplier())), scenario=scenario)
    assert any("moves with PTESTTARIFF at 9" in note.text for note in result.notes)


@pytest.mark.parametrize("typed", ["QM", "QM=lots", "CIMB=+2%", "QQQ=1", "QMLF=1"])
def test_a_change_that_makes_no_sense_is_refused(typed):
    with pytest.raises(InputError):
        Adjustment.typed(typed, shift=True)


def with_history(shares):
    """Each past week's demand was revised by a share. One more week awaits its rerun."""
    initial, revised = supplier(len(shares) + 1), supplier(len(shares))
    for week, share in enumerate(shares):
        revised.give("SU_1", half_hours(SUNDAY + timedelta(weeks=week), 7), QM=-10 * (1 + share))
    return foreseen(Inputs(), issued(imbalance(initial)), issued(imbalance(revised), "M4"))


def test_a_range_comes_from_past_reruns_with_its_back_test():
    result = with_history([0.01, -0.02, 0.03, 0.02, -0.01, 0.01, 0.02, 0.0, 0.01, 0.05, 0.02, -0.01])
    (spread,) = result.ranges
    # The week's bill is -168,000. The second lowest and second highest of twelve revisions bound it.
    assert (spread.low, spread.expected, spread.high) == approx((-0.03 * 168_000, 0, 0.01 * 168_000))
    assert (spread.run, spread.weeks, spread.tested, spread.held) == ("M4", 12, 4, 3)


def test_too_little_history_gives_no_range_and_says_so():
    result = with_history([0.01] * 11)
    assert result.ranges == []
    assert any("too little history" in note.text and "has 11" in note.text for note in result.notes)
