"""Statements against the shadow, batch by batch, gathered into one result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.tables import stacked
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import first_periods, settlement_days
from semdesk_calc.problems import Progress, listed, no_progress
from semdesk_calc.reconcile.agreement import Agreement, added_up, agreement_in
from semdesk_calc.reconcile.findings import Finding
from semdesk_calc.reconcile.impacts import Corrections
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.lines import LINE_COLUMNS, Lines
from semdesk_calc.reconcile.missing_days import absent_statements, lines_of_absent_days
from semdesk_calc.reconcile.moves import MOVE_COLUMNS
from semdesk_calc.reconcile.odd_rates import odd_rates
from semdesk_calc.reconcile.pricing import priced, with_doubts
from semdesk_calc.reconcile.reconciliation import LEFT_UNCHECKED, Reconciliation
from semdesk_calc.reconcile.runs import as_of
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.statements import Statements, among
from semdesk_calc.reconcile.tolerances import HALF_CENT, Tolerances
from semdesk_calc.reconcile.totals import bare_totals, totals_astray
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import CHARGES

NOT_COMPARED = "No stated charge is loaded for these days, so they are not compared"
_EXTRACT = "The table gives only some half-hours of a day, and only those are compared"
_MIXED = "These days are of another run than their week's CFC, so their make-whole steps are not checked"
_NO_SUNDAY = (
    "Make-whole (CFC) is left out: it counts on the Sunday that opens its week, which is not among the chosen days"
)
_LINE = ["unit", "day", "name", "currency"]


def reconcile(
    figures: Figures,
    versions: Versions | None = None,
    scope: Scope | None = None,
    tolerances: Tolerances | None = None,
    run: str | None = None,
    progress: Progress = no_progress,
) -> Reconciliation:
    """Each day's latest run is checked, or `run` on the days that have it."""
    settlement = Settlement(as_of(figures, run) if run else figures, versions, scope)
    gathering = _Gathering(Statements(settlement.book, run), settlement.scope, tolerances or Tolerances())
    if not gathering.statements.empty:
        for shadow in settlement.calculations(lambda done, total, _: progress(done, total, "Reconciling")):
            gathering.add(Inspection(Stated(shadow, gathering.statements), gathering.tolerances))
    return gathering.finished(settlement.versions, run)


class _Gathering:
    def __init__(self, statements: Statements, scope: Scope, tolerances: Tolerances) -> None:
        self.statements, self.scope, self.tolerances = statements, scope, tolerances
        self._findings: dict[str, Finding] = {}
        self._moves: list[pd.DataFrame] = []
        self._lines: list[pd.DataFrame] = []
        self._absent: list[pd.DataFrame] = []
        self._agreement: list[Agreement] = []
        self._notebook = Notebook()
        self._notes: list[Note] = []

    def add(self, inspection: Inspection) -> None:
        stated, as_stated, rows = inspection.stated, inspection.as_stated(), self.scope.rows(inspection.stated.grid)
        lines, corrections = Lines(inspection, as_stated), Corrections(inspection, as_stated)
        for finding in (*lines.findings, *corrections.findings):
            first = self._findings.setdefault(finding.id, finding)
            self._findings[finding.id] = first if finding.complete else replace(first, complete=False)
        self._moves += [*lines.moves, *corrections.moves]
        self._lines += lines.lines
        self._absent += lines_of_absent_days(stated, inspection.shadow)
        self._agreement += agreement_in(inspection, rows)
        self._notes += odd_rates(inspection, rows)
        self._take_notes(inspection, rows)

    def _take_notes(self, inspection: Inspection, rows: Mask) -> None:
        stated, shadow, grid = inspection.stated, inspection.shadow, inspection.stated.grid
        covers = {name: stated.covers(name) & rows for name in stated.charges}
        self._notebook.read(shadow, {name: said & shadow.column(name).covered for name, said in covers.items()})
        self._notebook.add(grid, rows & stated.outside_extract, NoteKind.WARNING, _EXTRACT)
        self._notebook.add(grid, rows & stated.of_another_run & grid.has(Role.DISPATCHABLE), NoteKind.WARNING, _MIXED)
        if "CFC" in stated.charges:
            unasked = grid.cells_with((np.abs(stated.values("CFC")) > 0) & ~rows, whole_weeks=True)
            self._notebook.add(grid, rows & grid.by_row(unasked), NoteKind.WARNING, _NO_SUNDAY)
        for spot in inspection.blind_spots:
            self._notebook.add(
                grid, spot.rows & rows, NoteKind.WARNING, f"{LEFT_UNCHECKED}, since {spot.reason} to check", spot.name
            )
        self._notebook.read_units(shadow, rows & stated.billed_rows)
        unbilled = rows & grid.has(Role.TRADER | Role.CMU) & ~stated.billed_rows
        self._notebook.add(grid, unbilled, NoteKind.MISSING, NOT_COMPARED)

    def finished(self, versions: Versions, run: str | None) -> Reconciliation:
        self._lines.append(self._carried())
        self._add_totals()
        self._add_absent_days()
        lines = stacked(self._lines, LINE_COLUMNS)
        groups = lines[self._in_scope(lines)].groupby(_LINE, sort=False)
        sums = groups[["stated", "expected", "unchecked"]].sum(min_count=1)
        lines = groups.agg(run=("run", "max"), checked=("checked", "all")).join(sums).reset_index()[list(LINE_COLUMNS)]
        moves = stacked(self._moves, MOVE_COLUMNS)
        moves = moves[self._in_scope(moves)]
        agreement = added_up(self._agreement)
        findings = priced(self._findings.values(), moves, lines, self.statements, self.scope)
        findings = with_doubts(findings, {rule.name for rule in agreement if rule.doubtful})
        ids = {(finding.cause_id, finding.currency): finding.id for finding in findings}
        moves = moves.assign(
            finding=[ids.get(key, "") for key in zip(moves["finding"], moves["currency"], strict=True)]
        )
        notes = [*self._without_rules(lines), *self._notes, *self._notebook.notes()]
        return Reconciliation(
            *(findings, lines, moves[moves["finding"] != ""].reset_index(drop=True), agreement, notes),
            *(self.statements.book, versions, self.scope, self.tolerances, run),
        )

    def _in_scope(self, table: pd.DataFrame) -> Mask:
        days = self.scope.has_days(table["day"].to_numpy())
        return np.asarray(days & table["unit"].isin(self.scope.units) if self.scope.units else days)

    def _carried(self) -> pd.DataFrame:
        """Stated amounts that no rule took up."""
        statements = self.statements
        amounts = pd.concat([statements.detail, bare_totals(statements)])
        amounts = amounts[~among(amounts, stacked(self._lines, LINE_COLUMNS), _LINE[:3])]
        owners = zip(amounts["unit"], amounts["owner"], strict=True)
        currencies = [statements.currency_of(unit, owner) or "EUR" for unit, owner in owners]
        sums = dict.fromkeys(("stated", "expected", "unchecked"), amounts["value"])
        return amounts.assign(currency=currencies, **sums, checked=False)

    def _add_totals(self) -> None:
        """The total is what is billed, so its excess over the detail is part of the stated amount."""
        findings = list(totals_astray(self.statements, self.tolerances))
        self._findings |= {finding.id: finding for finding in findings}
        facts = ("id", "unit", "name", "currency", "run", "period", "impact")
        table = pd.DataFrame({fact: [getattr(finding, fact) for finding in findings] for fact in facts})
        table = table.assign(day=settlement_days(table["period"].to_numpy()))
        self._moves.append(table.assign(finding=table["id"], amount=table["impact"], billed=True))
        self._lines.append(table.assign(stated=-table["impact"], expected=0.0, unchecked=0.0, checked=True))

    def _add_absent_days(self) -> None:
        lines = stacked(self._absent, {**LINE_COLUMNS, "finding": "str"})
        due = set(lines["finding"][lines["expected"].abs() > HALF_CENT])
        unknown = set(lines["finding"][~lines["checked"]])
        for finding, surely in absent_statements(self.statements):
            if surely or finding.id in due:
                self._findings[finding.id] = replace(finding, complete=finding.id not in unknown)
        lines = lines[lines["finding"].isin(self._findings)]
        self._lines.append(lines)
        known = lines[lines["expected"].notna()]
        periods = first_periods(known["day"].to_numpy())
        self._moves.append(known.assign(amount=known["expected"], billed=True, period=periods))

    @staticmethod
    def _without_rules(lines: pd.DataFrame) -> list[Note]:
        names = sorted(set(lines["name"][~lines["checked"] & ~lines["name"].isin(CHARGES)]))
        text = f"There is no rule for {listed(names, most=6)}. The amounts are carried in the totals, unchecked."
        return [Note(NoteKind.WARNING, text, tuple(names))] if names else []
