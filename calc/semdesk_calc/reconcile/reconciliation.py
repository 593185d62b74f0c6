"""A reconciliation: stated against shadow, the cause of each difference, and how far each rule can be trusted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from semdesk_calc.engine.book import Book
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.tables import dates, period_starts
from semdesk_calc.engine.versions import Versions
from semdesk_calc.explanation import Step, find_step
from semdesk_calc.market_time import billing_weeks, day_date, day_number, first_period
from semdesk_calc.problems import InputError
from semdesk_calc.reconcile.agreement import Agreement
from semdesk_calc.reconcile.findings import Cause, Finding, Group, grouped
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.runs import runs_text
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.statements import Statements
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.settlement import Settlement, in_reading_order, rounded
from semdesk_calc.vocabulary import CHARGES, TERMS, Level

PART_A = [name for name in CHARGES if TERMS[name].part_a]
LEFT_UNCHECKED = "Left unchecked where they differ"
_AMOUNTS = ["stated", "expected", "difference", "unchecked"]


@dataclass(eq=False)
class Reconciliation:
    """Money is in each unit's currency. A difference is expected minus stated: positive is due to the participant."""

    findings: list[Finding]
    """The largest first."""
    lines: pd.DataFrame = field(repr=False)
    moves: pd.DataFrame = field(repr=False)
    agreement: list[Agreement] = field(repr=False)
    notes: list[Note] = field(repr=False)
    book: Book = field(repr=False)
    versions: Versions
    scope: Scope
    tolerances: Tolerances
    run: str | None
    _inspection: Inspection | None = field(default=None, repr=False, init=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_inspection": None}

    @property
    def empty(self) -> bool:
        """No statement is loaded for its days and units."""
        return self.lines.empty and not self.findings and not self.agreement

    @property
    def set_aside(self) -> list[str]:
        """The stated figures that differ somewhere, but are not disputed because an input is not loaded."""
        notes = [note for note in self.notes if note.text.startswith(LEFT_UNCHECKED)]
        return list(dict.fromkeys(name for note in notes for name in note.names))

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(self.findings)

    @property
    def weeks(self) -> list[date]:
        held = {day_date(week) for week in np.unique(billing_weeks(self.lines["day"].to_numpy()))}
        return sorted(held | {finding.week for finding in self.findings})

    def chosen(self, ids: Iterable[str]) -> list[Finding]:
        """The findings with these ids. A group's id stands for all of its findings."""
        by_id = {group.id: group.findings for group in self.groups} | {one.id: (one,) for one in self.findings}
        ids = list(ids)
        if unknown := [key for key in ids if key not in by_id]:
            fix = "'semdesk reconcile' lists the ids. Use the same files, days and run here."
            raise InputError.of(f"There is no finding '{unknown[0]}'.", fix=fix)
        return list(dict.fromkeys(finding for key in ids for finding in by_id[key]))

    def totals(self, by: Sequence[str] = ("unit", "week", "name"), *, exact: bool = False) -> pd.DataFrame:
        """By any of `unit`, `week`, `day` and `name`, and by `currency`.

        The amounts are `stated`, `expected`, `difference` and `unchecked`: the part of `stated` that is carried as it
        stands. `checked` is False if any is. Part A's charges are never added to others, and show only by `name`.
        """
        lines = self.lines if "name" in by else self.lines[~self.lines["name"].isin(PART_A)]
        lines = lines.assign(
            week=billing_weeks(lines["day"].to_numpy()),
            difference=lines["expected"] - lines["stated"].fillna(0.0),
        )
        groups = lines.groupby([*by, "currency"])
        table = (
            groups[_AMOUNTS].sum(min_count=1).assign(checked=groups["checked"].all(), run=groups["run"].agg(runs_text))
        )
        table = table.reset_index()
        table = in_reading_order(table, [key for key in by if key != "name"]) if "name" in by else table
        table = table.assign(**{span: dates(table[span]) for span in ("week", "day") if span in by})
        return table if exact else rounded(table, _AMOUNTS)

    @property
    def within_tolerance(self) -> dict[str, float]:
        """By currency: the sum of the differences too small to be findings. With the impacts, it makes the whole."""
        whole = (self.lines["expected"] - self.lines["stated"].fillna(0.0)).groupby(self.lines["currency"]).sum()
        billed = self.moves[self.moves["billed"]]
        left = whole.sub(billed["amount"].groupby(billed["currency"]).sum(), fill_value=0.0)
        return {str(currency): float(amount) for currency, amount in left.items()}

    def moved_by(self, findings: Iterable[Finding]) -> pd.DataFrame:
        """The stated figures that correcting them moves: `unit, name, currency, amount, billed, period_start`.

        `amount` is in the figure's own measure, and `period_start` is about where it moves most. Charges come first.
        """
        moves = self.moves[self.moves["finding"].isin([finding.id for finding in findings])]
        moves = moves.iloc[np.argsort(-moves["amount"].abs().to_numpy(), kind="stable")]
        groups = moves.groupby(["unit", "name", "currency", "billed"], sort=False)
        table = groups.agg(amount=("amount", "sum"), period=("period", "first")).reset_index()
        table = table.iloc[np.lexsort((-table["amount"].abs(), ~table["billed"]))].reset_index(drop=True)
        table = table.assign(period_start=period_starts(table["period"].to_numpy()))
        return table[["unit", "name", "currency", "amount", "billed", "period_start"]]

    def subject(self, finding: Finding) -> tuple[str, str, int] | None:
        """The unit, figure and period whose formula best shows a finding: for an input, what it moves most."""
        if finding.cause is Cause.TOTAL or finding.market:
            return None
        moves = self.moves[self.moves["finding"] == finding.id]
        # A weekly sum says less than the operating period beneath it.
        beneath = (moves["name"] == "CMWP") & (finding.name == "CFC")
        for chosen in (beneath, moves["name"] == finding.name, moves["billed"], moves["amount"].notna()):
            if chosen.any():
                largest = moves[chosen].iloc[int(moves["amount"][chosen].abs().argmax())]
                return largest["unit"], largest["name"], int(largest["period"])
        return (finding.unit, finding.name, finding.period) if finding.unit else None

    def explain(self, finding: Finding) -> Step | None:
        """The formula that gives the expected figure. A total or an absent statement has none."""
        if (subject := self.subject(finding)) is None:
            return None
        unit, name, period = subject
        inspection = self._inspected(unit)
        own_step = name == finding.name and finding.cause not in (Cause.INPUT, Cause.RULE_VERSION)
        calculation = inspection.unpinned(name) if own_step and name in inspection.checks else inspection.shadow
        grid, level = calculation.grid, TERMS[name].level
        if (row := grid.row_of(unit, period)) is None:
            return None
        if level is not Level.PERIOD:
            gaps = np.abs(inspection.stated.values(name) - calculation[name])
            return Step(calculation, name, int(np.argmax(np.where(grid.parts(level).parent == row, gaps, -1.0))))
        borne = calculation.column(name).covered[row] or not TERMS[name].billed
        return find_step(calculation, unit, name, period, None, None) if borne else None

    def half_hours(self, unit: str, name: str, week: date) -> pd.DataFrame:
        """`period_start, stated, expected` for one billing week. A blank unit is any, for a market-wide figure."""
        held = self.lines[self.lines["day"].between(day_number(week), day_number(week) + 6)]
        unit = unit or next(filter(None, held["unit"]), "")
        if name not in TERMS or not self.book.batches_with([unit]):
            return pd.DataFrame({"period_start": period_starts(np.zeros(0, int)), "stated": [], "expected": []})
        inspection, level = self._inspected(unit), TERMS[name].level
        grid, start = inspection.stated.grid, inspection.stated.grid.row_of(unit, first_period(week))
        rows = np.flatnonzero(grid.week == (-1 if start is None else grid.week[start]))
        columns = {"stated": inspection.stated.values(name), "expected": inspection.shadow.shown(name)}
        for implied in (implied for implied in inspection.implied if implied.rate == name):
            columns["stated"] = np.where(np.isnan(implied.values), columns["stated"], implied.values)
        if level is not Level.PERIOD:
            parts, summed = grid.parts(level), TERMS[name].sparse
            counts = 1.0 if summed else np.where((n := parts.total(np.ones(len(parts)))) > 0, n, np.nan)
            columns = {side: parts.total(values) / counts for side, values in columns.items()}
        return pd.DataFrame(
            {"period_start": period_starts(grid.period[rows])} | {k: v[rows] for k, v in columns.items()}
        )

    def shadow_of(self, unit: str) -> Calculation:
        """The calculation behind a unit's expected figures."""
        return self._inspected(unit).shadow

    def _inspected(self, unit: str) -> Inspection:
        if self._inspection is None or unit not in self._inspection.stated.grid.units:
            shadow = next(Settlement(self.book, self.versions, Scope(units=frozenset([unit]))).calculations())
            statements = self._inspection.stated.statements if self._inspection else Statements(self.book, self.run)
            self._inspection = Inspection(Stated(shadow, statements), self.tolerances)
        return self._inspection
