"""From a reconciliation's known causes, and a scenario on top of them, to a forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from semdesk_calc.engine import tables
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.engine.precedence import market_of
from semdesk_calc.engine.versions import Versions
from semdesk_calc.forecast.ranges import History, Range, ranges_for
from semdesk_calc.forecast.result import CAUSES, Forecast
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.forecast.timeline import first_bill_timeline, next_runs, rerun_timeline
from semdesk_calc.market_time import billing_weeks
from semdesk_calc.problems import InputError, Progress, listed, no_progress
from semdesk_calc.reconcile.findings import Cause, Finding
from semdesk_calc.reconcile.lines import lines_of
from semdesk_calc.reconcile.reconciliation import PART_A, Reconciliation
from semdesk_calc.reconcile.reconciling import NOT_COMPARED
from semdesk_calc.reconcile.stated import Stated, is_known
from semdesk_calc.reconcile.statements import WEEKLY, Statements, among
from semdesk_calc.settlement import NETTED, Settlement
from semdesk_calc.timetable import Timetable
from semdesk_calc.vocabulary import TERMS, Measure

_LINE = ["unit", "day", "name", "currency"]
_CHANGES = {"unit": "str", "day": "int64", "name": "str", "currency": "str", "cause": "str", "amount": "float64"}
_UNKNOWN = "unknown"


def forecast(
    result: Reconciliation,
    history: History,
    scenario: Scenario | None = None,
    timetable: Timetable | None = None,
    progress: Progress = no_progress,
) -> Forecast:
    """`result` checks each day's latest run, so a week that has been rerun counts only what is still to come."""
    scenario, timetable = scenario or Scenario(), timetable or Timetable()
    for unit in {adjustment.unit for adjustment in scenario.adjustments} - set(result.book.units):
        raise InputError.of(f"The scenario changes unit '{unit}', which is not loaded.", fix="Check its name.")
    what_if = _WhatIf(result, scenario, progress)
    issued = result.lines[result.lines["stated"].notna() & ~result.lines["name"].isin(PART_A)]
    days = _days(issued, pd.concat([_found(result), what_if.changes]))
    days = days.assign(next_run=next_runs(days, result.book.figures))
    spread = list(ranges_for(days, history))
    notes = [*_warnings(result, days), *what_if.notes, *(one for one in spread if isinstance(one, Note)), *result.notes]
    return Forecast(
        days,
        rerun_timeline(days, timetable),
        first_bill_timeline(_not_yet_billed(what_if.totals, issued), timetable),
        [one for one in spread if isinstance(one, Range)],
        [note for note in dict.fromkeys(notes) if not note.text.startswith(NOT_COMPARED)],
        scenario,
        what_if.versions,
    )


def cause_of_input(name: str) -> str:
    term = TERMS[name]
    if name in ("QM", "QMLF", "FNIEP"):
        return "meter_data"
    if term.measure is Measure.TARIFF or name in ("PSTR", "FSOCDIFFP", "FCIMP", "FCCA"):
        return "tariffs"
    return "prices" if term.measure is Measure.PRICE or name == EXCHANGE_RATE else "other_inputs"


def _cause_of(finding: Finding) -> str:
    if finding.cause is Cause.INPUT and not (finding.rate and finding.rate.assumed):
        return cause_of_input(finding.input_name)
    return "rule_versions" if finding.mod else "unexplained"


def _found(result: Reconciliation) -> pd.DataFrame:
    causes = {finding.id: _cause_of(finding) for finding in result.findings if not finding.market}
    moves = result.moves[result.moves["billed"] & result.moves["finding"].isin(causes)]
    return moves.assign(cause=[causes[key] for key in moves["finding"]])[list(_CHANGES)]


def _days(issued: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    columns = [*CAUSES, "unexplained", _UNKNOWN]
    wide = changes[_LINE].assign(
        **{cause: changes["amount"].where(changes["cause"] == cause, 0.0) for cause in columns}
    )
    days = issued.merge(wide.groupby(_LINE, as_index=False).sum(), "left", _LINE).fillna(dict.fromkeys(columns, 0.0))
    change = days[list(CAUSES)].sum(axis=1)
    complete = days["checked"] & (days[_UNKNOWN] == 0)
    days = days.assign(issued=days["stated"], change=change, expected=days["stated"] + change, complete=complete)
    return days.drop(columns=["stated", "unchecked", "checked", _UNKNOWN])


class _WhatIf:
    """What a scenario adds to the stated days, and what it makes of every day."""

    def __init__(self, result: Reconciliation, scenario: Scenario, progress: Progress) -> None:
        self.versions: Versions = result.versions.forcing(scenario.on, scenario.off)
        self._scenario, self._moved = scenario, set[int]()
        statements, notebook = Statements(result.book, result.run), Notebook()
        changes: list[pd.DataFrame] = []
        totals: list[pd.DataFrame] = []
        settlement = Settlement(result.book, result.versions, result.scope)
        for shadow in settlement.calculations(lambda done, total, _: progress(done, total, "Forecasting")):
            stated, grid = Stated(shadow, statements), shadow.grid
            calculation = stated.shadow
            for number, cause, varied in self._steps(calculation):
                moved = [table for table in _changes(stated, calculation, varied, cause) if len(table)]
                self._moved |= {number} if moved else set()
                changes, calculation = [*changes, *moved], varied
            totals += tables.day_totals(calculation, result.scope.cells(grid))
            unbilled = result.scope.rows(grid) & ~stated.billed_rows
            notebook.read(calculation, {name: unbilled & calculation.column(name).covered for name in NETTED})
        self.changes, self.totals = tables.stacked(changes, _CHANGES), tables.stacked(totals, tables.DAY_COLUMNS)
        self.notes = [*self._idle(), *(note for note in notebook.notes() if note.kind is not NoteKind.ASSUMPTION)]

    def _steps(self, calculation: Calculation) -> Iterator[tuple[int, str, Calculation]]:
        if self._scenario.on or self._scenario.off:
            forced = {mod: np.full(calculation.grid.size, on) for mod, on in self.versions.forced.items()}
            calculation = calculation.departing(mods=forced)
            yield -1, "rule_versions", calculation
        for number, adjustment in enumerate(self._scenario.adjustments):
            calculation = adjustment.applied(calculation)
            yield number, cause_of_input(adjustment.name), calculation

    def _idle(self) -> list[Note]:
        idle = [str(one) for number, one in enumerate(self._scenario.adjustments) if number not in self._moved]
        return [Note(NoteKind.WARNING, f"No issued charge that can be calculated moves with {listed(idle)}.")] * bool(
            idle
        )


def _changes(stated: Stated, before: Calculation, after: Calculation, cause: str) -> Iterator[pd.DataFrame]:
    for name in stated.charges:
        if after.column(name) is before.column(name):
            continue
        lost = stated.covers(name) & is_known(before, name) & ~is_known(after, name)
        amounts = stated.by_day(np.where(lost, 0.0, stated.billed(after, name) - stated.billed(before, name)))
        yield lines_of(stated, name, np.abs(amounts) > 1e-7, cause=cause, amount=amounts)
        yield lines_of(stated, name, stated.grid.cells_with(lost), cause=_UNKNOWN, amount=1.0)


def _not_yet_billed(totals: pd.DataFrame, issued: pd.DataFrame) -> pd.DataFrame:
    """A unit's days with no statement, and its charges that are stated on other days only."""
    totals = totals[totals["name"].isin(NETTED) & ~among(totals, issued, _LINE[:3])]
    totals = totals.assign(week=billing_weeks(totals["day"].to_numpy()))
    unbilled = ~among(totals, issued, ["unit", "day"])
    weekly = totals["name"].isin(WEEKLY).to_numpy() & among(totals, totals[unbilled], ["unit", "week"])
    ours, theirs = (one.assign(market=one["name"].map(market_of)) for one in (totals, issued))
    in_market = among(ours, theirs, ["unit", "day", "market"])
    return totals[unbilled | weekly | (among(totals, issued, ["unit", "name"]) & ~in_market)]


def _warnings(result: Reconciliation, days: pd.DataFrame) -> Iterator[Note]:
    if not days["complete"].all():
        names = listed(dict.fromkeys(days["name"][~days["complete"]]), most=8)
        yield Note(NoteKind.WARNING, f"No change is foreseen in what cannot be calculated: {names}.")
    revised = {
        one.input_name for one in result.findings if one.cause is Cause.INPUT and one.run not in ("INDIC", "INIT")
    }
    if revised:
        text = (
            f"Your {listed(sorted(revised), most=6)} and a rerun's differ, and the forecast takes yours to be right. "
            "If yours are older than the rerun, import newer ones."
        )
        yield Note(NoteKind.WARNING, text, tuple(sorted(revised)))
