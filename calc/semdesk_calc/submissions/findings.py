"""The wording that every check of a submission shares."""

from collections.abc import Iterator
from decimal import Decimal

from semdesk_calc.market_time import PERIOD_SECONDS
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_calc.submissions.records import Origin, Span, clock_text, decimal_text

_TOO_LARGE = Decimal(10**9)


def error(rule: str, place: Place, message: str, fix: str) -> Problem:
    return Problem(Severity.ERROR, message, place, fix, rule)


def warning(rule: str, place: Place, message: str, fix: str) -> Problem:
    return Problem(Severity.WARNING, message, place, fix, rule)


def row_text(origin: Origin, seen_from: Origin | None = None) -> str:
    """Another row, as a message refers to it: with its file if that is another one too."""
    if seen_from and (seen_from.file, seen_from.sheet) != (origin.file, origin.sheet):
        return str(origin.at())
    return f"{'row' if origin.sheet else 'line'} {origin.line}" if origin.line else "another row"


def digit_problems(number: Decimal, places: int, origin: Origin, field: str, title: str = "") -> list[Problem]:
    """Too many decimal places is an error: rounding would send a figure that nobody chose."""
    if abs(number) >= _TOO_LARGE:
        message = f"The {title or field} {number:.3g} is too large to be meant."
        return [error("number-size", origin.at(field), message, "Check the number and its unit.")]
    if number == round(number, places):
        return []
    message = f"The {title or field} {decimal_text(number)} has more than {places} decimal places."
    fix = f"Round it yourself, for example to {decimal_text(round(number, places))}."
    return [error("decimal-places", origin.at(field), message, fix)]


def span_problems(span: Span, origin: Origin) -> Iterator[Problem]:
    for field, moment in (("from", span.start), ("to", span.end)):
        if moment.timestamp() % PERIOD_SECONDS:
            message = f"{clock_text(moment)} is not the start of a half-hour."
            yield error("half-hours", origin.at(field), message, "Use a time on the hour or the half-hour.")
    if span.end <= span.start:
        yield time_order_error(span, origin)


def time_order_error(span: Span, origin: Origin) -> Problem:
    message = f"The end, {clock_text(span.end)}, is not after the start, {clock_text(span.start)}."
    return error("time-order", origin.at("to"), message, "Give the time at which it ends, not its last period.")
