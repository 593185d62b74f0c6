"""What shadow settlement takes from a submission that was built."""

from collections.abc import Iterator
from decimal import Decimal

from semdesk_calc.figures import Figures, Source, SourceKind, make_rows, make_standing
from semdesk_calc.market_time import day_number, period_of
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import warning
from semdesk_calc.submissions.profile import period_quantities
from semdesk_calc.submissions.records import GENERATOR_COSTS, WEEK_SLOTS, Span, Submission, Weekly

_COOLING = ("HOT_HOURS", "WARM_HOURS")


def submitted_figures(submission: Submission, file: str) -> Figures:
    """Costs and notified quantities by period; cooling boundaries and a standing offer's costs as standing data."""
    rows, standing = list(_by_period(submission)), list(_standing(submission))
    if not rows and not standing:
        return Figures()
    periods, names, values, lines = zip(*rows, strict=True) if rows else ((), (), (), ())
    held_names, held_values, held_lines = zip(*standing, strict=True) if standing else ((), (), ())
    unit, day = submission.unit, day_number(submission.day)
    return Figures(
        make_rows(unit=unit, period=periods, name=names, value=values, line=lines),
        make_standing(unit=unit, first_day=day, name=held_names, value=held_values, line=held_lines),
        sources=(Source(file, SourceKind.SUBMITTED, published=submission.sent_at, participant=submission.participant),),
    )


def unsettled_cost_problems(standing_offer: Submission) -> Iterator[Problem]:
    costs = [cost for offer in standing_offer.offers for cost in offer.costs if cost.name in GENERATOR_COSTS]
    if costs and not _steady_costs(standing_offer):
        message = (
            "These costs do not hold all week, so shadow settlement does not take them, "
            "and goes on with any earlier standing costs."
        )
        fix = "Give one set of costs for the whole week, or build each day's Complex offer."
        yield warning("standing-costs", costs[0].origin.at(costs[0].name), message, fix)


def _by_period(submission: Submission) -> Iterator[tuple[int, str, float, int]]:
    for offer in submission.offers:
        for cost in offer.costs:
            if cost.name in GENERATOR_COSTS and isinstance(offer.when, Span):
                for period in offer.when.periods:
                    yield period, cost.name.upper(), float(cost.value), cost.origin.line or 0
    if not submission.lines:
        return
    first_lines: dict[int, int] = {}
    for line in reversed(submission.lines):
        first_lines.update(dict.fromkeys(range(period_of(line.start), period_of(line.end) + 1), line.origin.line or 0))
    for period, (quantity, tested) in period_quantities(submission.lines, submission.notified).items():
        yield period, "QFPN", quantity, first_lines[period]
        # A change also says where a test is off, in case the file before it had one on.
        if tested or submission.change:
            yield period, "UNDER_TEST", float(tested), first_lines[period]


def _standing(submission: Submission) -> Iterator[tuple[str, float, int]]:
    for held in submission.technical:
        if held.name in _COOLING and isinstance(held.value, Decimal):
            yield held.name, float(held.value), held.origin.line or 0
    if _steady_costs(submission):
        for cost in next(offer.costs for offer in submission.offers if offer.costs):
            if cost.name in GENERATOR_COSTS:
                yield cost.name.upper(), float(cost.value), cost.origin.line or 0


def _steady_costs(submission: Submission) -> bool:
    """Whether a standing offer has one set of costs all week. Standing data cannot vary within a day."""
    costed = [(offer.costs, offer.when) for offer in submission.offers if offer.costs]
    slots = {slot for _, when in costed if isinstance(when, Weekly) for slot in when.slots}
    return len(slots) == WEEK_SLOTS and len({costs for costs, _ in costed}) == 1
