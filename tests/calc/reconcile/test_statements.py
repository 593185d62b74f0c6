"""Totals, rounding, a statement alone, rule agreement, scopes and runs."""

import pickle
import random
from datetime import date

import pytest
from pytest import approx

from semdesk_calc.engine.scope import Scope
from semdesk_calc.figures import Figures
from semdesk_calc.problems import InputError
from semdesk_calc.reconcile.reconciling import reconcile
from semdesk_calc.reconcile.run_changes import run_changes
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.vocabulary import CHARGES
from support.billing import SUNDAY, bill, causes, day_totals, impact, issued, market, reconciled, statement
from support.settling import Inputs, at, half_hours

TUESDAY, NOON = date(2019, 2, 5), at("2019-02-05 12:00")
WEEK = half_hours(SUNDAY, 7)


def listed(totals):
    return [(*key, value) for key, value in totals.items()]


def test_a_total_that_is_not_its_detail_is_found_once():
    stated = statement(market())
    totals = day_totals(stated)
    assert causes(reconciled(market(), stated, totals=listed(totals))) == []
    totals["SU_1", TUESDAY, "CIMP"] -= 40
    totals["", TUESDAY, "TOTAL"] = sum(value for key, value in totals.items() if key[1] == TUESDAY)
    result = reconciled(market(), stated, totals=listed(totals))
    assert causes(result) == [("total", "SU_1", "CIMP", at(TUESDAY))]
    assert impact(result) == approx(40, abs=0.006)
    assert result.totals([])["stated"].item() == approx(bill(stated) - 40, abs=0.011)


def test_a_statement_of_totals_alone_is_checked_by_the_day():
    totals = day_totals(statement(market()))
    assert causes(reconciled(market(), Inputs(), totals=listed(totals))) == []
    totals["GU_1", TUESDAY, "CIMB"] += 75
    totals["GU_2", SUNDAY, "CFC"] += 30
    result = reconciled(market(), Inputs(), totals=listed(totals))
    assert [(one.unit, one.name, round(one.impact)) for one in result.findings] == [
        ("GU_1", "CIMB", -75),
        ("GU_2", "CFC", -30),
    ]


def test_a_charge_with_no_rule_is_carried_unchecked():
    stated = statement(market())
    result = reconciled(market(), stated, totals=[("GU_1", TUESDAY, "CMYSTERY", -1250)])
    whole = result.totals([]).iloc[0]
    assert causes(result) == []
    assert (whole["unchecked"], whole["checked"], whole["difference"]) == (-1250, False, 0)
    assert whole["stated"] == approx(bill(stated) - 1250, abs=0.005)
    assert "no rule for CMYSTERY" in result.notes[0].text


def test_a_statements_rounding_is_allowed_for_and_hides_no_real_error():
    dice, own = random.Random(3), Inputs().stand("", PIMP=5.22).stand("SU_1", FCLAF=1.013)
    for period in WEEK:
        own.give("", period, PIMB=round(dice.uniform(20, 900), 2))
        own.give("SU_1", period, QM=dice.uniform(-90, -10), QTDA=-50)
    stated = Inputs(dict(own.rows))
    for period in WEEK:
        adjusted, price = own.rows["SU_1", period, "QM", None, None] * 1.013, own.rows["", period, "PIMB", None, None]
        stated.give("SU_1", period, QMLF=adjusted, CIMB=price * (adjusted + 50), CIMP=adjusted * 5.22)
    stated = Inputs({key: round(value, 3 if key[2][0] == "Q" else 2) for key, value in stated.rows.items()})
    for inputs in (own, Inputs({}, own.standing), Inputs()):
        assert causes(reconciled(inputs, stated)) == []
    assert len(reconciled(Inputs(), stated, tolerances=Tolerances(allow_for_rounding=False)).findings) > 0
    stated.rows["SU_1", NOON, "CIMB", None, None] += 5
    assert causes(reconciled(own, stated)) == [("arithmetic", "SU_1", "CIMB", NOON)]


def test_tolerances_are_settings_and_what_they_hide_is_shown_apart():
    stated = statement(market())
    stated.rows["SU_1", NOON, "CIMP", None, None] += 0.5
    assert len(reconciled(market(), stated).findings) == 1
    lenient = reconciled(market(), stated, tolerances=Tolerances(money=1))
    assert (lenient.findings, lenient.within_tolerance) == ([], {"EUR": approx(-0.5, abs=1e-4)})


def test_a_statement_alone_is_checked_against_itself():
    stated = statement(market().without("FCLAF"))
    stated.rows["GU_1", NOON, "CIMB", None, None] = stated.rows.get(("GU_1", NOON, "CIMB", None, None), 0) + 300
    stated.rows["SU_1", NOON, "CCA", None, None] *= 3
    result = reconciled(Inputs().stand("GU_WIND", DISPATCHABLE=0), stated)
    assert causes(result) == [("arithmetic", "GU_1", "CIMB", NOON)]
    by_name = result.totals(["name"]).set_index("name")["checked"]
    assert (by_name["CIMB"], by_name["CCA"]) == (True, False)
    assert any("implies PCC 0.015" in note.text and "2019-02-05 12:00" in note.text for note in result.notes)


def test_a_rule_that_disagrees_nearly_everywhere_is_flagged_as_ours():
    stated = statement(market())
    stated.rows |= {key: value - 7 for key, value in stated.rows.items() if key[2] == "CUNIMB"}
    stated.rows["SU_1", NOON, "CIMP", None, None] += 9
    result = reconciled(market(), stated)
    rules = {rule.name: rule for rule in result.agreement}
    assert (rules["CUNIMB"].doubtful, rules["CIMP"].doubtful) == (True, False)
    assert (rules["CIMP"].checked, rules["CIMP"].reproduced) == (336, 335)
    assert {(one.name, one.doubtful) for one in result.findings} == {("CUNIMB", True), ("CIMP", False)}


def test_a_scope_keeps_only_its_own_share_of_a_cause():
    stated = statement(market().give("", NOON, PIMB=1234))
    result = reconciled(market(), stated, scope=Scope(units=frozenset(["SU_1"])))
    assert impact(result) == approx(bill(statement(market()), unit="SU_1") - bill(stated, unit="SU_1"))
    assert causes(reconciled(market(), stated, scope=Scope(date(2019, 2, 7)))) == []


def test_every_finding_opens_into_a_formula_and_half_hours():
    stated = statement(market().give("", NOON, PIMB=1234), {"mod_34_18": False})
    key = next(key for key in stated.rows if key[2] == "CIMP" and key[1] > NOON)
    right, stated.rows[key] = stated.rows[key], 1
    result = pickle.loads(pickle.dumps(reconciled(market(), stated)))
    steps = {(one.name, one.unit): result.explain(one) for one in result.findings}
    assert steps["CIMP", "SU_1"].value == approx(right)
    assert steps["CFC", "GU_1"].name == "CMWP"
    prices = result.half_hours("", "PIMB", SUNDAY)
    assert prices[prices["stated"] != prices["expected"]]["stated"].tolist() == [1234]


def two_runs(earlier, later, own=None):
    return Figures.join([(own or market()).figures(), issued(later, "M4"), issued(earlier, "INIT")])


def test_the_latest_run_is_checked_unless_one_is_named():
    figures = two_runs(statement(market().give("", NOON, PIMB=1234)), statement(market()))
    assert causes(reconcile(figures)) == []
    assert causes(reconcile(figures, run="INIT")) == [("input", "", "PIMB", NOON)]


def test_run_against_run_says_what_changed_and_why():
    earlier = statement(market().give("SU_1", NOON, QM=-500), {"mod_34_18": False})
    later = statement(market().give("", NOON + 5, PIMB=800))
    later.rows["SU_1", NOON + 9, "CIMP", None, None] -= 60
    changes = run_changes(two_runs(earlier, later, Inputs({}, market().standing)), "INIT", "M4")
    assert {one.mod or one.name for one in changes.mended} == {"QM", "PIMB", "mod_34_18"}
    assert [(one.name, round(one.impact, 2)) for one in changes.new] == [("CIMP", -60)]
    assert changes.totals["EUR"] == approx(bill(later) - bill(earlier))
    assert changes.unexplained["EUR"] == approx(0, abs=0.005)
    assert set(changes.charges["name"]) <= set(CHARGES)


def test_runs_with_no_day_in_common_are_refused():
    stated = statement(market())
    figures = two_runs(stated.without(periods=WEEK[:96]), stated.without(periods=WEEK[96:]))
    with pytest.raises(InputError, match="No day has both runs"):
        run_changes(figures, "INIT", "M4")


def test_a_finding_that_rests_on_an_input_nobody_gives_says_so():
    own = market().without("QTID", "PTID")
    stated = statement(own.without("nothing").give("SU_1", NOON, order=1, QTID=5, PTID=60), hiding=["QTID", "PTID"])
    result = reconciled(own, stated)
    finding = next(one for one in result.findings if (one.unit, one.name) == ("SU_1", "QEX"))
    assert finding.assumptions[0] == "No QTID is loaded for SU_1, so it is taken to have none."
