"""What the rules say of themselves must be what they do."""

import re
from datetime import datetime

import pytest

from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.versions import MODIFICATIONS, Versions
from semdesk_calc.problems import InputError
from semdesk_calc.vocabulary import CHARGES, TERMS, Level, Measure
from support.erratic import erratic_market, erratic_part_a
from support.settling import DUBLIN, MODS, SUNDAY, forced

ALL_RULES = [rule for rules in RULES.values() for rule in rules]


def test_every_charge_has_a_rule_and_every_rule_speaks_the_vocabulary():
    assert set(CHARGES) <= set(RULES)
    for rule in ALL_RULES:
        assert {rule.name, *rule.inputs, *(name for group in rule.needs + rule.setup for name in group)} <= set(TERMS)
        assert {*rule.optional, rule.rate} - {""} <= set(rule.inputs)
        assert not rule.arithmetic or set(re.findall(r"\b[A-Z][A-Z_]+\b", rule.formula)) <= set(rule.inputs)
    assert {rule.mod for rule in ALL_RULES} - {""} == set(MODIFICATIONS)


def test_no_price_or_tariff_has_a_default():
    priced = (Measure.PRICE, Measure.TARIFF, Measure.YEARLY_PRICE)
    assert [name for name, term in TERMS.items() if term.measure in priced and term.default is not None] == []


def test_each_printed_formula_gives_the_figure_that_its_function_does():
    market = erratic_market(4, SUNDAY, weeks=1).without("CURRENCY")
    tried = set()
    for settlement in (market.settle(forced()), market.settle(forced(*MODS)), erratic_part_a(0).settle()):
        table = settlement.periods(every_figure=True)
        for name, rows in table[table["value"] != 0].groupby("name", observed=True):
            for row in rows.sample(min(len(rows), 6), random_state=0).itertuples():
                keys = (row.order, row.band) if TERMS[name].level is Level.BAND else ()
                step = settlement.explain(row.unit, name, row.period_start, *keys)
                # Long sums are cut short, and NDA's caveat says what a zero denominator gives.
                if step.with_numbers and not re.search(r"…|/ 0(?![.\d])", step.with_numbers):
                    assert eval(step.with_numbers) == pytest.approx(row.value, rel=1e-5, abs=1e-3), step.with_numbers
                    tried.add((name, step.rule.mod))
    # An erratic week's CFC has more terms than an explanation prints.
    assert {(rule.name, rule.mod) for rule in ALL_RULES if rule.arithmetic} - tried <= {("CFC", "")}


def test_a_published_rule_shows_the_unconfirmed_ones_beneath_it():
    step = (
        erratic_market(4, SUNDAY, weeks=1).settle().explain("CMU_A", "CDIFFCWD", datetime(2019, 1, 21, tzinfo=DUBLIN))
    )
    assert (step.rule.grade, step.least_sure) == ("published", "unconfirmed")


@pytest.mark.parametrize(
    ("on", "off", "message"),
    [(["mod_1"], [], "no rule version 'mod_1'"), (["Mod_34_18"], ["mod_34_18"], "cannot be both on and off")],
)
def test_versions_that_make_no_sense_are_refused(on, off, message):
    with pytest.raises(InputError, match=message):
        Versions().forcing(on, off)
