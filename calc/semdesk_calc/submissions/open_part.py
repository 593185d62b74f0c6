"""The part of a submission whose gate has not closed."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from semdesk_calc.market_time import period_start
from semdesk_calc.submissions.gates import first_open_period, gate_of
from semdesk_calc.submissions.profile import overlaid
from semdesk_calc.submissions.records import Kind, Line, Span, Submission
from semdesk_calc.submissions.rulebooks import Rulebook


def open_part(submission: Submission, rulebook: Rulebook, at: datetime) -> Submission:
    """It starts at the first open period. Whatever needed the day's own gate goes whole once that has closed."""
    if submission.kind is Kind.REDECLARATION and rulebook.late_redeclaration:
        return submission
    first = period_start(first_open_period(at, rulebook))

    def in_time(part: Submission) -> bool:
        gate = gate_of(part, rulebook)
        return gate is None or at < gate.closes

    def cut(span: Span) -> Span:
        return Span(max(span.start, first), span.end)

    offers = [
        replace(offer, when=cut(offer.when))
        for offer in submission.offers
        if isinstance(offer.when, Span) and offer.when.end > first
    ]
    lines = submission.lines
    if lines and lines[0].start < first:
        closed = Line(lines[0].start, first, Decimal(0), Decimal(0))
        lines = tuple(overlaid([*lines, closed])[1:])
    return replace(
        submission,
        offers=tuple(offer for offer in offers if in_time(replace(submission, offers=(offer,)))),
        lines=lines if in_time(replace(submission, offers=(), lines=lines)) else (),
        availability=tuple(
            replace(held, span=cut(held.span)) for held in submission.availability if held.span.end > first
        ),
    )
