"""Who pays and is paid in a dispatch: CER/03/230, 1.5.1, 3.4.2, 6.6 and appendix E."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.market_time import PERIOD_SECONDS, H
from semdesk_calc.trials.dispatch_case import Case, Scenario
from semdesk_calc.trials.half_hour import Cleared
from semdesk_calc.trials.network import Network
from semdesk_calc.trials.unit_model import NOISE_MW

UNIT_MONEY = ["energy_revenue", "reserve_revenue", "reserve_charge", "net_revenue"]
_PRICE_PLACES, _MW_PLACES = 4, 6
"""The solver's tolerance shows beyond these."""


def causer_shares(infeeds: Floats) -> Floats:
    """Each band of MW is shared equally by the units that reach it, so only the largest pays for the top band.

    Appendix E gives no formula, only the principle and its footnote: without the large units, the small would still
    need cover. With no infeed nobody causes the cost, and every share is zero.
    """
    shares = np.zeros(len(infeeds))
    if infeeds.max(initial=0) > 0:
        rising = np.argsort(infeeds)
        bands = np.diff(infeeds[rising], prepend=0) / np.arange(len(infeeds), 0, -1)
        shares[rising] = np.cumsum(bands) / infeeds.max()
    return shares


def tables_of(case: Case, network: Network, runs: Mapping[Scenario, Mapping[int, Cleared]]) -> dict[str, pd.DataFrame]:
    """The half-hourly tables. Arrays here have a row for each scenario and period."""
    keys = [(scenario.value, period) for scenario, cleared in runs.items() for period in cleared]
    results = [result for cleared in runs.values() for result in cleared.values()]

    def stacked(name: str, places: int = _MW_PLACES) -> Floats:
        values = np.array([getattr(result, name) for result in results], np.float64)
        return (np.round(values, places) + 0.0).astype(np.float64)

    prices, reserve_prices = stacked("prices", _PRICE_PLACES), stacked("reserve_prices", _PRICE_PLACES)
    mw, held, infeeds, fixed, shed = map(stacked, ("mw", "held", "infeeds", "fixed_demand", "shed"))
    reserve_paid = held * reserve_prices[:, :, None] * H
    reserve_cost = reserve_paid.sum(axis=(1, 2))
    unit_prices = prices[:, [network.position[unit.node] for unit in case.units]]
    energy, reserve = _paid(mw, unit_prices), reserve_paid.sum(axis=1)
    charge = np.array([causer_shares(row) for row in infeeds]) * reserve_cost[:, None]
    units = {
        "unit": [unit.name for unit in case.units],
        "own": [unit.own for unit in case.units],
        "node": [unit.node for unit in case.units],
        "dispatch_mw": mw,
        "price": unit_prices,
        **{f"{wanted.name}_mw": held[:, index] for index, wanted in enumerate(case.reserves)},
        **dict(zip(UNIT_MONEY, (energy, reserve, charge, energy + reserve - charge), strict=True)),
    }
    nodes = {"node": network.nodes, "demand_mw": fixed, "shed_mw": shed, "surplus_mw": stacked("surplus")}
    lines = _lines(network, stacked("flows"), stacked("losses"), prices)
    largest = infeeds.max(axis=1, initial=0)
    shares, minimums = np.array([(wanted.share, wanted.minimum_mw) for wanted in case.reserves]).reshape(-1, 2).T
    reserves = {
        "reserve": [wanted.name for wanted in case.reserves],
        "required_mw": np.maximum(largest[:, None] * shares, minimums),
        "held_mw": held.sum(axis=2),
        "short_mw": stacked("reserve_short"),
        "price": reserve_prices,
        "cost": reserve_paid.sum(axis=2),
    }
    served = np.maximum(fixed - shed, 0)
    periods = {
        "supplier_price": _weighted(prices, np.where(served.any(axis=1, keepdims=True), served, np.maximum(fixed, 0))),
        "supplied_mw": served.sum(axis=1),
        "flexible_mw": np.maximum(-mw, 0).sum(axis=1),
        "reduced_mw": stacked("reduced"),
        "shed_mw": shed.sum(axis=1),
        "generation_mw": np.maximum(mw, 0).sum(axis=1),
        "losses_mw": lines["loss_mw"].sum(axis=1),
        "largest_infeed_mw": largest,
        "offered_cost": stacked("offered_cost") * H,
        "congestion_rent": lines["congestion_rent"].sum(axis=1),
        "reserve_cost": reserve_cost,
    }
    return {
        "periods": _table(keys, 1, {name: values[:, None] for name, values in periods.items()}),
        "units": _table(keys, len(case.units), units),
        "nodes": _table(keys, len(network.nodes), nodes | {"price": prices}),
        "lines": _table(keys, len(case.lines), lines),
        "reserves": _table(keys, len(case.reserves), reserves),
    }


def revenue_table(units: pd.DataFrame) -> pd.DataFrame:
    """Each unit over the whole run, the user's own first."""
    energy = units.assign(energy_mwh=units["dispatch_mw"] * H)
    totals = energy.groupby(["scenario", "unit", "own"], sort=False)[["energy_mwh", *UNIT_MONEY]].sum(skipna=False)
    return totals.reset_index().sort_values("own", ascending=False, kind="stable", ignore_index=True)


def summary_table(periods: pd.DataFrame, revenue: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for scenario, run in periods.groupby("scenario", sort=False):
        own = revenue[(revenue["scenario"] == scenario) & revenue["own"]]
        prices, supplied = run["supplier_price"].to_numpy(), run["supplied_mw"].to_numpy()
        rows.append(
            {
                "scenario": scenario,
                "supplier_price": float(_weighted(prices[None], supplied[None])[0]),
                "peak_price": run["supplier_price"].max(),
                "shed_mwh": run["shed_mw"].sum() * H,
                "congestion_rent": run["congestion_rent"].sum(skipna=False),
                "reserve_cost": run["reserve_cost"].sum(),
                "own_revenue": own["net_revenue"].sum(skipna=False, min_count=1),
            }
        )
    return pd.DataFrame(rows)


def _lines(network: Network, flows: Floats, losses: Floats, prices: Floats) -> dict[str, Any]:
    """A line's rent is what its deliveries are worth less what it draws, so it includes the surplus on losses."""
    starts, ends = np.array(network.ends, np.int64).reshape(-1, 2).T
    return {
        "line": [line.name for line in network.lines],
        "from_node": [line.from_node for line in network.lines],
        "to_node": [line.to_node for line in network.lines],
        "flow_mw": flows,
        "loss_mw": losses,
        "congested": np.abs(flows) >= np.array([line.limit_mw for line in network.lines]) - 10 * NOISE_MW,
        "congestion_rent": _paid(flows - losses / 2, prices[:, ends]) - _paid(flows + losses / 2, prices[:, starts]),
    }


def _paid(mw: Floats, prices: Floats) -> Floats:
    """An island where nothing is offered or used has no price, and needs none."""
    return np.where(mw == 0, 0, mw * prices * H)


def _weighted(prices: Floats, weights: Floats) -> Floats:
    total = weights.sum(axis=1)
    mean: Floats = np.where(weights > 0, prices * weights, 0).sum(axis=1) / np.where(total > 0, total, np.nan)
    return np.round(mean, 8)


def _table(keys: Sequence[tuple[str, int]], width: int, columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each key and each of `width` items. A list holds one value an item; an array, one for each row."""
    scenarios, periods = zip(*keys, strict=True)
    starts = pd.to_datetime(np.repeat(periods, width) * PERIOD_SECONDS, unit="s", utc=True)
    cells = {
        name: values.ravel() if isinstance(values, np.ndarray) else np.tile(values, len(keys))
        for name, values in columns.items()
    }
    return pd.DataFrame({"scenario": np.repeat(scenarios, width), "period_start": starts, **cells})
