"""The rules for one curve: its steps, quantities and prices."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import digit_problems, error, row_text, warning
from semdesk_calc.submissions.records import DEMAND, RESERVE_DETAILS, RESERVES, Curve, decimal_text, values_of
from semdesk_calc.submissions.rulebooks import RULEBOOKS, Rulebook
from semdesk_calc.submissions.units import UnitData


def curve_problems(curve: Curve, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    if curve.name not in rulebook.curves:
        other = next(book.name for book in RULEBOOKS.values() if curve.name in book.curves)
        message = f"The {rulebook.name} rulebook has no {curve.name} curve."
        fix = f"Use one of {', '.join(rulebook.curves)}, or choose the {other} rulebook."
        yield error("curve-kind", curve.origin.at("curve"), message, fix)
        return
    if len(curve.steps) > rulebook.max_steps:
        message = f"The {curve.name} curve has {len(curve.steps)} steps, and at most {rulebook.max_steps} are allowed."
        place = curve.steps[rulebook.max_steps].origin.at("quantity")
        yield error("step-count", place, message, "Merge or remove steps.")
    for step in curve.steps:
        yield from digit_problems(step.quantity, rulebook.quantity_places, step.origin, "quantity")
        yield from digit_problems(step.price, rulebook.price_places, step.origin, "price")
    yield from _order_problems(curve, rulebook)
    yield from _quantity_problems(curve, unit, rulebook)
    yield from _price_problems(curve, rulebook)
    yield from _reserve_problems(curve, unit, rulebook)


def highest_quantity(curve: str, unit: UnitData) -> tuple[str, Decimal] | None:
    """The most that a curve may offer, and the standing figure that says so."""
    own = unit.first_held("MAX_DEMAND_MW" if curve == DEMAND else "MAX_RESERVE_MW" if curve in RESERVES else "MAX_MW")
    if own is None and curve == DEMAND and unit.get("MIN_MW") and unit.min_mw < 0:
        return "-MIN_MW", -unit.min_mw
    return own or unit.maximum


def _order_problems(curve: Curve, rulebook: Rulebook) -> Iterator[Problem]:
    direction, verb = (-1, "fall") if curve.name == DEMAND else (1, "rise")
    for before, step in pairwise(curve.steps):
        if step.quantity <= before.quantity:
            message = (
                f"The quantity {decimal_text(step.quantity)} MW is not above the step before "
                f"({decimal_text(before.quantity)} MW, {row_text(before.origin)})."
            )
            fix = "List the steps from the lowest up, each with the total MW reached, not the size of the step."
            yield error("quantity-order", step.origin.at("quantity"), message, fix)
        change = (step.price - before.price) * direction
        if change < 0 or (change == 0 and not rulebook.equal_prices):
            message = (
                f"The price {decimal_text(step.price)} follows {decimal_text(before.price)} "
                f"({row_text(before.origin)}), but {curve.name} prices must {verb}"
                f"{' or stay level' if rulebook.equal_prices else ''} from step to step."
            )
            fix = f"Make it {'higher' if direction > 0 else 'lower'}, or merge the two steps."
            yield error("price-order", step.origin.at("price"), message, fix)


def _quantity_problems(curve: Curve, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    lowest = Decimal(0) if rulebook.cumulative else unit.min_mw
    highest = highest_quantity(curve.name, unit)
    for step in curve.steps:
        if step.quantity < lowest:
            limit = "0 MW" if rulebook.cumulative else f"MIN_MW, {decimal_text(lowest)} MW"
            message = f"The quantity {decimal_text(step.quantity)} MW is below {limit}."
            fix = "Raise it, or correct MIN_MW in the standing data."
            fix = "Quantities count up from 0. Offer consumption as a demand curve." if rulebook.cumulative else fix
            yield error("quantity-min", step.origin.at("quantity"), message, fix)
        elif highest and step.quantity > highest[1]:
            name, most = highest[0], decimal_text(highest[1])
            message = f"The quantity {decimal_text(step.quantity)} MW is above {name}, {most} MW."
            fix = f"Lower it to {most} or less, or correct the standing data."
            yield error("quantity-max", step.origin.at("quantity"), message, fix)


def _price_problems(curve: Curve, rulebook: Rulebook) -> Iterator[Problem]:
    floor, cap = rulebook.price_limits
    for step in curve.steps:
        if floor is not None and step.price < floor:
            message = f"The price {decimal_text(step.price)} is below the floor of {decimal_text(floor)}."
            yield error("price-floor", step.origin.at("price"), message, f"Raise it to {decimal_text(floor)} or more.")
        elif cap is not None and step.price > cap:
            message = f"The price {decimal_text(step.price)} is above the cap of {decimal_text(cap)}."
            yield error("price-cap", step.origin.at("price"), message, f"Lower it to {decimal_text(cap)} or less.")
        elif cap is None and step.price > rulebook.price_warning:
            message = (
                f"The price {decimal_text(step.price)} is above {decimal_text(rulebook.price_warning)}, "
                "and no price cap is set."
            )
            fix = "Check it against the market's cap, and give that as the setting price_cap."
            yield warning("price-high", step.origin.at("price"), message, fix)


def _reserve_problems(curve: Curve, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    if curve.name not in RESERVES:
        for detail in curve.details:
            message = f"{detail.name} belongs to a reserve curve, and this curve is {curve.name}."
            yield error("reserve-details", detail.origin.at(detail.name), message, "Clear the cell.")
        return
    values = values_of(curve.details)
    if missing := [name for name in RESERVE_DETAILS if name not in values]:
        message = f"The {curve.name} curve lacks {', '.join(missing)}."
        yield error("reserve-details", curve.origin.at(missing[0]), message, "Give each in the curve's first row.")
    for detail in curve.details:
        yield from digit_problems(detail.value, rulebook.quantity_places, detail.origin, detail.name)
        if fault := _reserve_fault(detail.name, values, unit):
            message = f"{detail.name} is {decimal_text(detail.value)}, but it must be {fault}."
            yield error("reserve-range", detail.origin.at(detail.name), message, "Correct the value.")


def _reserve_fault(name: str, values: dict[str, Decimal], unit: UnitData) -> str:
    value, top = values[name], values.get("range_max_mw")
    if name.startswith("response"):
        return "above 0" if value <= 0 else ""
    if value < 0:
        return "0 or more"
    if name != "range_max_mw":
        return f"no more than range_max_mw, {decimal_text(top)}" if top is not None and value > top else ""
    maximum = unit.maximum
    return f"no more than {maximum[0]}, {decimal_text(maximum[1])}" if maximum and value > maximum[1] else ""
