"""Warnings for offers that break no rule but look like slips."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import warning
from semdesk_calc.submissions.records import INC, Curve, Offer, OfferType, Span, Step, Submission, decimal_text
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData


def slip_problems(submission: Submission, earlier: Sequence[Submission], rulebook: Rulebook) -> Iterator[Problem]:
    """Compare each curve with the unit's last offer: an earlier file's if there is one, else the one above it."""
    sent = [each.offers for each in reversed(earlier) if each.offers]
    above: dict[tuple[OfferType, str], Curve] = {}
    for offer in submission.offers:
        for curve in offer.curves:
            last = _last_curve(offer, curve.name, sent) or above.get((offer.type, curve.name))
            above[offer.type, curve.name] = curve
            if last:
                yield from _compared(curve, last, rulebook.implausible_ratio)


def _last_curve(offer: Offer, name: str, sent: Sequence[Sequence[Offer]]) -> Curve | None:
    """From the newest file that has such a curve, the one nearest in time of day."""
    for offers in sent:
        if alike := [other for other in offers if other.type is offer.type and other.curve(name)]:
            return min(alike, key=lambda other: abs(_minute_of_day(other) - _minute_of_day(offer))).curve(name)
    return None


def _minute_of_day(offer: Offer) -> int:
    when = offer.when
    return when.start.hour * 60 + when.start.minute if isinstance(when, Span) else when.start_minute


def _compared(curve: Curve, last: Curve, limit: Decimal) -> Iterator[Problem]:
    # Curves of different lengths can only be matched at the top.
    same_length = len(curve.steps) == len(last.steps)
    pairs = zip(curve.steps, last.steps, strict=True) if same_length else [(curve.steps[-1], last.steps[-1])]
    for step, before in pairs:
        yield from _slip(step, "quantity", step.quantity, before.quantity, limit)
        yield from _slip(step, "price", step.price, before.price, limit)


def _slip(step: Step, field: str, now: Decimal, before: Decimal, limit: Decimal) -> Iterator[Problem]:
    if now and before and not 1 / limit < abs(now / before) < limit:
        ratio = abs(now / before)
        size = f"{ratio:.0f} times" if ratio > 1 else f"1/{1 / ratio:.0f} of"
        message = f"The {field} {decimal_text(now)} is about {size} the last offer's {decimal_text(before)}."
        yield warning("implausible", step.origin.at(field), message, "Check the decimal point.")


def short_curve_problems(submission: Submission, known: Sequence[Submission], unit: UnitData) -> Iterator[Problem]:
    """Availability is as last declared for each period, and the unit's maximum where none is."""
    declared = {
        period: held.availability
        for each in known
        if each.day == submission.day
        for held in each.availability
        for period in held.span.periods
    }
    maximum = unit.maximum[1] if unit.maximum else Decimal(0)
    for offer in submission.offers:
        periods = offer.when.periods if isinstance(offer.when, Span) else ()
        available = max((declared.get(period, maximum) for period in periods), default=maximum)
        inc = offer.curve(INC)
        if inc and (top := max(inc.steps, key=lambda step: step.quantity)).quantity < available:
            message = (
                f"The inc curve stops at {decimal_text(top.quantity)} MW, "
                f"short of the unit's availability of {decimal_text(available)} MW."
            )
            yield warning("short-curve", top.origin.at("quantity"), message, "Extend it, or declare less available.")
