"""`semdesk template`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import FILES_PANEL
from semdesk.cli.output import print_aside
from semdesk_templates.inputs import TEMPLATE_KINDS


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=FILES_PANEL)(template)


def template(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(TEMPLATE_KINDS)}.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.xlsx", help="The workbook to write.")],
) -> None:
    """Write a blank input workbook, with instructions, an example and drop-downs."""
    from semdesk.actions.template import save_template

    save_template(kind.lower(), output)
    print_aside(f"Wrote {output}")
