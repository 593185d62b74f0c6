"""Errors of the kinds that SEMO has announced. Statements and amounts come from the tests' own reading of the rules."""

import random
from datetime import date

import pytest
from pytest import approx

from semdesk_calc.reconcile.wording import headline, sentence
from support.billing import SUNDAY, bill, causes, day_of, impact, market, reconciled, statement
from support.erratic import SUNDAYS
from support.settling import Inputs, at, half_hours

NOON = at("2019-02-05 12:00")
WEEK = half_hours(SUNDAY, 7)


def whole_difference(own, stated):
    return approx(bill(statement(own)) - bill(stated), abs=0.005)


@pytest.mark.parametrize(("seed", "sunday"), list(enumerate(SUNDAYS.values())), ids=SUNDAYS)
def test_clean_statements_give_no_finding(seed, sunday):
    own = market(seed, sunday, 2, sterling=True)
    stated = statement(own)
    result = reconciled(own, stated)
    assert causes(result) == []
    assert all(rule.share == 1 for rule in result.agreement)
    assert {"CIMB", "CMWP", "CDIFFCWD", "CIMP"} <= {rule.name for rule in result.agreement}
    assert result.totals([])["checked"].all()


def test_a_price_typed_as_37_for_37_70_is_one_finding():
    own = market().give("", NOON, PIMB=37.70)
    stated = statement(market().give("", NOON, PIMB=37))
    result = reconciled(own, stated)
    assert causes(result) == [("input", "", "PIMB", NOON)]
    assert (result.findings[0].stated, result.findings[0].expected) == (37, 37.70)
    assert impact(result) == whole_difference(own, stated)
    assert "stated as 37.00, not 37.70" in sentence(result.findings[0])
    moved = result.moved_by(result.findings).set_index(["unit", "name"])["amount"]
    assert moved["SU_1", "CIMB"] == approx(
        bill(statement(own), "CIMB", unit="SU_1") - bill(stated, "CIMB", unit="SU_1")
    )


def test_three_backup_prices_are_three_findings_on_one_line():
    own, wrong = market(), market()
    for step, (right, backup) in enumerate([(42.94, 43.55), (42.90, 43.55), (43.33, 44.00)]):
        own.give("", NOON + step, PIMB=right)
        wrong.give("", NOON + step, PIMB=backup)
    stated = statement(wrong)
    result = reconciled(own, stated)
    assert sorted(causes(result)) == [("input", "", "PIMB", NOON + step) for step in range(3)]
    assert len(result.groups) == 1
    assert impact(result) == whole_difference(own, stated)
    first = next(one for one in result.findings if one.period == NOON)
    assert first.impact == approx(bill(statement(wrong.give("", NOON, PIMB=42.94))) - bill(stated), abs=0.005)


@pytest.mark.parametrize("shown", [True, False], ids=["stated", "implied"])
def test_an_exchange_rate_of_0_8558_for_0_8545(shown):
    def in_sterling(rate):
        inputs = market().stand("SU_1", CURRENCY="GBP").stand("GU_1", CURRENCY="GBP")
        return inputs.stand("", date(2019, 2, 5), date(2019, 2, 5), FX_EUR_GBP=rate)

    own, stated = in_sterling(0.8545), statement(in_sterling(0.8558))
    if shown:
        stated.give("", NOON, FX_EUR_GBP=0.8558)
    result = reconciled(own, stated)
    assert [(one.name, one.stated, one.expected, one.currency) for one in result.findings] == [
        ("FX_EUR_GBP", 0.8558, 0.8545, "GBP")
    ]
    assert impact(result) == whole_difference(own, stated)


@pytest.mark.parametrize("shown", [True, False], ids=["stated", "implied"])
def test_two_rates_swapped_are_two_lines_that_give_the_rates(shown):
    own, stated = market(), statement(market().stand("", date(2019, 1, 1), PREV=0.015, PCC=1.3))
    if shown:
        stated.give("", WEEK, PREV=0.015, PCC=1.3)
    result = reconciled(own, stated)
    verb = "stated" if shown else "implied"
    assert sorted(map(headline, result.groups)) == [
        f"Currency cost price (PCC) is {verb} as 1.3, not 0.015.",
        f"Residual error volume price (PREV) is {verb} as 0.015, not 1.3.",
    ]
    assert [len(group.findings) for group in result.groups] == [7, 7]
    assert impact(result) == whole_difference(own, stated)


def test_a_charge_on_a_unit_that_should_not_bear_it():
    result = reconciled(market(), statement(market()).give("GU_1", NOON, CIMP=-250))
    assert causes(result) == [("unexpected", "GU_1", "CIMP", NOON)]
    assert impact(result) == 250


def test_a_missing_day_is_one_finding_of_what_it_should_hold():
    own, whole = market(), statement(market())
    stated = whole.without(periods=half_hours("2019-02-05"))
    result = reconciled(own, stated)
    assert causes(result) == [("absent", "", "TOTAL", at("2019-02-05 00:00"))]
    assert impact(result) == approx(bill(whole) - bill(stated), abs=0.005)
    assert result.totals([])["difference"].item() == approx(impact(result), abs=0.005)


def test_a_missing_day_has_no_amount_without_own_figures():
    result = reconciled(Inputs(), statement(market()).without(periods=half_hours("2019-02-05")))
    absent = [one for one in result.findings if one.market]
    assert [one.impact for one in absent] == [approx(float("nan"), nan_ok=True)]


def test_a_figure_left_out_is_absent():
    stated = statement(market())
    left_out = stated.rows.pop(("SU_1", NOON, "CIMP", None, None))
    result = reconciled(market(), stated)
    assert causes(result) == [("absent", "SU_1", "CIMP", NOON)]
    assert impact(result) == approx(left_out)


def test_wrong_arithmetic_gives_the_rate_that_would_fit():
    stated = statement(market())
    stated.rows["SU_1", NOON, "CCA", None, None] *= 20
    (finding,) = reconciled(market(), stated).findings
    assert (finding.cause, finding.rate.name, finding.paragraph) == ("arithmetic", "PCC", "F.15")
    assert finding.rate.implied == approx(0.3)


@pytest.mark.parametrize("carried", [True, False])
def test_a_wrong_step_is_found_once_whether_or_not_it_was_carried_up(carried):
    stated = statement(market())
    key = next(key for key in stated.rows if key[2] == "CMWP")
    stated.rows[key] += 100
    stated.rows[key[0], WEEK[0], "CFC", None, None] += 100 * carried
    result = reconciled(market(), stated)
    assert causes(result) == [("arithmetic", key[0], "CMWP", key[1])]
    assert impact(result) == approx(-100 * carried)


def test_a_wrong_input_that_was_printed_but_not_used_moves_nothing():
    result = reconciled(market(), statement(market()).give("", NOON, PIMB=9999))
    assert causes(result) == [("input", "", "PIMB", NOON)]
    assert impact(result) == approx(0, abs=0.005)


@pytest.mark.parametrize("hiding", [(), ("COCMWP", "CREVMWP", "CMWP", "CNL")], ids=["steps", "charges alone"])
@pytest.mark.parametrize(("mod", "applied"), [("mod_34_18", False), ("mod_07_19", True), ("mod_09_22", True)])
def test_another_rule_version_is_named(mod, applied, hiding):
    own, stated = market(), statement(market(), {mod: applied}, hiding)
    result = reconciled(own, stated)
    assert {(one.cause, one.mod, one.mod_applied) for one in result.findings} == {("rule version", mod, applied)}
    assert len(result.groups) == 1
    assert mod in headline(result.groups[0])
    assert impact(result) == whole_difference(own, stated)


def test_a_meter_reading_is_found_where_only_its_loss_adjusted_form_is_stated():
    stated = statement(market().give("SU_1", NOON, QM=-500), hiding=["QM"])
    result = reconciled(market(), stated)
    assert causes(result) == [("input", "SU_1", "QMLF", NOON)]
    assert impact(result) == whole_difference(market(), stated)


@pytest.mark.parametrize("seed", range(6))
def test_many_errors_at_once_are_each_found_and_add_up_to_the_whole(seed):
    dice, own, wrong = random.Random(seed), market(seed % 2), market(seed % 2)
    keys = [key for key in own.rows if key[2] in ("PIMB", "QM", "QTDA", "QAO", "PBO", "QD") and own.rows[key]]
    spoilt = dice.sample(keys, 25)
    for key in spoilt:
        wrong.rows[key] = round(own.rows[key] * 1.25 + 0.5 * (own.rows[key] > 0), 2)
    stated = statement(wrong, {"mod_34_18": False})
    result = reconciled(own, stated)
    found = {(one.unit, one.period, one.name) for one in result.findings if not one.mod}
    assert found == {key[:3] for key in spoilt}
    assert impact(result) == whole_difference(own, stated)
    assert result.within_tolerance["EUR"] == approx(0, abs=0.005)


def test_a_revised_meter_all_week_is_a_finding_a_day():
    own, wrong = market(), market()
    wrong.rows |= {key: value - 1 for key, value in own.rows.items() if key[0] == "GU_1" and key[2] == "QM"}
    stated = statement(wrong)
    result = reconciled(own, stated)
    assert sorted((one.name, one.half_hours, one.day) for one in result.findings) == [
        ("QM", 48, day_of(period)) for period in WEEK[::48]
    ]
    assert impact(result) == whole_difference(own, stated)


def test_a_price_that_moves_two_currencies_is_a_finding_in_each():
    own, wrong = (market().stand("SU_1", CURRENCY="GBP") for _ in range(2))
    right, stated = statement(own), statement(wrong.give("", NOON, PIMB=1234))
    result = reconciled(own, stated)
    in_pounds = bill(right, unit="SU_1") - bill(stated, unit="SU_1")
    assert result.groups[0].impacts == approx({"EUR": bill(right) - bill(stated) - in_pounds, "GBP": in_pounds})
    assert len({one.id for one in result.findings}) == 2
