"""Making drafts out of other drafts, and out of what was sent before."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.submissions.in_force import in_force, in_order_of_sending
from semdesk_calc.submissions.profile import overlaid
from semdesk_calc.submissions.records import Availability, Kind, Line, Offer, Span, Submission
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData


def merged(drafts: Iterable[Submission]) -> list[Submission]:
    """One draft for each kind, unit and day, with lines and availability in order of time."""
    groups: dict[tuple[Kind, str, date], list[Submission]] = defaultdict(list)
    for draft in drafts:
        groups[draft.kind, draft.unit, draft.day].append(draft)
    return [
        replace(
            group[0],
            offers=tuple(offer for draft in group for offer in draft.offers),
            lines=tuple(sorted((line for draft in group for line in draft.lines), key=lambda line: line.start)),
            availability=tuple(
                sorted((held for draft in group for held in draft.availability), key=lambda held: held.span.start)
            ),
            change=any(draft.change for draft in group),
        )
        for group in groups.values()
    ]


def offers_in_force(sent: Sequence[Submission], day: date, rulebook: Rulebook) -> list[Offer]:
    """One unit's offers as they stand for a trading day, each cut to the periods in which it holds."""
    runs = in_force(sent, day, rulebook)
    return [replace(run.offer, when=run.span, curves=run.product.curves_in(run.offer)) for run in runs if run.offer]


def standing_offers(sent: Sequence[Submission]) -> tuple[Offer, ...]:
    """The unit's latest standing offers."""
    standing = [each for each in in_order_of_sending(sent) if each.kind is Kind.STANDING_OFFER]
    return standing[-1].offers if standing else ()


def lines_in_force(sent: Sequence[Submission], day: date) -> list[Line]:
    return overlaid([line for each in in_order_of_sending(sent) if each.day == day for line in each.lines])


def availability_in_force(sent: Sequence[Submission], day: date) -> list[Availability]:
    held: list[Availability] = []
    for later in (item for each in in_order_of_sending(sent) if each.day == day for item in each.availability):
        held = [*(part for earlier in held for part in _outside(earlier, later.span)), later]
    return sorted(held, key=lambda item: item.span.start)


def _outside(held: Availability, span: Span) -> Iterator[Availability]:
    start, end = held.span.start, held.span.end
    for part in (Span(start, min(end, span.start)), Span(max(start, span.end), end)):
        if part.start < part.end:
            yield replace(held, span=part)


def moved(draft: Submission, day: date) -> Submission:
    """The same Irish clock times on another trading day. What lies in an hour that the day lacks is dropped."""
    days = (day - draft.day).days
    if not days:
        return draft

    def later(span: Span) -> Span:
        return Span(_moved(span.start, days), _moved(span.end, days))

    offers = [(offer, later(offer.when)) for offer in draft.offers if isinstance(offer.when, Span)]
    lines = [(line, later(Span(line.start, line.end))) for line in draft.lines]
    declared = [(held, later(held.span)) for held in draft.availability]
    return replace(
        draft,
        day=day,
        offers=tuple(replace(offer, when=span) for offer, span in offers if span.start < span.end),
        lines=tuple(replace(line, start=span.start, end=span.end) for line, span in lines if span.start < span.end),
        availability=tuple(replace(held, span=span, reason="") for held, span in declared if span.start < span.end),
    )


def _moved(moment: datetime, days: int) -> datetime:
    """A time in an hour that only one of the two days has closes up to 02:00, so that spans still meet."""
    local = moment.astimezone(IRISH_TIME)
    clock = local + timedelta(days=days)
    skipped = clock.astimezone(UTC).astimezone(IRISH_TIME).hour != clock.hour
    return (clock.replace(hour=2, minute=0) if skipped or local.fold else clock).astimezone(UTC)


def full_availability(unit: UnitData, day: date) -> list[Availability]:
    """A whole day at the unit's own limits, where it has them."""
    if unit.maximum is None:
        return []
    stable = unit.number("MIN_STABLE_MW") or max(unit.min_mw, Decimal(0))
    return [Availability(Span.of_trading_day(day), unit.maximum[1], stable, unit.min_mw)]
