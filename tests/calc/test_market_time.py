from datetime import date, datetime, timedelta

import numpy as np
import pytest

from semdesk_calc import market_time
from semdesk_calc.money import round_money
from support.settling import DUBLIN, at, half_hours


@pytest.mark.parametrize(
    ("day", "count", "first", "trading_first"),
    [
        (date(2019, 1, 21), 48, "2019-01-21T00:00:00Z", "2019-01-20T23:00:00Z"),
        (date(2019, 3, 31), 46, "2019-03-31T00:00:00Z", "2019-03-30T23:00:00Z"),
        (date(2019, 7, 1), 48, "2019-06-30T23:00:00Z", "2019-06-30T22:00:00Z"),
        (date(2019, 10, 27), 50, "2019-10-26T23:00:00Z", "2019-10-26T22:00:00Z"),
    ],
)
def test_days_follow_the_irish_clock(day, count, first, trading_first):
    settlement, trading = market_time.day_periods(day), market_time.trading_day_periods(day)
    assert (len(settlement), market_time.utc_text(settlement[0])) == (count, first)
    assert (len(trading), market_time.utc_text(trading[0])) == (count, trading_first)


def test_whole_columns_agree_with_a_clock_over_two_years():
    periods = np.array(half_hours("2019-01-01", 731))
    clocks = [datetime.fromtimestamp(period * 1800, DUBLIN) for period in periods.tolist()]
    days = market_time.settlement_days(periods)

    def dates(numbers):
        return numbers.astype("datetime64[D]").tolist()

    assert market_time.irish_hours(periods).tolist() == [clock.hour for clock in clocks]
    assert dates(days) == [clock.date() for clock in clocks]
    assert dates(market_time.trading_days(periods)) == [clock.date() + timedelta(clock.hour == 23) for clock in clocks]
    assert dates(market_time.billing_weeks(days)) == [c.date() - timedelta(c.isoweekday() % 7) for c in clocks]
    assert dates(market_time.capacity_years(days)) == [date(c.year - (c.month < 10), 10, 1) for c in clocks]


def test_the_repeated_autumn_hour_says_which_it_is():
    times = [market_time.irish_text(at("2019-10-27") + n).removeprefix("2019-10-27 ") for n in (1, 2, 4, 6)]
    assert times == ["00:30", "01:00 IST", "01:00 GMT", "02:00"]


@pytest.mark.parametrize(
    ("amount", "shown"), [(1.005, 1.01), (-1.005, -1.01), (2.675, 2.68), (0.125, 0.13), (1.00499, 1), (0.1 + 0.2, 0.3)]
)
def test_money_rounds_half_away_from_zero_whatever_the_float_noise(amount, shown):
    assert round_money(amount) == shown
