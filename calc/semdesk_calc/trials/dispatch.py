"""A run of half-hours under each demand scenario, each starting where the last ended: CER/03/230, section 4."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.market_time import irish_text
from semdesk_calc.problems import Problem, Progress, Severity, no_progress
from semdesk_calc.trials.dispatch_case import Case, Scenario
from semdesk_calc.trials.dispatch_tables import revenue_table, summary_table, tables_of
from semdesk_calc.trials.half_hour import Cleared, HalfHour
from semdesk_calc.trials.network import Network
from semdesk_calc.trials.unit_model import NOISE_MW, UnitState

DISPATCH_CAVEAT = (
    "This is the nodal market proposed in CER/03/230 (2003). "
    "It is not how the market is dispatched or priced today: the SEM has one price for the island."
)
_OVEROFFERED = "demand offers pass the forecast at {names} by up to {mw} MW, though the forecast should include them"


@dataclass(frozen=True, eq=False)
class Dispatch:
    """Every table starts with the scenario. `summary` and `revenue` cover the whole run; the rest are half-hourly."""

    summary: pd.DataFrame
    revenue: pd.DataFrame
    periods: pd.DataFrame
    units: pd.DataFrame
    nodes: pd.DataFrame
    lines: pd.DataFrame
    reserves: pd.DataFrame
    problems: tuple[Problem, ...]


def run_dispatch(case: Case, progress: Progress = no_progress) -> Dispatch:
    network = Network(case)
    total, done = sum(map(len, case.demand.values())), itertools.count()
    runs: dict[Scenario, dict[int, Cleared]] = {}
    problems = _islands(network, case)
    for scenario, demand in case.demand.items():
        runs[scenario] = {}
        for period, cleared in _half_hours(case, network, demand):
            progress(next(done), total, f"Dispatching {scenario} demand")
            runs[scenario][period] = cleared
        problems += _events(case, network, scenario, runs[scenario])
    tables = tables_of(case, network, runs)
    revenue = revenue_table(tables["units"])
    return Dispatch(summary_table(tables["periods"], revenue), revenue, **tables, problems=tuple(problems))


def _half_hours(
    case: Case, network: Network, demand: Mapping[int, Mapping[str, float]]
) -> Iterator[tuple[int, Cleared]]:
    offered = [pair for offers in case.offers.values() for pair in offers.items()]
    generators = {name for name, offer in offered if offer.generation}
    loads = {name for name, offer in offered if offer.demand} - generators
    interruptible = {unit.name for unit in case.units} - generators - loads
    states, half_hour = [UnitState.opening(unit) for unit in case.units], None
    for period in sorted(demand):
        offers = case.offers.get(period, {})
        earlier, half_hour = half_hour, HalfHour(case, network, offers, demand[period], states, interruptible)
        cleared = half_hour.clear(earlier)
        yield period, cleared
        for index, unit in enumerate(case.units):
            states[index] = states[index].after(unit, cleared.mw[index])
            # A load with no offer is part of the forecast, at a level that is not known.
            if period + 1 not in demand or (unit.name in loads and unit.name not in offers):
                states[index] = UnitState(np.nan, states[index].stored_mwh)


def _islands(network: Network, case: Case) -> list[Problem]:
    if network.on_mainland.all():
        return []
    message = f"No line joins {_named(network.nodes, ~network.on_mainland)} to the main network."
    fix = "Each island is balanced and priced on its own"
    fix += ", and takes no part in reserve." if case.reserves else "."
    return [Problem(Severity.WARNING, message, fix=f"{fix} If that is not meant, check the spelling of the nodes.")]


def _events(case: Case, network: Network, scenario: Scenario, cleared: Mapping[int, Cleared]) -> list[Problem]:
    """3.4.3: every violation is flagged."""
    results, classes = cleared.values(), [wanted.name for wanted in case.reserves]
    names = [unit.name for unit in case.units]
    mine = [unit.own for unit in case.units] if any(unit.own for unit in case.units) else [True] * len(names)
    ties = [np.array([name in result.tied for name in names]) * np.array(mine, np.float64) for result in results]
    unsettled = [np.array([float(not result.losses_settled)]) for result in results]
    events: list[tuple[Sequence[str], list[Floats], str]] = [
        (network.nodes, [r.shed for r in results], "up to {mw} MW of demand is shed at {names}, priced at VoLL"),
        (network.nodes, [r.surplus for r in results], "up to {mw} MW of output cannot be used at {names}"),
        (classes, [r.reserve_short for r in results], "reserve ({names}) is short and is priced at VoLL"),
        (network.nodes, [r.overoffered for r in results], _OVEROFFERED),
        (names, ties, "offers from {names} tie at the margin, so how they share the dispatch is arbitrary"),
        ([""], unsettled, "losses at prices of zero or less did not settle, so flows and prices are approximate"),
    ]
    problems = []
    for labels, amounts, what in events:
        happened = np.array(amounts).reshape(len(cleared), len(labels)) > NOISE_MW
        if when := [period for period, row in zip(cleared, happened, strict=True) if row.any()]:
            most = max(float(amount.sum()) for amount in amounts)
            text = what.format(mw=f"{round(most, 3):,g}", names=_named(labels, happened.sum(axis=0)))
            span = f"In {len(when)} half-hours from" if len(when) > 1 else "At"
            problems.append(Problem(Severity.WARNING, f"{span} {irish_text(when[0])}, with {scenario} demand, {text}."))
    return problems


def _named(names: Sequence[str], chosen: Iterable[object]) -> str:
    picked = [name for name, wanted in zip(names, chosen, strict=True) if wanted]
    return ", ".join(picked[:5]) + (f" and {len(picked) - 5} more" if len(picked) > 5 else "")
