"""What the page shows, worked out off the GUI thread."""

from dataclasses import dataclass
from datetime import date

from semdesk.actions.figure_week import Inspector
from semdesk.actions.marks import Marks, load_marks
from semdesk.actions.reconcile import reconcile
from semdesk.actions.settle import notes_on
from semdesk.actions.week_check import Ledger, ledger_of, notes_as_problems, why_empty
from semdesk.gui.results import Results
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.problems import Problem, Progress
from semdesk_calc.reconcile.findings import Group
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.runs import runs_in

LATEST, SHADOW_ALONE = "", "shadow alone"


@dataclass(frozen=True)
class Checked:
    run: str
    """One of `runs`, or else `LATEST` or `SHADOW_ALONE`."""
    runs: list[str]
    result: Reconciliation
    groups: list[Group]
    ledger: Ledger
    marks: Marks
    notes: list[Problem]
    of_run: Inspector
    of_latest: Inspector
    why_nothing: str

    @property
    def weeks(self) -> list[date]:
        return sorted({*self.ledger.weeks, *(group.first.week for group in self.groups)})

    def inspector(self, week: date) -> Inspector:
        """The shadow alone rests on all that is loaded, and a run only on what was known by then."""
        return self.of_run if week in self.ledger.stated_weeks else self.of_latest


def check(results: Results, run: str, progress: Progress) -> Checked:
    loaded, settlement, latest = (
        results.loaded(progress),
        results.settlement(progress),
        results.reconciliation(progress),
    )
    runs = results.cached("runs", lambda _: runs_in(loaded.figures), progress)
    run = run if run in (*runs, SHADOW_ALONE) else LATEST
    result = latest
    if run in runs:
        result = results.cached(("reconciliation", run), lambda p: reconcile(loaded, run=run, progress=p), progress)
    compared = None if run == SHADOW_ALONE else result
    ledger = results.cached(("ledger", run), lambda _: ledger_of(settlement, compared), progress)
    # The reconciliation repeats the settlement's assumptions, for the stated days only.
    warnings = [note for note in result.notes if note.kind is not NoteKind.ASSUMPTION] if compared else []
    return Checked(
        run,
        runs,
        result,
        result.groups if compared else [],
        ledger,
        load_marks(results.workspace),
        notes_as_problems([*warnings, *notes_on(settlement)]),
        results.cached(("inspector", id(result)), lambda _: Inspector(result), progress),
        results.cached(("inspector", id(latest)), lambda _: Inspector(latest), progress),
        "" if ledger.weeks else why_empty(loaded),
    )
