"""`semdesk explain`"""

from typing import Annotated

import typer

from semdesk.cli.options import SETTLE_PANEL, Format, FormatOption, Paths, Timezone, WithMods, WithoutMods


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
    everything: Annotated[bool, typer.Option("--all", help="Open every half-hour and every zero.")] = False,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Open one figure into its formula and inputs, down to file and line."""
    from semdesk.actions import explain as action
    from semdesk.cli.explanation_output import print_explanation
    from semdesk.cli.loading import report_reading

    moment = action.moment_of(at, timezone)
    step, problems = action.explain(
        paths, unit, name, moment, order=order, band=band, on=on or (), off=off or (), timezone=timezone
    )
    report_reading(problems)
    print_explanation(action.outline(step, depth=depth, largest=None if everything else action.LARGEST), output)
