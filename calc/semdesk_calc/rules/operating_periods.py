"""Unbroken runs of half-hours in which a quantity is not zero, within one billing week."""

from functools import cached_property

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.grid import Grid
from semdesk_calc.market_time import H
from semdesk_calc.rules.columns import Truths, non_zero


def loaded_span(grid: Grid, column: Floats) -> Mask:
    """From the first half-hour of each week that has a value to the last."""
    known = ~np.isnan(column)
    if known.all():
        return known
    so_far = np.cumsum(known)
    before_week = (so_far - known)[grid.week_starts]
    by_week_end = np.append(before_week[1:], so_far[-1])
    return np.asarray((so_far > before_week[grid.week]) & (so_far - known < by_week_end[grid.week]))


class OperatingPeriods:
    """Physical periods from QD, or market periods from QFPN. Unless marked, arrays have a value for each run.

    A gap inside a week's data may hide a start or a stop, so it joins the runs beside it and they are `in_doubt`.
    """

    def __init__(self, grid: Grid, quantity: Floats) -> None:
        self.grid = grid
        self.state: Truths = non_zero(quantity)
        """For each row."""
        self.outside: Mask = ~loaded_span(grid, quantity)
        """For each row: before the week's data begins, or after it ends."""
        self.on: Mask = (quantity != 0) & ~self.outside
        """For each row."""
        closes_week = np.roll(grid.opens_week, -1)
        self.first: Ints = np.flatnonzero(self.on & (grid.opens_week | ~np.roll(self.on, 1)))
        self.last: Ints = np.flatnonzero(self.on & (closes_week | ~np.roll(self.on, -1)))
        self.run: Ints = np.repeat(np.arange(len(self.first)), self.last - self.first + 1)
        """For each row that is on."""
        self.week: Ints = grid.week[self.first]
        self.first_of_week: Mask = np.diff(self.week, prepend=-1) != 0
        self.in_doubt: Mask = np.isnan(self.total(self.state))
        self.cut: Mask = self.outside[self.first - 1] & ~grid.opens_week[self.first]
        """It may run on beyond the loaded data."""
        self.cut |= self.outside[(self.last + 1) % grid.size] & ~closes_week[self.last]

    def total(self, column: Floats) -> Floats:
        return np.bincount(self.run, column[self.on], len(self.first)).astype(np.float64)

    def anywhere(self, condition: Truths) -> Truths:
        return _any_between(condition, self.first, self.last)

    @cached_property
    def is_weeks_first(self) -> Truths:
        """Unknown where only gaps come before it, since a gap may or may not hide a run."""
        return np.where(self.first_of_week, 1.0, np.where(self._last_on_in_week < 0, np.nan, 0.0))

    def since_previous(self, condition: Truths) -> Truths:
        """It holds from the last half-hour of the week's previous run through this run's first."""

        def holds_since(rows: Ints) -> Truths:
            return np.where(rows < 0, 0.0, 1 - _any_between(1 - condition, rows, self.first))

        if_gaps_are_on = holds_since(np.where(self.first_of_week, -1, np.roll(self.last, 1)))
        return np.where(if_gaps_are_on == holds_since(self._last_on_in_week), if_gaps_are_on, np.nan)

    @cached_property
    def _last_on(self) -> Ints:
        """The last row before each run that is known to be on, of any unit or week. -1 if there is none."""
        on_rows = np.append(-1, np.flatnonzero(self.state == 1))
        return np.asarray(on_rows[np.searchsorted(on_rows, self.first) - 1])

    @property
    def _last_on_in_week(self) -> Ints:
        """The same, within the run's own week."""
        return np.where(self._last_on >= self.grid.week_starts[self.week], self._last_on, -1)

    def stamped(self, values: Floats) -> Floats:
        """A column with each run's value on its first half-hour."""
        column = np.where(self.outside | self.rows_of(self.in_doubt), np.nan, 0.0)
        column[self.first] = np.where(self.in_doubt, np.nan, values)
        return column

    def first_rows(self, runs: Mask) -> Mask:
        rows = np.zeros(self.grid.size, bool)
        rows[self.first[runs]] = True
        return rows

    def rows_of(self, runs: Mask) -> Mask:
        rows = np.zeros(self.grid.size, bool)
        rows[self.on] = runs[self.run]
        return rows

    @cached_property
    def initial(self) -> Truths:
        """For each week: the state in the last half-hour of the week before, unknown if that is not loaded."""
        grid, starts = self.grid, self.grid.week_starts
        follows = (grid.unit[starts - 1] == grid.unit[starts]) & (grid.period[starts - 1] == grid.period[starts] - 1)
        return np.where(follows, self.state[starts - 1], np.nan)

    @cached_property
    def hours_off(self) -> tuple[Floats, Mask]:
        """Hours since the unit was last on, across weeks: infinite if never. And whether all of them are loaded."""
        grid, previous = self.grid, self._last_on
        was_on = (previous >= 0) & (grid.unit[previous] == grid.unit[self.first])
        periods = grid.period[self.first] - grid.period[previous] - 1
        known = np.cumsum(~np.isnan(self.state))
        return np.where(was_on, periods * H, np.inf), was_on & (known[self.first] - known[previous] > periods)

    @property
    def fewest_hours_off(self) -> Floats:
        """`hours_off` if the unit was on in every gap."""
        grid, previous = self.grid, np.roll(self.last, 1)
        follows = (previous < self.first) & (grid.unit[previous] == grid.unit[self.first])
        return np.where(follows, (grid.period[self.first] - grid.period[previous] - 1) * H, np.inf)

    @cached_property
    def hours_known_off(self) -> Floats:
        """`hours_off` if the unit was on in every half-hour that is not loaded."""
        grid, rows = self.grid, np.arange(self.grid.size)
        after_a_break = (np.diff(grid.period, prepend=0) != 1) | (np.diff(grid.unit, prepend=-1) != 0)
        off_since = np.maximum.accumulate(np.where(after_a_break | (np.roll(self.state, 1) != 0), rows, 0))
        return np.asarray((self.first - off_since[self.first]) * H)


def _any_between(condition: Truths, first: Ints, last: Ints) -> Truths:
    def found(mask: Mask) -> Mask:
        places = np.flatnonzero(mask)
        return np.searchsorted(places, last, side="right") > np.searchsorted(places, first)

    return np.where(found(condition == 1), 1.0, np.where(found(np.isnan(condition)), np.nan, 0.0))


def _runs_touching(calculation: Calculation, rows: Mask, quantity: str) -> Mask:
    runs = calculation.shared(OperatingPeriods, calculation[quantity])
    return rows | runs.rows_of(runs.total(rows.astype(np.float64)) > 0)


def physical_period(calculation: Calculation, rows: Mask) -> Mask:
    return _runs_touching(calculation, rows, "QD")


def market_period(calculation: Calculation, rows: Mask) -> Mask:
    return _runs_touching(calculation, rows, "QFPN")


def whole_week(calculation: Calculation, rows: Mask) -> Mask:
    grid = calculation.grid
    return np.asarray(grid.by_row(grid.cells_with(rows, whole_weeks=True)) & (grid.loaded | rows))
