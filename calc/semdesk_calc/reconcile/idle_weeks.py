"""Weeks in which a unit had no acceptance, as against weeks whose acceptances are not loaded.

Where none is loaded, a stated make-whole stands unchecked. But the old make-whole rule paid units that had no
acceptance at all, and that is just what a rerun takes back.
"""

from collections.abc import Callable

import numpy as np

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import RULES, Role
from semdesk_calc.engine.grid import OPEN_A_ROW
from semdesk_calc.rules.make_whole import MOD_34_18
from semdesk_calc.vocabulary import Level

_CENT = 0.0101


def without_days_not_loaded(shadow: Calculation) -> Calculation:
    """The user's acceptances speak for their whole week, but not for days on which their other figures stop."""
    grid, layers = shadow.grid, shadow.layers
    own = np.logical_or.reduce([layers.side(name, stated=False).written for name in ("QM", "QD", "QFPN")])
    beyond = grid.cells_with(own, whole_weeks=True) & ~grid.cells_with(own) & grid.cells_with(grid.loaded)
    if not beyond.any():
        return shadow
    unheld = {}
    for name in (name for name in OPEN_A_ROW[Level.ACCEPTANCE] if name not in RULES):
        ours, theirs = layers.days_with(name, stated=False), layers.days_with(name, stated=True, whole_weeks=True)
        unheld[name] = beyond & ~ours & ~theirs
    return shadow.departing(unheld=unheld)


def with_idle_weeks(shadow: Calculation, stated: Callable[[str], Floats]) -> Calculation:
    """A week had none if the unit was dispatched as notified throughout, or if its make-whole comes out without any."""
    grid = shadow.grid
    held = np.logical_or.reduce([shadow.held(name) for name in ("QAO", "QAB", "QAOLF", "QABLF")])
    unheld = grid.cells_with(grid.has(Role.GENERATOR), whole_weeks=True) & ~held
    if not unheld.any():
        return shadow
    idle = ~grid.cells_with(grid.loaded & (shadow["QD"] != shadow["QFPN"]), whole_weeks=True)
    theirs = stated("CFC")
    if (unheld & ~idle & grid.cells_with(np.abs(theirs) > _CENT)).any():
        trial = shadow.departing(held={"QAO": unheld}, mods={MOD_34_18: np.zeros(grid.size, bool)})
        near = np.abs(trial.from_euro("CFC", trial.column("CFC").by_rule) - theirs) <= _CENT
        idle |= grid.cells_with(near & (np.abs(theirs) > _CENT), whole_weeks=True)
    return shadow.departing(held={"QAO": unheld & idle})
