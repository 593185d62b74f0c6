"""A calculation's columns as tables."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.grid import Grid
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import PERIOD_SECONDS
from semdesk_calc.vocabulary import CHARGES, TERMS, Level

_NAMES = pd.CategoricalDtype(list(TERMS))


def period_starts(periods: Ints) -> "pd.DatetimeIndex":
    return pd.DatetimeIndex((periods.astype(np.int64) * PERIOD_SECONDS).astype("datetime64[s]"), tz="UTC")


def dates(days: Any) -> Any:
    """Day numbers as `date` objects."""
    return np.asarray(days, np.int64).astype("datetime64[D]").astype(object)


def blank_as_missing(numbers: Ints) -> Any:
    return pd.arrays.IntegerArray(numbers.astype(np.int32), numbers == BLANK)


def keys(grid: Grid, level: Level, places: Ints) -> dict[str, Any]:
    """The columns `unit`, `period_start`, `order` and `band` of some rows of a level."""
    blank = np.full(len(places), BLANK)
    rows, order, band = places, blank, blank
    if level is not Level.PERIOD:
        parts = grid.parts(level)
        rows, order, band = parts.parent[places], parts.order[places], parts.band[places]
    return {
        "unit": pd.Categorical.from_codes(grid.batch.units[grid.unit[rows]], pd.Index(grid.book.units)),
        "period_start": period_starts(grid.period[rows]),
        "order": blank_as_missing(order),
        "band": blank_as_missing(band),
    }


def long_table(calculation: Calculation, names: Iterable[str], rows: Mask) -> list[pd.DataFrame]:
    """Parts of a figures table. What is missing is left out, and so is a figure that no rule gives the unit."""
    grid, parts = calculation.grid, []
    for name in names:
        level, column, values = TERMS[name].level, calculation.column(name), calculation.shown(name)
        places = np.flatnonzero(grid.down(level, rows) & column.covered & ~np.isnan(values))
        if len(places):
            label = pd.Categorical.from_codes(np.full(len(places), _NAMES.categories.get_loc(name)), dtype=_NAMES)
            parts.append(pd.DataFrame({**keys(grid, level, places), "name": label, "value": values[places] + 0.0}))
    return parts


def wide_table(calculation: Calculation, names: Sequence[str], rows: Mask) -> pd.DataFrame:
    """A column for each name, at the finest level among them."""
    grid = calculation.grid
    level = next((TERMS[name].level for name in names if TERMS[name].level is not Level.PERIOD), Level.PERIOD)
    places = np.flatnonzero(grid.down(level, rows & grid.loaded))
    table = keys(grid, level, places)
    for name in names:
        values = calculation.shown(name)
        table[name] = (values if TERMS[name].level is level else grid.down(level, values))[places]
    return pd.DataFrame(table).drop(columns=["order", "band"] if level is Level.PERIOD else [])


def day_totals(calculation: Calculation, cells: Mask) -> list[pd.DataFrame]:
    """Parts of a table of each charge's unrounded sum by unit and day. A charge that is not set up has no row."""
    grid, parts = calculation.grid, []
    for name in CHARGES:
        column = calculation.column(name)
        if not column.worked:
            continue
        values = calculation.shown(name)
        known = column.covered & ~np.isnan(values)
        amounts = np.add.reduceat(np.where(known, values, 0.0), grid.cell_starts)
        listed = cells & grid.cells_with(column.covered)
        for unset in calculation.not_set_up(name).values():
            listed &= ~grid.cells_with(unset, whole_weeks=True) | grid.cells_with(
                known & (values != 0), whole_weeks=True
            )
        table = {
            "unit": np.array(grid.units, object)[grid.cell_unit],
            "day": grid.cell_dates,
            "name": name,
            "currency": np.where(grid.sterling[grid.cell_starts], "GBP", "EUR"),
            "amount": np.where(grid.cells_with(known), amounts, np.nan),
            "complete": ~grid.cells_with(column.covered & ~known | column.partial),
        }
        parts.append(pd.DataFrame(table)[listed])
    return parts


def stacked(parts: Sequence[pd.DataFrame], columns: dict[str, str]) -> pd.DataFrame:
    """The parts as one table with these columns, which has their types even when it is empty."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return pd.DataFrame({column: pd.Series(dtype=dtype) for column, dtype in columns.items()})
    return pd.concat(filled, ignore_index=True)[list(columns)]


KEY_COLUMNS = {"unit": "str", "period_start": "datetime64[s, UTC]"}
FIGURE_COLUMNS = {**KEY_COLUMNS, "name": "str", "order": "Int32", "band": "Int32", "value": "float64"}
DAY_COLUMNS = {"unit": "str", "day": "int64", "name": "str", "currency": "str", "amount": "float64", "complete": "bool"}
