"""Check the loaded statements against the shadow, or one run against another."""

from collections.abc import Iterable

import pandas as pd

from semdesk.actions.load import Loaded
from semdesk.actions.marks import Marks
from semdesk_calc.problems import InputError, Progress, no_progress
from semdesk_calc.reconcile import reconciling
from semdesk_calc.reconcile.agreement import Agreement
from semdesk_calc.reconcile.findings import Finding, grouped
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.run_changes import RunChanges, run_changes
from semdesk_calc.reconcile.runs import run_named, runs_in
from semdesk_calc.reconcile.wording import sentence

FINDING_COLUMNS = (
    *("id", "group", "unit", "period_start", "name", "stated", "expected", "impact", "currency", "cause", "kind"),
    *("half_hours", "order", "band", "run", "mod", "rate", "implied_rate", "paragraph", "grade", "complete"),
    *("doubtful", "state", "note", "stated_at", "expected_at", "assumptions"),
)
AGREEMENT_COLUMNS = (
    "name",
    "mod",
    "paragraph",
    "grade",
    "checked",
    "reproduced",
    "at_implied_rate",
    "share",
    "doubtful",
)


def reconcile(
    loaded: Loaded,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    run: str | None = None,
    progress: Progress = no_progress,
) -> Reconciliation:
    """Without `run`, each day's latest run is checked. With no statement loaded, the result is `empty`."""
    chosen = run_named(run, loaded.figures) if run else None
    settings = (loaded.versions(on, off), loaded.scope, loaded.settings.tolerances)
    return reconciling.reconcile(loaded.figures, *settings, chosen, progress)


def require_statements(result: Reconciliation, loaded: Loaded) -> Reconciliation:
    """Nothing to check must never read as nothing wrong."""
    if not result.empty:
        return result
    if runs_in(loaded.figures) or (loaded.workspace and (loaded.scope.first_day or loaded.scope.last_day)):
        raise InputError.of("No statement is loaded for the chosen days, units and run.", fix="Choose others.")
    raise InputError.of("No statement is loaded.", fix="Add statements, or a figures table with a run column.")


def compare_runs(
    loaded: Loaded,
    earlier: str,
    later: str,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    progress: Progress = no_progress,
) -> RunChanges:
    first, second = run_named(earlier, loaded.figures), run_named(later, loaded.figures)
    settings = (loaded.versions(on, off), loaded.scope, loaded.settings.tolerances)
    return run_changes(loaded.figures, first, second, *settings, progress)


def findings_table(findings: list[Finding], marks: Marks) -> pd.DataFrame:
    """`FINDING_COLUMNS`, unrounded. `cause` is the kind and then a sentence."""
    groups = {finding.id: group.id for group in grouped(findings) for finding in group.findings}
    rows = [
        (
            *(one.id, groups[one.id], one.unit, one.period_start, one.name, one.stated, one.expected, one.impact),
            *(one.currency, f"{one.cause}: {sentence(one)}", one.cause.value, one.half_hours, one.order, one.band),
            *(one.run, one.mod, one.rate.name if one.rate else "", one.rate.implied if one.rate else None),
            *(one.paragraph, str(one.grade or ""), one.complete, one.doubtful, marks.of(one).state.value),
            *(marks.of(one).note, str(one.stated_at or ""), str(one.expected_at or ""), " ".join(one.assumptions)),
        )
        for one in findings
    ]
    numbers = dict.fromkeys(("stated", "expected", "impact", "implied_rate"), "float64")
    types = {**numbers, "order": "Int32", "band": "Int32", "period_start": "datetime64[s, UTC]"}
    return pd.DataFrame(rows, columns=list(FINDING_COLUMNS)).astype(types)


def agreement_table(agreement: list[Agreement]) -> pd.DataFrame:
    """`AGREEMENT_COLUMNS`, the least reproduced rule first."""
    table = pd.DataFrame({column: [getattr(one, column) for one in agreement] for column in AGREEMENT_COLUMNS})
    return table.assign(grade=[one.grade.value for one in agreement])
