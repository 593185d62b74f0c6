"""The rules for any one figure's day of readings, and the wording that all the checks share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise

from semdesk_calc.market_time import day_periods, irish_text
from semdesk_calc.meter.messages import LARGEST_VALUE, PLACES, Reading, value_text
from semdesk_calc.problems import Place, Problem, Severity, listed
from semdesk_calc.submissions.findings import error

_FLOAT_NOISE = 1e-9
"""What a spreadsheet's sum leaves beyond the third place, as in 0.1 + 0.2."""
MOST_LISTED = 5


@dataclass(frozen=True)
class ReadingProblem(Problem):
    """It also says which half-hours of which figure it is about, for a chart or a table to mark."""

    unit: str = ""
    name: str = ""
    periods: tuple[int, ...] = ()


def series_problems(readings: Sequence[Reading], day: date) -> Iterator[Problem]:
    """For one unit's readings of one figure, in order of time. There must be at least one."""
    periods, held = day_periods(day), {reading.period for reading in readings}
    if absent := [period for period in periods if period not in held]:
        yield gap(readings[0].name, absent, day, min(readings, key=lambda reading: abs(reading.period - absent[0])))
    yield from each_breaking(
        [reading for reading in readings if reading.period not in periods],
        "meter-outside-day",
        lambda _: f"lies outside settlement day {day}",
        "A message holds one day, from midnight to midnight Irish time.",
    )
    yield from each_breaking(
        [later for earlier, later in pairwise(readings) if earlier.period == later.period],
        "meter-period-repeated",
        lambda _: "is given more than once",
        "Keep one value for each half-hour.",
    )
    yield from each_breaking(
        [reading for reading in readings if not abs(reading.value) <= LARGEST_VALUE],
        "meter-size",
        lambda value: f"is {value:.15g}, which is too large to be meant",
        "Check the number and its unit.",
    )
    if long := [reading for reading in readings if abs(reading.value - round(reading.value, PLACES)) > _FLOAT_NOISE]:
        yield from each_breaking(
            long,
            "meter-decimal-places",
            lambda value: f"is {value:.15g}, which has more than {PLACES} decimal places",
            f"Round it yourself, for example to {value_text(long[0].value)}.",
        )


def gap(name: str, absent: Sequence[int], day: date, nearest: Reading) -> Problem:
    runs = [[period for _, period in run] for _, run in groupby(enumerate(absent), lambda pair: pair[1] - pair[0])]
    spans = listed((f"{_clock(run[0])} to {_clock(run[-1] + 1)}" for run in runs), MOST_LISTED)
    count = f"{len(absent)} of the {len(day_periods(day))} half-hours"
    message = f"{nearest.unit} has no {name} for {count} of {day}: {spans}."
    fix = "Give every half-hour from midnight to midnight. A blank is missing, so write a zero as 0."
    rule = "meter-period-missing"
    return ReadingProblem(Severity.ERROR, message, nearest.place, fix, rule, nearest.unit, name, tuple(absent))


def each_breaking(
    readings: Sequence[Reading], rule: str, fault: Callable[[float], str], fix: str, severity: Severity = Severity.ERROR
) -> Iterator[Problem]:
    """One problem for all of a day's readings that break a rule. It stands at the first, and lists the others."""
    if readings:
        first, *others = readings
        message = f"{first.unit}'s {first.name} at {irish_text(first.period)} {fault(first.value)}."
        if others:
            message += f" The same goes for {listed((_clock(reading.period) for reading in others), MOST_LISTED)}."
        yield about(readings, severity, rule, message, fix)


def about(readings: Sequence[Reading], severity: Severity, rule: str, message: str, fix: str) -> Problem:
    first, periods = readings[0], tuple(reading.period for reading in readings)
    return ReadingProblem(severity, message, first.place, fix, rule, first.unit, first.name, periods)


def name_problems(text: str, title: str, longest: int, rule: str, place: Place | None = None) -> list[Problem]:
    if not text.strip():
        fault, fix = "is empty", "Fill it in."
    elif not text.isprintable() or text != " ".join(text.split()):
        fault, fix = f"{text!r} has stray spaces or a control character", "Type it again."
    elif len(text) > longest:
        fault, fix = f"'{text}' has more than {longest} characters", "Use the registered one."
    else:
        return []
    return [error(rule, place or Place(), f"The {title} {fault}.", fix)]


def _clock(period: int) -> str:
    return irish_text(period).partition(" ")[2]
