"""`semdesk reconcile`, `mark` and `query`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import (
    SETTLE_PANEL,
    FirstDay,
    Format,
    FormatOption,
    LastDay,
    Paths,
    Timezone,
    Units,
    WithMods,
    WithoutMods,
)
from semdesk.cli.output import EXIT_DIFFERENCES, print_aside, print_problems
from semdesk_calc.problems import InputError

Run = Annotated[
    str | None, typer.Option("--run", metavar="RUN", help="INDIC, INIT, M4, M13 or AH. Default: each day's latest.")
]
Chosen = Annotated[list[str], typer.Option("--finding", metavar="ID", help="A finding or a group. Repeatable.")]


class MarkAs(StrEnum):
    OPEN = "open"
    QUERIED = "queried"
    ACCEPTED = "accepted"
    RESOLVED = "resolved"


def register(app: typer.Typer) -> None:
    for command in (reconcile, mark, query):
        app.command(rich_help_panel=SETTLE_PANEL)(command)


def reconcile(
    paths: Paths,
    run: Run = None,
    against: Annotated[
        str | None, typer.Option(metavar="RUN", help="Say what changed from this earlier run to --run, and why.")
    ] = None,
    detail: Annotated[bool, typer.Option("--detail", help="Open each group, and list what it moved.")] = False,
    agreement: Annotated[bool, typer.Option("--agreement", help="Show how often each rule agreed.")] = False,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Check statements, and name the cause of each difference. A positive impact is due to you."""
    from semdesk.actions import reconcile as action
    from semdesk.actions.marks import load_marks
    from semdesk.cli import reconciliation_output as printing
    from semdesk.cli.loading import load_and_report

    if against and not run:
        raise InputError.of("--against needs the later run too.", fix="For example: --run M4 --against INIT.")
    loaded = load_and_report(paths, first_day, last_day, units, timezone, year_so_far=bool(run))
    if against and run:
        changes = action.compare_runs(loaded, against, run, on or (), off or ())
        printing.print_run_changes(changes, output)
        raise typer.Exit(EXIT_DIFFERENCES if printing.changed(changes).size else 0)
    result = action.require_statements(action.reconcile(loaded, on or (), off or (), run), loaded)
    marks = load_marks(loaded.workspace)
    printing.print_reconciliation(result, marks, output, detail=detail, agreement=agreement)
    raise typer.Exit(EXIT_DIFFERENCES if marks.outstanding(result.findings) else 0)


def mark(
    paths: Paths,
    ids: Chosen,
    state: Annotated[MarkAs, typer.Option("--as", case_sensitive=False, help="What has become of it.")],
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="Replaces its note.")] = None,
    run: Run = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
) -> None:
    """Mark findings open, queried, accepted or resolved. The workspace keeps the mark across imports."""
    from semdesk.actions import reconcile as action
    from semdesk.actions.marks import State, mark_findings
    from semdesk.cli.loading import load_and_report

    loaded = load_and_report(paths, first_day, last_day, None, timezone, year_so_far=bool(run))
    if loaded.workspace is None:
        raise InputError.of("Marks are kept in a workspace, and none is named.", fix="Make one with 'semdesk import'.")
    findings = action.reconcile(loaded, on or (), off or (), run).chosen(ids)
    mark_findings(loaded.workspace, findings, State(state), note)
    print_aside(f"Marked {len(findings)} finding{'s' * (len(findings) > 1)} as {state}.")


def query(
    paths: Paths,
    ids: Chosen,
    page: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.html", help="The page to write.")],
    message: Annotated[str, typer.Option(metavar="TEXT", help="Your own opening words.")] = "",
    run: Run = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
) -> None:
    """Write a settlement query from chosen findings, as a page that is ready to send."""
    from semdesk.actions import reconcile as action
    from semdesk.actions.query import write_query
    from semdesk.cli.loading import load_and_report

    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    result = action.reconcile(loaded, on or (), off or (), run)
    print_problems(write_query(result, result.chosen(ids), page, message=message, timetable=loaded.settings.timetable))
    print_aside(f"Wrote {page}.")
