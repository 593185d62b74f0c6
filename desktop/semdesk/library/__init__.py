"""What `import semdesk` offers. Each function does what the command of its name does, and prints nothing."""

from datetime import datetime
from os import PathLike
from pathlib import Path

from semdesk.actions import explain as explaining
from semdesk.actions import forecast as forecasting
from semdesk.actions import importing
from semdesk.actions import reconcile as reconciling
from semdesk.actions import settle as settling
from semdesk.actions.marks import load_marks
from semdesk.actions.scenarios import scenario_from
from semdesk.actions.show import AsRead, as_read
from semdesk.library.arguments import Day, Names, Paths, load_chosen, name_list, path_list
from semdesk.library.results import Bill, Explanation, Resettlement, StatementCheck
from semdesk_formats.reader import ReadOptions
from semdesk_formats.workspace import Workspace


def read(
    paths: Paths, *, first_day: Day = None, last_day: Day = None, units: Names = (), timezone: str | None = None
) -> AsRead:
    """The figures as they were read, each with its file and line."""
    return as_read(load_chosen(paths, first_day, last_day, units, timezone), places=True)


def settle(
    paths: Paths,
    *,
    first_day: Day = None,
    last_day: Day = None,
    units: Names = (),
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> Bill:
    """Work out the charges. `on` and `off` force rule versions for all days."""
    loaded = load_chosen(paths, first_day, last_day, units, timezone)
    return Bill(settling.settle(loaded, name_list(on), name_list(off)), loaded.problems)


def explain(
    paths: Paths,
    *,
    unit: str,
    name: str,
    at: datetime | str,
    order: int | None = None,
    band: int | None = None,
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> Explanation:
    """How one figure was reached. A time with no offset is in `timezone`, or else Irish time."""
    moment = explaining.moment_of(at if isinstance(at, str) else at.isoformat(timespec="seconds"), timezone)
    found = explaining.explain(
        path_list(paths),
        unit,
        name,
        moment,
        order=order,
        band=band,
        on=name_list(on),
        off=name_list(off),
        timezone=timezone,
    )
    return Explanation(*found)


def reconcile(
    paths: Paths,
    *,
    run: str | None = None,
    first_day: Day = None,
    last_day: Day = None,
    units: Names = (),
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> StatementCheck:
    """Check statements, and name the cause of each difference. Without `run`, each day's latest is checked."""
    loaded = load_chosen(paths, first_day, last_day, units, timezone, year_so_far=bool(run))
    result = reconciling.require_statements(reconciling.reconcile(loaded, name_list(on), name_list(off), run), loaded)
    return StatementCheck(
        findings=reconciling.findings_table(result.findings, load_marks(loaded.workspace)),
        totals=result.totals(),
        agreement=reconciling.agreement_table(result.agreement),
        within_tolerance=result.within_tolerance,
        notes=result.notes,
        problems=loaded.problems,
    )


def forecast(
    paths: Paths,
    *,
    scenario: str | None = None,
    shifts: Names = (),
    values: Names = (),
    first_day: Day = None,
    last_day: Day = None,
    units: Names = (),
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> Resettlement:
    """Forecast the reruns. `shifts` (`QM=+2%`) and `values` (`PSTR=600`) go on top of a saved `scenario`."""
    loaded = load_chosen(paths, first_day, last_day, units, timezone)
    chosen = scenario_from(
        loaded.workspace, scenario, name_list(on), name_list(off), name_list(shifts), name_list(values)
    )
    result = forecasting.require_figures(forecasting.forecast(loaded, chosen), loaded)
    return Resettlement(
        result.sums(), result.rows, result.timeline, result.first_bills, result.ranges, result.notes, loaded.problems
    )


def import_files(
    workspace: str | PathLike[str], paths: Paths, *, timezone: str | None = None
) -> importing.ImportResult:
    """Store files in a workspace, which is made if need be. A bad file does not stop the rest."""
    ReadOptions(timezone or "")  # Refuses an unknown zone before any folder is made.
    return importing.import_files(Workspace.create(Path(workspace)), path_list(paths), timezone=timezone)
