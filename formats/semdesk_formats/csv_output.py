"""Tables as CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np
import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 200_000
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def as_text(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def write_csv(table: pd.DataFrame, stream: TextIO) -> None:
    """Missing values are blank, and aware times are as `2019-01-24T13:00:00Z`."""
    _write_rows([list(map(_field, table.columns))], stream)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        columns = [_fields(column) for _, column in table.iloc[start : start + _ROWS_AT_ONCE].items()]
        _write_rows(zip(*columns, strict=True), stream)


def _write_rows(rows: Iterable[Sequence[str]], stream: TextIO) -> None:
    # Readers pass over an empty line, so a lone blank cell is quoted.
    stream.write("\n".join([",".join(row) or '""' for row in rows]) + "\n")


def _fields(column: "pd.Series[Any]") -> list[str]:
    """Each distinct value is formatted once, which is several times quicker than `to_csv`."""
    if column.dtype == object:
        # Here 1, 1.0 and True may stand side by side, and would count as one value.
        return ["" if blank else _field(cell) for cell, blank in zip(column.tolist(), column.isna(), strict=True)]
    positions, distinct = pd.factorize(column)
    texts: Iterable[str]
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        texts = np.datetime_as_string(pd.DatetimeIndex(distinct).tz_convert(None).to_numpy(), "s", "UTC").tolist()
    elif pd.api.types.is_float_dtype(column):
        texts = map(repr, (distinct.to_numpy(np.float64) + 0.0).tolist())
    else:
        texts = map(_field, distinct.tolist())
    fields: list[str] = np.array([*texts, ""], object)[positions].tolist()
    return fields


def _field(cell: object) -> str:
    text = str(as_text(cell))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
