"""One figure's explanation, cut to what a person can read, and the words for each of its steps."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from semdesk.actions.load import Paths, load
from semdesk.actions.settle import settle
from semdesk_calc.engine.scope import Scope
from semdesk_calc.explanation import Basis, Step
from semdesk_calc.market_time import billing_week, irish_text, period_of, settlement_day
from semdesk_calc.money import money_text, number_text
from semdesk_calc.problems import InputError, Place, Problem, listed
from semdesk_calc.vocabulary import TERMS, Level, Measure, known_name
from semdesk_formats.cells import CellError, parse_time, to_utc
from semdesk_formats.reader import ReadOptions

LARGEST = 3
"""How many half-hours of one input are opened."""
_ALWAYS_OPENED = 2
_COUNTED = {Level.BAND: "band", Level.ACCEPTANCE: "acceptance", Level.TRADE: "trade", Level.CONTRACT: "contract"}
_ORIGINS = {
    Basis.CALCULATED: "calculated",
    Basis.ABSENT: "none given",
    Basis.ASSUMED: "assumed: the default",
    Basis.MISSING: "not given",
}


def moment_of(text: str, timezone: str | None = None) -> datetime:
    """A time as a file might give it. With no offset it is in `timezone`, or else Irish time."""
    try:
        if moment := parse_time(text):
            return to_utc(moment, ReadOptions(timezone or "").zone)
    except CellError as error:
        raise InputError.of(str(error)) from None
    raise InputError.of("The time is blank.", fix="Write it like 2019-01-24T13:00Z.")


def explain(
    paths: Paths,
    unit: str,
    name: str,
    at: datetime,
    *,
    order: int | None = None,
    band: int | None = None,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    timezone: str | None = None,
) -> tuple[Step, tuple[Problem, ...]]:
    """The figure, and what was noted in reading the files."""
    name, day = known_name(name), settlement_day(period_of(at))
    loaded = load(paths, Scope(billing_week(day), day, frozenset([unit])), timezone=timezone)
    (unit,) = loaded.scope.units
    return settle(loaded, on, off).explain(unit, name, at, order, band), loaded.problems


@dataclass(frozen=True)
class Rest:
    """The values of one input that are not opened one by one."""

    steps: Sequence[Step]
    beside_others: bool
    """Some values of the same input are opened."""

    @property
    def name(self) -> str:
        return self.steps[0].name

    @property
    def total(self) -> float | None:
        """Only amounts and quantities add up."""
        adds_up = TERMS[self.name].measure in (Measure.MONEY, Measure.ENERGY)
        return math.fsum(step.value for step in self.steps) if adds_up else None

    @property
    def counted(self) -> Sequence[Step]:
        """Zeros are no part of a total."""
        return (self.total and [step for step in self.steps if step.value != 0]) or self.steps

    def __str__(self) -> str:
        first, values = self.steps[0], [step.value for step in self.counted]
        periods = len({step.period for step in self.counted})
        count = f"{len(values):,}{' more' if self.beside_others else ''}"
        where = f"{count} {_COUNTED.get(TERMS[self.name].level, 'half-hour' if periods == len(values) else 'unit')}"
        where += "s" * (len(values) > 1)
        if missing := sum(map(math.isnan, values)):
            return f"{self.name} in {where}: {missing:,} missing"
        if min(values) == max(values) and not (self.total and len(values) > 1):
            return f"{self.name} = {value_text(first, first.value)} in {where}"
        if self.total is not None:
            return f"{self.name} in {where}: {value_text(first, self.total)} in all"
        return f"{self.name} in {where}: {number_text(min(values))} to {value_text(first, max(values))}"

    def origin(self, folder: str = "") -> str:
        """The files and lines of those that are given. `folder` is left off their names."""
        lines: dict[Place, list[int]] = {}
        for place in filter(None, (step.place for step in self.steps)):
            table = Place(place.file.removeprefix(folder), sheet=place.sheet)
            lines.setdefault(table, []).extend([place.line] if place.line else [])
        if not lines:
            bases = {step.basis for step in self.steps}
            return _ORIGINS.get(bases.pop(), "") if len(bases) == 1 else ""
        return listed((_lines_text(place, found) for place, found in lines.items()), most=3)


def _lines_text(place: Place, lines: list[int]) -> str:
    if len(set(lines)) < 2:
        return str(Place(place.file, min(lines, default=None), place.sheet))
    return f"{place}, {'rows' if place.sheet else 'lines'} {min(lines)} to {max(lines)}"


@dataclass
class Branch:
    """A step as it is shown. One that is `repeated` was opened earlier in the tree."""

    step: Step
    inputs: list["Branch | Rest"] = field(default_factory=list)
    repeated: bool = False


def outline(step: Step, *, depth: int | None = None, largest: int | None = LARGEST) -> Branch:
    """The tree beneath a step. With no `depth` it ends at files and lines, and with no `largest` it is whole.

    Otherwise a zero that lies deep beneath a figure which is not zero shows its working, but is not opened.
    """
    seen: set[Step] = set()
    opens_zeros = largest is None or step.value == 0

    def grow(step: Step, level: int) -> Branch:
        if step in seen:
            return Branch(step, repeated=True)
        if step.rule and (level == depth or (level > _ALWAYS_OPENED and step.value == 0 and not opens_zeros)):
            return Branch(step)
        seen.add(step)
        parts = parts_of(step, largest)
        return Branch(step, [grow(part, level + 1) if isinstance(part, Step) else part for part in parts])

    return grow(step, 0)


def parts_of(step: Step, largest: int | None = LARGEST) -> Iterator[Step | Rest]:
    """A step's inputs. Of one that spans many half-hours, those that are missing or largest are opened."""
    for steps in step.inputs_by_name.values():
        opened = steps if len(steps) < 2 or largest is None else _worth_opening(steps, largest)
        rest = [each for each in steps if each not in opened] if len(opened) < len(steps) else []
        if len(rest) == 1 and not rest[0].rule:
            opened, rest = steps, []
        yield from opened
        if rest:
            yield Rest(rest, bool(opened))


def _worth_opening(steps: list[Step], largest: int) -> list[Step]:
    sizes: dict[int, float] = {}
    for step in steps:
        sizes[step.period] = sizes.get(step.period, 0) + (math.inf if math.isnan(step.value) else abs(step.value))
    periods = sorted((period for period, size in sizes.items() if size), key=lambda period: -sizes[period])
    if len(periods) > largest and all(step.basis is not Basis.MISSING and not step.rule for step in steps):
        # Given values have nothing beneath them, so one line serves for all.
        return []
    return [step for step in steps if step.value != 0 and step.period in periods[:largest]]


def value_text(step: Step, value: float | None = None) -> str:
    """A step's value with its measure, or another value in the same measure."""
    number = step.value if value is None else value
    if step.measure == "EUR":
        pounds = step.in_sterling if value is None and number and not math.isnan(number) else None
        return money_text(number, "EUR") + ("" if pounds is None else f" ({money_text(pounds, 'GBP')} in sterling)")
    return number_text(number) if math.isnan(number) else f"{number_text(number)} {step.measure}".rstrip()


def origin_text(step: Step, folder: str = "") -> str:
    """Its paragraph and grade, its file and line, or why it has neither."""
    if step.rule:
        return ", ".join(filter(None, [step.rule.paragraph, step.rule.mod, step.rule.grade]))
    return str(step.place).removeprefix(folder) if step.basis is Basis.GIVEN else _ORIGINS[step.basis]


def key_text(step: Step, parent: Step | None = None) -> str:
    """Which value of its figure a step is, as far as that differs from its parent's."""
    parts = [] if parent and step.unit == parent.unit else [step.unit]
    if not parent or step.period != parent.period:
        parts.append(irish_text(step.period))
    if step.order is not None and not (parent and parent.order is not None):
        parts.append(f"order {step.order}" + ("" if step.band is None else f" band {step.band}"))
    return ", ".join(parts)
