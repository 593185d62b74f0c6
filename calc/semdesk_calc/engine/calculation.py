"""Every figure of one grid, worked out on demand: calculated, else given, else assumed, else missing."""

import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.context import Context
from semdesk_calc.engine.declarations import RULES, Choices, Rule
from semdesk_calc.engine.given import Given, Layers
from semdesk_calc.engine.versions import Versions
from semdesk_calc.vocabulary import TERMS, Level, Measure

EXCHANGE_RATE = "FX_EUR_GBP"
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Worked:
    """One rule, the rows that it governs, and what it said of them."""

    rule: Rule
    rows: Mask
    context: Context


@dataclass(frozen=True)
class Column:
    """One figure. Money is in euro. The masks say where each value came from."""

    values: Floats
    covered: Mask
    """A rule applies."""
    firm: Mask
    """Calculated, from all that the rule needs."""
    given: Mask
    assumed: Mask
    partial: Mask
    by_rule: Floats
    """What the rule gives, whatever stands in its place."""
    worked: tuple[Worked, ...] = ()

    @property
    def calculated(self) -> Mask:
        return self.covered & ~self.given & ~self.assumed


@dataclass(frozen=True)
class Departures:
    """How a calculation departs from the figures and versions as they are. Money is in the unit's currency."""

    given: Mapping[str, Given] = field(default_factory=dict)
    mods: Mapping[str, Mask] = field(default_factory=dict)
    pins: Mapping[str, Floats] = field(default_factory=dict)
    """Values that stand in place of firm results, where they are not NaN."""
    offsets: Mapping[str, Floats] = field(default_factory=dict)
    """Added to firm results."""
    held: Mapping[str, Mask] = field(default_factory=dict)
    """Cells in which a sparse figure is known to have no rows, and so counts as held."""
    unheld: Mapping[str, Mask] = field(default_factory=dict)
    """Cells in which it does not count as held, though the rest of its week has rows."""
    unsure: Mapping[str, Mask] = field(default_factory=dict)
    """Rows whose result is only partial, so that a given figure stands."""


@cache
def rests_on(name: str) -> frozenset[str]:
    """The figure itself, and every figure and modification beneath it."""
    found = {name, EXCHANGE_RATE} if TERMS[name].measure is Measure.MONEY else {name}
    for rule in RULES.get(name, ()):
        found.update({rule.mod} - {""}, *rule.needs, *map(rests_on, rule.inputs))
    return frozenset(found)


class Calculation:
    def __init__(self, layers: Layers, versions: Versions, departures: Departures | None = None) -> None:
        self.grid, self.layers, self.versions = layers.grid, layers, versions
        self.departures = departures or Departures()
        self._columns: dict[str, Column] = {}
        self._given: dict[str, Given] = {}
        self._held: dict[str, Mask] = {}
        self._shared: dict[tuple[object, ...], tuple[Any, object]] = {}

    def departing(self, **changes: Mapping[str, Any]) -> "Calculation":
        """The same with more `Departures`. Only what rests on them is worked again."""
        merged: dict[str, Any] = {part: {**getattr(self.departures, part), **new} for part, new in changes.items()}
        varied = Calculation(self.layers, self.versions, replace(self.departures, **merged))
        changed = {name for new in changes.values() for name in new}
        varied._columns = {name: held for name, held in self._columns.items() if changed.isdisjoint(rests_on(name))}
        varied._given = {name: held for name, held in self._given.items() if name not in changed}
        varied._held = {name: held for name, held in self._held.items() if changed.isdisjoint(rests_on(name))}
        return varied

    def __getitem__(self, name: str) -> Floats:
        return self.column(name).values

    def column(self, name: str) -> Column:
        if name not in self._columns:
            with np.errstate(all="ignore"):
                self._columns[name] = self._resolved(name)
        return self._columns[name]

    def shown(self, name: str) -> Floats:
        """As a statement gives it: money is in the unit's currency."""
        column = self.column(name)
        if not self._in_sterling(name):
            return column.values
        return np.where(column.given, np.nan_to_num(self.given(name).values), self.from_euro(name, column.values))

    def from_euro(self, name: str, values: Floats) -> Floats:
        if not self._in_sterling(name):
            return values
        return np.where(self.grid.sterling & (values != 0), values * self[EXCHANGE_RATE], values)

    def given(self, name: str) -> Given:
        if name not in self._given:
            given = self.departures.given.get(name) or self.layers.merged(name)
            self._given[name] = given.over(self.layers.implied_loss_factor()) if name == "FCLAF" else given
        return self._given[name]

    def in_force(self, mod: str) -> Mask:
        if mod in self.departures.mods:
            return self.departures.mods[mod]
        return self.grid.by_row(self.versions.in_force(mod, self.grid.cell_dates))

    def held(self, name: str) -> Mask:
        """For each cell: the figure is held that day. Acceptances, which are rarer, count as held all that week."""
        if name not in self._held:
            term, grid = TERMS[name], self.grid
            rows = grid.up(term.level, self.given(name).written if term.sparse else ~np.isnan(self[name]))
            rows = rows | grid.cmu.any(rows) if term.sparse else rows
            cells = grid.cells_with(rows, whole_weeks=term.level in (Level.BAND, Level.ACCEPTANCE))
            cells = cells | self.departures.held.get(name, False)
            self._held[name] = cells & ~self.departures.unheld[name] if name in self.departures.unheld else cells
        return self._held[name]

    def ever_given(self, name: str) -> Mask:
        """For each row: its unit has the figure on some day."""
        grid = self.grid
        found = np.array([grid.book.standing.holds(name, unit) for unit in grid.units])
        found[grid.cell_unit[grid.cells_with(grid.up(TERMS[name].level, self.given(name).written))]] = True
        return grid.by_row(found[grid.cell_unit])

    def not_set_up(self, name: str) -> dict[str, Mask]:
        """The rows of a charge that are missing because a tariff or a contract was never given, by what it lacks."""
        column = self.column(name)
        lacking: dict[str, Mask] = {}
        for worked in column.worked:
            if worked.rule.setup and (unknown := worked.rows & np.isnan(column.values)).any():
                for names in worked.rule.setup:
                    rows = unknown & ~np.logical_or.reduce([self.ever_given(choice) for choice in names])
                    lacking[names[0]] = lacking.get(names[0], rows) | rows
        return {lacks: rows for lacks, rows in lacking.items() if rows.any()}

    def shared(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        key = (function, *map(id, arguments))
        if key not in self._shared:
            # The arguments are kept so that their ids stay theirs.
            self._shared[key] = (function(self.grid, *arguments), arguments)
        result: _Result = self._shared[key][0]
        return result

    def _in_sterling(self, name: str) -> bool:
        return TERMS[name].measure is Measure.MONEY and bool(self.grid.sterling.any())

    def _to_euro(self, name: str, values: Floats) -> Floats:
        if not self._in_sterling(name):
            return values
        return np.where(self.grid.sterling & (values != 0), values / self[EXCHANGE_RATE], values)

    def _resolved(self, name: str) -> Column:
        term, given = TERMS[name], self.given(name)
        if name not in RULES:
            return self._input(name, given)
        by_rule, covered, ready, partial, worked = self._work(name)
        partial = partial | self.departures.unsure.get(name, False)
        unknown = np.isnan(by_rule if given.empty else self.from_euro(name, by_rule))
        firm = ready & ~unknown & ~partial
        values, stands = by_rule, given.written & ~firm
        if not given.empty:
            if term.sparse:
                stands |= self.grid.down(term.level, self.grid.by_row(self.held(name))) & covered & ~firm
            values = np.where(stands, self._to_euro(name, np.nan_to_num(given.values)), values)
        assumed = covered & ~ready & ~stands & (term.default is not None)
        for one in worked:
            if one.context.certain is not None:
                assumed &= ~(one.rows & one.context.certain & ~unknown)
        if term.default is not None and assumed.any():
            values = np.where(assumed, term.default, values)
        if name in self.departures.pins:
            pins = self._to_euro(name, self.departures.pins[name])
            values = np.where(firm & ~np.isnan(pins), pins, values)
        if name in self.departures.offsets:
            values = np.where(firm, values + self._to_euro(name, self.departures.offsets[name]), values)
        return Column(values, covered, firm, stands, assumed, partial & ~stands & ~assumed, by_rule, worked)

    def _input(self, name: str, given: Given) -> Column:
        term, grid, written = TERMS[name], self.grid, given.written
        nowhere = np.zeros(len(written), bool)
        values, assumed = given.values, nowhere
        if term.sparse:
            values = np.where(written | ~grid.down(term.level, grid.loaded), values, 0.0)
            if term.default is not None:
                assumed = ~grid.down(term.level, grid.by_row(self.held(name)))
        elif term.default is not None:
            assumed, default = ~written, float(term.default)
            values = np.broadcast_to(default, len(written)) if given.empty else np.where(written, values, default)
        return Column(values, nowhere, nowhere, written, assumed, nowhere, Given.nothing(len(written)).values)

    def _work(self, name: str) -> tuple[Floats, Mask, Mask, Mask, tuple[Worked, ...]]:
        """The rules' results, and the rows that they cover, that have what they need, and that are partial."""
        term, grid = TERMS[name], self.grid
        values = Given.nothing(grid.length(term.level)).values
        covered, ready, partial = (np.zeros(len(values), bool) for _ in range(3))
        worked = []
        for rule in reversed(RULES[name]):
            governed = grid.has(rule.applies)
            if term.weekly:
                governed = grid.opens_week & grid.by_row(grid.cells_with(governed, whole_weeks=True))
            rows = grid.down(term.level, governed & self.in_force(rule.mod) if rule.mod else governed) & ~covered
            if not rows.any():
                continue
            # A cycle through the context would keep every finished batch in memory until the next full collection.
            context = Context(grid, weakref.proxy(self))
            values = np.where(rows, self._call(rule, context), values)
            covered |= rows
            if not rule.unless_given:
                ready |= rows & grid.down(term.level, self._holds(rule.needs)) if rule.needs else rows
            if context.partial is not None:
                partial |= rows & context.partial
            if rule.reach is None and term.level is Level.PERIOD:
                for source in (source for source in rule.inputs if TERMS[source].level is Level.PERIOD):
                    partial |= rows & self.column(source).partial
            worked.append(Worked(rule, rows, context))
        return values, covered, ready, partial, tuple(worked)

    def _holds(self, needs: Choices) -> Mask:
        cells = np.logical_and.reduce([np.logical_or.reduce([self.held(name) for name in names]) for names in needs])
        return self.grid.by_row(cells)

    def _call(self, rule: Rule, context: Context) -> Floats:
        columns = [
            self.grid.down(rule.level, self[name]) if TERMS[name].level is Level.PERIOD else self[name]
            for name in rule.inputs
        ]
        result = rule.function(context, *columns) if rule.takes_context else rule.function(*columns)
        return result if rule.level is TERMS[rule.name].level else self.grid.parts(rule.level).total(result)
