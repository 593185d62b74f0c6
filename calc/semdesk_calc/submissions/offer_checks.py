"""The rules for whole offers: their times, curves and costs, and how they stand to each other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from semdesk_calc.market_time import period_start
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.curve_checks import curve_problems
from semdesk_calc.submissions.findings import digit_problems, error, row_text, span_problems
from semdesk_calc.submissions.in_force import Held, Product, products_of
from semdesk_calc.submissions.records import (
    DEC,
    DEMAND,
    DEMAND_UNIT_COSTS,
    GENERATOR_COSTS,
    INC,
    Curve,
    Offer,
    OfferType,
    Span,
    Submission,
    Weekly,
    clock_text,
    decimal_text,
    minute_text,
)
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData


def offer_problems(submission: Submission, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    for offer in submission.offers:
        yield from _time_problems(offer)
        for curve in offer.curves:
            yield from curve_problems(curve, unit, rulebook)
        yield from _pair_problems(offer, rulebook)
        yield from _cost_problems(offer, submission.demand_unit, rulebook)
    yield from _overlap_problems(submission.offers)


def _time_problems(offer: Offer) -> Iterator[Problem]:
    if isinstance(offer.when, Span):
        yield from span_problems(offer.when, offer.origin)
        return
    for field, minute in (("from", offer.when.start_minute), ("to", offer.when.end_minute)):
        if minute % 30:
            message = f"{minute_text(minute)} is not the start of a half-hour."
            yield error("half-hours", offer.origin.at(field), message, "Use a time on the hour or the half-hour.")


def _pair_problems(offer: Offer, rulebook: Rulebook) -> Iterator[Problem]:
    if not offer.curves:
        yield error("curve-missing", offer.origin.at("curve"), f"The offer for {offer.when} has no curve.", "Add one.")
    elif any(curve.name in rulebook.curves for curve in offer.curves):
        for name in rulebook.required_curves:
            if offer.curve(name) is None:
                message = f"The {offer.type.capitalize()} offer for {offer.when} has no {name} curve."
                fix = f"Add 1 to {rulebook.max_steps} {name} rows with the same unit, times and type."
                yield error("curve-missing", offer.origin.at("curve"), message, fix)
    inc, dec = offer.curve(INC), offer.curve(DEC)
    if rulebook.inc_not_below_dec and inc and dec and _in_order(inc) and _in_order(dec):
        yield from _crossing_problems(inc, dec)


def _in_order(curve: Curve) -> bool:
    return all(low.quantity < high.quantity and low.price <= high.price for low, high in pairwise(curve.steps))


def _crossing_problems(inc: Curve, dec: Curve) -> Iterator[Problem]:
    reported = None
    for megawatts in sorted({step.quantity for step in (*inc.steps, *dec.steps)}):
        up, down = inc.step_at(megawatts), dec.step_at(megawatts)
        if up and down and up.price < down.price and down is not reported:
            reported = down
            message = (
                f"At {decimal_text(megawatts)} MW the dec price {decimal_text(down.price)} is above "
                f"the inc price {decimal_text(up.price)} ({row_text(up.origin)})."
            )
            fix = "Lower the dec price or raise the inc price. This rule is unconfirmed: see inc_not_below_dec."
            yield error("inc-below-dec", down.origin.at("price"), message, fix)


def _cost_problems(offer: Offer, demand_unit: bool, rulebook: Rulebook) -> Iterator[Problem]:
    first = offer.costs[0].origin.at(offer.costs[0].name) if offer.costs else offer.origin.at("type")
    if not rulebook.complex_offers and (offer.costs or offer.type is OfferType.COMPLEX):
        message = f"Offers under the {rulebook.name} rulebook are for energy only: none is Complex or has costs."
        yield error("costs-not-allowed", first, message, "Clear the costs and build them into the prices.")
    elif offer.type is OfferType.COMPLEX:
        yield from _complex_cost_problems(offer, demand_unit, rulebook)
    elif offer.costs:
        yield error("simple-costs", first, "A Simple offer has curves only.", "Clear the costs, or make it Complex.")


def _complex_cost_problems(offer: Offer, demand_unit: bool, rulebook: Rulebook) -> Iterator[Problem]:
    wanted, holder = (DEMAND_UNIT_COSTS, "demand unit") if demand_unit else (GENERATOR_COSTS, "generator")
    given = {cost.name for cost in offer.costs}
    if missing := [name for name in wanted if name not in given]:
        message = f"The Complex offer of a {holder} needs {', '.join(missing)}."
        fix = "Give each in the offer's first row. Write 0 where there is no cost."
        yield error("cost-missing", offer.origin.at(missing[0]), message, fix)
    for cost in offer.costs:
        place = cost.origin.at(cost.name)
        if cost.name not in wanted:
            fix = "Clear the cell, or correct the unit's TYPE in the standing data."
            yield error("cost-kind", place, f"A {holder} has no {cost.name}.", fix)
        elif cost.value < 0:
            yield error("cost-negative", place, f"{cost.name} is {decimal_text(cost.value)}.", "Give 0 or more.")
        yield from digit_problems(cost.value, rulebook.price_places, cost.origin, cost.name)


def _overlap_problems(offers: Sequence[Offer]) -> Iterator[Problem]:
    taken: dict[tuple[Product, int], Offer] = {}
    for offer in offers:
        halves = offer.when.slots if isinstance(offer.when, Weekly) else offer.when.periods
        holders = [taken.setdefault((product, half), offer) for product in products_of(offer) for half in halves]
        if other := next((holder for holder in holders if holder is not offer), None):
            row = row_text(other.origin, offer.origin)
            message = f"The offer for {offer.when} overlaps the one for {other.when} ({row})."
            yield error("offer-overlap", offer.origin.at("from"), message, "Let one end where the other starts.")


def storage_problems(submission: Submission, by_product: dict[Product, dict[int, Held]]) -> Iterator[Problem]:
    """CER/03/230 Appendix D: a unit must never be cleared to pump and to generate at once."""
    selling, buying = (by_product.get(Product(OfferType.SIMPLE, name), {}) for name in (INC, DEMAND))
    seen = set()
    for period in sorted(selling.keys() & buying.keys()):
        (seller, sale), (buyer, purchase) = selling[period], buying[period]
        inc, demand = sale.curve(INC), purchase.curve(DEMAND)
        ours = seller is submission or buyer is submission
        if not (ours and inc and demand) or (id(sale), id(purchase)) in seen:
            continue
        seen.add((id(sale), id(purchase)))
        cheapest = min(inc.steps, key=lambda step: step.price)
        dearest = max(demand.steps, key=lambda step: step.price)
        if dearest.price >= cheapest.price:
            message = (
                f"From {clock_text(period_start(period))} the highest demand price, {decimal_text(dearest.price)}, "
                f"is not below the lowest generation price, {decimal_text(cheapest.price)}."
            )
            place = (dearest if buyer is submission else cheapest).origin.at("price")
            yield error("storage-prices", place, message, "Lower the demand price or raise the generation price.")
