"""Market time.

A *period* is a half-hour, numbered from 1970-01-01T00:00Z. In columns, a *day* is numbered from the same date.
Europe/Dublin has negative daylight saving in tzdata, so everything here uses UTC offsets and never `dst()`.
"""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.problems import listed

IRISH_TIME = ZoneInfo("Europe/Dublin")
H = 0.5
"""Hours in a period."""
PERIOD_SECONDS = 1800
FIRST_YEAR, LAST_YEAR = 1990, 2100
"""Readers refuse times outside these years: they are typing mistakes."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_PERIOD = timedelta(seconds=PERIOD_SECONDS)


def period_of(moment: datetime) -> int:
    """The period that holds an aware time."""
    return (moment - _EPOCH) // _PERIOD


def period_start(period: int) -> datetime:
    return _EPOCH + int(period) * _PERIOD


def utc_text(period: int) -> str:
    return period_start(period).strftime("%Y-%m-%dT%H:%M:%SZ")


def irish_text(period: int) -> str:
    """Irish clock time. The autumn hour that happens twice says which of the two it is."""
    local = period_start(period).astimezone(IRISH_TIME)
    text = local.strftime("%Y-%m-%d %H:%M")
    if local.replace(fold=1 - local.fold).utcoffset() == local.utcoffset():
        return text
    return f"{text} {'GMT' if local.fold else 'IST'}"


def spans_text(spans: Sequence[tuple[int, int]]) -> str:
    """Runs of periods, each from its first to its last, in Irish time. Whole days are given as days."""

    def text(first: int, last: int) -> str:
        first_day, last_day = settlement_day(first), settlement_day(last)
        if first == first_period(first_day) and last == day_periods(last_day)[-1]:
            return str(first_day) if first_day == last_day else f"{first_day} to {last_day}"
        end = irish_text(last + 1).removeprefix(f"{first_day} ")
        return irish_text(first) if first == last else f"{irish_text(first)} to {end}"

    if len(spans) <= 3:
        return listed(text(*span) for span in spans)
    return f"{text(*spans[0])}, {text(*spans[1])} and {len(spans) - 2:,} more runs up to {settlement_day(spans[-1][1])}"


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH.toordinal()


def day_date(day: int) -> date:
    return _EPOCH.date() + timedelta(days=int(day))


@cache
def first_period(day: date) -> int:
    """The first period of a settlement day, which runs midnight to midnight Irish time."""
    return period_of(datetime.combine(day, time(), IRISH_TIME))


def day_periods(day: date) -> range:
    """A settlement day's 46, 48 or 50 periods."""
    return range(first_period(day), first_period(day + timedelta(days=1)))


def trading_day_periods(day: date) -> range:
    """A trading day's periods: from 23:00 on the day before."""
    periods = day_periods(day)
    return range(periods.start - 2, periods.stop - 2)


def settlement_day(period: int) -> date:
    return period_start(period).astimezone(IRISH_TIME).date()


def trading_day(period: int) -> date:
    return settlement_day(period + 2)


def billing_week(day: date) -> date:
    """The Sunday that opens a day's billing week."""
    return day - timedelta(days=(day.weekday() + 1) % 7)


def first_periods(days: Ints) -> Ints:
    """`first_period` for a column of day numbers."""
    if not len(days):
        return np.zeros(0, np.int64)
    low = int(days.min())
    starts = np.array([first_period(day_date(day)) for day in range(low, int(days.max()) + 1)], np.int64)
    return starts[days - low]


def settlement_days(periods: Ints) -> Ints:
    """The settlement day number of each period."""
    if not len(periods):
        return np.zeros(0, np.int32)
    days = np.arange(int(periods.min()) // 48 - 1, int(periods.max()) // 48 + 3, dtype=np.int32)
    starts = first_periods(days)
    day_of_period: Ints = np.repeat(days[:-1], np.diff(starts))
    return day_of_period[periods - int(starts[0])]


def trading_days(periods: Ints) -> Ints:
    return settlement_days(periods + 2)


def billing_weeks(days: Ints) -> Ints:
    """The day number of the Sunday that opens each day's billing week. Day 0 was a Thursday."""
    return days - (days + 4) % 7


def months(days: Ints) -> Ints:
    """Months since January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def month_first_days(month_numbers: Ints) -> Ints:
    return month_numbers.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def capacity_years(days: Ints) -> Ints:
    """The day number of the 1 October that opens each day's capacity year."""
    return month_first_days((months(days) - 9) // 12 * 12 + 9)


def irish_hours(periods: Ints) -> Ints:
    """The hour on an Irish clock, 0 to 23, in which each period starts."""
    days = settlement_days(periods)
    since_midnight = periods - first_periods(days)
    until_midnight = first_periods(days + 1) - periods
    # Clocks change at 01:00 UTC, so later periods count back from the next midnight.
    before_change = (periods % 48 < 2) | (since_midnight < 2)
    return np.where(before_change, since_midnight, 48 - until_midnight) // 2
