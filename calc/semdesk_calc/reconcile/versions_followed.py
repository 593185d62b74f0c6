"""Which rule versions a statement follows: those under which its figures come out."""

from itertools import combinations

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.versions import MODIFICATIONS
from semdesk_calc.reconcile.implied_inputs import compared
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.vocabulary import TERMS


def versions_followed(stated: Stated, pinned: Calculation, tolerances: Tolerances) -> dict[str, Mask]:
    """For each modification that a statement treats otherwise than we do: the rows where it does."""
    grid = stated.grid
    witnesses = [name for name in stated.steps if not rests_on(name).isdisjoint(MODIFICATIONS)]
    gaps = {name: _gap(stated, pinned, name) for name in witnesses}
    off = [name for name in witnesses if np.any(np.abs(gaps[name]) > tolerances.of(name))]
    mods = [mod for mod in MODIFICATIONS if any(mod in rests_on(name) for name in off)]
    flipped = {mod: np.zeros(len(grid.cell_day), bool) for mod in mods}
    # Two at once, since a statement may give only a figure that both change.
    for trial in (*combinations(mods, 1), *combinations(mods, 2)):
        base = with_flipped(pinned, {mod: grid.by_row(cells) for mod, cells in flipped.items() if cells.any()})
        varied = base.departing(mods={mod: ~pinned.in_force(mod) for mod in trial})
        mended, spoilt = np.zeros(len(grid.cell_day)), np.zeros(len(grid.cell_day))
        for name in (name for name in witnesses if not rests_on(name).isdisjoint(trial)):
            better, worse = compared(_gap(stated, base, name), _gap(stated, varied, name), tolerances.of(name))
            cell = grid.down(TERMS[name].level, grid.cell)
            mended += np.bincount(cell, better, len(mended))
            spoilt += np.bincount(cell, worse, len(spoilt))
        by_day = not any(MODIFICATIONS[mod].whole_weeks for mod in trial)
        cells = _cells_that_follow(mended.reshape(-1, 7), spoilt.reshape(-1, 7), stated.runs, by_day)
        for mod in trial:
            flipped[mod] |= cells
    return {mod: grid.by_row(cells) for mod, cells in flipped.items() if cells.any()}


def with_flipped(calculation: Calculation, flipped: dict[str, Mask]) -> Calculation:
    if not flipped:
        return calculation
    return calculation.departing(mods={mod: calculation.in_force(mod) ^ rows for mod, rows in flipped.items()})


def _gap(stated: Stated, calculation: Calculation, name: str) -> Floats:
    gap = stated.gap(calculation, name)
    if name in stated.totals:
        checked = stated.checked_totals(calculation, name)
        day_gaps = stated.totals[name] - stated.by_day(calculation.shown(name))
        gap[stated.grid.cell_starts[checked]] = day_gaps[checked]
    return gap


def _cells_that_follow(mended: Floats, spoilt: Floats, runs: list[str], by_day: bool) -> Mask:
    """The counts have a row for each unit's week. A week may change version on one day, or mix two runs."""
    follows = np.repeat((mended.sum(axis=1) > spoilt.sum(axis=1))[:, None], 7, axis=1)
    if by_day:
        in_favour, against = mended > spoilt, spoilt > mended
        for week in np.flatnonzero(in_favour.any(axis=1) & against.any(axis=1)).tolist():
            yes, no = np.flatnonzero(in_favour[week]), np.flatnonzero(against[week])
            other_runs = {runs[week * 7 + day] for day in yes}.isdisjoint(runs[week * 7 + day] for day in no)
            # One figure alone may match by chance: an amount left out looks like a rule that pays nothing.
            if other_runs or ((yes[-1] < no[0] or no[-1] < yes[0]) and mended[week].sum() > 1):
                follows[week] = in_favour[week]
    return follows.ravel()
