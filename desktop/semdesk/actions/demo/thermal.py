"""Invented dispatchable generators: what they sell, what the system operator does with them, and what they deliver."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from semdesk.actions.demo.ledger import Ledger
from semdesk.actions.demo.market import STANDING_FROM, Market
from semdesk_calc.arrays import Floats
from semdesk_calc.market_time import H


@dataclass(frozen=True)
class Plant:
    """`bands_mw` are the tops of the price bands; the first is minimum generation. Start costs run hot to cold."""

    bands_mw: tuple[float, ...]
    offer_prices: tuple[float, ...]
    bid_prices: tuple[float, ...]
    no_load_cost: float
    start_costs: tuple[float, float, float]
    hot_hours: float
    warm_hours: float
    loss_factor: float
    derating: float

    @property
    def minimum_mw(self) -> float:
        return self.bands_mw[0]

    @property
    def registered_mw(self) -> float:
        return self.bands_mw[-1]


GAS_PLANT = Plant((160, 280, 400), (46, 52, 61), (41, 47, 55), 1900, (28000, 41000, 56000), 10, 48, 0.982, 0.87)
PEAKER = Plant((15, 40, 58), (118, 126, 139), (104, 112, 124), 640, (1400, 1700, 2100), 4, 24, 0.994, 0.91)


def add_gas_plant(ledger: Ledger, unit: str, cmu: str, market: Market, random: RandomState) -> None:
    """It sells when the day's prices cover its costs. It is constrained on for the grid, and down or off for wind."""
    plant = GAS_PLANT
    margin = market.day_ahead / market.fuel
    in_merit = market.daily_mean(margin) > 52 + 3 * market.daily_draw(random)
    daytime = market.between(6.5, 22.5)
    economic = np.select([margin > price + 5 for price in plant.offer_prices[:0:-1]], plant.bands_mw[:0:-1], 160)
    notified = economic * in_merit * daytime

    choice, wind = market.daily_draw(random), market.daily_mean(market.wind)
    called_on = ~in_merit & (choice < 0.7)
    held_off = in_merit & (choice > 0.65) & (market.scarce == 0)
    held_down = in_merit & (choice < wind + 0.1) & (market.between(10, 16) == 1)
    planned = np.where(held_down, plant.minimum_mw, notified) * ~held_off
    planned += called_on * market.between(7, 22) * (plant.minimum_mw + 70 * market.between(16, 21))
    short = market.imbalance - market.day_ahead
    nudge = (60 * (short > 14) - 50 * (short < -14)) * (planned > 0)
    dispatched = np.where(nudge == 0, planned, np.clip(planned + nudge, plant.minimum_mw, plant.registered_mw))

    # A sale too small to run for is not notified. That biased quantity is what the old make-whole rule overpaid.
    unnotified = np.where(called_on * (market.daily_draw(random) < 0.75) * market.between(16, 20), 90 * H, 0)
    # A failed fuel valve on the evening of the spike leaves the unit short of what it sold.
    ceiling = np.where(market.scarce * market.between(17.5, 22.5), 250, plant.registered_mw)
    levels = [_ramped(level) for level in (notified, planned, dispatched)]
    _add_generator(ledger, unit, plant, market, random, levels, unnotified, ceiling * H, simple_markup=1.25)
    _add_capacity_unit(ledger, unit, cmu, plant, [(300, 43500), (35, 39000)])


def add_peaker(ledger: Ledger, unit: str, cmu: str, market: Market, random: RandomState) -> None:
    """Mostly off. It is started on some evenings, and its Simple offers lie above the strike price."""
    plant = PEAKER
    notified = 40.0 * (market.day_ahead > 150)
    choice = market.daily_draw(random)
    called_on = (choice < 0.3) | (market.scarce == 1)
    planned = np.maximum(notified, called_on * market.between(17, np.where(choice < 0.15, 20.5, 19.5)) * 40)
    pushed = ((choice < 0.08) | (market.scarce == 1)) * market.between(18, 19)
    levels = [level * H for level in (notified, planned, np.where(pushed, plant.registered_mw, planned))]
    ceiling = np.where(market.daily_draw(random) < 0.2, 31, plant.registered_mw)
    _add_generator(ledger, unit, plant, market, random, levels, notified * 0, ceiling * H, simple_markup=4.6)
    _add_capacity_unit(ledger, unit, cmu, plant, [(50, 43500)])


def add_intraday_trades(
    ledger: Ledger, unit: str, market: Market, random: RandomState, quantities: list[Floats]
) -> None:
    """Later auctions clear nearer to the imbalance price."""
    for order, quantity in enumerate(quantities, start=1):
        price = market.day_ahead + 0.2 * order * (market.imbalance - market.day_ahead)
        price += random.standard_normal(len(price))
        ledger.add(unit, where=quantity, order=order, QTID=quantity, PTID=price.round(2), TRADE_RANK=order)


def _ramped(level_mw: Floats) -> Floats:
    """The energy of a unit that takes a half-hour to reach each new level."""
    return np.asarray((level_mw + np.append(0, level_mw[:-1])) / 2 * H)


def _add_generator(
    ledger: Ledger,
    unit: str,
    plant: Plant,
    market: Market,
    random: RandomState,
    levels: list[Floats],
    unnotified: Floats,
    ceiling: Floats,
    simple_markup: float,
) -> None:
    """`levels` are the energy as notified, after the Complex acceptance, and after the later Simple one."""
    notified, planned, dispatched = levels
    hot, warm, cold = plant.start_costs
    ledger.declare(unit, STANDING_FROM, TYPE="generator", JURISDICTION="ROI", CURRENCY="EUR", DISPATCHABLE=1)
    ledger.declare(unit, STANDING_FROM, REGISTERED_MW=plant.registered_mw, FCLAF=plant.loss_factor)
    ledger.declare(unit, STANDING_FROM, START_COST_HOT=hot, START_COST_WARM=warm, START_COST_COLD=cold)
    ledger.declare(unit, STANDING_FROM, HOT_HOURS=plant.hot_hours, WARM_HOURS=plant.warm_hours)
    ledger.declare(unit, STANDING_FROM, NO_LOAD_COST=plant.no_load_cost)

    metered = np.minimum(dispatched, ceiling) * (1 + 0.004 * random.standard_normal(len(dispatched)))
    sold = (notified * plant.loss_factor + unnotified).round(3)
    late = (notified > 0) * (market.daily_draw(random) < 0.4) * market.between(16, 21)
    intraday = [(sold * share * late).round(3) for share in (0.15, -0.04)]
    ledger.add(unit, QFPN=notified, QD=dispatched, QM=metered.round(3), QTDA=(sold - sum(intraday)).round(3))
    add_intraday_trades(ledger, unit, market, random, intraday)

    starting = (dispatched > 0) & (np.append(0, dispatched[:-1]) == 0) & (notified == 0)
    ledger.add(unit, where=planned != notified, order=1, BOA_COMPLEX=1, BOA_RANK=11)
    ledger.add(unit, where=starting, order=1, BOA_SYNC=1)
    ledger.add(unit, where=dispatched != planned, order=2, BOA_COMPLEX=0, BOA_RANK=12)
    _add_acceptances(ledger, unit, plant, market, levels, simple_markup)


def _add_acceptances(
    ledger: Ledger, unit: str, plant: Plant, market: Market, levels: list[Floats], simple_markup: float
) -> None:
    """Cut each move between levels into price bands, so that dispatch is the notification plus the acceptances."""
    for index, top in enumerate(plant.bands_mw):
        bottom = plant.bands_mw[index - 1] if index else 0
        first, second = np.diff([np.clip(level, bottom * H, top * H) for level in levels], axis=0).round(3)
        for order, moved, markup in ((1, first, 1.0), (2, second, simple_markup)):
            offer = (plant.offer_prices[index] * market.fuel * markup).round(2)
            bid = (plant.bid_prices[index] * market.fuel / markup).round(2)
            ledger.add(unit, where=moved > 0, order=order, band=index + 1, QAO=moved, PBO=offer)
            ledger.add(unit, where=moved < 0, order=order, band=index + 1, QAB=moved, PBO=bid)
        undone = np.minimum(abs(first), abs(second))
        ledger.add(unit, where=(first < 0) & (second > 0), order=2, band=index + 1, QAOOPO=undone)
        ledger.add(unit, where=(first > 0) & (second < 0), order=2, band=index + 1, QABBPO=-undone)


def _add_capacity_unit(ledger: Ledger, unit: str, cmu: str, plant: Plant, contracts: list[tuple[int, int]]) -> None:
    commissioned = round(plant.registered_mw * plant.loss_factor, 1)
    ledger.declare(unit, STANDING_FROM, CMU=cmu)
    ledger.declare(cmu, STANDING_FROM, COMMISSIONED_MW=commissioned, DERATING=plant.derating, NP_OPENING=0)
    for order, (megawatts, price) in enumerate(contracts, start=1):
        ledger.declare(cmu, STANDING_FROM, order=order, CAPACITY_MW=megawatts, CAPACITY_PRICE=price)
