"""Arguments and options that several commands share."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

SETTLE_PANEL = "Settle and forecast"
SUBMIT_PANEL = "Prepare submissions"
FILES_PANEL = "Files and workspaces"
START_PANEL = "Start here"


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"'{text}' is not a day. Write it as 2019-01-24.") from None
    if not 1900 < day.year < 2200:
        raise typer.BadParameter(f"'{text}' is too far from today.")
    return day


Paths = Annotated[list[Path], typer.Argument(metavar="PATH", help="Files, folders, zips and at most one workspace.")]
FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the result.")]
FirstDay = Annotated[date | None, typer.Option("--from", parser=parse_day, metavar="DAY", help="First settlement day.")]
LastDay = Annotated[date | None, typer.Option("--to", parser=parse_day, metavar="DAY", help="Last settlement day.")]
Units = Annotated[list[str] | None, typer.Option("--unit", metavar="UNIT", help="Only this unit. Repeatable.")]
WithMods = Annotated[
    list[str] | None, typer.Option("--with", metavar="MOD", help="Force a rule version on for all days. Repeatable.")
]
WithoutMods = Annotated[
    list[str] | None, typer.Option("--without", metavar="MOD", help="Force a rule version off. Repeatable.")
]
Timezone = Annotated[
    str | None, typer.Option("--timezone", metavar="ZONE", help="Zone of times with no offset. Default: Irish time.")
]
