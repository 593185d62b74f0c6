"""The engine, on whole columns, against the same rules worked a half-hour at a time in decimals."""

import pytest

from semdesk_calc.engine.versions import Versions
from semdesk_calc.vocabulary import CHARGES, TERMS
from support.erratic import SUNDAYS, erratic_market, erratic_part_a
from support.reference import reference
from support.settling import MODS, disagreements, results

BY_DATE, ALL_ON, ALL_OFF = {}, dict.fromkeys(MODS, True), dict.fromkeys(MODS, False)
FORCED = {"clocks go forward": ALL_ON, "a week begins on 1 October": ALL_ON, "clocks go back": ALL_OFF}


@pytest.mark.parametrize(("seed", "event"), list(enumerate(SUNDAYS)))
def test_an_erratic_fortnight_agrees(seed, event):
    inputs, forced = erratic_market(seed, SUNDAYS[event]), FORCED.get(event, BY_DATE)
    expected = reference(inputs, forced)
    assert disagreements(results(inputs.settle(Versions(forced))), expected) == []
    reached = {name for (_, _, name), value in expected.items() if value}
    assert {"CSU", "CSUR", "CNL", "CNLR", "CMWP", *(name for name in CHARGES if not TERMS[name].part_a)} <= reached


@pytest.mark.parametrize(("seed", "day"), [(0, "2010-10-31"), (1, "2010-10-31"), (2, "2011-03-27"), (3, "2011-06-01")])
def test_an_erratic_whole_market_agrees_on_net_demand(seed, day):
    inputs = erratic_part_a(seed, day)
    expected = reference(inputs)
    assert disagreements(results(inputs.settle()), expected) == []
    assert {"NDA", "ENC", "CC", "IMPC", "VMOC"} <= {name for (_, _, name), value in expected.items() if value}
