"""Tables as CSV that a spreadsheet opens safely."""

from typing import Any, TextIO

import numpy as np
import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 200_000


def as_text(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def utc_texts(times: "pd.Series[Any]") -> "pd.Series[Any]":
    """Aware times as `2019-01-24T13:00:00Z`, formatting each distinct time once."""
    positions, distinct = pd.factorize(times)
    texts = pd.DatetimeIndex(distinct).tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%SZ")
    return pd.Series(np.append(texts.to_numpy(object), "")[positions], index=times.index, dtype=object)


def write_csv(table: pd.DataFrame, stream: TextIO) -> None:
    """Missing values are blank."""
    for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        safe = pd.DataFrame({as_text(column): _safe(part[column]) for column in part.columns})
        safe.to_csv(stream, index=False, header=start == 0, lineterminator="\n")


def _safe(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return utc_texts(column)
    return column if pd.api.types.is_numeric_dtype(column) else column.map(as_text)
