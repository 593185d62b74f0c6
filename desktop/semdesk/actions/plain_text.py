"""Tables and values as plain text. `semdesk --help` loads this module, so pandas is imported only where it is used."""

import math
from collections.abc import Collection
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def aligned_lines(table: "pd.DataFrame", money: Collection[str] = ()) -> list[str]:
    # Plain padding: a terminal-width layout would cut or wrap figures, and is slow on long results.
    import pandas as pd

    from semdesk_calc.money import money_text, number_text

    columns = []
    for heading in table.columns:
        if heading in money:
            cells = [money_text(math.nan if pd.isna(value) else value) for value in table[heading].tolist()]
        elif pd.api.types.is_float_dtype(table[heading]):
            cells = [number_text(value) for value in table[heading].tolist()]
        else:
            cells = [_cell_text(value) for value in _plain_column(table[heading])]
        numeric = pd.api.types.is_numeric_dtype(table[heading]) and not pd.api.types.is_bool_dtype(table[heading])
        width = max(map(len, [str(heading), *cells]))
        pad = str.rjust if numeric else str.ljust
        columns.append([pad(cell, width) for cell in [str(heading), "-" * width, *cells]])
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]


def _cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else printable(str(value)).replace("\n", " ")


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _plain_column(column: "pd.Series[Any]") -> list[Any]:
    """Each distinct time or label is converted once."""
    import pandas as pd

    if not isinstance(column.dtype, pd.DatetimeTZDtype | pd.CategoricalDtype | pd.Int32Dtype):
        return [plain(value) for value in column.tolist()]
    positions, distinct = pd.factorize(column)
    values = [*map(plain, distinct.tolist()), None]
    return [values[position] for position in positions.tolist()]


def plain(value: Any) -> Any:
    """As JSON can hold it. Tables become lists of objects, missing values None, and times UTC."""
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    import numpy as np
    import pandas as pd

    if isinstance(value, pd.DataFrame):
        headings, columns = list(map(str, value.columns)), [_plain_column(column) for _, column in value.items()]
        return [dict(zip(headings, row, strict=True)) for row in zip(*columns, strict=True)]
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, datetime):
        return value.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    if isinstance(value, date):
        return value.isoformat()
    return plain(value.item()) if isinstance(value, np.generic) else str(value)
