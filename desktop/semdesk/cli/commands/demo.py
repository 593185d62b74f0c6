"""`semdesk demo`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import START_PANEL
from semdesk.cli.output import print_problems


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=START_PANEL)(demo)


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new or empty folder.")] = Path("sample"),
) -> None:
    """Write an invented participant's files."""
    from semdesk.actions.demo.folder import write_sample

    print_problems(write_sample(folder))
    print(f"Wrote a sample to {folder}. It is invented: no unit, price or tariff in it is real.")
