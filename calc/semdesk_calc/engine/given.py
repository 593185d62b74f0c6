"""Figures as given, laid out on a grid. Each value remembers the row that it came from."""

from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.grid import Grid
from semdesk_calc.engine.standing import NO_ROW, Standing
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import trading_days
from semdesk_calc.problems import Place
from semdesk_calc.vocabulary import TERMS, Level

_HELD_TOGETHER = {"QAO": "QAB", "QAB": "QAO"}


@dataclass(frozen=True)
class Given:
    """`row` indexes the figures' rows. Below `NO_ROW` it counts down through the standing rows."""

    values: Floats
    row: Ints

    @staticmethod
    def nothing(length: int) -> "Given":
        return Given(np.broadcast_to(np.nan, length), np.broadcast_to(np.int32(NO_ROW), length))

    @property
    def empty(self) -> bool:
        return not len(self.row) or (self.row.strides == (0,) and self.row[0] == NO_ROW)

    @property
    def written(self) -> Mask:
        return np.zeros(len(self.row), bool) if self.empty else np.asarray(self.row != NO_ROW)

    def where(self, mask: Mask, otherwise: "Given") -> "Given":
        return Given(np.where(mask, self.values, otherwise.values), np.where(mask, self.row, otherwise.row))

    def over(self, lower: "Given") -> "Given":
        if self.empty or lower.empty:
            return lower if self.empty else self
        return self.where(self.written, lower)


def place_of(grid: Grid, row: int) -> Place | None:
    if row == NO_ROW:
        return None
    figures = grid.book.figures
    table, position = (figures.rows, row) if row >= 0 else (figures.standing, NO_ROW - 1 - row)
    return figures.place(table["source"].to_numpy()[position], table["line"].to_numpy()[position])


class Layers:
    """What the user holds and what the operator stated, apart, and one laid over the other."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._sides: dict[tuple[str, bool], Given] = {}

    def side(self, name: str, *, stated: bool) -> Given:
        if (name, stated) not in self._sides:
            grid, by_trading_day = self.grid, TERMS[name].by_trading_day
            given = self._of_units(name, stated).over(self._market_wide(name, stated))
            if by_trading_day and not stated:
                next_day = self._standing(name, grid.book.standing_next_day)
                given = given.over(next_day.where(trading_days(grid.period) > grid.day, Given.nothing(grid.size)))
            self._sides[name, stated] = given if stated else given.over(self._standing(name, grid.book.standing))
        return self._sides[name, stated]

    def holds(self, name: str, *, stated: bool) -> Mask:
        """Where a side has something to say. One row of a sparse figure speaks for the unit's whole day."""
        term, grid = TERMS[name], self.grid
        written = self.side(name, stated=stated).written
        if not term.sparse:
            return written
        if name in _HELD_TOGETHER:
            written = written | self.side(_HELD_TOGETHER[name], stated=stated).written
        return grid.down(term.level, grid.by_row(grid.cells_with(grid.up(term.level, written))))

    def days_with(self, name: str, *, stated: bool, whole_weeks: bool = False) -> Mask:
        """For each cell: a side has a row of the figure."""
        written = self.grid.up(TERMS[name].level, self.side(name, stated=stated).written)
        return self.grid.cells_with(written, whole_weeks=whole_weeks)

    def merged(self, name: str, *, stated_first: bool = False) -> Given:
        upper, lower = self.side(name, stated=stated_first), self.side(name, stated=not stated_first)
        return upper if lower.empty else upper.where(self.holds(name, stated=stated_first), lower)

    def implied_loss_factor(self) -> Given:
        """A statement may give QM and QMLF without FCLAF. Half-hours with no volume take their neighbour's ratio."""
        metered, adjusted = self.side("QM", stated=True), self.side("QMLF", stated=True)
        grid = self.grid
        if metered.empty or adjusted.empty:
            return Given.nothing(grid.size)
        rows = np.flatnonzero((np.abs(metered.values) > 0) & (np.abs(adjusted.values) > 0))
        if not len(rows):
            return Given.nothing(grid.size)
        ratios, unit = adjusted.values[rows] / metered.values[rows], grid.unit[rows]
        # One wrong QMLF is a difference to report, not a loss factor. The median of three keeps day and night apart.
        inner = np.flatnonzero(unit[:-2] == unit[2:]) + 1
        ratios[inner] = np.median([ratios[inner - 1], ratios[inner], ratios[inner + 1]], axis=0)
        before = np.maximum(np.searchsorted(rows, np.arange(grid.size), side="right") - 1, 0)
        nearest = np.where(unit[before] == grid.unit, before, np.minimum(before + 1, len(rows) - 1))
        found = Given(ratios[nearest], adjusted.row[rows[nearest]])
        return found.where(unit[nearest] == grid.unit, Given.nothing(grid.size))

    def _rows(self, rows: Ints, stated: bool) -> Ints:
        return np.compress(self.grid.book.stated[rows] == stated, rows)

    def _of_units(self, name: str, stated: bool) -> Given:
        grid, level = self.grid, TERMS[name].level
        rows = self._rows(grid.batch.rows_of(name), stated)
        if not len(rows):
            return Given.nothing(grid.length(level))
        places = grid.locate(rows)
        if level is Level.PERIOD:
            return self._scattered(rows, places, grid.size)
        parts, order, band = grid.parts(level), grid.book.order[rows], grid.book.band[rows]
        blank = np.full(len(rows), BLANK)
        given = self._scattered(rows, parts.find(places, order, band if level is Level.BAND else blank), len(parts))
        loose = (order == BLANK) & (band == BLANK)
        if TERMS[name].sparse or not loose.any():
            return given
        # A price with no order serves all the period's orders.
        return given.over(_taken(self._scattered(rows[loose], places[loose], grid.size), parts.parent))

    def _market_wide(self, name: str, stated: bool) -> Given:
        grid, book, level = self.grid, self.grid.book, TERMS[name].level
        rows = self._rows(book.market.rows_of(name), stated)
        given = Given.nothing(grid.length(level))
        if TERMS[name].billed:
            return given
        for order in np.unique(book.order[rows]).tolist():
            chosen = rows[book.order[rows] == order]
            by_slot = self._scattered(chosen, book.slot[chosen], len(book.calendar.periods))
            if TERMS[name].by_trading_day:
                days = trading_days(book.calendar.periods)
                days = days - days[0]
                by_slot = by_slot.over(_taken(self._scattered(chosen, days[book.slot[chosen]], days[-1] + 1), days))
            given = self._for_order(_taken(by_slot, grid.down(level, grid.slot)), level, order, given)
        return given

    def _standing(self, name: str, standing: Standing) -> Given:
        grid, level = self.grid, TERMS[name].level
        given = Given.nothing(grid.length(level))
        orders = sorted(standing.orders(name, grid.units))
        for order in [None] if orders and level is Level.PERIOD else orders:
            rows = standing.rows(name, grid.units, order)[grid.cell_unit, grid.cell_day]
            values = standing.values[rows]
            pointers = np.where(np.isnan(values), NO_ROW, NO_ROW - 1 - rows)
            found = Given(grid.down(level, grid.by_row(values)), grid.down(level, grid.by_row(pointers)))
            given = self._for_order(found, level, BLANK if order is None else order, given)
        return given

    def _for_order(self, found: Given, level: Level, order: int, lower: Given) -> Given:
        if level is Level.PERIOD or order == BLANK:
            return found.over(lower)
        return found.where(found.written & (self.grid.parts(level).order == order), lower)

    def _scattered(self, rows: Ints, places: Ints, length: int) -> Given:
        """The last row for a place wins. A place of -1 falls on a spare slot."""
        values, pointers = np.full(length + 1, np.nan), np.full(length + 1, NO_ROW, np.int32)
        values[places], pointers[places] = self.grid.book.value[rows], rows
        return Given(values[:-1], pointers[:-1])


def _taken(given: Given, places: Ints) -> Given:
    return Given(given.values[places], given.row[places])
