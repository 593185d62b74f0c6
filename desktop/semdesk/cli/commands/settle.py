"""`semdesk settle`"""

from enum import StrEnum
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
from semdesk.cli.output import print_aside


class By(StrEnum):
    WEEK = "week"
    DAY = "day"
    PERIOD = "period"


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(settle)


def settle(
    paths: Paths,
    by: Annotated[By, typer.Option(case_sensitive=False, help="By billing week, day or half-hour.")] = By.WEEK,
    every_figure: Annotated[bool, typer.Option("--all", help="Add every calculated figure to the charges.")] = False,
    compare: Annotated[
        str | None, typer.Option(metavar="MOD", help="Settle without a rule version and with it, and show the gap.")
    ] = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Work out each unit's charges and payments. Positive amounts are paid to you."""
    from semdesk.actions import settle as action
    from semdesk.cli.loading import load_and_report
    from semdesk.cli.settlement_output import print_periods, print_totals

    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    settlement = action.settle(loaded, on or (), off or ())
    result = settlement if compare is None else action.compare(settlement, compare)
    if by is By.PERIOD:
        printed = print_periods(result, output, every_figure=every_figure)
    else:
        printed = print_totals(result, "week" if by is By.WEEK else "day", output, every_figure=every_figure)
    if not printed:
        print_aside(action.why_nothing(loaded))
