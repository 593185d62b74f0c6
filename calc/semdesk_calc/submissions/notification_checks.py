"""The rules for physical notifications and for availability."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import digit_problems, error, row_text, span_problems, time_order_error, warning
from semdesk_calc.submissions.profile import levels_at, three_places
from semdesk_calc.submissions.records import Availability, Kind, Line, Span, Submission, clock_text, decimal_text
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData

_HALF_A_PLACE = Fraction(1, 2000)
"""A point on a slope can have more decimal places than a notification may."""


def notification_problems(submission: Submission, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    lines = submission.lines
    for line in lines:
        yield from _line_problems(line, rulebook)
    if all(line.start < line.end for line in lines):
        yield from _join_problems(lines)
        yield from _update_problems(submission) if submission.change else _cover_problems(submission)
        yield from _capability_problems(lines, unit)


def _line_problems(line: Line, rulebook: Rulebook) -> Iterator[Problem]:
    for field, moment, level in (("from", line.start, line.start_mw), ("to", line.end, line.end_mw)):
        if moment.second or moment.microsecond:
            message = f"{clock_text(moment)} is not a whole minute."
            yield error("whole-minutes", line.origin.at(field), message, "Drop the seconds.")
        yield from digit_problems(level, rulebook.quantity_places, line.origin, f"{field}_mw", "level")
    if line.end <= line.start:
        yield time_order_error(Span(line.start, line.end), line.origin)


def _join_problems(lines: Sequence[Line]) -> Iterator[Problem]:
    before = lines[0]
    for line in lines[1:]:
        if line.start != before.end:
            rule = "gap" if line.start > before.end else "overlap"
            message = (
                f"There is {'a gap' if rule == 'gap' else 'an overlap'}: this line starts at {clock_text(line.start)}, "
                f"and the one before ({row_text(before.origin, line.origin)}) "
                f"ends at {clock_text(before.end)}."
            )
            yield error(f"notification-{rule}", line.origin.at("from"), message, "Start each where the last one ends.")
        elif line.start_mw != before.end_mw:
            message = (
                f"The level steps from {decimal_text(before.end_mw)} to {decimal_text(line.start_mw)} MW "
                f"at {clock_text(line.start)}."
            )
            yield warning("notification-step", line.origin.at("from_mw"), message, "Ramp to it, unless it is meant.")
        if line.end > before.end:
            before = line


def _cover_problems(submission: Submission) -> Iterator[Problem]:
    day = Span.of_trading_day(submission.day)
    first, last = submission.lines[0], max(submission.lines, key=lambda line: line.end)
    fix = "Cover the whole trading day. If this updates an earlier notification, name that file or its workspace too."
    for line, field, bare in ((first, "from", Span(day.start, first.start)), (last, "to", Span(last.end, day.end))):
        if bare.start < bare.end:
            message = f"The first notification for trading day {submission.day} leaves a gap from {bare}."
            yield error("notification-cover", line.origin.at(field), message, fix)


def _update_problems(submission: Submission) -> Iterator[Problem]:
    """The trading day's own two ends join nothing of that day, so they are free."""
    day, first, last = Span.of_trading_day(submission.day), submission.lines[0], submission.lines[-1]
    for line, field, moment, level in (
        (first, "from_mw", first.start, first.start_mw),
        (last, "to_mw", last.end, last.end_mw),
    ):
        if moment in (day.start, day.end):
            continue
        notified = levels_at(submission.notified, moment)
        if not notified:
            message = f"What was notified for {clock_text(moment)} is not at hand, so this join is not checked."
            yield warning("update-unchecked", line.origin.at(field), message, "Name the earlier file or its workspace.")
        elif all(abs(held - Fraction(level)) > _HALF_A_PLACE for held in notified):
            held = decimal_text(three_places(notified[0]))
            message = f"The update has {decimal_text(level)} MW at {clock_text(moment)}, where {held} MW is notified."
            fix = f"An update starts and ends on the MW already notified: use {held} and ramp."
            yield error("update-join", line.origin.at(field), message, fix)


def _capability_problems(lines: Sequence[Line], unit: UnitData) -> Iterator[Problem]:
    lowest, highest = unit.min_mw, unit.maximum
    ramps = {way: (unit.numbers(f"RAMP_{way}_RATE"), unit.numbers(f"RAMP_{way}_BREAK")) for way in ("UP", "DOWN")}
    for line in lines:
        for field, level in (("from_mw", line.start_mw), ("to_mw", line.end_mw)):
            if highest and level > highest[1]:
                limit = f"above {highest[0]}, {decimal_text(highest[1])}"
            elif level < lowest:
                limit = f"below MIN_MW, {decimal_text(lowest)}"
            else:
                continue
            message = f"The level {decimal_text(level)} MW is {limit} MW."
            yield warning("notification-level", line.origin.at(field), message, "Check it, and the standing data.")
            break
        if line.start_mw != line.end_mw:
            yield from _ramp_problems(line, *ramps["UP" if line.end_mw > line.start_mw else "DOWN"])


def _ramp_problems(line: Line, rates: Sequence[Decimal], breaks: Sequence[Decimal]) -> Iterator[Problem]:
    """A straight line has one slope, which must suit every band of output that it passes through."""
    low, high = sorted((line.start_mw, line.end_mw))
    edges = [Decimal("-Infinity"), *breaks[: max(len(rates) - 1, 0)], Decimal("Infinity")]
    crossed = [rate for rate, (bottom, top) in zip(rates, pairwise(edges), strict=False) if bottom < high and low < top]
    slope = (high - low) * 60 / Decimal((line.end - line.start).total_seconds())
    if crossed and slope > min(crossed):
        message = (
            f"The line ramps at {decimal_text(round(slope, 3))} MW a minute, "
            f"and the unit's rate is {decimal_text(min(crossed))}."
        )
        yield warning("notification-ramp", line.origin.at("to_mw"), message, "Allow more time for the change.")


def availability_problems(submission: Submission, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    for held in submission.availability:
        yield from span_problems(held.span, held.origin)
        for field in ("availability", "min_stable", "min_output"):
            yield from digit_problems(getattr(held, field), rulebook.quantity_places, held.origin, field)
        yield from _level_problems(held, unit)
        if submission.kind is Kind.REDECLARATION and not (held.reason.strip() and held.reason.isprintable()):
            message = "A re-declaration needs a reason, in one line of plain text."
            yield error("redeclaration-reason", held.origin.at("reason"), message, "Say what happened to the unit.")
    for before, held in pairwise(submission.availability):
        if held.span.start < before.span.end:
            message = f"{held.span} overlaps {before.span} ({row_text(before.origin, held.origin)})."
            yield error("availability-overlap", held.origin.at("from"), message, "Let one end where the other starts.")


def _level_problems(held: Availability, unit: UnitData) -> Iterator[Problem]:
    levels = [("min_output", held.min_output), ("min_stable", held.min_stable), ("availability", held.availability)]
    for (name, level), (next_name, next_level) in pairwise(levels):
        if level > next_level:
            message = f"{name}, {decimal_text(level)} MW, is above {next_name}, {decimal_text(next_level)} MW."
            fix = f"Lower it to {decimal_text(next_level)} or less."
            yield error("availability-order", held.origin.at(name), message, fix)
    fix = "Correct it, or the standing data."
    if (maximum := unit.maximum) and held.availability > maximum[1]:
        message = f"The availability {decimal_text(held.availability)} MW is above {maximum[0]}, {maximum[1]:f} MW."
        yield error("availability-limit", held.origin.at("availability"), message, fix)
    if held.min_output < unit.min_mw:
        message = f"min_output, {decimal_text(held.min_output)} MW, is below MIN_MW, {decimal_text(unit.min_mw)} MW."
        yield error("availability-limit", held.origin.at("min_output"), message, fix)
