"""`semdesk trial auction` and `semdesk trial dispatch`"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from semdesk.cli.options import SUBMIT_PANEL, FirstDay, Format, FormatOption, LastDay, Timezone
from semdesk.cli.output import print_aside, print_json, print_problems, print_table
from semdesk_calc.trials.dispatch_case import DEFAULT_SPREAD, Scenario

if TYPE_CHECKING:
    import pandas as pd

    from semdesk.actions.trials.auction import AuctionTrial

TrialPaths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders and zips of the tables.")]
_MOST_OUTCOMES_SHOWN = 20
_MONEY = (
    *("cost", "annual_rent", "annual_revenue", "revenue", "on_capability", "on_availability", "on_dispatch"),
    *("supplier_price", "peak_price", "offered_cost", "congestion_rent", "reserve_cost", "own_revenue"),
    *("energy_revenue", "reserve_revenue", "reserve_charge", "net_revenue"),
)


class AuctionTable(StrEnum):
    OUTCOMES = "outcomes"
    PRICES = "prices"
    CONTRACTS = "contracts"
    CURVES = "curves"
    RESERVE = "reserve"
    REVENUE = "revenue"


class DispatchTable(StrEnum):
    SUMMARY = "summary"
    REVENUE = "revenue"
    PERIODS = "periods"
    UNITS = "units"
    NODES = "nodes"
    LINES = "lines"
    RESERVES = "reserves"


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Try bids against assumed rivals, under designs not in use today.")
    group.command()(auction)
    group.command()(dispatch)
    app.add_typer(group, name="trial", rich_help_panel=SUBMIT_PANEL)


def auction(
    paths: TrialPaths,
    show: Annotated[AuctionTable | None, typer.Option(case_sensitive=False, help="Print only this table.")] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Clear the DS3 multiple bid auction for system services, as designed in 2014."""
    from semdesk.actions.trials.auction import try_auction
    from semdesk_calc.trials.auction import AUCTION_CAVEAT

    trial = try_auction(paths)
    print_aside(f"note: {AUCTION_CAVEAT}")
    print_problems(trial.problems)
    if show or output is Format.CSV:
        print_table(getattr(trial, show or AuctionTable.OUTCOMES), output, _MONEY)
    elif output is Format.JSON:
        print_json(trial.document())
    else:
        _report_auction(trial)


def dispatch(
    paths: TrialPaths,
    show: Annotated[DispatchTable | None, typer.Option(case_sensitive=False, help="Print only this table.")] = None,
    demand: Annotated[
        list[Scenario] | None, typer.Option(case_sensitive=False, help="Only this demand. Repeatable.")
    ] = None,
    spread: Annotated[
        float, typer.Option(metavar="PERCENT", help="How far low and high demand lie from medium, where not given.")
    ] = DEFAULT_SPREAD,
    unit: Annotated[
        list[str] | None, typer.Option("--unit", metavar="UNIT", help="Count this unit as your own. Repeatable.")
    ] = None,
    markup: Annotated[float, typer.Option(metavar="EUR", help="Add this to your own units' energy prices.")] = 0,
    voll: Annotated[
        float | None, typer.Option(metavar="EUR", help="The Value of Lost Load, a MWh. Default: 10,000.")
    ] = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Dispatch mae offers with reserves and nodal prices, as proposed in 2003."""
    from semdesk.actions.trials.dispatch import DispatchOptions, try_dispatch
    from semdesk_calc.trials.dispatch import DISPATCH_CAVEAT

    scenarios = tuple(each for each in Scenario if each in (demand or Scenario))
    options = DispatchOptions(scenarios, spread, tuple(unit or ()), markup, voll, first_day, last_day, timezone or "")
    trial = try_dispatch(paths, options)
    print_aside(f"note: {DISPATCH_CAVEAT}")
    print_problems(trial.problems)
    if show or output is Format.CSV:
        print_table(getattr(trial, show or DispatchTable.SUMMARY), output, _MONEY)
    elif output is Format.JSON:
        print_json({name.value: getattr(trial, name) for name in DispatchTable})
    else:
        own = trial.revenue[trial.revenue["own"]]
        print_table(trial.summary if len(own) else trial.summary.drop(columns="own_revenue"), output, _MONEY)
        revenue = (own if len(own) else trial.revenue).drop(columns="own").round({"energy_mwh": 3})
        _section("Your units" if len(own) else "All units", revenue)


def _report_auction(trial: "AuctionTrial") -> None:
    print("".join(character if character.isprintable() else " " for character in trial.verdict))
    outcomes, title = trial.outcomes, "Outcomes"
    if len(outcomes) > _MOST_OUTCOMES_SHOWN:
        title = f"The best {_MOST_OUTCOMES_SHOWN} of {len(outcomes):,} outcomes (--show outcomes prints them all)"
        outcomes = outcomes.sort_values(["viable", "cost"], ascending=[False, True]).head(_MOST_OUTCOMES_SHOWN)
    _section("Clearing prices", trial.prices)
    _section("Contracts, with inframarginal rent", trial.contracts)
    _section("Supply curves", trial.curves)
    _section(title, outcomes)
    _section("Reserve by period", trial.reserve)
    _section("Revenue by period (--show revenue gives each service, on all three bases)", trial.revenue_by_bidder)


def _section(title: str, table: "pd.DataFrame") -> None:
    if len(table):
        print(f"\n{title}")
        print_table(table, Format.TABLE, _MONEY)
