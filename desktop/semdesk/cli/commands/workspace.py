"""`semdesk workspace`"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from semdesk.cli.import_output import progress_line, report_import
from semdesk.cli.options import FILES_PANEL, FirstDay, Format, FormatOption, LastDay
from semdesk.cli.output import print_aside, print_problems, print_table

if TYPE_CHECKING:
    from semdesk_formats.workspace import Workspace

Folder = Annotated[Path, typer.Argument(metavar="WORKSPACE", help="The workspace's folder.")]
Forget = Annotated[bool, typer.Option("--forget", help="Drop the mapping instead.")]


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="See and manage what a workspace holds.", no_args_is_help=True)
    for command in (files, coverage, remove, rebuild, mappings, map_name, map_column):
        group.command()(command)
    app.add_typer(group, name="workspace", rich_help_panel=FILES_PANEL)


def files(
    workspace: Folder,
    problems: Annotated[bool, typer.Option("--problems", help="Also print what was noted on reading each.")] = False,
    output: FormatOption = Format.TABLE,
) -> None:
    """List the files, in the order of import."""
    held = _opened(workspace).files()
    if problems:
        print_problems(problem for file in held for problem in file.problems)
    rows = [(f.id, f.kind, f.summary, f.first_day, f.last_day, f.figures, len(f.problems), f.name) for f in held]
    _print(rows, ["id", "kind", "holds", "from", "to", "figures", "problems", "file"], output, "It holds no files.")


def coverage(
    workspace: Folder, first_day: FirstDay = None, last_day: LastDay = None, output: FormatOption = Format.TABLE
) -> None:
    """Show what is held for each settlement day, by kind of source and run."""
    held = _opened(workspace).coverage()
    rows = [row for row in held.itertuples(index=False) if (first_day or row[0]) <= row[0] <= (last_day or row[0])]
    _print(rows, list(held.columns), output, "It holds no figures for these days.")


def remove(
    workspace: Folder,
    choices: Annotated[list[str], typer.Argument(metavar="FILE...", help="Ids, names, or patterns like 'SR_*'.")],
) -> None:
    """Take files out, with their figures and kept copies."""
    from semdesk.actions.managing import find_files

    opened = _opened(workspace)
    for file in opened.remove([file.id for file in find_files(opened, choices)]):
        print_aside(f"Removed {file.id}: {file.name}")


def rebuild(workspace: Folder, output: FormatOption = Format.TABLE) -> None:
    """Read every kept original again, as after an upgrade."""
    from semdesk.actions import managing

    with progress_line() as progress:
        result = managing.rebuild(_opened(workspace), progress=progress)
    report_import(result, output)


def mappings(workspace: Folder, output: FormatOption = Format.TABLE) -> None:
    """List the mapped names and columns, and those still unknown."""
    from semdesk.actions.importing import read_options
    from semdesk.actions.managing import unknown_columns, unknown_names

    opened = _opened(workspace)
    options = read_options(opened)
    problems = [problem for file in opened.files() for problem in file.problems]
    rows = [
        *(("name", theirs, ours, None) for theirs, ours in options.names.items()),
        *(("name", unknown.name, None, unknown.suggestion) for unknown in unknown_names(opened)),
        *(("column", theirs, ours, None) for theirs, ours in options.columns.items()),
        *(("column", heading, None, None) for heading in unknown_columns(problems)),
    ]
    _print(rows, ["kind", "theirs", "mapped_to", "nearest"], output, "Nothing is mapped, and nothing is unknown.")


def map_name(
    workspace: Folder,
    theirs: Annotated[str, typer.Argument(metavar="THEIRS", help="The name in the statement.")],
    ours: Annotated[str | None, typer.Argument(metavar="[OURS]", help="The name here, such as CIMB.")] = None,
    forget: Forget = False,
) -> None:
    """Say once what an unfamiliar name means. Files that bear it are read again."""
    from semdesk.actions import managing

    _require_one(ours, forget, "OURS")
    with progress_line() as progress:
        result = managing.map_name(_opened(workspace), theirs, ours, progress=progress)
    report_import(result, Format.TABLE)


def map_column(
    workspace: Folder,
    heading: Annotated[str, typer.Argument(metavar="HEADING", help="A heading, or an XML attribute or element.")],
    field: Annotated[
        str | None, typer.Argument(metavar="[FIELD]", help="Such as resource, name, datetime, amount or ignore.")
    ] = None,
    forget: Forget = False,
) -> None:
    """Say once which field an unfamiliar column is. Held files are read again."""
    from semdesk.actions import managing

    _require_one(field, forget, "FIELD")
    with progress_line() as progress:
        result = managing.map_column(_opened(workspace), heading, field, progress=progress)
    report_import(result, Format.TABLE)


def _require_one(meaning: str | None, forget: bool, argument: str) -> None:
    if forget == (meaning is not None):
        raise typer.BadParameter(f"Give either {argument} or --forget.")


def _opened(folder: Path) -> "Workspace":
    from semdesk_formats.workspace import Workspace

    return Workspace.open(folder)


def _print(rows: Iterable[Sequence[object]], columns: list[str], output: Format, when_empty: str) -> None:
    import pandas as pd

    table = pd.DataFrame(list(rows), columns=columns)
    if table.empty and output is Format.TABLE:
        print_aside(when_empty)
    else:
        print_table(table, output)
