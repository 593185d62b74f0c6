"""A statement's values in columns, and the steps that leave exactly one for each figure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import day_date, irish_text
from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_calc.vocabulary import Level
from semdesk_formats.statements.entries import group_numbers
from semdesk_formats.statements.names import Named, listing

_COLUMNS = ("kind", "name", "unit", "period", "day", "order", "band", "value", "line")
_KEY = ("unit", "name", "period", "day", "order", "band")


@dataclass(frozen=True)
class Values:
    """`kind`, `name` and `unit` index the lists. A value has a `period`, or else a `day`; the other is BLANK."""

    origin: Place
    kinds: list[Named]
    names: list[str]
    units: list[str]
    kind: Ints
    name: Ints
    unit: Ints
    period: Ints
    day: Ints
    order: Ints
    band: Ints
    value: Floats
    line: Ints

    def __len__(self) -> int:
        return len(self.value)

    @property
    def timed(self) -> Mask:
        timed: Mask = self.period != BLANK
        return timed

    @property
    def of_no_unit(self) -> Mask:
        return np.array([not unit for unit in self.units], bool)[self.unit]

    def where(self, test: Callable[[Named], object]) -> Mask:
        return np.array([bool(test(kind)) for kind in self.kinds], bool)[self.kind]

    def take(self, chosen: Any) -> "Values":
        return replace(self, **{column: getattr(self, column)[chosen] for column in _COLUMNS})

    def without(self, dropped: Mask) -> "Values":
        return self.take(~dropped) if dropped.any() else self

    def joined(self, other: "Values") -> "Values":
        both: dict[str, Any] = {c: np.concatenate([getattr(self, c), getattr(other, c)]) for c in _COLUMNS}
        return replace(self, **both)

    def groups(self, key: Sequence[str] = _KEY) -> tuple[Ints, Ints]:
        return group_numbers([getattr(self, column) for column in key], len(self))

    def sharing(self, key: Sequence[str], others: Mask) -> Mask:
        """The values that have their key in common with any of `others`."""
        groups, firsts = self.groups(key)
        return np.bincount(groups[others], minlength=len(firsts)).astype(bool)[groups]

    def summed(self) -> "Values":
        """One value for each key."""
        groups, firsts = self.groups()
        return replace(self.take(firsts), value=np.bincount(groups, self.value, len(firsts)).astype(np.float64))

    def place(self, index: int) -> Place:
        return replace(self.origin, line=int(self.line[index]))

    def remark(self, problems: list[Problem], severity: Severity, chosen: Mask, message: str, fix: str = "") -> None:
        """One problem for all the chosen values, if there are any. `{names}` in the message lists their names."""
        if chosen.any():
            names = listing([self.names[name] for name in np.unique(self.name[chosen])])
            problems.append(Problem(severity, message.replace("{names}", names), self.place(int(chosen.argmax())), fix))


def without_repeats(values: Values, problems: list[Problem]) -> Values:
    """A repeat with the same value is harmless. A quantity given in MWh wins over its twin in MW."""
    converted = values.where(lambda kind: kind.factor != 1)
    if converted.any():
        twins = converted & values.sharing(("unit", "name"), ~converted)
        values.remark(problems, Severity.NOTE, twins, "Given in two units, so the converted one is left out: {names}.")
        values = values.without(twins)
    groups, firsts = values.groups()
    if len(firsts) == len(values):
        return values
    disputed = values.value != values.value[firsts][groups]
    matters = values.where(lambda kind: kind.term or kind.is_money)
    if (disputed & matters).any():
        again = int((disputed & matters).argmax())
        raise _given_twice(values, int(firsts[groups[again]]), again)
    values.remark(problems, Severity.WARNING, disputed, "Given twice with different values, so left out: {names}.")
    return values.take(firsts[~values.sharing(["name"], disputed)[firsts]])


def at_their_levels(values: Values, problems: list[Problem]) -> Values:
    """Where a figure is split by an order or a band that the vocabulary does not give it, put it together."""
    takes_order = values.where(lambda kind: not kind.term or kind.term.level is not Level.PERIOD) & values.timed
    takes_band = values.where(lambda kind: not kind.term or kind.term.level is Level.BAND) & values.timed
    split = (~takes_order & (values.order != BLANK)) | (~takes_band & (values.band != BLANK))
    if not split.any():
        return values
    order, band = np.where(takes_order, values.order, BLANK), np.where(takes_band, values.band, BLANK)
    values = replace(values, order=order, band=band)
    also_whole = split & values.sharing(_KEY, ~split)
    values.remark(problems, Severity.NOTE, also_whole, "Given both whole and in parts. The whole is used: {names}.")
    parts = values.take(split & ~also_whole)
    adds_up = parts.where(lambda kind: kind.is_money or kind.is_energy)
    parts.remark(problems, Severity.NOTE, adds_up, "Added up over orders and bands: {names}.")
    levels = parts.without(adds_up)
    groups, firsts = levels.groups()
    uneven = levels.sharing(_KEY, levels.value != levels.value[firsts][groups])
    message = "One value for each period is needed, but several are given, so they are left out: {names}."
    levels.remark(problems, Severity.WARNING, uneven, message)
    return values.without(split).joined(parts.take(adds_up).summed()).joined(levels.take(firsts[~uneven[firsts]]))


def _given_twice(values: Values, first: int, again: int) -> InputError:
    when = f"at {irish_text(values.period[again])}" if values.timed[again] else f"on {day_date(values.day[again])}"
    figure = f"{values.names[values.name[again]]} for {values.units[values.unit[again]] or 'the market'} {when}"
    elsewhere = replace(values.place(first), file="")
    message = f"{figure} is {values.value[again]:.15g} here, but {values.value[first]:.15g} at {elsewhere}."
    fields = "'order' or 'band'" if values.timed[again] else "'datetime' or 'period'"
    fix = f"If a field tells them apart, map it to {fields} with 'semdesk workspace map-column'."
    return InputError.of(message, values.place(again), fix)
