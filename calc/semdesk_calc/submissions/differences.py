"""What changed between two versions of a submission."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from semdesk_calc.market_time import period_start
from semdesk_calc.submissions.in_force import Product, products_of
from semdesk_calc.submissions.profile import period_quantities
from semdesk_calc.submissions.records import (
    WEEKDAYS,
    Kind,
    Offer,
    Span,
    Submission,
    Weekly,
    decimal_of,
    decimal_text,
    minute_text,
)
from semdesk_calc.submissions.technical import MOST_VALUES

_Values = dict[str, dict[str, str]]
"""What one half-hour holds: for each part that can be replaced alone, its items' values."""


@dataclass(frozen=True)
class Change:
    """`before` is blank for what was added, and `after` for what was removed."""

    when: str
    item: str
    before: str
    after: str


def changes_between(before: Submission, after: Submission) -> list[Change]:
    """Only where `after` says something: it leaves the rest in force. Two days are matched half-hour by half-hour."""
    old, new = _by_half_hour(before), _by_half_hour(after)
    dated = after.kind not in (Kind.STANDING_OFFER, Kind.TECHNICAL)
    shift = _first_period(after) - _first_period(before) if dated else 0
    differing = [(half, _differences(old.get(half - shift, {}), new[half])) for half in sorted(new)]
    changes = []
    for (_, found), run in groupby(enumerate(differing), lambda item: (item[1][0] - item[0], item[1][1])):
        halves = [half for _, (half, _) in run]
        changes += [Change(_when(after.kind, halves[0], halves[-1] + 1), *difference) for difference in found]
    return changes


def _first_period(submission: Submission) -> int:
    return Span.of_trading_day(submission.day).periods.start


def _differences(old: _Values, new: _Values) -> list[tuple[str, str, str]]:
    found = []
    for part, after in new.items():
        before = old.get(part, {})
        pairs = ((item, before.get(item, ""), after.get(item, "")) for item in {**after, **before})
        found += [pair for pair in pairs if pair[1] != pair[2]]
    return found


def _when(kind: Kind, first: int, stop: int) -> str:
    if kind is Kind.STANDING_OFFER:
        return " to ".join(f"{WEEKDAYS[half // 48 % 7]} {minute_text(half % 48 * 30)}" for half in (first, stop))
    return "" if kind is Kind.TECHNICAL else str(Span(period_start(first), period_start(stop)))


def _by_half_hour(submission: Submission) -> dict[int, _Values]:
    held: dict[int, _Values] = {}
    for offer in submission.offers:
        values = {str(product): dict(_offer_items(offer, product)) for product in sorted(products_of(offer))}
        for half in offer.when.slots if isinstance(offer.when, Weekly) else offer.when.periods:
            held.setdefault(half, {}).update(values)
    for item in submission.availability:
        levels = {name: decimal_text(getattr(item, name)) for name in ("availability", "min_stable", "min_output")}
        held.update({period: {"": levels | {"reason": item.reason}} for period in item.span.periods})
    if submission.lines:
        for period, (energy, tested) in period_quantities(submission.lines, submission.notified).items():
            notified = decimal_text(decimal_of(round(energy, 6)))
            held[period] = {"": {"notified MWh": notified, "under test": "yes" if tested else "no"}}
    for value in submission.technical:
        name = value.name if MOST_VALUES[value.name] == 1 else f"{value.name} {value.order}"
        text = value.value if isinstance(value.value, str) else decimal_text(value.value)
        held.setdefault(0, {"": {}})[""][name] = text
    return held


def _offer_items(offer: Offer, product: Product) -> Iterator[tuple[str, str]]:
    type = offer.type.capitalize()
    for curve in product.curves_in(offer):
        for number, step in enumerate(curve.steps, 1):
            yield f"{type} {curve.name} step {number} quantity", decimal_text(step.quantity)
            yield f"{type} {curve.name} step {number} price", decimal_text(step.price)
        yield from ((f"{curve.name} {detail.name}", decimal_text(detail.value)) for detail in curve.details)
    yield from ((f"{type} {cost.name}", decimal_text(cost.value)) for cost in offer.costs)
