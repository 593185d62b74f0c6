"""What a participant submits. Numbers are decimals, so that a file holds exactly what was typed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from semdesk_calc.market_time import IRISH_TIME, period_of, period_start, trading_day_periods
from semdesk_calc.problems import Place

INC, DEC, DEMAND = "inc", "dec", "demand"
RESERVES = ("reserve_primary", "reserve_secondary", "reserve_tertiary")
CURVES = (INC, DEC, DEMAND, *RESERVES)
GENERATOR_COSTS = ("start_cost_hot", "start_cost_warm", "start_cost_cold", "no_load_cost")
DEMAND_UNIT_COSTS = ("shutdown_cost",)
COSTS = (*GENERATOR_COSTS, *DEMAND_UNIT_COSTS)
RESERVE_DETAILS = ("min_energy_mw", "range_min_mw", "range_max_mw", "response_ratio", "response_seconds")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WEEK_SLOTS = 7 * 48


class Kind(StrEnum):
    OFFER = "offer"
    STANDING_OFFER = "standing-offer"
    NOTIFICATION = "notification"
    AVAILABILITY = "availability"
    REDECLARATION = "redeclaration"
    TECHNICAL = "technical"


class OfferType(StrEnum):
    SIMPLE = "simple"
    COMPLEX = "complex"


class Origin(NamedTuple):
    """The row or element that a record came from. `columns` gives each field's column letter or heading."""

    file: str = ""
    line: int | None = None
    sheet: str = ""
    columns: Mapping[str, str] = {}

    def at(self, name: str = "") -> Place:
        return Place(self.file, self.line, self.sheet, self.columns.get(name, ""))


@dataclass(frozen=True, slots=True)
class Step:
    """`price` holds from the step before up to `quantity`, in MW."""

    quantity: Decimal
    price: Decimal
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Detail:
    """One of an offer's `COSTS`, or of a curve's `RESERVE_DETAILS`."""

    name: str
    value: Decimal
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Curve:
    name: str
    steps: tuple[Step, ...]
    details: tuple[Detail, ...] = ()

    @property
    def origin(self) -> Origin:
        return self.steps[0].origin

    def step_at(self, megawatts: Decimal) -> Step | None:
        return next((step for step in self.steps if megawatts <= step.quantity), None)


@dataclass(frozen=True)
class Span:
    """From one aware time up to another."""

    start: datetime
    end: datetime

    @staticmethod
    def of_trading_day(day: date) -> "Span":
        periods = trading_day_periods(day)
        return Span(period_start(periods.start), period_start(periods.stop))

    @cached_property
    def periods(self) -> range:
        return range(period_of(self.start), period_of(self.end))

    def covers(self, period: int) -> bool:
        return period in self.periods

    def __str__(self) -> str:
        return f"{clock_text(self.start)} to {clock_text(self.end)}"


@dataclass(frozen=True)
class Weekly:
    """Minutes of the Irish day, on some days of the week (Monday is 0). An end not after the start is next day's."""

    days: tuple[int, ...]
    start_minute: int = 0
    end_minute: int = 1440

    @cached_property
    def slots(self) -> frozenset[int]:
        """The half-hours of the week that it covers."""
        end = self.end_minute + (1440 if self.end_minute <= self.start_minute else 0)
        halves = range(self.start_minute // 30, end // 30)
        return frozenset((day * 48 + half) % WEEK_SLOTS for day in self.days for half in halves)

    def covers(self, period: int) -> bool:
        local = period_start(period).astimezone(IRISH_TIME)
        return local.weekday() * 48 + local.hour * 2 + local.minute // 30 in self.slots

    @property
    def days_text(self) -> str:
        return " ".join(WEEKDAYS[day] for day in self.days)

    def __str__(self) -> str:
        days = "every day" if len(self.days) == len(WEEKDAYS) else self.days_text
        return f"{days} {minute_text(self.start_minute)} to {minute_text(self.end_minute)}"


@dataclass(frozen=True)
class Offer:
    """Curves for a span of one trading day or, in a standing offer, for part of every week."""

    when: Span | Weekly
    curves: tuple[Curve, ...]
    type: OfferType = OfferType.SIMPLE
    costs: tuple[Detail, ...] = ()
    origin: Origin = field(default=Origin(), compare=False, repr=False)

    def curve(self, name: str) -> Curve | None:
        return next((curve for curve in self.curves if curve.name == name), None)


@dataclass(frozen=True, slots=True)
class Line:
    """One straight line of a physical notification."""

    start: datetime
    end: datetime
    start_mw: Decimal
    end_mw: Decimal
    under_test: bool = False
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Availability:
    span: Span
    availability: Decimal
    min_stable: Decimal
    min_output: Decimal
    reason: str = ""
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Characteristic:
    """One value of a unit's standing data, by its name in the vocabulary. `order` counts from 1 in a list."""

    name: str
    value: Decimal | str
    order: int = 1
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Submission:
    """One file: one kind of data for one unit and trading day. Standing kinds hold from `day` onward.

    A draft has no `sent_at`; `checks.prepare` gives it that and the fields that follow.
    """

    kind: Kind
    unit: str
    day: date
    offers: tuple[Offer, ...] = ()
    lines: tuple[Line, ...] = ()
    availability: tuple[Availability, ...] = ()
    technical: tuple[Characteristic, ...] = ()
    sent_at: datetime | None = None
    participant: str = ""
    rulebook: str = ""
    demand_unit: bool = False
    change: bool = False
    """It alters Complex data or a notification that was sent earlier for the day."""
    notified: tuple[Line, ...] = ()
    """The earlier lines around an update's two ends, oldest first. They complete its first and last half-hours."""
    origin: Origin = field(default=Origin(), compare=False, repr=False)


def values_of(details: Iterable[Detail]) -> dict[str, Decimal]:
    return {detail.name: detail.value for detail in details}


def decimal_of(number: float) -> Decimal:
    """A float as a spreadsheet shows it: 15 digits, which drops a formula's binary noise and nothing else."""
    return Decimal(f"{number:.15g}")


def decimal_text(number: Decimal) -> str:
    """Every digit, with no exponent, trailing zero or signed zero."""
    text = f"{number:f}"
    return "0" if not number else text.rstrip("0").rstrip(".") if "." in text else text


def minute_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def clock_text(moment: datetime) -> str:
    """Irish clock time. The autumn hour that happens twice carries its offset, so the text reads back exactly."""
    local = moment.astimezone(IRISH_TIME)
    text = local.isoformat(" ", "seconds" if local.second else "minutes")
    return text if local.replace(fold=1 - local.fold).utcoffset() != local.utcoffset() else text[: -len("+00:00")]
