"""The sample participant: its units, its weeks, and the files that it holds of its own."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache

import pandas as pd
from numpy.random import RandomState

from semdesk.actions.demo.ledger import Ledger, csv_bytes
from semdesk.actions.demo.market import STANDING_FROM, invent_market, publish_market
from semdesk.actions.demo.price_takers import add_supplier, add_wind_farm, publish_jurisdiction
from semdesk.actions.demo.thermal import add_gas_plant, add_peaker
from semdesk_calc.figures import BLANK, Figures
from semdesk_calc.market_time import period_start, trading_day
from semdesk_formats.own.writing import figures_table, standing_table

PARTICIPANT = "PT_900000"
GAS_UNIT, PEAKER_UNIT, WIND_UNIT, SUPPLIER_UNIT = "GU_900001", "GU_900002", "GU_900003", "SU_900004"
GAS_CMU, PEAKER_CMU = "CMU_900001", "CMU_900002"
WEEKS = tuple(date(2019, 3, 3) + timedelta(weeks=week) for week in range(6))
FIRST_DAY, LAST_DAY = WEEKS[0], WEEKS[-1] + timedelta(days=6)
SPIKE_DAY = date(2019, 4, 2)
INVENTED = "Invented sample data from semdesk. No unit or price or tariff here is real."

_SEED = 2019
_TRADES = ["QTDA", "QTID", "PTID", "TRADE_RANK"]
_PUBLIC = ["PIMB", "FRQAVG", "FX_EUR_GBP"]


@cache
def own_figures() -> Figures:
    """What truly happened in the sample's weeks."""
    random = RandomState(_SEED)
    market = invent_market(FIRST_DAY, 7 * len(WEEKS), [SPIKE_DAY], random)
    ledger = Ledger(market.periods)
    publish_market(ledger, market, random)
    publish_jurisdiction(ledger, market, random)
    add_gas_plant(ledger, GAS_UNIT, GAS_CMU, market, random)
    add_peaker(ledger, PEAKER_UNIT, PEAKER_CMU, market, random)
    add_wind_farm(ledger, WIND_UNIT, market, random)
    add_supplier(ledger, SUPPLIER_UNIT, market, random)
    for unit in (GAS_UNIT, PEAKER_UNIT, WIND_UNIT, SUPPLIER_UNIT):
        ledger.declare(unit, STANDING_FROM, PARTICIPANT=PARTICIPANT)
    return ledger.figures()


def input_files() -> Iterator[tuple[str, bytes]]:
    """The participant's own tables, and market data in the layouts that it is published in."""
    figures = own_figures()
    rows = figures.rows
    market_wide = rows["unit"].isin(["", "ROI"])
    trades = rows["name"].isin(_TRADES)
    accepted = ~trades & (rows["order"] != BLANK)
    yield "own/standing.csv", csv_bytes(standing_table(figures.standing), INVENTED)
    yield "own/quantities.csv", csv_bytes(_wide(rows[~market_wide & ~trades & ~accepted]), INVENTED)
    yield "own/trades.csv", csv_bytes(figures_table(rows[trades]), INVENTED)
    yield "own/acceptances.csv", csv_bytes(figures_table(rows[accepted]), INVENTED)
    yield "market/invented_market_figures.csv", csv_bytes(_wide(rows[market_wide & ~rows["name"].isin(_PUBLIC)]))
    yield from _public_reports(rows[rows["name"].isin(_PUBLIC)].pivot(index="period", columns="name", values="value"))


def _wide(rows: pd.DataFrame) -> pd.DataFrame:
    table = figures_table(rows).astype({"name": "str"})
    return table.pivot(index=["unit", "period_start"], columns="name", values="value").reset_index()


def _public_reports(by_period: pd.DataFrame) -> Iterator[tuple[str, bytes]]:
    periods = by_period.index.to_series()
    times = pd.DataFrame({"TradeDate": [trading_day(period).isoformat() for period in periods]}, index=periods)
    for heading, stamped in (("StartTime", periods), ("EndTime", periods + 1)):
        times[heading] = [f"{period_start(period):%Y-%m-%dT%H:%M:%S}" for period in stamped]
    rates = times[["TradeDate"]].assign(FromCurrency="E", ToCurrency="P", ExchangeRate=by_period["FX_EUR_GBP"])
    yield "market/invented_imbalance_prices.csv", csv_bytes(times.assign(ImbalanceSettlementPrice=by_period["PIMB"]))
    yield "market/invented_frequency.csv", csv_bytes(times.assign(AverageFrequency=by_period["FRQAVG"]))
    yield "market/invented_exchange_rates.csv", csv_bytes(rates.drop_duplicates())
