"""Stated against shadow for each unit, day and charge, and the differences that no half-hour's step can show."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import RULES, Role
from semdesk_calc.engine.roster import WITHOUT_THEIR_RULES
from semdesk_calc.reconcile.causes import citing, rule_at, with_rate_that_fits
from semdesk_calc.reconcile.drafting import Gap, drafted
from semdesk_calc.reconcile.findings import Cause, Finding, identity
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.moves import moves_of
from semdesk_calc.reconcile.stated import Stated, is_known
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.vocabulary import TERMS

LINE_COLUMNS = {
    **{"unit": "str", "day": "int64", "name": "str", "currency": "str", "run": "str"},
    **{"stated": "float64", "expected": "float64", "unchecked": "float64", "checked": "bool"},
}
"""`stated` is NaN on a day whose statement is absent. `unchecked` is the part that is expected as stated."""


def lines_of(stated: Stated, name: str, cells: Mask, /, **columns: object) -> pd.DataFrame:
    keys = {"unit": stated.cell_units, "day": stated.grid.cell_dates, "name": name}
    return pd.DataFrame({**keys, "currency": stated.cell_currencies, "run": stated.runs, **columns})[cells]


class Lines:
    def __init__(self, inspection: Inspection, as_stated: Calculation) -> None:
        self._inspection, self._stated, self._as_stated = inspection, inspection.stated, as_stated
        self.findings: list[Finding] = []
        self.moves: list[pd.DataFrame] = []
        self.lines = [self._charge(name) for name in self._stated.charges]

    def _charge(self, name: str) -> pd.DataFrame:
        stated, shadow, grid = self._stated, self._inspection.shadow, self._stated.grid
        values, not_borne = stated.values(name), self._not_borne(name)
        expected = stated.by_day(np.where(not_borne, 0.0, stated.billed(shadow, name)))
        both_zero = (values == 0) & (shadow.column(name).by_rule == 0)
        unknown = ~np.isnan(values) & ~is_known(shadow, name) & ~not_borne & ~both_zero
        unchecked, carried = grid.cells_with(unknown), stated.by_day(np.where(unknown, values, 0.0))
        self._unexpected(name, not_borne & (np.abs(values) > self._inspection.tolerances.money))
        if name in stated.totals:
            checked = stated.checked_totals(self._as_stated, name) | grid.cells_with(not_borne)
            unchecked |= ~np.isnan(stated.totals[name]) & ~checked
            carried += np.where(checked, 0.0, np.nan_to_num(stated.totals[name]))
            self._totals_astray(name, checked & ~np.isnan(stated.totals[name]), not_borne)
        listed = grid.cells_with(stated.covers(name))
        for unset in shadow.not_set_up(name).values():
            listed &= ~grid.cells_with(unset) | (stated.day_sums(name) != 0)
        amounts = {"stated": stated.day_sums(name), "expected": expected, "unchecked": carried}
        return lines_of(stated, name, listed, **amounts, checked=~unchecked)

    def _not_borne(self, name: str) -> Mask:
        """The rows of units that we know to be of a kind that does not bear the charge."""
        grid = self._stated.grid
        cells = ~grid.cells_with(self._inspection.shadow.column(name).covered, whole_weeks=True)
        unsure = grid.by_row(grid.of_cells(grid.book.roster.type_assumed)) | grid.of_type(*WITHOUT_THEIR_RULES)
        if RULES[name][-1].applies & Role.CMU:
            # It may stand on a generator for a Capacity Market Unit that we were not told of.
            unsure |= grid.has(Role.GENERATOR) & ~grid.cmu.linked
        return np.asarray(grid.by_row(cells) & grid.loaded & ~unsure & (not TERMS[name].part_a))

    def _unexpected(self, name: str, off: Mask) -> None:
        if not off.any():
            return
        stated, values, rows = self._stated, self._stated.values(name), np.flatnonzero(off)
        gap = Gap(name, off, values, np.zeros(len(off)))
        drafts = drafted(stated, gap, Cause.UNEXPECTED, lambda finding, _: citing(finding, RULES[name][-1]))
        self._add(name, drafts.findings, drafts.owner[rows], rows, -values[rows])

    def _totals_astray(self, name: str, checked: Mask, not_borne: Mask) -> None:
        """A day's total is all that is stated of the charge."""
        stated, grid, calculation = self._stated, self._stated.grid, self._as_stated
        theirs, ours = stated.totals[name], stated.by_day(np.where(not_borne, 0.0, stated.billed(calculation, name)))
        cells = np.flatnonzero(checked & (np.abs(theirs - ours) > self._inspection.tolerances.money + HALF_CENT))
        findings = []
        for cell in cells.tolist():
            rows = grid.cell_starts[cell] + np.arange(grid.cell_lengths[cell])
            total = cast("pd.Series[int]", stated.statements.undetailed.loc[stated.total_rows[name][cell]])
            cause = Cause.UNEXPECTED if ours[cell] == 0 else Cause.ABSENT if theirs[cell] == 0 else Cause.ARITHMETIC
            finding = Finding(
                *(cause, stated.cell_units[cell], name, int(grid.period[rows[0]]), int(grid.period[rows[-1]])),
                stated=float(theirs[cell]),
                expected=float(ours[cell]),
                half_hours=len(rows),
                run=stated.runs[cell],
                stated_at=grid.book.figures.place(total["source"], total["line"]),
                id=identity(stated.cell_units[cell], name, "", cause, "day", int(grid.cell_dates[cell])),
            )
            finding = citing(finding, rule_at(calculation, name, rows[0]) or RULES[name][-1])
            note = ("The statement gives only the day's total, so an input that differs cannot be told apart.",)
            findings.append(replace(with_rate_that_fits(finding, calculation, rows), assumptions=note))
        self._add(name, findings, np.arange(len(cells)), grid.cell_starts[cells], (ours - theirs)[cells])

    def _add(self, name: str, findings: list[Finding], owners: Ints, rows: Ints, amounts: Floats) -> None:
        if findings:
            self.findings += findings
            self.moves.append(moves_of(self._stated, name, [one.id for one in findings], owners, rows, amounts))
