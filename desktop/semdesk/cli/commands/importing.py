"""`semdesk import`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.import_output import progress_line, report_import
from semdesk.cli.options import FILES_PANEL, Format, FormatOption, Timezone


def register(app: typer.Typer) -> None:
    app.command("import", rich_help_panel=FILES_PANEL)(import_)


def import_(
    workspace: Annotated[Path, typer.Argument(metavar="WORKSPACE", help="The workspace's folder. Made if need be.")],
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders and zips.")],
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Store files in a workspace. A file that is held already changes nothing."""
    from semdesk.actions.importing import import_files
    from semdesk_formats.reader import ReadOptions
    from semdesk_formats.workspace import Workspace

    ReadOptions(timezone or "")  # Refuses an unknown zone before any folder is made.
    with progress_line() as progress:
        result = import_files(Workspace.create(workspace), paths, timezone=timezone, progress=progress)
    report_import(result, output)
