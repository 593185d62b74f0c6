"""Following results down through the rules' declarations to the rows that they drew on."""

from collections.abc import Iterator, Mapping

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.declarations import Rule
from semdesk_calc.vocabulary import TERMS, Level


def drawn_on(calculation: Calculation, rule: Rule, rows: Mask) -> Iterator[tuple[str, Mask]]:
    """Each input of a rule, with the rows of it that these rows of the result draw on."""
    grid, level = calculation.grid, TERMS[rule.name].level
    near = grid.up(level, rows)
    far = rule.reach(calculation, near) if rule.reach else near
    found: dict[tuple[Level, bool], Mask] = {(level, True): rows}
    for name in rule.inputs:
        key = (TERMS[name].level, rule.reach is None or name in rule.local)
        if key not in found:
            found[key] = grid.down(key[0], near if key[1] else far)
        yield name, found[key]


def trace(calculation: Calculation, start: Mapping[str, Mask], *, only_missing: bool = False) -> dict[str, Mask]:
    """The rows of every figure beneath `start`, itself included."""
    reached = dict(start)
    beneath = {name for top in start for name in rests_on(top) if name in TERMS}
    for name in sorted(beneath, key=lambda name: (-len(rests_on(name)), name)):
        if name not in reached or not reached[name].any():
            continue
        column = calculation.column(name)
        for worked in column.worked:
            for source, rows in drawn_on(calculation, worked.rule, reached[name] & worked.rows & column.calculated):
                if only_missing:
                    if source in worked.rule.optional:
                        continue
                    rows = rows & np.isnan(calculation[source])
                    if source in worked.context.used_where:
                        rows &= calculation.grid.down(TERMS[source].level, worked.context.used_where[source])
                reached[source] = reached[source] | rows if source in reached else rows
    return {name: rows for name, rows in reached.items() if rows.any()}
