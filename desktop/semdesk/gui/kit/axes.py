"""Chart axes: Irish time, and numbers with thousands separators."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import pyqtgraph as pg
from PySide6.QtCore import QRectF

from semdesk_calc.market_time import IRISH_TIME, day_periods, first_period, period_start, settlement_day

_LABEL_PIXELS, _CLOCK_PIXELS = 78, 60
_LABEL_REACH = 10
_DAY, _MONTH = 48, 48 * 30
_SPACINGS = (1, 2, 4, 6, 12, 24, _DAY, 2 * _DAY, 7 * _DAY, 14 * _DAY, _MONTH, 2 * _MONTH, 3 * _MONTH, 6 * _MONTH)
_PERIODS = (0, 48 * 365 * 200)


def time_ticks(low: float, high: float, most: float) -> tuple[int, list[int]]:
    """A spacing in periods, and the periods between two others that fall on round Irish times."""
    low, high = max(low, _PERIODS[0]), min(high, _PERIODS[1])
    if low >= high:
        return 1, []
    spacing = next((each for each in _SPACINGS if (high - low) / each <= most), 12 * _MONTH)
    first = settlement_day(int(low))
    days = [first + timedelta(days=day) for day in range((settlement_day(int(high)) - first).days + 1)]
    if spacing < _DAY:
        periods = [period for day in days for period in day_periods(day) if _on_the_clock(period) % spacing == 0]
    else:
        periods = [first_period(day) for day in days if _is_round(day, spacing)]
    return spacing, [period for period in periods if low <= period <= high]


def time_label(period: int, spacing: int) -> str:
    local = period_start(period).astimezone(IRISH_TIME)
    if spacing >= _MONTH:
        return f"{local:%b %Y}"
    return f"{local:%H:%M}" if _on_the_clock(period) else f"{local:%a} {local.day} {local:%b}"


def _on_the_clock(period: int) -> int:
    local = period_start(period).astimezone(IRISH_TIME)
    return local.hour * 2 + local.minute // 30


def _is_round(day: date, spacing: int) -> bool:
    if spacing >= _MONTH:
        return day.day == 1 and (day.month - 1) % (spacing // _MONTH) == 0
    return day.toordinal() % (spacing // _DAY) == 0  # Sundays, for whole weeks.


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=0)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, tickTextOffset=6)
        self.setTickDensity(1.6)

    def boundingRect(self) -> QRectF:
        """A label that is not wholly inside this is dropped, as the top one often would be."""
        reach = _LABEL_REACH if self.orientation == "left" else 0
        return QRectF(super().boundingRect()).adjusted(0, -reach, 0, reach)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        places = max(0, math.ceil(-math.log10(spacing))) if spacing > 0 else 0
        places += round(spacing, places) != round(spacing, places + 1)
        return [f"{round(value, places) + 0.0:,.{places}f}" for value in values]


class IrishTimeAxis(NumberAxis):
    """Its values are period numbers."""

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[int, list[int]]]:
        pixels = _CLOCK_PIXELS if maxVal - minVal < 2 * _DAY else _LABEL_PIXELS
        return [time_ticks(minVal, maxVal, size / pixels)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [time_label(int(value), int(spacing)) for value in values]
