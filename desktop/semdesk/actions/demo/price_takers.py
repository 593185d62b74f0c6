"""Invented units that trade a forecast and take what comes: a wind farm and a supplier."""

import numpy as np
from numpy.random import RandomState

from semdesk.actions.demo.ledger import Ledger
from semdesk.actions.demo.market import STANDING_FROM, Market, drift
from semdesk.actions.demo.thermal import add_intraday_trades
from semdesk_calc.market_time import H

WIND_FARM_MW = 84
_WIND_LOSS_FACTOR = 0.968
_SUPPLIER_PEAK_MW = 190
_IRELAND_PEAK_MW = 4600


def add_wind_farm(ledger: Ledger, unit: str, market: Market, random: RandomState) -> None:
    """In Northern Ireland, so billed in sterling. It is curtailed when wind is high against demand."""
    count = len(market.periods)
    ledger.declare(unit, STANDING_FROM, TYPE="generator", JURISDICTION="NI", CURRENCY="GBP", DISPATCHABLE=0)
    ledger.declare(unit, STANDING_FROM, REGISTERED_MW=WIND_FARM_MW, FCLAF=_WIND_LOSS_FACTOR)
    share = np.clip(market.wind * (1 + 0.08 * drift(random, count, 4)), 0, 0.98)
    available = (share * WIND_FARM_MW * H).round(3)
    curtailed = -(available * np.clip(2 * (market.wind - 0.95 * market.demand), 0, 0.6)).round(3)
    dispatched = (available + curtailed).round(3)
    metered = (dispatched * (1 + 0.006 * random.standard_normal(count))).round(3)
    forecast = np.clip(share * (1 + 0.14 * drift(random, count, 12)), 0, 1) * WIND_FARM_MW * H * _WIND_LOSS_FACTOR
    error = available * _WIND_LOSS_FACTOR - forecast
    ledger.add(unit, QFPN=available, QD=dispatched, QM=metered, QTDA=forecast.round(1))
    ledger.add(unit, where=curtailed, order=1, band=1, QAB=curtailed, QABCURL=curtailed, PBO=0)
    add_intraday_trades(ledger, unit, market, random, [(0.7 * error * (abs(error) > 3)).round(1)])


def add_supplier(ledger: Ledger, unit: str, market: Market, random: RandomState) -> None:
    count = len(market.periods)
    ledger.declare(unit, STANDING_FROM, TYPE="supplier", JURISDICTION="ROI", CURRENCY="EUR", FCLAF=1)
    expected = market.demand * _SUPPLIER_PEAK_MW * H
    demand = (expected * (1 + 0.025 * drift(random, count, 8))).round(3)
    non_interval = (0.56 + 0.07 * market.between(17, 23) - 0.06 * market.between(8, 17)).round(3)
    bought = -(0.96 * expected).round(1)
    error = -demand - bought
    ledger.add(unit, QM=-demand, QTDA=bought, FNIEP=non_interval, MD=demand, NIEP=non_interval)
    add_intraday_trades(ledger, unit, market, random, [(0.6 * error * market.between(16, 21)).round(1)])


def publish_jurisdiction(ledger: Ledger, market: Market, random: RandomState) -> None:
    """Ireland's totals, without which one supplier has no Settlement Net Demand."""
    demand = market.demand * _IRELAND_PEAK_MW * H
    residual = demand * (0.008 + 0.012 * drift(random, len(demand), 9))
    ledger.add("ROI", REVLF=residual.round(3), AIND=(0.47 * demand).round(3), ANIND=(0.53 * demand).round(3))
