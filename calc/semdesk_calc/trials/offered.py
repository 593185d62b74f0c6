"""From `mae` submissions to what each unit offers in each half-hour."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from semdesk_calc.market_time import trading_day
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.in_force import in_order_of_sending, offers_by_period
from semdesk_calc.submissions.offer_checks import offer_problems, storage_problems
from semdesk_calc.submissions.records import DEMAND, INC, RESERVES, Curve, Submission, values_of
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData
from semdesk_calc.trials.dispatch_case import ReserveOffer, Steps, UnitOffer


def unit_offers(
    submissions: Sequence[Submission], periods: Collection[int], rulebook: Rulebook
) -> dict[int, UnitOffer]:
    """One unit's offers in force, with its generation cut off at any availability that it has declared."""
    curves: dict[int, dict[str, Curve]] = {}
    for day in {trading_day(period) for period in periods}:
        for product, held in offers_by_period(submissions, day, rulebook).items():
            for period, (_, offer) in held.items():
                if period in periods and (curve := offer.curve(product.curve)):
                    curves.setdefault(period, {})[curve.name] = curve
    available = {
        period: float(declared.availability)
        for submission in in_order_of_sending(submissions)
        for declared in submission.availability
        for period in declared.span.periods
    }
    # Most offers stand for many half-hours, which can then share one record.
    made: dict[tuple[float, ...], UnitOffer] = {}
    offers = {}
    for period, by_name in curves.items():
        key = (available.get(period, math.inf), *map(id, by_name.values()))
        offers[period] = made[key] = made.get(key) or _unit_offer(by_name, key[0])
    return offers


def trial_offer_problems(
    submissions: Sequence[Submission], periods: Collection[int], rulebook: Rulebook
) -> Iterator[Problem]:
    """One unit's breaches of the rulebook. A trial sends nothing, so it has no gate and needs no standing data."""
    for submission in submissions:
        yield from offer_problems(submission, UnitData(submission.unit), rulebook)
    found: list[Problem] = []
    for day in sorted({trading_day(period) for period in periods}):
        by_product = offers_by_period(submissions, day, rulebook)
        found += (problem for submission in submissions for problem in storage_problems(submission, by_product))
    yield from {problem.place: problem for problem in reversed(found)}.values()


def marked_up(offer: UnitOffer, markup: float, voll: float) -> UnitOffer:
    """Every energy price moved by the same amount, which keeps storage's two curves apart."""

    def moved(steps: Steps) -> Steps:
        return [(mw, min(max(price + markup, -voll), voll)) for mw, price in steps]

    return replace(offer, generation=moved(offer.generation), demand=moved(offer.demand))


def _unit_offer(curves: Mapping[str, Curve], available: float) -> UnitOffer:
    generation = [(min(mw, available), price) for mw, price in _steps(curves.get(INC))]
    reserves = {name.removeprefix("reserve_"): _reserve(curves[name]) for name in RESERVES if name in curves}
    return UnitOffer(generation, _steps(curves.get(DEMAND)), reserves)


def _reserve(curve: Curve) -> ReserveOffer:
    details = {name: float(value) for name, value in values_of(curve.details).items()}
    from_mw = max(details["min_energy_mw"], details["range_min_mw"])
    return ReserveOffer(
        _steps(curve), from_mw, *(details[name] for name in ("range_max_mw", "response_ratio", "response_seconds"))
    )


def _steps(curve: Curve | None) -> Steps:
    return [(float(step.quantity), float(step.price)) for step in curve.steps] if curve else []
