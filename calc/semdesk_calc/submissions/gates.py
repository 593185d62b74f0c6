"""Gate closure. A submission is in time strictly before its gate."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from semdesk_calc.market_time import IRISH_TIME, period_of, period_start, trading_day
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import error
from semdesk_calc.submissions.records import Kind, OfferType, Origin, Span, Submission, clock_text
from semdesk_calc.submissions.rulebooks import Rulebook


@dataclass(frozen=True)
class Gate:
    """`closes` is the gate for what is delivered from `delivery`: one period, or a whole trading day.

    `title` follows the words "the gate for".
    """

    closes: datetime
    delivery: datetime
    title: str

    @property
    def day(self) -> date:
        return trading_day(period_of(self.delivery))


def period_gate(start: datetime, rulebook: Rulebook) -> datetime:
    return start.astimezone(UTC) - timedelta(minutes=rulebook.gate_minutes)


def day_gate(day: date, rulebook: Rulebook) -> datetime | None:
    """The gate for a trading day's Complex data and first notification, where the rulebook has one."""
    if rulebook.day_gate is None:
        return None
    return datetime.combine(day - timedelta(days=1), rulebook.day_gate, IRISH_TIME).astimezone(UTC)


def gate_opening(day: date, rulebook: Rulebook) -> datetime | None:
    if rulebook.opens_days is None:
        return None
    return Span.of_trading_day(day - timedelta(days=rulebook.opens_days)).start


def first_open_period(at: datetime, rulebook: Rulebook) -> int:
    return period_of(at.astimezone(UTC) + timedelta(minutes=rulebook.gate_minutes)) + 1


def first_open_day(at: datetime, rulebook: Rulebook) -> date:
    """The first trading day for which everything can still be sent."""
    day = trading_day(first_open_period(at, rulebook) - 1) + timedelta(days=1)
    while (closes := day_gate(day, rulebook)) and closes <= at:
        day += timedelta(days=1)
    return day


def next_gates(at: datetime, rulebook: Rulebook) -> list[Gate]:
    """The next period's gate and the next trading day's, earliest first."""
    start = period_start(first_open_period(at, rulebook))
    gates = [Gate(period_gate(start, rulebook), start, _period_title(start))]
    day = first_open_day(at, rulebook)
    if closes := day_gate(day, rulebook):
        gates.append(Gate(closes, Span.of_trading_day(day).start, _day_title(day)))
    return sorted(gates, key=lambda gate: gate.closes)


def gate_of(submission: Submission, rulebook: Rulebook) -> Gate | None:
    """The first gate that a submission must meet. Standing data has none, nor has a re-declaration that may be late."""
    if submission.kind is Kind.REDECLARATION and rulebook.late_redeclaration:
        return None
    return min((gate for gate, _ in _gates(submission, rulebook)), key=lambda gate: gate.closes, default=None)


def gate_problems(submission: Submission, rulebook: Rulebook, at: datetime) -> Iterator[Problem]:
    gates = list(_gates(submission, rulebook))
    opens = gate_opening(submission.day, rulebook)
    if gates and opens and at < opens:
        message = f"The gate for trading day {submission.day} does not open until {clock_text(opens)} Irish time."
        yield error("gate-not-open", gates[0][1].at("from"), message, "Check the date, or send it once the gate opens.")
    if submission.kind is Kind.REDECLARATION and rulebook.late_redeclaration:
        yield from _past_redeclarations(submission, at)
    elif closed := [(gate, origin) for gate, origin in gates if at >= gate.closes]:
        gate, origin = min(closed, key=lambda pair: pair[0].closes)
        message = (
            f"The gate for {gate.title} closed at {clock_text(gate.closes)} Irish time, "
            f"and the time of sending is {clock_text(at)}."
        )
        yield error("gate-closed", origin.at("from"), message, _late_fix(submission, gate, rulebook, at))


def _gates(submission: Submission, rulebook: Rulebook) -> Iterator[tuple[Gate, Origin]]:
    starts = [
        (offer.when.start, offer.origin, offer.type is OfferType.COMPLEX)
        for offer in submission.offers
        if isinstance(offer.when, Span)
    ]
    starts += [(line.start, line.origin, True) for line in submission.lines[:1]]
    starts += [(held.span.start, held.origin, False) for held in submission.availability]
    for_day = None if submission.change else day_gate(submission.day, rulebook)
    for start, origin, daily in starts:
        first = period_start(period_of(start))
        if daily and for_day and for_day < period_gate(first, rulebook):
            yield Gate(for_day, first, _day_title(submission.day)), origin
        else:
            yield Gate(period_gate(first, rulebook), first, _period_title(first)), origin


def _day_title(day: date) -> str:
    return f"the Complex data and first notification of {day}"


def _period_title(start: datetime) -> str:
    return f"the period from {clock_text(start)}"


def _late_fix(submission: Submission, gate: Gate, rulebook: Rulebook, at: datetime) -> str:
    first_open = period_start(first_open_period(at, rulebook))
    fix = f"The first period still open starts at {clock_text(first_open)}."
    if first_open >= Span.of_trading_day(submission.day).end:
        return f"{fix} Check the date."
    if gate.closes < period_gate(gate.delivery, rulebook):
        return (
            "If this changes what you sent before that gate, name the earlier file or its workspace too, "
            f"or put 'yes' in a column 'change'. {fix}"
        )
    if submission.kind is Kind.AVAILABILITY and rulebook.late_redeclaration:
        return f"{fix} Start there, or give a reason to make this a re-declaration."
    return f"{fix} Start there or later."


def _past_redeclarations(submission: Submission, at: datetime) -> Iterator[Problem]:
    """A re-declaration is taken up to real time, so for the period under way and later ones."""
    current = period_start(period_of(at))
    for held in submission.availability:
        if held.span.start < current:
            message = f"The period from {clock_text(held.span.start)} is over, so it cannot be re-declared."
            yield error("redeclaration-past", held.origin.at("from"), message, f"Start at {clock_text(current)}.")
