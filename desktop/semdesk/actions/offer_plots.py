"""The lines that picture a submission, beside those of what is in force."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from semdesk_calc.market_time import IRISH_TIME, PERIOD_SECONDS
from semdesk_calc.submissions.records import CURVES, Availability, Curve, Line, Offer, Span, Submission
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.technical import RAMPS
from semdesk_calc.submissions.units import UnitData

_LEVELS = {"availability": "Availability", "min_stable": "Minimum stable", "min_output": "Minimum output"}
_LARGEST = 10**9


@dataclass(frozen=True)
class Trace:
    """With one more `x` than `y`, each level holds between two edges. Times are period numbers."""

    name: str
    series: int
    x: Sequence[float]
    y: Sequence[float]
    earlier: bool = False
    """It shows what the submission replaces."""

    def level_at(self, x: float) -> float:
        """Of a trace of steps."""
        return next((y for (low, high), y in zip(pairwise(self.x), self.y, strict=True) if low <= x < high), math.nan)


@dataclass(frozen=True)
class Plot:
    """`rows` are the grid's rows that it is drawn from, from 0."""

    title: str
    rows: frozenset[int]
    traces: tuple[Trace, ...]
    maximum: float | None
    costs: tuple[tuple[str, Decimal], ...] = ()


def plots_of(draft: Submission, held: Submission, unit: UnitData, rulebook: Rulebook, named: bool) -> list[Plot]:
    """One for each offer, or one for the day. With `named`, their titles give the unit."""
    maximum = float(unit.maximum[1]) if unit.maximum else None
    if draft.offers:
        lowest = 0 if rulebook.cumulative or unit.min_mw.is_infinite() else float(unit.min_mw)
        prefix = f"{draft.unit}, " if named else ""
        return [_offer_plot(offer, held.offers, lowest, maximum, prefix) for offer in draft.offers]
    if draft.lines:
        traces = [*_profile(held.lines, earlier=True), *_profile(draft.lines)]
    elif draft.availability:
        traces = [*_levels(held.availability, earlier=True), *_levels(draft.availability)]
    else:
        own = UnitData(draft.unit, draft.technical)
        traces, maximum = list(_ramps(own)), _float(own.maximum[1]) if own.maximum else None
    parts = (draft.lines, draft.availability, draft.technical)
    rows = _rows(record.origin.line for records in parts for record in records)
    return [Plot(f"{draft.unit} on {draft.day:%a} {draft.day.day} {draft.day:%b}", rows, tuple(traces), maximum)]


def span_text(span: Span) -> str:
    return " to ".join(f"{moment.astimezone(IRISH_TIME):%a %H:%M}" for moment in (span.start, span.end))


def _offer_plot(offer: Offer, held: Sequence[Offer], lowest: float, maximum: float | None, prefix: str) -> Plot:
    rivals = [other for other in held if other.type is offer.type and _starts_within(offer, other)]
    traces = []
    for curve in offer.curves:
        before = next((found for other in rivals if (found := other.curve(curve.name))), None)
        if before and before.steps != curve.steps:
            traces.append(_stairs(before, lowest, earlier=True))
        traces.append(_stairs(curve, lowest))
    when = span_text(offer.when) if isinstance(offer.when, Span) else str(offer.when)
    rows = _rows(step.origin.line for curve in offer.curves for step in curve.steps)
    costs = tuple((cost.name, cost.value) for cost in offer.costs)
    return Plot(f"{prefix}{offer.type.capitalize()}, {when}", rows, tuple(traces), maximum, costs)


def _starts_within(offer: Offer, other: Offer) -> bool:
    if isinstance(offer.when, Span):
        return other.when.covers(offer.when.periods.start)
    return not isinstance(other.when, Span) and min(offer.when.slots, default=None) in other.when.slots


def _stairs(curve: Curve, lowest: float, earlier: bool = False) -> Trace:
    edges = [_float(step.quantity) for step in curve.steps]
    name = curve.name.replace("_", " ").capitalize()
    prices = [_float(step.price) for step in curve.steps]
    return Trace(name, CURVES.index(curve.name), [min(lowest, edges[0]), *edges], prices, earlier)


def _profile(lines: Sequence[Line], earlier: bool = False) -> Iterator[Trace]:
    pieces = [(line.start, line.end, line.start_mw, line.end_mw) for line in lines]
    if pieces:
        yield Trace("Notified", 0, *_joined(pieces), earlier)


def _levels(declared: Sequence[Availability], earlier: bool = False) -> Iterator[Trace]:
    for series, (field, title) in enumerate(_LEVELS.items()):
        pieces = [(held.span.start, held.span.end, getattr(held, field), getattr(held, field)) for held in declared]
        if pieces and not (earlier and series):
            yield Trace(title, series, *_joined(pieces), earlier)


def _joined(pieces: Sequence[tuple[datetime, datetime, Decimal, Decimal]]) -> tuple[list[float], list[float]]:
    """Straight lines as points, with a missing one wherever a line does not start at the end of the last."""
    xs: list[float] = []
    ys: list[float] = []
    for start, end, first, last in pieces:
        times = [moment.timestamp() / PERIOD_SECONDS for moment in (start, end)]
        if xs and xs[-1] != times[0]:
            xs.append(xs[-1])
            ys.append(math.nan)
        xs += times
        ys += [_float(first), _float(last)]
    return xs, ys


def _ramps(unit: UnitData) -> Iterator[Trace]:
    for series, (way, ramp) in enumerate(RAMPS.items()):
        rates, breaks = unit.numbers(ramp.values), unit.numbers(ramp.levels)
        if unit.maximum and len(breaks) == len(rates) - 1:
            edges = [_float(level) for level in (unit.min_mw, *breaks, unit.maximum[1])]
            yield Trace(f"Ramping {way.lower()}", series, edges, [_float(rate) for rate in rates])


def _rows(lines: Iterable[int | None]) -> frozenset[int]:
    return frozenset(line - 1 for line in lines if line)


def _float(number: Decimal) -> float:
    """A number that the checks refuse as too large would wreck the axes."""
    return float(number) if abs(number) < _LARGEST else math.nan
