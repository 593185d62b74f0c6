"""A linear programme to minimise, built a row at a time and solved on HiGHS."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from semdesk_calc.arrays import Floats
from semdesk_calc.problems import InputError

Terms = list[tuple[int, float]]
"""A sum of columns, each with its coefficient."""


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    duals: Floats
    """For each row, what raising its bound by one would cost."""


class Programme:
    """Add every column and row, then `load`. After that only bounds and costs change."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self._lower: list[float] = []
        self._upper: list[float] = []
        self._rows: list[tuple[Terms, float, float]] = []
        self._highs: Any = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        # Exact edge weights for a borrowed basis take longer than the few steps that it needs.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)

    def column(self, cost: float = 0.0, lower: float = 0.0, upper: float = math.inf) -> int:
        self.costs.append(cost)
        self._lower.append(lower)
        self._upper.append(upper)
        return len(self.costs) - 1

    def columns(self, costs: Sequence[float], widths: Sequence[float]) -> range:
        """Columns that each run from 0 to their width."""
        self.costs += costs
        self._lower += [0.0] * len(costs)
        self._upper += widths
        return range(len(self.costs) - len(costs), len(self.costs))

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> int:
        self._rows.append((terms, lower, upper))
        return len(self._rows) - 1

    def load(self, like: "Programme | None") -> None:
        """Hand the programme to the solver, starting from the solution of an earlier one of the same shape."""
        rows, lower, upper = zip(*self._rows, strict=True)
        starts = np.cumsum([0, *map(len, rows[:-1])], dtype=np.int32)
        columns = np.array([column for terms in rows for column, _ in terms], np.int32)
        factors = np.array([factor for terms in rows for _, factor in terms], np.float64)
        self._highs.addVars(len(self.costs), np.array(self._lower), np.array(self._upper))
        self.set_costs(range(len(self.costs)), self.costs)
        self._highs.addRows(len(rows), np.array(lower), np.array(upper), len(columns), starts, columns, factors)
        if like and (len(like.costs), len(like._rows)) == (len(self.costs), len(self._rows)):
            self._highs.setBasis(like._highs.getBasis())

    def set_costs(self, columns: Sequence[int], costs: Iterable[float]) -> None:
        self._highs.changeColsCost(len(columns), np.array(columns, np.int32), np.fromiter(costs, np.float64))

    def set_bounds(self, columns: Sequence[int], lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), np.array(columns, np.int32), lower, upper)

    def set_row_bounds(self, rows: Sequence[int], lower: Floats, upper: Floats) -> None:
        self._highs.changeRowsBounds(len(rows), np.array(rows, np.int32), lower, upper)

    def solve(self) -> Solution:
        for _ in range(2):
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                found = self._highs.getSolution()
                return Solution(np.array(found.col_value), np.array(found.row_dual))
            # A borrowed basis can be too ill-conditioned to start from.
            self._highs.clearSolver()
        raise InputError.of(
            "No dispatch could be found, because the figures differ too widely in size.",
            fix="Check the units of the reactances, quantities and prices.",
        )


def summed(columns: Iterable[int], factor: float = 1.0) -> Terms:
    return [(column, factor) for column in columns]
