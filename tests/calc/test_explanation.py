"""An explanation is only worth showing if its arithmetic gives the figure that it explains."""

import re
from random import Random

import numpy as np
import pytest

from semdesk.actions.load import load
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.explanation import Step
from semdesk_calc.settlement import Settlement
from support.settling import MODS, forced


def sampled_steps(settlement):
    """Some zeros and some other values of every calculated figure."""
    random = Random(1)
    for calculation in settlement.calculations():
        for name in RULES:
            column = calculation.column(name)
            known = column.calculated & ~np.isnan(column.values)
            for rows in (known & (column.values == 0), known & (column.values != 0)):
                places = np.flatnonzero(rows).tolist()
                yield from (Step(calculation, name, place) for place in random.sample(places, min(len(places), 6)))


def worked_out(numbers):
    """A known figure may mention a missing price only if it comes out the same whatever that price is."""
    names = {"max": max, "min": min, "abs": abs, "missing": 98765.0}
    return eval(re.sub(r"\|([^|]*)\|", r"abs(\1)", numbers), {"__builtins__": names})


def check_arithmetic(paths, mods, at_least):
    steps = sampled_steps(Settlement(load(paths).figures, forced(*mods)))
    steps = [step for step in steps if step.with_numbers and "more" not in step.with_numbers]
    assert len({step.name for step in steps}) >= at_least
    # The numbers are shown to six places.
    wrong = [step for step in steps if worked_out(step.with_numbers) != pytest.approx(step.value, rel=1e-5, abs=0.005)]
    assert [(step.name, step.with_numbers, step.value) for step in wrong] == []


@pytest.mark.parametrize("mods", [(), MODS], ids=["before", "with every mod"])
def test_the_numbers_in_each_formula_give_its_value_in_the_sample(demo_folder, mods):
    check_arithmetic([demo_folder / "own", demo_folder / "market"], mods, at_least=45)


@pytest.mark.parametrize(
    ("case", "mods", "names"), [("scarcity_week", (), 45), ("scarcity_week", MODS, 45), ("net_demand", (), 10)]
)
def test_the_numbers_in_each_formula_give_its_value_in_the_worked_cases(shared, case, mods, names):
    check_arithmetic([shared / "cases" / case / "inputs"], mods, at_least=names)
