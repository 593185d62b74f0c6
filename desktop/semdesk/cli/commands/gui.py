"""`semdesk gui`"""

import importlib
import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import START_PANEL
from semdesk.cli.output import EXIT_BAD_INPUT, print_problems
from semdesk_calc.problems import InputError, Severity, errors_in

_SIDES = range(480, 8001)


class Theme(StrEnum):
    LIGHT = "light"
    DARK = "dark"


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=START_PANEL)(gui)


def gui(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[PATH]...", help="A workspace, or files, folders and zips.")
    ] = None,
    snapshot: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each page as a PNG, and exit.")] = None,
    theme: Annotated[Theme | None, typer.Option(case_sensitive=False, help="For this run only.")] = None,
    size: Annotated[str, typer.Option(metavar="WxH", help="The size of the snapshots.")] = "1366x768",
    pages: Annotated[
        list[str] | None, typer.Option("--page", metavar="PAGE", help="Snapshot only this page. Repeatable.")
    ] = None,
) -> None:
    """Open the window."""
    if snapshot is None:
        raise typer.Exit(open_window(paths or [], theme))
    _require_qt()
    from semdesk.gui.app import snapshot_window

    saved, problems = snapshot_window(paths or [], snapshot, theme=theme, size=_size(size), pages=pages or [])
    print_problems([problem for problem in problems if problem.severity is not Severity.NOTE])
    for path in saved:
        print(path)
    if errors_in(problems):
        raise typer.Exit(EXIT_BAD_INPUT)


def open_window(paths: list[Path], theme: Theme | None = None) -> int:
    _require_qt()
    from semdesk.gui.app import run_window

    return run_window(paths, theme=theme)


def _require_qt() -> None:
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        fix = "On Linux, install the system's libraries for Qt, such as libegl1, libxkbcommon0 and libxcb-cursor0."
        raise InputError.of(f"The window cannot start: {error}.", fix=fix) from error


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,5})[xX](\d{1,5})", text)
    if not found or int(found[1]) not in _SIDES or int(found[2]) not in _SIDES:
        fix = f"Write it as 1366x768, with each side from {_SIDES[0]} to {_SIDES[-1]}."
        raise InputError.of(f"'{text}' is not a size for the snapshots.", fix=fix)
    return int(found[1]), int(found[2])
