"""Write a result as an Excel workbook.

Each function returns what the workbook assumed and what it lacks. On any failure, the old file at `path` stands.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from semdesk.actions.forecast import forecast, require_figures
from semdesk.actions.load import Loaded
from semdesk.actions.marks import Marks, load_marks
from semdesk.actions.reconcile import reconcile, require_statements
from semdesk.actions.scenarios import scenario_from
from semdesk.actions.settle import settle
from semdesk_calc.engine.notes import Note
from semdesk_calc.figures import Source
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.problems import InputError, Place, Progress, no_progress
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_templates.reports import EXPORT_KINDS
from semdesk_templates.reports.difference import write_difference
from semdesk_templates.reports.forecast import write_forecast
from semdesk_templates.reports.make_whole import write_make_whole
from semdesk_templates.reports.net_demand import write_net_demand
from semdesk_templates.reports.reconciliation import write_reconciliation
from semdesk_templates.workbook import new_workbook

_LIVE = {"make-whole": write_make_whole, "difference": write_difference, "net-demand": write_net_demand}


def export(
    kind: str,
    loaded: Loaded,
    path: Path,
    *,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    run: str | None = None,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> list[Note]:
    """`run` is for a reconciliation. `scenario` is for a forecast, and stands in place of `on` and `off`."""
    check_request(kind, has_run=run is not None, has_scenario=scenario is not None)
    if kind == "reconciliation":
        result = require_statements(reconcile(loaded, on, off, run, progress), loaded)
        return export_reconciliation(result, load_marks(loaded.workspace), path)
    if kind == "forecast":
        expected = require_figures(forecast(loaded, scenario or scenario_from(None, None, on, off), progress), loaded)
        return export_forecast(expected, loaded.figures.sources, path)
    _spare_inputs(loaded.figures.sources, path)
    with new_workbook(path) as book:
        progress(0, 1, "Settling")
        return _LIVE[kind](book, settle(loaded, on, off), progress)


def export_reconciliation(result: Reconciliation, marks: Marks, path: Path) -> list[Note]:
    _spare_inputs(result.book.figures.sources, path)
    decisions = {finding.id: (marks.of(finding).state.value, marks.of(finding).note) for finding in result.findings}
    with new_workbook(path) as book:
        return write_reconciliation(book, result, decisions)


def export_forecast(result: Forecast, sources: Sequence[Source], path: Path) -> list[Note]:
    _spare_inputs(sources, path)
    with new_workbook(path) as book:
        return write_forecast(book, result, sources)


def check_request(kind: str, *, has_run: bool, has_scenario: bool) -> None:
    if kind not in EXPORT_KINDS:
        raise InputError.of(f"There is no export called '{kind}'.", fix=f"Choose from {', '.join(EXPORT_KINDS)}.")
    if has_run and kind != "reconciliation":
        raise InputError.of("Only a reconciliation is of one run.", fix="Leave out the run.")
    if has_scenario and kind != "forecast":
        raise InputError.of("Only a forecast follows a scenario.", fix="Leave it out, or change the workbook's inputs.")


def _spare_inputs(sources: Iterable[Source], path: Path) -> None:
    if path.exists() and any(Path(source.file).resolve() == path.resolve() for source in sources):
        raise InputError.of("The export would replace one of its own inputs.", Place(str(path)), "Choose another name.")
