"""`semdesk explain`"""

from datetime import datetime
from typing import Annotated

import typer

from semdesk.cli.options import SETTLE_PANEL, Format, FormatOption, Paths, Timezone, WithMods, WithoutMods
from semdesk.cli.output import print_problems
from semdesk_calc.problems import InputError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(explain)


def explain(
    paths: Paths,
    unit: Annotated[str, typer.Option("--unit", metavar="UNIT", help="The unit whose figure it is.")],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="The figure, such as CMWP.")],
    at: Annotated[str, typer.Option("--at", metavar="TIME", help="A time in its half-hour, as 2019-01-24T13:00Z.")],
    order: Annotated[int | None, typer.Option(metavar="N", help="Its trade, acceptance or contract.")] = None,
    band: Annotated[int | None, typer.Option(metavar="N", help="Its price band.")] = None,
    depth: Annotated[int | None, typer.Option(min=1, metavar="N", help="Open only this many levels.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Open every half-hour, not just the largest.")] = False,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Open one figure into its formula and inputs, down to file and line."""
    from semdesk.actions import explain as action
    from semdesk.actions.importing import folded
    from semdesk.cli.explanation_output import print_explanation

    step, problems = action.explain(
        paths, unit, name, _moment(at, timezone), order=order, band=band, on=on or (), off=off or (), timezone=timezone
    )
    print_problems(folded(problems))
    print_explanation(action.outline(step, depth=depth, largest=None if everything else action.LARGEST), output)


def _moment(text: str, timezone: str | None) -> datetime:
    from semdesk_formats.cells import CellError, parse_time, to_utc
    from semdesk_formats.reader import ReadOptions

    try:
        if moment := parse_time(text):
            return to_utc(moment, ReadOptions(timezone or "").zone)
    except CellError as error:
        raise typer.BadParameter(str(error), param_hint="--at") from None
    raise InputError.of("--at is blank.", fix="Write it like 2019-01-24T13:00Z.")
