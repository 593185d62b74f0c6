"""Works out whether a statement's times mark the starts or ends of periods, and whether they are UTC or local."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, timedelta, tzinfo
from functools import cached_property

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import IRISH_TIME, day_periods, period_of, settlement_day, trading_day_periods
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_formats.cells import instants
from semdesk_formats.statements.stamps import Stamp

_HALF_HOUR = timedelta(minutes=30)


@dataclass(frozen=True, eq=False)
class Clock:
    """One way to read some stamps. An end `by_the_dial` is its start plus 30 minutes, even as the clocks change."""

    stamps: Sequence[Stamp]
    zone: tzinfo
    ends: bool
    by_the_dial: bool = False

    @cached_property
    def periods(self) -> Ints:
        """Two columns: each stamp's earliest and latest period. They differ in the repeated hour. BLANK is none."""
        found = [self._periods_of(stamp) or [BLANK] for stamp in self.stamps]
        return np.array([(periods[0], periods[-1]) for periods in found], np.int64)

    def _periods_of(self, stamp: Stamp) -> list[int]:
        moment, ends = stamp.moment, self.ends if stamp.ends is None else stamp.ends
        if moment is None or moment.minute % 30 or moment.second:
            return []
        if ends and self.by_the_dial:
            moment, ends = moment - _HALF_HOUR, False
        return [period_of(instant) - ends for instant in instants(moment, self.zone)]


def choose_clock(
    stamps: Sequence[Stamp], weights: Ints, day: date | None, given_zone: tzinfo | None, place: Place
) -> tuple[Clock, list[Problem]]:
    """The reading that best fits the day, and what was decided. `weights` counts the values that bear each stamp."""
    timed = [stamp for stamp in stamps if stamp.moment]
    has_naive = any(stamp.moment and not stamp.moment.tzinfo for stamp in timed)
    edge_open = any(stamp.ends is None for stamp in timed)
    zones = dict.fromkeys([given_zone or IRISH_TIME, *([IRISH_TIME, UTC] if has_naive else [])])
    edges = (False, True) if edge_open else (False,)
    clocks = [Clock(stamps, zone, ends) for ends in edges for zone in zones]
    if has_naive:
        clocks = [_best_dial(clock, weights) for clock in clocks]
    fits = [_fit(clock, weights, day) for clock in clocks]
    chosen, *rivals = (clock for clock, fit in zip(clocks, fits, strict=True) if fit == max(fits))
    rivals = [rival for rival in rivals if not np.array_equal(rival.periods, chosen.periods)]
    if given_zone:
        rivals = [rival for rival in rivals if rival.zone is chosen.zone]
    if not timed or not (has_naive or edge_open):
        return chosen, []
    reading = _in_words(chosen, edge_open, has_naive)
    if not rivals:
        return chosen, [Problem(Severity.NOTE, f"Times are read as {reading}: that fits the day.", place, rule="times")]
    message = f"Times are assumed to be {reading}. Too little of the day is covered to show it."
    return chosen, [Problem(Severity.WARNING, message, place, _fix(chosen, rivals), "times")]


def _best_dial(clock: Clock, weights: Ints) -> Clock:
    """The right reading names no time that the clocks skipped, and finds twice the values in the repeated hour."""

    def merit(candidate: Clock) -> tuple[int, int]:
        earliest, latest = candidate.periods.T
        return -int(weights[earliest == BLANK].sum()), int(weights[earliest != latest].sum())

    return max([clock, replace(clock, by_the_dial=True)], key=merit)


def _fit(clock: Clock, weights: Ints, day: date | None) -> tuple[int, ...]:
    """Greater is better: exactly the settlement day, exactly its trading day, whole days, then most values inside."""
    periods = clock.periods[:, 0]
    used = (periods != BLANK) & (weights > 0)
    if not used.any():
        return (0,)
    span = range(int(periods[used].min()), int(periods[used].max()) + 1)
    days = range(day_periods(settlement_day(span[0])).start, day_periods(settlement_day(span[-1])).stop)
    if day is None:
        return int(weights[used].sum()), span == days
    whole = day_periods(day)
    inside = int(weights[(periods >= whole.start) & (periods < whole.stop)].sum())
    return span == whole, span == trading_day_periods(day), span == days, int(weights[used].sum()), inside


def _in_words(clock: Clock, edge_open: bool, has_naive: bool) -> str:
    zone = "Irish time" if clock.zone is IRISH_TIME else str(clock.zone)
    if not edge_open:
        return zone
    return f"period {'ends' if clock.ends else 'starts'}{f' in {zone}' if has_naive else ''}"


def _fix(chosen: Clock, rivals: Sequence[Clock]) -> str:
    fixes = []
    if any(rival.ends != chosen.ends for rival in rivals):
        fixes.append("If they are ends, map their field to 'end' with 'semdesk workspace map-column'.")
    if any(rival.zone is not chosen.zone and rival.ends == chosen.ends for rival in rivals):
        fixes.append("If they are UTC, use --timezone UTC.")
    return " ".join(fixes)
