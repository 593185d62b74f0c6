"""What the statements say of one batch of units, as columns."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.book import MARKET_WIDE
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.given import Given
from semdesk_calc.figures import codes, labels
from semdesk_calc.reconcile.idle_weeks import with_idle_weeks, without_days_not_loaded
from semdesk_calc.reconcile.statements import Statements
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.vocabulary import CHARGES, TERMS, Level, Measure

_FEW = 5
_MAKE_WHOLE_STEPS = ("COCMWP", "CREVMWP", "CMWP")


class Stated:
    """Money is in the unit's currency. `shadow` is the calculation from the user's own figures."""

    def __init__(self, shadow: Calculation, statements: Statements) -> None:
        self.shadow, self.statements, self.grid = shadow, statements, shadow.grid
        self._given: dict[str, Given] = {}
        self._values: dict[str, Floats] = {}
        self.totals: dict[str, Floats] = {}
        """For each cell: a charge's total, where that is all that is stated of it. NaN elsewhere."""
        self.total_rows: dict[str, Ints] = {}
        """The labels of those totals in `statements.undetailed`."""
        self._place_totals()
        self._names = [name for name in TERMS if name in statements.names and _fits_a_grid(name)]
        self.determinants = [name for name in self._names if not TERMS[name].billed and not self.given(name).empty]
        self.charges = [name for name in CHARGES if name in self.totals or self.speaks(name).any()]
        self.shadow = with_idle_weeks(without_days_not_loaded(shadow), self.values)
        steps = [name for name in (*self.determinants, *self.charges) if name in RULES]
        self.steps = sorted(steps, key=lambda name: len(rests_on(name)))
        """The stated figures that a rule gives, each after those that it rests on."""

    def given(self, name: str) -> Given:
        if name not in self._given:
            side = self.shadow.layers.side(name, stated=True)
            current = side.written & self.statements.current[side.row] if not side.empty else side.written
            nothing = Given.nothing(len(current))
            self._given[name] = side.where(current, nothing) if current.any() else nothing
        return self._given[name]

    def values(self, name: str) -> Floats:
        """NaN where the statements are silent, and zero where they leave out a figure that they speak for."""
        if name not in self._values:
            given, term = self.given(name), TERMS[name]
            if term.billed:
                zero = self._charge_spoken_for(name)
            else:
                zero = self._sparse_spoken_for(name) if term.sparse and not given.empty else np.zeros(1, bool)
            self._values[name] = np.where(zero & ~given.written, 0.0, given.values) if zero.any() else given.values
            if name in _MAKE_WHOLE_STEPS and self.of_another_run.any():
                self._values[name] = np.where(self.of_another_run, np.nan, self._values[name])
        return self._values[name]

    def speaks(self, name: str) -> Mask:
        return ~np.isnan(self.values(name))

    def covers(self, name: str) -> Mask:
        """The rows of a charge that are stated, by the half-hour or in a total."""
        if name not in self.totals:
            return self.speaks(name)
        return np.asarray(self.speaks(name) | self.grid.by_row(~np.isnan(self.totals[name])))

    def gap(self, calculation: Calculation, name: str) -> Floats:
        """Stated less what its own rule gives. NaN where either is lacking."""
        column = calculation.column(name)
        return np.where(column.firm, self.values(name) - calculation.from_euro(name, column.by_rule), np.nan)

    def checked_totals(self, calculation: Calculation, name: str) -> Mask:
        """For each cell: only its total is stated, and the whole day is calculated."""
        if name not in self.totals:
            return np.zeros(len(self.grid.cell_day), bool)
        column = calculation.column(name)
        lacking = column.covered & (~column.firm | np.isnan(calculation.shown(name)))
        whole = self.grid.cells_with(column.covered) & ~self.grid.cells_with(lacking)
        return np.asarray(~np.isnan(self.totals[name]) & whole)

    def billed(self, calculation: Calculation, name: str) -> Floats:
        """What a calculation puts in place of the stated rows. What it cannot calculate stays as stated."""
        stated, shown = self.values(name), calculation.shown(name)
        values = np.where(np.isnan(stated), 0.0, np.where(is_known(calculation, name), shown, stated))
        if name in self.totals:
            checked = self.checked_totals(calculation, name)
            values = np.where(self.grid.by_row(checked), np.nan_to_num(shown), values)
            values[self.grid.cell_starts] += np.where(checked, 0.0, np.nan_to_num(self.totals[name]))
        return values

    def by_day(self, values: Floats) -> Floats:
        return np.add.reduceat(np.nan_to_num(values), self.grid.cell_starts)

    def day_sums(self, name: str) -> Floats:
        return self.by_day(self.values(name)) + np.nan_to_num(self.totals.get(name, 0.0))

    @cached_property
    def billed_rows(self) -> Mask:
        """The rows of the days on which some charge of the unit is stated."""
        covered = np.logical_or.reduce([np.zeros(self.grid.size, bool), *map(self.covers, self.charges)])
        return self.grid.by_row(self.grid.cells_with(covered))

    @cached_property
    def cell_units(self) -> NDArray[np.object_]:
        return np.array(self.grid.units, object)[self.grid.cell_unit]

    @cached_property
    def cell_currencies(self) -> NDArray[np.object_]:
        return np.where(self.grid.sterling[self.grid.cell_starts], "GBP", "EUR").astype(object)

    @cached_property
    def runs(self) -> list[str]:
        """For each cell: the run of its statement, or blank."""
        grid, column = self.grid, self.grid.book.figures.rows["run"]
        rows = np.full(len(grid.cell_day), -1)
        for name in (*self.determinants, *reversed(self.charges)):
            if TERMS[name].level is Level.PERIOD and not TERMS[name].weekly and not self.given(name).empty:
                last = np.maximum.reduceat(self.given(name).row, grid.cell_starts)
                rows = np.where(last >= 0, last, rows)
        runs = np.array([*labels(column), ""], object)
        found = runs[np.where(rows >= 0, codes(column)[rows], -1)]
        for places in self.total_rows.values():
            found[places >= 0] = self.statements.undetailed["run"].loc[pd.Index(places[places >= 0])].to_numpy()
        return list(found)

    @cached_property
    def of_another_run(self) -> Mask:
        """The days whose latest run is not the one that gave their week's CFC. Their make-whole is no part of it."""
        grid, runs, figures = self.grid, np.array(self.runs, object).reshape(-1, 7), self.grid.book.figures.rows
        row = self.given("CFC").row[grid.week_starts]
        weeks = np.where(row >= 0, np.array(labels(figures["run"]), object)[codes(figures["run"])[row]], runs[:, 0])
        return grid.by_row(((runs != weeks[:, None]) & (runs != "") & (weeks != "")[:, None]).ravel())

    def _charge_spoken_for(self, name: str) -> Mask:
        grid = self.grid
        cells = np.array([self.statements.days_of(unit, name) for unit in grid.units])[grid.cell_unit, grid.cell_day]
        if name in self.totals:
            cells &= np.isnan(self.totals[name])
        if TERMS[name].weekly:
            # Which day's statement carries it is not known, so it is absent only once all seven are held.
            cells = np.repeat(cells.reshape(-1, 7).all(axis=1), 7)
        if not cells.any():
            return np.zeros(1, bool)
        return np.asarray(grid.by_row(cells) & self.shadow.column(name).covered & ~self.outside_extract)

    @cached_property
    def outside_extract(self) -> Mask:
        """A plain table that leaves out most of the half-hours in which a unit is billed speaks only for the rest."""
        grid, statements = self.grid, self.statements
        heard, due = np.zeros(grid.size, bool), np.zeros(grid.size, bool)
        plain = np.array([statements.in_plain_tables(unit) for unit in grid.units])[grid.unit]
        if not plain.any():
            return heard
        for name in self._names:
            given = self.given(name)
            if not given.empty and not TERMS[name].weekly:
                its_own = given.written & (grid.book.unit[given.row] != MARKET_WIDE)
                heard |= grid.up(TERMS[name].level, its_own)
                due |= np.abs(self.shadow[name]) > HALF_CENT if TERMS[name].billed else False
        left_out, given_rows = (np.bincount(grid.cell, due & rows) for rows in (~heard, heard))
        return np.asarray(plain & ~heard & grid.by_row((left_out > given_rows) & (left_out > _FEW) & (given_rows > 0)))

    def _sparse_spoken_for(self, name: str) -> Mask:
        """Statements that give a unit's figure on one day of a week would give it on any day that they detail."""
        grid, level = self.grid, TERMS[name].level
        written = grid.up(level, self.given(name).written)
        cells = grid.cells_with(written) | (grid.cells_with(written, whole_weeks=True) & self._detailed)
        return grid.down(level, grid.by_row(cells) & ~self.outside_extract)

    @cached_property
    def _detailed(self) -> Mask:
        grid = self.grid
        quantities = [name for name in self.determinants if TERMS[name].measure is Measure.ENERGY]
        cells = [grid.cells_with(grid.up(TERMS[name].level, self.given(name).written)) for name in quantities]
        return np.asarray(np.logical_or.reduce([np.zeros(len(grid.cell_day), bool), *cells]))

    def _place_totals(self) -> None:
        grid, totals = self.grid, self.statements.undetailed
        totals = totals[totals["unit"].isin(grid.units) & totals["name"].isin(CHARGES)]
        if totals.empty:
            return
        keys = zip(self.cell_units.tolist(), grid.cell_dates.tolist(), strict=True)
        cells = {key: cell for cell, key in enumerate(keys)}
        columns = (totals.index, totals["unit"], totals["day"], totals["name"], totals["value"])
        for label, unit, day, name, value in zip(*columns, strict=True):
            if (unit, day) in cells:
                self.totals.setdefault(name, np.full(len(cells), np.nan))[cells[unit, day]] = value
                self.total_rows.setdefault(name, np.full(len(cells), -1))[cells[unit, day]] = label


def is_known(calculation: Calculation, name: str) -> Mask:
    """The rows that are calculated from all that the rule needs, in the unit's currency."""
    return np.asarray(calculation.column(name).firm & ~np.isnan(calculation.shown(name)))


def _fits_a_grid(name: str) -> bool:
    return TERMS[name].level is not Level.POSITION and TERMS[name].measure is not Measure.TEXT
