"""A batch of units laid out as columns: a row for each unit and half-hour, in whole billing weeks."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.book import Batch, Book
from semdesk_calc.engine.calendar import ranges
from semdesk_calc.engine.declarations import Role
from semdesk_calc.figures import BLANK
from semdesk_calc.vocabulary import TERMS, Level

OPEN_A_ROW = {
    level: [name for name, term in TERMS.items() if term.level in levels and term.sparse]
    for level, levels in {
        Level.BAND: [Level.BAND],
        Level.ACCEPTANCE: [Level.BAND, Level.ACCEPTANCE],
        Level.TRADE: [Level.TRADE],
    }.items()
}


class Link:
    """Each of some rows belongs to at most one row of the grid, its `parent`; -1 is none."""

    def __init__(self, parent: Ints, parents: int) -> None:
        self.parent, self._parents = parent, parents
        self.linked: Mask = parent >= 0
        self._all_linked = bool(self.linked.all())

    def __len__(self) -> int:
        return len(self.parent)

    def spread(self, values: Floats) -> Floats:
        """The parent's value on each row."""
        return values[self.parent] if self._all_linked else np.where(self.linked, values[self.parent], np.nan)

    def under(self, mask: Mask) -> Mask:
        return mask[self.parent] & self.linked

    def total(self, values: Floats) -> Floats:
        parent, values = (self.parent, values) if self._all_linked else (self.parent[self.linked], values[self.linked])
        return np.bincount(parent, values, self._parents).astype(np.float64, copy=False)

    def any(self, mask: Mask) -> Mask:
        found = np.zeros(self._parents, bool)
        found[self.parent[mask & self.linked]] = True
        return found


class Parts(Link):
    """The bands, acceptances, trades or contracts of the grid's rows, sorted by row, order and band."""

    def __init__(self, parents: int, parent: Ints, order: Ints, band: Ints) -> None:
        self._orders, self._bands = np.unique(order), np.unique(band)
        self._keys, first = np.unique(self._key(parent, order, band), return_index=True)
        self.order, self.band = order[first], band[first]
        super().__init__(parent[first], parents)

    def find(self, parent: Ints, order: Ints, band: Ints) -> Ints:
        """The place of each key, or -1."""
        if not len(self):
            return np.full(len(parent), -1)
        places = np.minimum(np.searchsorted(self._keys, self._key(parent, order, band)), len(self) - 1)
        exact = (self.parent[places] == parent) & (self.order[places] == order) & (self.band[places] == band)
        return np.where(exact, places, -1)

    def _key(self, parent: Ints, order: Ints, band: Ints) -> Ints:
        by_order = parent.astype(np.int64) * len(self._orders) + np.searchsorted(self._orders, order)
        return by_order * len(self._bands) + np.searchsorted(self._bands, band)


class Grid:
    """Rows run by unit, then time. A *cell* is one unit's settlement day: seven make its week."""

    def __init__(self, book: Book, batch: Batch) -> None:
        self.book, self.batch = book, batch
        calendar = book.calendar
        self.units = [book.units[unit] for unit in batch.units]
        weeks = book.roster.laid_out[batch.units].reshape(len(self.units), -1, 7).any(axis=2)
        self.cell_unit, self.cell_day = np.nonzero(np.repeat(weeks, 7, axis=1))
        """Places in `units` and in the calendar's days."""
        self.cell_lengths = calendar.day_lengths[self.cell_day]
        self.cell_starts: Ints = np.cumsum(self.cell_lengths) - self.cell_lengths
        self.cell_dates: Ints = calendar.days[self.cell_day]
        self.cell_roles: Ints = self.of_cells(book.roster.roles)
        self.slot = ranges(calendar.day_slots[self.cell_day], self.cell_lengths)
        self.period: Ints = calendar.periods[self.slot]
        self.size = len(self.slot)
        self.cell: Ints = np.repeat(np.arange(len(self.cell_day)), self.cell_lengths)
        self.week_starts: Ints = self.cell_starts[::7]
        self._local = np.full(len(book.units) + 1, len(self.units))
        self._local[batch.units] = np.arange(len(self.units))
        self._day_starts = np.full((len(self.units) + 1, len(calendar.days)), -1)
        self._day_starts[self.cell_unit, self.cell_day] = self.cell_starts
        self._roles: dict[Role, Mask] = {}
        self._parts: dict[Level, Parts] = {}

    def of_cells(self, table: NDArray[Any]) -> NDArray[Any]:
        """A table of the roster, as a value for each cell."""
        return table[self.batch.units[self.cell_unit], self.cell_day]

    def by_row(self, cells: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(cells, self.cell_lengths)

    def cells_with(self, mask: Mask, *, whole_weeks: bool = False) -> Mask:
        cells: Mask = np.logical_or.reduceat(mask, self.cell_starts)
        return np.repeat(cells.reshape(-1, 7).any(axis=1), 7) if whole_weeks else cells

    def has(self, role: Role) -> Mask:
        if role not in self._roles:
            self._roles[role] = self.by_row((self.cell_roles & role.value) != 0)
        return self._roles[role]

    @cached_property
    def unit(self) -> Ints:
        return self.by_row(self.cell_unit)

    @cached_property
    def day(self) -> Ints:
        return self.by_row(self.cell_dates)

    @cached_property
    def week(self) -> Ints:
        """A place in `week_starts`."""
        return self.cell // 7

    @cached_property
    def opens_week(self) -> Mask:
        opens = np.zeros(self.size, bool)
        opens[self.week_starts] = True
        return opens

    @cached_property
    def loaded(self) -> Mask:
        return self.by_row(self.cell_roles != 0)

    @cached_property
    def sterling(self) -> Mask:
        return self.by_row(self.of_cells(self.book.roster.sterling))

    @cached_property
    def cmu(self) -> Link:
        return self._link(self.book.roster.cmu)

    @cached_property
    def jurisdiction(self) -> Link:
        return self._link(self.book.roster.jurisdiction)

    def of_type(self, *types: str) -> Mask:
        return self.by_row(self.of_cells(self.book.roster.of_type(*types)))

    def _link(self, parents: Ints) -> Link:
        starts = self._day_starts[self._local[self.of_cells(parents)], self.cell_day]
        return Link(np.where(self.by_row(starts >= 0), ranges(starts, self.cell_lengths), -1), self.size)

    def locate(self, rows: Ints) -> Ints:
        """Where rows of the figures stand in the grid, or -1."""
        calendar, slots = self.book.calendar, self.book.slot[rows]
        days = calendar.day_of_slot[slots]
        starts = self._day_starts[self._local[self.book.unit[rows]], days]
        return np.where(starts >= 0, starts + slots - calendar.day_slots[days], -1)

    def row_of(self, unit: str, period: int) -> int | None:
        found = np.flatnonzero((self.unit == self.units.index(unit)) & (self.period == period))
        return int(found[0]) if len(found) else None

    @property
    def bands(self) -> Parts:
        return self.parts(Level.BAND)

    @property
    def trades(self) -> Parts:
        return self.parts(Level.TRADE)

    @property
    def acceptances(self) -> Parts:
        return self.parts(Level.ACCEPTANCE)

    @cached_property
    def acceptance_of_band(self) -> Ints:
        return self.acceptances.find(self.bands.parent, self.bands.order, np.full(len(self.bands), BLANK))

    def parts(self, level: Level) -> Parts:
        if level not in self._parts:
            if level is Level.CONTRACT:
                parent, order, band = self._contract_keys()
            else:
                parent, order, band = self._keys_of(OPEN_A_ROW[level])
            band = band if level is Level.BAND else np.full(len(parent), BLANK)
            self._parts[level] = Parts(self.size, parent, order, band)
        return self._parts[level]

    def length(self, level: Level) -> int:
        return self.size if level is Level.PERIOD else len(self.parts(level))

    def down(self, level: Level, rows: NDArray[Any]) -> NDArray[Any]:
        """A column of the grid's rows, at another level."""
        return rows if level is Level.PERIOD else rows[self.parts(level).parent]

    def up(self, level: Level, mask: Mask) -> Mask:
        return mask if level is Level.PERIOD else self.parts(level).any(mask)

    def _keys_of(self, names: Iterable[str]) -> tuple[Ints, Ints, Ints]:
        rows = np.concatenate([self.batch.rows_of(name) for name in names])
        parent = self.locate(rows)
        rows = rows[parent >= 0]
        return parent[parent >= 0], self.book.order[rows], self.book.band[rows]

    def _contract_keys(self) -> tuple[Ints, Ints, Ints]:
        parent, order, band = self._keys_of(["CAPACITY_MW"])
        parents, orders, standing = [parent], [order], self.book.standing
        for number in standing.orders("CAPACITY_MW", self.units):
            covered = standing.rows("CAPACITY_MW", self.units, number)[self.cell_unit, self.cell_day] >= 0
            parents.append(np.flatnonzero(self.by_row(covered) & self.has(Role.CMU)))
            orders.append(np.full(len(parents[-1]), number))
        return np.concatenate(parents), np.concatenate(orders), band
