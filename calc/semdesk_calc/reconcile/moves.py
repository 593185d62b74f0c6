"""What correcting a cause moves: a row for each finding, unit, day and figure."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.vocabulary import TERMS

MOVE_COLUMNS = {
    **{"finding": "str", "unit": "str", "day": "int64", "name": "str", "currency": "str"},
    **{"amount": "float64", "billed": "bool", "period": "int64"},
}
"""`amount` is in the figure's own measure, and `period` is the half-hour that moves most."""


def moves_of(stated: Stated, name: str, ids: Sequence[str], finding: Ints, rows: Ints, amounts: Floats) -> pd.DataFrame:
    """From amounts on some rows of the grid, each with its finding's place among `ids`."""
    grid = stated.grid
    largest_first = np.argsort(-np.abs(amounts), kind="stable")
    keys = finding.astype(np.int64) * len(grid.cell_day) + grid.cell[rows]
    _, peaks, group = np.unique(keys[largest_first], return_index=True, return_inverse=True)
    peaks = largest_first[peaks]
    cells = grid.cell[rows[peaks]]
    return pd.DataFrame(
        {
            "finding": np.array(ids, object)[finding[peaks]],
            "unit": stated.cell_units[cells],
            "day": grid.cell_dates[cells],
            "name": name,
            "currency": stated.cell_currencies[cells],
            "amount": np.bincount(group, amounts[largest_first], len(peaks)),
            "billed": TERMS[name].billed is not None,
            "period": grid.period[rows[peaks]],
        }
    )
