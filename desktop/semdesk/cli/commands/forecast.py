"""`semdesk forecast`"""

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
from semdesk_calc.problems import InputError

Shifts = Annotated[
    list[str] | None,
    typer.Option("--shift", metavar="NAME=BY", help="Shift an input: QM=+2%, PIMB=-5 or UNIT:QM=+2%. Repeatable."),
]
Values = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set an input: PSTR=600. Repeatable.")
]
Saved = Annotated[str | None, typer.Option("--scenario", metavar="NAME", help="Start from a saved scenario.")]


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(forecast)


def forecast(
    paths: Paths,
    saved: Saved = None,
    shifts: Shifts = None,
    values: Values = None,
    save: Annotated[str | None, typer.Option(metavar="NAME", help="Keep this scenario in the workspace.")] = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    units: Units = None,
    on: WithMods = None,
    off: WithoutMods = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Forecast what the reruns will change, why and when. A positive change is due to you."""
    from semdesk.actions import forecast as action
    from semdesk.actions.scenarios import save_scenario, scenario_from
    from semdesk.cli.forecast_output import print_forecast
    from semdesk.cli.loading import load_and_report

    loaded = load_and_report(paths, first_day, last_day, units, timezone)
    if save is not None and loaded.workspace is None:
        fix = "Make one with 'semdesk import'."
        raise InputError.of("Scenarios are kept in a workspace, and none is named.", fix=fix)
    scenario = scenario_from(loaded.workspace, saved, on or (), off or (), shifts or (), values or (), name=save)
    result = action.require_figures(action.forecast(loaded, scenario), loaded)
    print_forecast(result, output)
    if save is not None and loaded.workspace:
        save_scenario(loaded.workspace, scenario)
        print_aside(f"Saved the scenario '{scenario.name}'.")
