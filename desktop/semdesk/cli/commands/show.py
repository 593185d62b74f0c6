"""`semdesk show`"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from semdesk.cli.options import FILES_PANEL, FirstDay, Format, FormatOption, LastDay, Paths, Timezone, Units
from semdesk.cli.output import print_aside, print_json, print_table

if TYPE_CHECKING:
    import pandas as pd


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=FILES_PANEL)(show)


def show(
    paths: Paths,
    standing: Annotated[bool, typer.Option("--standing", help="Only the standing data.")] = False,
    places: Annotated[bool, typer.Option("--places", help="Add each figure's file and line.")] = False,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Print the figures as they were read, with times in UTC."""
    from semdesk.actions.show import as_read
    from semdesk.cli.loading import load_and_report

    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    read = as_read(loaded, places=places)
    tables = {
        title: getattr(read, title) for title in (["standing"] if standing else ["figures", "standing", "totals"])
    }
    filled = {title: table for title, table in tables.items() if len(table)}
    if output is Format.JSON:
        print_json(tables)
    elif output is Format.CSV:
        # A CSV file holds one table.
        only_standing = standing or (loaded.figures.rows.empty and not loaded.workspace and "standing" in filled)
        print_table(read.standing if only_standing else read.figures, output)
        if "standing" in filled and not only_standing:
            print_aside("note: The standing data is left out. --standing prints it.")
    else:
        for number, (title, table) in enumerate(filled.items()):
            if number or title != "figures":
                print("\n" * bool(number) + {"standing": "Standing data", "totals": "Stated totals"}[title])
            blank = [column for column in ("order", "band", "sheet") if column in table and _is_blank(table[column])]
            print_table(table.drop(columns=blank), output)
    if not filled:
        print_aside("Nothing to show for this choice of units, days and tables.")


def _is_blank(column: "pd.Series[Any]") -> bool:
    return bool(column.isna().all() or column.isin([""]).all())
