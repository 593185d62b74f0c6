"""What a rule may use beyond its inputs, and what it may say about its result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.grid import Grid

if TYPE_CHECKING:
    from semdesk_calc.engine.calculation import Calculation

_Result = TypeVar("_Result")


class NoteKind(StrEnum):
    MISSING = "missing"
    NOT_SET_UP = "not set up"
    WARNING = "warning"
    ASSUMPTION = "assumption"


@dataclass(frozen=True)
class Remark:
    kind: NoteKind
    text: str
    rows: Mask


@dataclass
class Context:
    """Masks are over the grid's rows."""

    grid: Grid
    calculation: "Calculation"
    remarks: list[Remark] = field(default_factory=list)
    partial: Mask | None = None
    table: Callable[[int], pd.DataFrame] | None = None
    """The working behind one row, for its explanation."""
    certain: Mask | None = None
    """Rows whose result is no assumption, though what the rule `needs` is not held."""
    used_where: dict[str, Mask] = field(default_factory=dict)
    """For an input that matters only on some rows, those rows. It is not asked for elsewhere."""

    def assume(self, rows: Mask, text: str) -> None:
        self.remark(NoteKind.ASSUMPTION, rows, text)

    def remark(self, kind: NoteKind, rows: Mask, text: str) -> None:
        if rows.any():
            self.remarks.append(Remark(kind, text, rows))

    def mark_partial(self, rows: Mask, text: str) -> None:
        """The result covers only what is loaded. It is shown as incomplete, and a given figure wins over it."""
        if rows.any():
            self.partial = rows if self.partial is None else self.partial | rows
            self.remark(NoteKind.MISSING, rows, text)

    def shared(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        """`function(grid, *arguments)`, worked once for all the rules that ask with the same columns."""
        return self.calculation.shared(function, *arguments)
