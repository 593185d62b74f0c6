"""The front door of the checks: drafts in, submissions and every problem out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from semdesk_calc.problems import Place, Problem, Severity
from semdesk_calc.submissions.curve_checks import highest_quantity
from semdesk_calc.submissions.findings import error, warning
from semdesk_calc.submissions.gates import day_gate, first_open_day, first_open_period, gate_problems
from semdesk_calc.submissions.in_force import (
    coverage_problems,
    in_order_of_sending,
    offers_by_period,
    runs_of,
    week_coverage_problems,
)
from semdesk_calc.submissions.notification_checks import availability_problems, notification_problems
from semdesk_calc.submissions.offer_checks import offer_problems, storage_problems
from semdesk_calc.submissions.plausibility import short_curve_problems, slip_problems
from semdesk_calc.submissions.profile import lines_around
from semdesk_calc.submissions.records import Kind, OfferType, Span, Submission, clock_text
from semdesk_calc.submissions.rulebooks import RULEBOOKS, Rulebook
from semdesk_calc.submissions.settlement import unsettled_cost_problems
from semdesk_calc.submissions.technical import technical_problems
from semdesk_calc.submissions.units import StandingData, UnitData

LONGEST_PARTICIPANT, LONGEST_UNIT = 12, 32
_TIME_RULES = ("half-hours", "whole-minutes", "time-order", "offer-overlap", "notification-gap", "notification-overlap")
_GATE_RULES = ("gate-closed", "gate-not-open")
_ABSENCE_RULES = (
    *("participant-missing", "limit-missing", "limit-unchecked", "curve-missing", "cost-missing", "reserve-details"),
    *("notification-gap", "notification-cover", "update-join", "uncovered", "short-curve", "implausible"),
    *("technical-missing", "technical-incomplete", "technical-count", "technical-pairs", "inc-below-dec"),
    "standing-costs",
)


def prepare(
    drafts: Iterable[Submission],
    standing: StandingData,
    history: Iterable[Submission],
    rulebook: Rulebook,
    at: datetime,
) -> tuple[list[Submission], list[Problem]]:
    """Complete the drafts as if sent `at`, and check them against each other and against what was sent by then."""
    at = at.astimezone(UTC)
    earlier: dict[str, list[Submission]] = defaultdict(list)
    for sent in in_order_of_sending(history):
        if sent.sent_at and sent.sent_at <= at and sent.rulebook == rulebook.name:
            earlier[sent.unit].append(sent)
    by_unit: dict[str, list[Submission]] = defaultdict(list)
    for draft in drafts:
        by_unit[draft.unit].append(_completed(draft, standing, earlier[draft.unit], rulebook, at))
    problems: list[Problem] = []
    for name, batch in by_unit.items():
        for submission in batch:
            unit = standing.of(name, submission.day)
            problems += _standing_problems(submission, unit)
            problems += _content_problems(submission, unit, rulebook)
            if submission.offers:
                problems += _context_problems(submission, unit, earlier[name], batch, rulebook, at)
    submissions = [submission for batch in by_unit.values() for submission in batch]
    return submissions, [*_distinct(problems), *_unchecked_note(submissions, standing)]


def _distinct(problems: Iterable[Problem]) -> Iterable[Problem]:
    """A row that runs for weeks can miss a gate on each of its days, and has one cell to fix."""
    found: dict[object, Problem] = {}
    for problem in problems:
        one_cell = problem.rule in _GATE_RULES and problem.place.line
        found.setdefault((problem.rule, problem.place) if one_cell else problem, problem)
    return found.values()


def without_absences(problems: Iterable[Problem]) -> list[Problem]:
    """For drafts with rows that could not be read: what seems to be lacking may stand in one of those."""
    return [problem for problem in problems if problem.rule not in _ABSENCE_RULES]


def time_errors(submission: Submission) -> list[Problem]:
    """Faults that leave it unclear what holds when, under any rulebook."""
    if outside := list(_day_problems(submission)):
        return outside
    found = _content_problems(submission, UnitData(submission.unit), RULEBOOKS[submission.rulebook])
    return [problem for problem in found if problem.rule in _TIME_RULES]


def _unchecked_note(submissions: Sequence[Submission], standing: StandingData) -> Iterator[Problem]:
    levels = [each for each in submissions if each.lines or each.availability]
    if bare := sorted({each.unit for each in levels if standing.of(each.unit, each.day).maximum is None}):
        units = ", ".join(bare[:3]) + (f" and {len(bare) - 3} more units" if len(bare) > 3 else "")
        message = f"The standing data gives no MAX_MW for {units}, so levels are not checked against it."
        yield Problem(Severity.NOTE, message, fix="Add it to the standing table.", rule="limit-unchecked")


def _completed(
    draft: Submission, standing: StandingData, earlier: Sequence[Submission], rulebook: Rulebook, at: datetime
) -> Submission:
    day = first_open_day(at, rulebook) if draft.kind is Kind.STANDING_OFFER else draft.day
    unit = standing.of(draft.unit, day)
    # Building the same thing twice at one time must give the same file, not a change to itself.
    same_day = [
        sent
        for sent in earlier
        if (sent.kind, sent.day) == (draft.kind, day)
        and (sent.sent_at, sent.offers, sent.lines) != (at, draft.offers, draft.lines)
    ]
    notified = [line for sent in same_day for line in sent.lines]
    defaults = [sent for sent in earlier if sent.kind is Kind.STANDING_OFFER]
    complex_again = (
        draft.kind is Kind.OFFER
        and _has_complex(draft)
        and (any(map(_has_complex, same_day)) or _gave_complex_data(defaults, day, rulebook, at))
    )
    return replace(
        draft,
        day=day,
        sent_at=at,
        participant=unit.text("PARTICIPANT") or draft.participant,
        rulebook=rulebook.name,
        demand_unit=bool(draft.offers) and unit.demand_unit,
        change=draft.change or bool(notified) or complex_again,
        notified=lines_around(notified, draft.lines) if notified else draft.notified,
    )


def _has_complex(submission: Submission) -> bool:
    return any(offer.type is OfferType.COMPLEX for offer in submission.offers)


def _gave_complex_data(defaults: Sequence[Submission], day: date, rulebook: Rulebook, at: datetime) -> bool:
    """Once the day's gate has closed, a standing offer that it found in force is the day's first Complex data."""
    closes = day_gate(day, rulebook)
    if closes is None or at < closes:
        return False
    by_product = offers_by_period(defaults, day, rulebook)
    return any(held for product, held in by_product.items() if product.type is OfferType.COMPLEX)


def file_problems(submission: Submission, standing: StandingData | None, rulebook: Rulebook) -> Iterator[Problem]:
    """The problems of a finished file on its own, as at its own time of sending."""
    unit = standing.of(submission.unit, submission.day) if standing else UnitData(submission.unit)
    if submission.kind is not Kind.TECHNICAL and unit.maximum is None:
        message = f"No standing data gives MAX_MW for {submission.unit}, so its limits are not checked."
        yield Problem(
            Severity.NOTE, message, Place(submission.origin.file), "Name its standing data.", "limit-unchecked"
        )
    yield from _content_problems(submission, unit, rulebook)
    yield from _storage_problems(submission, [submission], rulebook)


def _content_problems(submission: Submission, unit: UnitData, rulebook: Rulebook) -> Iterator[Problem]:
    """All that can be told from one submission and its unit's standing data."""
    yield from _name_problems(submission, unit)
    if outside := list(_day_problems(submission)):
        yield from outside
        return
    if submission.sent_at:
        yield from gate_problems(submission, rulebook, submission.sent_at)
    if submission.offers:
        yield from offer_problems(submission, unit, rulebook)
    elif submission.lines:
        yield from notification_problems(submission, unit, rulebook)
    elif submission.availability:
        yield from availability_problems(submission, unit, rulebook)
    else:
        yield from technical_problems(submission, rulebook)


def _storage_problems(submission: Submission, known: Sequence[Submission], rulebook: Rulebook) -> Iterator[Problem]:
    """The storage rule on a re-offer's day, or through the first week of a standing offer."""
    if rulebook.cumulative:
        days = range(7 if submission.kind is Kind.STANDING_OFFER else 1)
        by_day = (offers_by_period(known, submission.day + timedelta(days=day), rulebook) for day in days)
        found = [problem for by_product in by_day for problem in storage_problems(submission, by_product)]
        yield from {problem.place: problem for problem in reversed(found)}.values()


def _context_problems(
    submission: Submission,
    unit: UnitData,
    earlier: Sequence[Submission],
    batch: Sequence[Submission],
    rulebook: Rulebook,
    at: datetime,
) -> Iterator[Problem]:
    known = [*earlier, *batch]
    yield from _storage_problems(submission, known, rulebook)
    yield from slip_problems(submission, earlier, rulebook)
    yield from short_curve_problems(submission, known, unit)
    if submission.kind is Kind.OFFER:
        runs = runs_of(
            offers_by_period(known, submission.day, rulebook), submission.day, first_open_period(at, rulebook)
        )
        yield from coverage_problems(submission.unit, runs, rulebook, at, submission.origin.at("from"))
    else:
        yield from week_coverage_problems(submission, known)
        yield from unsettled_cost_problems(submission)


def _name_problems(submission: Submission, unit: UnitData) -> Iterator[Problem]:
    held = unit.get("PARTICIPANT")
    for title, name, longest, place in (
        ("resource", submission.unit, LONGEST_UNIT, submission.origin.at("unit")),
        ("participant", submission.participant, LONGEST_PARTICIPANT, (held or submission).origin.at("value")),
    ):
        if len(name) > longest or not name.isprintable():
            message = f"'{name}' cannot be a {title} name: those have at most {longest} printable characters."
            yield error(f"{title}-name", place, message, "Use the name that the operator registered.")


def _day_problems(submission: Submission) -> Iterator[Problem]:
    day = Span.of_trading_day(submission.day)
    spans = [(offer.when, offer.origin) for offer in submission.offers if isinstance(offer.when, Span)]
    spans += [(held.span, held.origin) for held in submission.availability]
    spans += [(Span(line.start, line.end), line.origin) for line in submission.lines]
    for span, origin in spans:
        if span.start < span.end and (span.start < day.start or span.end > day.end):
            field, edge = ("from", day.start) if span.start < day.start else ("to", day.end)
            message = f"{span} reaches outside trading day {submission.day}."
            yield error("trading-day", origin.at(field), message, f"Split it at {clock_text(edge)}.")


def _standing_problems(submission: Submission, unit: UnitData) -> Iterator[Problem]:
    """What the standing data lacks."""
    place, lacks = submission.origin.at("unit"), f"The standing data gives {unit.unit} no"
    fix = "Add it to the standing table, and name that table or its workspace too."
    if not submission.participant:
        yield error("participant-missing", place, f"{lacks} PARTICIPANT on {submission.day}.", fix)
    limits = [highest_quantity(curve.name, unit) for offer in submission.offers for curve in offer.curves]
    if None in limits:
        yield error("limit-missing", place, f"{lacks} MAX_MW on {submission.day}, to check quantities against.", fix)
    elif any(limit and limit[0] == "REGISTERED_MW" for limit in limits):
        yield warning("limit-assumed", place, f"{lacks} MAX_MW, so REGISTERED_MW is taken as its limit.", fix)
    if _has_complex(submission) and unit.text("CURRENCY") == "GBP":
        message = f"{unit.unit} is billed in pounds, but shadow settlement takes these costs as euro."
        yield warning("cost-currency", place, message, "If they are pounds, give the euro costs as your own figures.")
