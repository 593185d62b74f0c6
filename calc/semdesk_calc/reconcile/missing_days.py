"""Days for which no statement is loaded, in a week that has others."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.figures import ALL_CHARGES
from semdesk_calc.market_time import day_date, day_periods
from semdesk_calc.reconcile.findings import NAN, Cause, Finding, identity
from semdesk_calc.reconcile.lines import lines_of
from semdesk_calc.reconcile.stated import Stated, is_known
from semdesk_calc.reconcile.statements import Series, Statements
from semdesk_calc.vocabulary import CHARGES, TERMS


def absent_statements(statements: Statements) -> Iterator[tuple[Finding, bool]]:
    """Each with whether it is surely absent. A plain table may leave out a day on which nothing was due."""
    for series, gaps in statements.gaps.items():
        whole = statements.is_whole(series)
        for day in statements.book.calendar.days[gaps].tolist():
            periods, unit = day_periods(day_date(day)), series[0] if series[0] in statements.book.units else ""
            finding = Finding(
                *(Cause.ABSENT, unit, ALL_CHARGES, periods[0], periods[-1], NAN, NAN),
                half_hours=len(periods),
                market=series[1],
                id=_id(series, day),
            )
            yield finding, whole


def _id(series: Series, day: int) -> str:
    return identity(*series, "statement", day)


def lines_of_absent_days(stated: Stated, shadow: Calculation) -> Iterator[pd.DataFrame]:
    """What the absent statements should hold, with the `finding` of each line."""
    grid, statements = stated.grid, stated.statements
    for series, gaps in statements.gaps.items():
        if not gaps.any():
            continue
        for name in CHARGES:
            carried = np.array([series in statements.series_of(unit, name) for unit in grid.units])
            cells, days = carried[grid.cell_unit] & gaps[grid.cell_day], grid.cell_dates
            if TERMS[name].weekly:
                days = np.repeat(np.where(cells, days, 0).reshape(-1, 7).max(axis=1), 7)
                cells = (days > 0) & grid.opens_week[grid.cell_starts]
            if cells.any():
                lines = _expected(stated, shadow, name, cells & ~grid.cells_with(stated.covers(name)))
                yield lines.assign(finding=[_id(series, day) for day in days[lines.index].tolist()])


def _expected(stated: Stated, shadow: Calculation, name: str, cells: Mask) -> pd.DataFrame:
    grid, covered, known = stated.grid, shadow.column(name).covered, is_known(shadow, name)
    # A charge that is not set up, and was never stated for the unit, is not missed.
    in_use = grid.cells_with(known | (np.abs(stated.values(name)) > 0), whole_weeks=True)
    some = grid.cells_with(known)
    sums = np.where(some, stated.by_day(np.where(known, shadow.shown(name), 0.0)), np.nan)
    checked = some & ~grid.cells_with(covered & ~known)
    return lines_of(stated, name, cells & in_use, stated=np.nan, expected=sums, unchecked=0.0, checked=checked)
