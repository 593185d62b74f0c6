"""With no tariff held a charge cannot be checked, but a half-hour at another rate than the rest still stands out."""

from collections.abc import Iterator

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.market_time import spans_text
from semdesk_calc.money import number_text
from semdesk_calc.reconcile.implied_inputs import using_rate
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.rates import rate_of
from semdesk_calc.vocabulary import TERMS, Measure

_FEWEST_FIGURES = 20
_MOST_ODD = 0.1


def odd_rates(inspection: Inspection, rows: Mask) -> Iterator[Note]:
    stated, pinned, grid = inspection.stated, inspection.pinned, inspection.stated.grid
    for name in stated.charges:
        rate, theirs = rate_of(name), stated.values(name)
        if not rate or TERMS[rate].measure is not Measure.TARIFF or not (unheld := rows & np.isnan(pinned[rate])).any():
            continue
        base = theirs - stated.gap(using_rate(pinned, rate, np.where(unheld, 1.0, np.nan)), name)
        usable = np.flatnonzero(unheld & (np.abs(base) > 1e-6))
        for week in np.split(usable, np.flatnonzero(np.diff(grid.week[usable])) + 1):
            if len(week) < _FEWEST_FIGURES:
                continue
            usual = float(np.median(theirs[week] / base[week]))
            odd = week[np.abs(theirs[week] - usual * base[week]) > 0.05 + np.abs(theirs[week]) / 100]
            if 0 < len(odd) <= _MOST_ODD * len(week):
                unit, when = stated.cell_units[grid.cell[odd[0]]], spans_text([(p, p) for p in grid.period[odd]])
                text = (
                    f"{name} of {unit} implies {rate} {number_text(round(usual, 4))} in the rest of its week, "
                    f"but not at {when}. Give {rate} to have it checked."
                )
                yield Note(NoteKind.WARNING, text, (rate,), (unit,))
