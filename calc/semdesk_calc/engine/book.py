"""All the figures of one settlement, indexed, and cut into batches of units so that memory stays flat."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calendar import Calendar
from semdesk_calc.engine.precedence import in_force, is_stated
from semdesk_calc.engine.roster import JURISDICTIONS, Roster
from semdesk_calc.engine.standing import Standing
from semdesk_calc.figures import Figures, codes, labels
from semdesk_calc.vocabulary import TERMS, Measure

_WEEKS_IN_A_BATCH = 600
_NO_ROWS: Ints = np.zeros(0, np.int64)
MARKET_WIDE = 0
"""The place in `Book.units` of the blank unit."""


@dataclass(frozen=True)
class Batch:
    units: Ints
    """Places in `Book.units`."""
    rows: dict[str, Ints]
    """For each name, these units' rows of the figures, with the winner of a repeated key last."""

    def rows_of(self, name: str) -> Ints:
        return self.rows.get(name, _NO_ROWS)


class Book:
    def __init__(self, figures: Figures) -> None:
        self.figures = in_force(figures)
        rows = self.figures.rows
        self.calendar = Calendar(rows["period"].to_numpy())
        self.standing = Standing(self.figures, self.calendar.days)
        held = {*labels(rows["unit"]), *labels(figures.standing["unit"]), *self.standing.texts("CMU")}
        self.units = sorted({"", *JURISDICTIONS, *held})
        places = {unit: place for place, unit in enumerate(self.units)}
        self.unit: Ints = np.array([places[unit] for unit in labels(rows["unit"])], np.int32)[codes(rows["unit"])]
        self.slot = self.calendar.slots(rows["period"].to_numpy())
        self.order: Ints = rows["order"].to_numpy()
        self.band: Ints = rows["band"].to_numpy()
        self.value: Floats = rows["value"].to_numpy()
        self.stated: Mask = is_stated(rows)
        self._names, self._name = labels(rows["name"]), codes(rows["name"])
        self.roster = Roster(self.units, self.standing, *self._days_loaded())
        self.market, *self.batches = self._batches()

    @cached_property
    def standing_next_day(self) -> Standing:
        """For each day of the calendar, the standing data of the day after."""
        return Standing(self.figures, self.calendar.days + 1)

    def batches_with(self, units: Collection[str]) -> list[Batch]:
        """All of them, if no unit is named."""
        return [batch for batch in self.batches if not units or any(self.units[unit] in units for unit in batch.units)]

    def _days_loaded(self) -> tuple[Mask, Mask]:
        """A unit's day is loaded if it has a quantity or an amount: of today's market, and of Part A."""
        kinds = np.zeros(len(self._names), np.int8)
        for code, name in enumerate(self._names):
            if (term := TERMS.get(name)) and term.measure in (Measure.ENERGY, Measure.MONEY):
                kinds[code] = 2 if term.part_a else 1
        loaded = np.zeros((3, len(self.units), len(self.calendar.days)), bool)
        loaded[kinds[self._name], self.unit, self.calendar.day_of_slot.astype(np.int32)[self.slot]] = True
        return loaded[1], loaded[2]

    def _batches(self) -> list[Batch]:
        """The market-wide rows come first."""
        weeks = self.roster.laid_out.reshape(len(self.units), len(self.calendar.weeks), 7).any(axis=2).sum(axis=1)
        groups: list[list[int]] = [[MARKET_WIDE]]
        for family in self.roster.families():
            if len(groups) == 1 or weeks[groups[-1] + family].sum() > _WEEKS_IN_A_BATCH:
                groups.append([])
            groups[-1] += family
        names = len(self._names)
        keys = (len(groups) + 1) * names
        # A stable sort of 16-bit keys is a radix sort.
        first_key = np.full(len(self.units), len(groups) * names, np.uint16 if keys < 2**16 else np.int64)
        for number, group in enumerate(groups):
            first_key[group] = number * names
        key = first_key[self.unit] + self._name.astype(first_key.dtype)
        by_key = np.split(np.argsort(key, kind="stable"), np.cumsum(np.bincount(key, minlength=keys)))
        return [
            Batch(np.array(sorted(group)), dict(zip(self._names, by_key[number * names :], strict=False)))
            for number, group in enumerate(groups)
        ]
