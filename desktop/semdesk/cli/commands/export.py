"""`semdesk export`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import SETTLE_PANEL, FirstDay, LastDay, Paths, Timezone, Units, WithMods, WithoutMods
from semdesk.cli.output import print_aside, print_notes
from semdesk_templates.reports import EXPORT_KINDS


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(export)


def export(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(EXPORT_KINDS)}.")],
    paths: Paths,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.xlsx", help="The workbook to write.")],
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
) -> None:
    """Write an Excel workbook. Make-whole, difference and net-demand calculate with live formulas."""
    from semdesk.actions import export as action
    from semdesk.cli.loading import load_and_report

    action.check_kind(kind.lower())
    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    print_notes(action.export(kind.lower(), loaded, output, on=on or (), off=off or ()))
    print_aside(f"Wrote {output}")
