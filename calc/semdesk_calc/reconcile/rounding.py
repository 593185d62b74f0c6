"""What a statement's rounding of its own figures can explain."""

from collections.abc import Mapping

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.given import Given
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.vocabulary import TERMS, Measure

_EXACT_PLACES = 7
_MARGIN = 1.5
_SIGNS_OF_ROUNDING = 3


def half_step(name: str, values: Floats) -> float:
    """The most that printing can have moved a value, judged by the decimal places that the name's values use.

    Round numbers are not taken for rounded ones: 37 is no way to print 37.70.
    """
    measure = TERMS[name].measure
    if measure in (Measure.FLAG, Measure.RANK):
        return 0.0
    values = values[np.abs(values) > 0]
    fewest = 4 if measure in (Measure.FACTOR, Measure.TARIFF) else 1
    for places in range(fewest, _EXACT_PLACES):
        if np.all(np.abs(values - np.round(values, places)) < 1e-9):
            return 0.5 * 10.0 ** -(places if places > 1 else 3 if measure is Measure.ENERGY else 2)
    return 0.0


def allowances(stated: Stated, pinned: Calculation, gaps: Mapping[str, Floats]) -> dict[str, Floats]:
    """For each figure that has a small gap: how far it moves when each stated figure beneath it moves half a step."""
    wanted = [name for name, gap in gaps.items() if np.any(np.abs(gap) < 100 + np.abs(stated.values(name)) / 50)]
    found = {name: np.full(len(gaps[name]), half_step(name, stated.values(name))) for name in wanted}
    for source in dict.fromkeys((*stated.determinants, *stated.charges, "FCLAF")):
        above = [name for name in wanted if name != source and source in rests_on(name)]
        if above and (nudged := _nudged(stated, pinned, source)):
            for name in above:
                found[name] += _MARGIN * np.nan_to_num(np.abs(stated.gap(nudged, name) - stated.gap(pinned, name)))
    return found


def _nudged(stated: Stated, pinned: Calculation, name: str) -> Calculation | None:
    given, values = pinned.given(name), stated.values(name)
    step = np.where(np.abs(values) > 0, half_step(name, values), 0.0)
    if name == "FCLAF" and (implied := given.written & ~pinned.layers.merged(name).written).any():
        # It is a ratio of two printed quantities.
        printed = half_step("QMLF", stated.values("QMLF")) + half_step("QM", stated.values("QM"))
        step[implied] = printed / np.abs(stated.grid.book.value[given.row[implied]])
    if not step.any():
        return None
    pins = {name: values + step} if name in pinned.departures.pins else {}
    return pinned.departing(given={name: Given(given.values + step, given.row)}, pins=pins)


def is_rounding(stated: Stated, name: str, off: Mask, explained: Mask) -> Mask:
    """Rounding shows all through a week. A lone small gap is an error, and so are a few among many larger ones."""
    grid, level = stated.grid, TERMS[name].level
    week = grid.down(level, grid.week)

    def count(rows: Mask) -> Ints:
        return np.bincount(week[rows], minlength=len(grid.week_starts))

    signs = count(off & explained)
    common = (signs >= _SIGNS_OF_ROUNDING) | (signs * 5 >= count(np.abs(stated.values(name)) > 0))
    return np.asarray(explained & (common & (signs * 3 >= count(off)))[week])
