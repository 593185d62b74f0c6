"""From the rows in which a figure is off to findings: one a half-hour, or one a day where most of the day is off."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.given import place_of
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import trading_days
from semdesk_calc.reconcile.findings import Cause, Finding, identity
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.vocabulary import TERMS, Level, Measure

_MOST_IN_A_DAY = 12
_SUMMED = (Measure.ENERGY, Measure.MONEY)
_VARIES_BY_HALF_HOUR = (*_SUMMED, Measure.PRICE)

Detail = Callable[[Finding, Ints], Finding]
"""Completes a finding, given its places in the figure's column."""


@dataclass(frozen=True)
class Drafts:
    findings: list[Finding]
    owner: Ints
    """For each row of the grid: a place in `findings`, or -1."""


@dataclass(frozen=True)
class Gap:
    """The columns are at the figure's own level."""

    name: str
    off: Mask
    theirs: Floats
    ours: Floats
    market_wide: Mask | bool = False
    rate: str = ""
    """The implied rate that the gap shows, which holds for whole days."""


def drafted(stated: Stated, gap: Gap, cause: Cause, detail: Detail) -> Drafts:
    grid, term = stated.grid, TERMS[gap.name]
    table = _spans(stated, gap)
    owner = np.full(grid.size, -1)
    number = table.groupby(["unit", "whole_day", "span"], sort=False).ngroup().to_numpy()
    owner[table["row"].to_numpy()] = number
    # A market-wide value stands on every unit's row, and counts once.
    once = ~table.duplicated(["unit", "period", "order", "band"]).to_numpy()
    by_finding = np.flatnonzero(once)[np.argsort(number[once], kind="stable")]
    columns = {str(key): values.to_numpy() for key, values in table.items()}
    combine = np.sum if term.measure in _SUMMED else _mean
    findings = []
    for members in np.split(by_finding, np.flatnonzero(np.diff(number[by_finding])) + 1):
        first, places, periods = members[0], columns["place"][members], columns["period"][members]
        span = (cause, "day") if columns["whole_day"][first] else ()
        finding = Finding(
            *(cause, columns["unit"][first], gap.name, int(periods.min()), int(periods.max())),
            stated=float(combine(gap.theirs[places])),
            expected=float(combine(gap.ours[places])),
            half_hours=len(set(periods.tolist())),
            run=stated.runs[grid.cell[columns["row"][first]]],
            stated_at=place_of(grid, int(stated.given(gap.name).row[places[0]])),
            id=identity(columns["unit"][first], gap.name, gap.rate, *span, int(columns["span"][first])),
        )
        if len(members) == 1:
            order, band = (int(columns[key][first]) for key in ("order", "band"))
            finding = replace(finding, order=None if order == BLANK else order, band=None if band == BLANK else band)
        findings.append(detail(finding, places))
    return Drafts(findings, owner)


def _mean(values: Floats) -> float:
    return float(values[0] if np.ptp(values) == 0 else np.mean(values))


def _spans(stated: Stated, gap: Gap) -> pd.DataFrame:
    """A row for each place that is off. `span` is its half-hour, or its day where `whole_day` is set."""
    grid, term, places = stated.grid, TERMS[gap.name], np.flatnonzero(gap.off)
    rows, order, band = places, np.full(len(places), BLANK), np.full(len(places), BLANK)
    if term.level is not Level.PERIOD:
        parts = grid.parts(term.level)
        rows, order, band = parts.parent[places], parts.order[places], parts.band[places]
    periods = grid.period[rows]
    units = np.where(np.broadcast_to(gap.market_wide, len(gap.off))[places], "", stated.cell_units[grid.cell[rows]])
    days = trading_days(periods) if term.by_trading_day else grid.day[rows]
    table = pd.DataFrame({"place": places, "row": rows, "unit": pd.Series(units, dtype=object), "period": periods})
    table = table.assign(order=order, band=band, day=days, theirs=gap.theirs[places])
    by_day = table.groupby(["unit", "day"], sort=False)
    count = by_day["period"].transform("nunique")
    whole_day = count > _MOST_IN_A_DAY
    if gap.rate and (gap.rate == "PSTR" or TERMS[gap.rate].measure not in (Measure.PRICE, Measure.ENERGY)):
        whole_day |= True
    elif term.measure not in _VARIES_BY_HALF_HOUR:
        whole_day |= term.by_trading_day | ((count > 1) & (by_day["theirs"].transform("nunique") == 1))
    return table.assign(whole_day=whole_day, span=np.where(whole_day, days, periods))
