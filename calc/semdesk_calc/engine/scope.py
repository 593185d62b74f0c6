"""The days and units that a result is about. Figures outside them are still used, to look back."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.grid import Grid
from semdesk_calc.market_time import day_number
from semdesk_calc.problems import InputError


@dataclass(frozen=True)
class Scope:
    """Both days are included. No units means all."""

    first_day: date | None = None
    last_day: date | None = None
    units: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            message = f"The first day, {self.first_day}, is after the last, {self.last_day}."
            raise InputError.of(message, fix="Swap them.")

    def has_days(self, days: Ints) -> Mask:
        first, last = day_number(self.first_day or date.min), day_number(self.last_day or date.max)
        return (days >= first) & (days <= last)

    def has_unit(self, unit: str) -> bool:
        return not self.units or unit in self.units

    def cells(self, grid: Grid) -> Mask:
        chosen = np.array([self.has_unit(unit) for unit in grid.units])
        return np.asarray(chosen[grid.cell_unit] & self.has_days(grid.cell_dates))

    def rows(self, grid: Grid) -> Mask:
        return grid.by_row(self.cells(grid))
