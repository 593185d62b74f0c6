"""The weekly and yearly limits on non-performance difference charges."""

from typing import NamedTuple

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.grid import Grid
from semdesk_calc.market_time import capacity_years
from semdesk_calc.rules.operating_periods import loaded_span

_BEYOND_ANY_LIMIT = 1e15
_FLOAT_NOISE = 1e-6


class Limited(NamedTuple):
    """Columns of the grid. The sums so far are set only where there is something to charge."""

    charge: Floats
    week_so_far: Floats
    year_so_far: Floats


def limited(grid: Grid, uncapped: Floats, weekly_limit: Floats, yearly_limit: Floats, opening: Floats) -> Limited:
    """Apply the limits. After a half-hour whose charge is missing, a charge is known only if it would be the same
    whether that half-hour cost nothing or all that it could.
    """
    unknown = np.isnan(uncapped) | ((uncapped != 0) & np.isnan(weekly_limit + yearly_limit))
    limits = np.nan_to_num(weekly_limit, nan=np.inf), np.nan_to_num(yearly_limit, nan=np.inf)
    best = _running(grid, np.where(unknown, np.nan, uncapped), *limits, opening)
    if not unknown.any():
        return best
    worst = _running(grid, np.where(unknown, -_BEYOND_ANY_LIMIT, uncapped), *limits, opening)
    room = np.minimum(limits[0] + best.week_so_far, limits[1] + best.year_so_far)
    doubt = np.where(unknown, room, np.abs(best.charge - worst.charge))
    return best._replace(charge=np.where(doubt < _FLOAT_NOISE, best.charge, np.nan))


def unloaded_rows(calculation: Calculation) -> Mask:
    """Days with nothing loaded, and the ends of a day on which prices and metering begin or end."""
    grid = calculation.grid
    unknown = np.isnan(calculation["NP_UNCAPPED"]) & grid.has(Role.CMU)
    if not unknown.any():
        return ~grid.has(Role.CMU)
    held = ~np.isnan(calculation["PIMB"]) | grid.cmu.any(~np.isnan(calculation["QM"]))
    inside = loaded_span(grid, np.where(held, 0.0, np.nan))
    return np.asarray(~grid.has(Role.CMU) | (unknown & ~inside & grid.by_row(grid.cells_with(held))))


def after_a_gap(grid: Grid, unloaded: Mask) -> Mask:
    """Rows whose sums so far skip half-hours: of their week, or of their capacity year since the data began."""
    cells = grid.cells_with(unloaded)
    in_week = np.logical_or.accumulate(cells.reshape(-1, 7), axis=1).ravel()
    same_unit, years = np.diff(grid.cell_unit, prepend=-1) == 0, capacity_years(grid.cell_dates)
    resumes = same_unit & ((np.diff(grid.cell_dates, prepend=0) > 1) | np.roll(cells, 1)) & (grid.cell_dates > years)
    opens_year = ~same_unit | (np.diff(years, prepend=0) != 0)
    latest = np.maximum.accumulate(np.where(resumes | opens_year, np.arange(len(cells)), 0))
    return grid.by_row(in_week | resumes[latest])


def _running(grid: Grid, uncapped: Floats, weekly_limit: Floats, yearly_limit: Floats, opening: Floats) -> Limited:
    """A missing charge adds nothing, but has its sums so far."""
    result = Limited(np.zeros(grid.size), np.zeros(grid.size), np.zeros(grid.size))
    rows, uncapped = np.flatnonzero(uncapped), np.nan_to_num(uncapped)
    if not len(rows):
        return result
    years = capacity_years(grid.day[rows])
    keys = np.array([grid.week[rows], years, weekly_limit[rows], yearly_limit[rows]])
    starts = np.append(0, np.flatnonzero((keys[:, 1:] != keys[:, :-1]).any(axis=0)) + 1)
    by_week: dict[int, float] = {}
    by_year = _openings(grid, opening)
    # One step for each stretch of a week in which the limits stand still.
    for stretch, year_start in zip(np.split(rows, starts[1:]), years[starts].tolist(), strict=True):
        first = stretch[0]
        week, year = int(grid.week[first]), (int(grid.unit[first]), year_start)
        in_week, in_year = by_week.get(week, 0.0), by_year.get(year, 0.0)
        room = max(min(weekly_limit[first] + in_week, yearly_limit[first] + in_year), 0.0)
        before = np.maximum(np.append(0.0, np.cumsum(uncapped[stretch][:-1])), -room)
        charges = np.maximum(uncapped[stretch], -room - before)
        result.charge[stretch], result.week_so_far[stretch] = charges, in_week + before
        result.year_so_far[stretch] = in_year + before
        by_week[week], by_year[year] = in_week + charges.sum(), in_year + charges.sum()
    return result


def _openings(grid: Grid, opening: Floats) -> dict[tuple[int, int], float]:
    """NP_OPENING counts for the capacity year inside which a unit's loaded data begins."""
    cells = np.flatnonzero(grid.cell_roles & Role.CMU.value)
    firsts = cells[np.diff(grid.cell_unit[cells], prepend=-1) != 0]
    years = capacity_years(grid.cell_dates[firsts])
    return {
        (int(grid.cell_unit[cell]), int(year)): -abs(float(opening[grid.cell_starts[cell]]))
        for cell, year in zip(firsts, years, strict=True)
        if grid.cell_dates[cell] > year
    }
