"""Invented weather, prices and tariffs, which every invented unit trades against."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.random import RandomState

from semdesk.actions.demo.ledger import Ledger
from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import day_number, first_period, irish_hours, settlement_days, trading_days

STANDING_FROM = date(2018, 10, 1)
TARIFFS = {
    **{"PSTR": 500, "PIMP": 5.4, "PREV": 1.15, "PCC": 0.02, "PCCSUP": 6.1, "FSOCDIFFP": 0.015, "PVMO": 0.45},
    **{"RMVIP": 0.2, "PTESTTARIFF": 3.5},
}
"""Of a likely size, and no more: none is a published tariff."""
_PARAMETERS = {
    **{"TOLENG": 0.01, "TOLMW": 1, "FUREG": 0.04, "FPUG": 0.2, "FDOG": 0.2},
    **{"FCIMP": 1, "FCCA": 1, "FSLLA": 1.5, "FSLLB": 0.5},
}

_DEMAND_BY_HOUR = {0: 0.66, 4: 0.55, 6: 0.6, 8.5: 0.86, 13: 0.88, 15.5: 0.86, 18: 1.0, 20.5: 0.9, 24: 0.66}
_SPIKE_IMBALANCE = {16.5: 240, 17: 610, 17.5: 1480, 18: 1890, 18.5: 1120, 19: 560, 19.5: 210}
_SPIKE_DAY_AHEAD = {17: 260, 17.5: 520, 18: 565, 18.5: 410, 19: 190}


@dataclass(frozen=True)
class Market:
    """Columns by period. `day` counts from 0, `hour` is on the Irish clock, and `demand` and `wind` run from 0 to 1."""

    first_day: date
    periods: Ints
    day: Ints
    hour: Floats
    demand: Floats
    wind: Floats
    fuel: Floats
    """The day's fuel price, as a factor near 1."""
    scarce: Ints
    """1 throughout a day with a price spike."""
    day_ahead: Floats
    imbalance: Floats

    def between(self, first_hour: float | Floats, last_hour: float | Floats) -> Ints:
        return ((self.hour >= first_hour) & (self.hour < last_hour)).astype(np.int64)

    def daily_draw(self, random: RandomState) -> Floats:
        """A number from 0 to 1 that holds for a whole day."""
        return random.random_sample(int(self.day[-1]) + 1)[self.day]

    def daily_mean(self, column: Floats) -> Floats:
        means: Floats = np.bincount(self.day, column) / np.bincount(self.day)
        return means[self.day]


def drift(random: RandomState, count: int, span: int) -> Floats:
    """Noise of spread about 1 that takes some `span` periods to change its mind."""
    knots = np.arange(0, count + span, span)
    return np.asarray(np.interp(np.arange(count), knots, random.standard_normal(len(knots))) * 1.2)


def invent_market(first_day: date, days: int, spike_days: list[date], random: RandomState) -> Market:
    # RandomState, because numpy promises never to change its stream.
    periods = np.arange(first_period(first_day), first_period(first_day + timedelta(days=days)))
    day_numbers = settlement_days(periods)
    hour = irish_hours(periods) + periods % 2 / 2
    weekend = np.isin(day_numbers % 7, (2, 3))
    scarce = np.isin(day_numbers, [day_number(day) for day in spike_days])
    count, day = len(periods), day_numbers - day_numbers[0]

    shape = np.interp(hour, list(_DEMAND_BY_HOUR), list(_DEMAND_BY_HOUR.values()))
    demand = shape * np.where(weekend, 0.9, 1) + 0.012 * drift(random, count, 10)
    calm = np.convolve(scarce, np.ones(24) / 24, "same")
    weather = 1.15 * drift(random, count, 70) + 0.3 * drift(random, count, 7) - 0.35
    wind = (1 - 0.93 * calm) / (1 + np.exp(-weather))
    fuel = (1 + 0.04 * drift(random, days, 6))[day]

    day_ahead = fuel * (24 + 62 * (demand - 0.55 * wind - 0.1)) + 260 * np.maximum(demand - 0.9 - 0.12 * wind, 0)
    day_ahead += 2.5 * drift(random, count, 3)
    imbalance = day_ahead + 11 * drift(random, count, 5) + 5 * random.standard_t(4, count)
    imbalance -= 160 * np.maximum(wind - demand, 0)
    for prices, spike in ((day_ahead, _SPIKE_DAY_AHEAD), (imbalance, _SPIKE_IMBALANCE)):
        for spike_hour, price in spike.items():
            prices[scarce & (hour == spike_hour)] += price - 80
    columns = (hour, demand, wind, fuel, scarce.astype(np.int64), day_ahead.round(2), imbalance.round(2))
    return Market(first_day, periods, day, *columns)


def publish_market(ledger: Ledger, market: Market, random: RandomState) -> None:
    """The market-wide figures and tariffs."""
    trading_day = trading_days(market.periods) - day_number(market.first_day)
    sterling = 0.858 + 0.004 * drift(random, int(trading_day[-1]) + 1, 4)
    ledger.declare("", STANDING_FROM, order=BLANK, **TARIFFS, **_PARAMETERS)
    ledger.add(
        "",
        PIMB=market.imbalance,
        PTDA=market.day_ahead,
        FSQC=np.minimum(0.12 + 0.78 * market.demand, 1).round(4),
        FRQAVG=(50 + 0.008 * random.standard_normal(len(market.periods))).round(3),
        FX_EUR_GBP=sterling.round(4)[trading_day],
    )
