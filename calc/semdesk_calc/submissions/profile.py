"""A notified level minute by minute. Where lines overlap, the later one in the list holds."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np

from semdesk_calc.market_time import period_of, period_start
from semdesk_calc.submissions.records import Line

_PERIOD_MINUTES = 30


def levels_at(lines: Sequence[Line], moment: datetime) -> list[Fraction]:
    """The MW just before and just after a time. They differ where the notification steps."""
    before = next((line for line in reversed(lines) if line.start < moment <= line.end), None)
    after = next((line for line in reversed(lines) if line.start <= moment < line.end), None)
    return [_level(line, moment) for line in (before, after) if line]


def _level(line: Line, moment: datetime) -> Fraction:
    share = Fraction(int((moment - line.start).total_seconds()), int((line.end - line.start).total_seconds()))
    return Fraction(line.start_mw) + Fraction(line.end_mw - line.start_mw) * share


def lines_around(earlier: Sequence[Line], update: Sequence[Line]) -> tuple[Line, ...]:
    """The earlier lines that touch an update's ends, or the rest of the half-hours in which those lie."""
    start, end = update[0].start, update[-1].end
    edges = ((period_start(period_of(start)), start), (end, period_start(_period_after(end))))
    return tuple(line for line in earlier if any(line.start <= last and line.end >= first for first, last in edges))


def _period_after(end: datetime) -> int:
    period = period_of(end)
    return period + (period_start(period) < end)


def period_quantities(lines: Sequence[Line], earlier: Sequence[Line] = ()) -> dict[int, tuple[float, bool]]:
    """MWh, and whether under test, in each half-hour that `lines` reach. One that is partly bare is left out."""
    first, stop = period_of(min(line.start for line in lines)), _period_after(max(line.end for line in lines))
    mean_mw = np.full((stop - first) * _PERIOD_MINUTES, np.nan)
    tested = np.zeros(len(mean_mw), bool)
    for line in (*earlier, *lines):
        start, end = (int(moment.timestamp()) // 60 - first * _PERIOD_MINUTES for moment in (line.start, line.end))
        minutes = np.arange(max(start, 0), min(end, len(mean_mw)))
        slope = float(line.end_mw - line.start_mw) / max(end - start, 1)
        mean_mw[minutes] = float(line.start_mw) + slope * (minutes - start + 0.5)
        tested[minutes] = line.under_test
    energy = mean_mw.reshape(-1, _PERIOD_MINUTES).sum(axis=1) / 60
    under_test = tested.reshape(-1, _PERIOD_MINUTES).sum(axis=1)
    # Ten places are far below a notification's own, and make a line that nets to nothing exactly zero.
    return {
        first + index: (round(float(energy[index]), 10) + 0.0, bool(under_test[index]))
        for index in np.flatnonzero(~np.isnan(energy)).tolist()
    }


def overlaid(lines: Sequence[Line]) -> list[Line]:
    """What is left of each line once later ones replace it. A level where a slope is cut has three places."""
    held: list[Line] = []
    for later in lines:
        parts = (
            (line, start, end)
            for line in held
            for start, end in ((line.start, min(line.end, later.start)), (max(line.start, later.end), line.end))
        )
        held = [*(_cut(line, start, end) for line, start, end in parts if start < end), later]
    return sorted(held, key=lambda line: line.start)


def _cut(line: Line, start: datetime, end: datetime) -> Line:
    if (start, end) == (line.start, line.end):
        return line
    return Line(start, end, three_places(_level(line, start)), three_places(_level(line, end)), line.under_test)


def three_places(level: Fraction) -> Decimal:
    return Decimal(round(level * 1000)) / 1000
