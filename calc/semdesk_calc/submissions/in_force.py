"""Which offer is in force in each period: the latest re-offer, else the latest standing offer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import groupby

from semdesk_calc.market_time import period_start, trading_day_periods
from semdesk_calc.problems import Place, Problem
from semdesk_calc.submissions.findings import warning
from semdesk_calc.submissions.gates import day_gate, first_open_period
from semdesk_calc.submissions.records import (
    DEC,
    INC,
    WEEK_SLOTS,
    WEEKDAYS,
    Curve,
    Kind,
    Offer,
    OfferType,
    Span,
    Submission,
    Weekly,
    minute_text,
)
from semdesk_calc.submissions.rulebooks import Rulebook

_NOT_SENT = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True, order=True)
class Product:
    """What one offer can replace in another. A `dec` curve goes with its `inc` curve."""

    type: OfferType
    curve: str

    def curves_in(self, offer: Offer) -> tuple[Curve, ...]:
        return tuple(curve for curve in offer.curves if (INC if curve.name == DEC else curve.name) == self.curve)

    def __str__(self) -> str:
        return self.type.capitalize() if self.curve == INC else self.curve


@dataclass(frozen=True)
class InForce:
    """A run of periods under one offer, or under none."""

    product: Product
    span: Span
    submission: Submission | None
    offer: Offer | None

    @property
    def source(self) -> str:
        if self.submission is None:
            return "none"
        return "standing" if self.submission.kind is Kind.STANDING_OFFER else "re-offer"


Held = tuple[Submission, Offer]


def products_of(offer: Offer) -> set[Product]:
    return {Product(offer.type, INC if curve.name == DEC else curve.name) for curve in offer.curves}


def in_order_of_sending(submissions: Iterable[Submission]) -> list[Submission]:
    """Drafts come last."""
    return sorted(submissions, key=lambda submission: submission.sent_at or _NOT_SENT)


def offers_by_period(
    submissions: Sequence[Submission], day: date, rulebook: Rulebook
) -> dict[Product, dict[int, Held]]:
    """For one unit's submissions and a trading day. Each product that the unit ever offered is listed."""
    periods = trading_day_periods(day)
    found: dict[Product, dict[int, Held]] = {}
    for submission in sorted(in_order_of_sending(submissions), key=lambda each: each.kind is not Kind.STANDING_OFFER):
        for offer in submission.offers:
            covered = _periods_covered(submission, offer, periods, day, rulebook)
            for product in products_of(offer):
                found.setdefault(product, {}).update(dict.fromkeys(covered, (submission, offer)))
    return found


def _periods_covered(submission: Submission, offer: Offer, periods: range, day: date, rulebook: Rulebook) -> list[int]:
    if isinstance(offer.when, Span):
        return [period for period in offer.when.periods if period in periods] if submission.day == day else []
    # A standing offer reaches only what was still open when it was sent.
    sent = submission.sent_at
    closes = day_gate(day, rulebook) if offer.type is OfferType.COMPLEX else None
    if sent and closes and sent >= closes:
        return []
    first = first_open_period(sent, rulebook) if sent else periods.start
    return [period for period in periods if period >= first and offer.when.covers(period)]


def in_force(submissions: Sequence[Submission], day: date, rulebook: Rulebook) -> list[InForce]:
    """One unit's trading day, product by product, as runs of periods."""
    return runs_of(offers_by_period(submissions, day, rulebook) or {Product(OfferType.SIMPLE, INC): {}}, day)


def runs_of(by_product: dict[Product, dict[int, Held]], day: date, first_period: int = 0) -> list[InForce]:
    periods = [period for period in trading_day_periods(day) if period >= first_period]
    return [run for product in sorted(by_product) for run in _runs(product, by_product[product], periods)]


def _runs(product: Product, held: dict[int, Held], periods: Sequence[int]) -> Iterator[InForce]:
    for _, group in groupby(periods, lambda period: id(held[period][1]) if period in held else None):
        run = list(group)
        submission, offer = held.get(run[0], (None, None))
        yield InForce(product, Span(period_start(run[0]), period_start(run[-1] + 1)), submission, offer)


def coverage_problems(
    unit: str, runs: Sequence[InForce], rulebook: Rulebook, at: datetime, place: Place
) -> Iterator[Problem]:
    """Warn of periods with no offer, and of old defaults that are still relied on."""
    for product, group in groupby(runs, lambda run: run.product):
        if bare := [str(run.span) for run in group if run.offer is None]:
            spans = ", ".join(bare[:3]) + (f" and {len(bare) - 3} more spans" if len(bare) > 3 else "")
            message = f"{unit} has no {product} offer in force from {spans}."
            yield warning("uncovered", place, message, "Offer for those periods, or build a standing offer.")
    # A day in the past is judged by the age of its defaults then.
    at = min(at, max((run.span.end for run in runs), default=at))
    sent = {run.submission.sent_at for run in runs if run.submission and run.source == "standing"}
    for moment in sorted(moment for moment in sent if moment and at - moment > timedelta(days=rulebook.stale_days)):
        message = f"{unit} relies on a standing offer of {moment:%Y-%m-%d}, which is {(at - moment).days} days old."
        yield warning("stale-standing", place, message, "Check its prices and build it again.")


def week_coverage_problems(submission: Submission, known: Sequence[Submission]) -> Iterator[Problem]:
    """Warn where a standing offer, with those before it, leaves part of the week with no default."""
    weekly = [(offer, offer.when.slots) for each in known for offer in each.offers if isinstance(offer.when, Weekly)]
    for product in sorted({product for offer in submission.offers for product in products_of(offer)}):
        bare = set(range(WEEK_SLOTS)).difference(*(slots for offer, slots in weekly if product in products_of(offer)))
        if bare:
            day, half = divmod(min(bare), 48)
            message = (
                f"{submission.unit} has no standing {product} offer for {len(bare)} half-hours of the week, "
                f"the first on {WEEKDAYS[day]} at {minute_text(half * 30)}."
            )
            yield warning("uncovered", submission.origin.at("days"), message, "Add rows for those days and times.")
