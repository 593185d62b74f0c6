"""A column of cells, held so that each distinct cell is parsed only once."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_formats.cells.words import Cell, is_blank

MAX_CELLS = 30_000_000
"""In a sheet, from A1 to its furthest row and column. Calamine holds them all in memory, blank or not."""
_ROWS_AT_ONCE = 500


@dataclass(frozen=True)
class CellColumn:
    """Row `i` holds `cells[codes[i]]`."""

    cells: Sequence[Cell]
    codes: Ints

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "CellColumn":
        seen: dict[Cell, int] = {}
        codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int32)
        return cls(list(seen), codes)

    def where(self, test: Callable[[Cell], object]) -> Mask:
        passed = np.array([bool(test(cell)) for cell in self.cells], bool)
        return passed[self.codes] if passed.any() else np.zeros(len(self.codes), bool)

    def blank(self) -> Mask:
        return self.where(is_blank)

    def take(self, kept: Mask) -> "CellColumn":
        codes = self.codes[kept]
        used = np.zeros(len(self.cells), bool)
        used[codes] = True
        renumbered = (np.cumsum(used) - 1).astype(np.int32)
        return CellColumn([self.cells[code] for code in np.flatnonzero(used).tolist()], renumbered[codes])

    @property
    def coded(self) -> "CellColumn":
        return self


@dataclass(frozen=True)
class NumberColumn:
    """A long column that holds only plain numbers, with NaN for a blank. `mark` is the decimal mark they had."""

    values: Floats
    mark: str

    def blank(self) -> Mask:
        return np.isnan(self.values)

    def take(self, kept: Mask) -> "NumberColumn":
        return NumberColumn(self.values[kept], self.mark)

    @cached_property
    def coded(self) -> CellColumn:
        codes, distinct = pd.factorize(self.values)
        return CellColumn([None, *distinct.tolist()], codes + 1)


Column = CellColumn | NumberColumn


def columns_of(rows: Iterable[Sequence[Cell]], width: int) -> list[Column]:
    """Rows may be of any length: a cell that a short row lacks is blank. They are not all held at once."""
    seen: list[dict[Cell, int]] = [{} for _ in range(width)]
    codes = [array("i") for _ in range(width)]
    remaining = iter(rows)
    while batch := list(islice(remaining, _ROWS_AT_ONCE)):
        across = zip_longest(*batch, fillvalue="")
        for known, coded in zip(seen, codes, strict=True):
            coded.extend([known.setdefault(cell, len(known)) for cell in next(across, ("",) * len(batch))])
    return [CellColumn(list(known), np.array(coded, np.int32)) for known, coded in zip(seen, codes, strict=True)]
