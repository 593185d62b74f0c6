"""`semdesk export`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.commands.forecast import Saved, Shifts, Values
from semdesk.cli.commands.reconcile import Run
from semdesk.cli.options import SETTLE_PANEL, FirstDay, LastDay, Paths, Timezone, Units, WithMods, WithoutMods
from semdesk.cli.output import print_aside, print_notes
from semdesk_templates.reports import EXPORT_KINDS


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(export)


def export(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(EXPORT_KINDS)}.")],
    paths: Paths,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.xlsx", help="The workbook to write.")],
    run: Run = None,
    saved: Saved = None,
    shifts: Shifts = None,
    values: Values = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
) -> None:
    """Write an Excel workbook. Make-whole, difference and net-demand calculate with live formulas.

    --run is for a reconciliation. --scenario, --shift and --set are for a forecast.
    """
    from semdesk.actions import export as action
    from semdesk.actions.scenarios import scenario_from
    from semdesk.cli.loading import load_and_report

    kind, has_scenario = kind.lower(), bool(saved or shifts or values)
    action.check_request(kind, has_run=run is not None, has_scenario=has_scenario)
    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    on, off = on or [], off or []
    scenario = scenario_from(loaded.workspace, saved, on, off, shifts or (), values or ()) if has_scenario else None
    print_notes(action.export(kind, loaded, output, on=on, off=off, run=run, scenario=scenario))
    print_aside(f"Wrote {output}")
