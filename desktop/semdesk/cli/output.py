"""Results go to standard output; problems, assumptions and progress to standard error."""

import json
import math
import sys
from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

from semdesk.cli.options import Format
from semdesk_calc.problems import Problem

if TYPE_CHECKING:
    import pandas as pd

EXIT_DIFFERENCES = 1
EXIT_BAD_INPUT = 2


def print_problems(problems: Iterable[Problem]) -> None:
    for problem in problems:
        print_aside(f"{problem.severity}: {problem}")


def print_notes(notes: Iterable[object]) -> None:
    """After the result, so that on a terminal they are the last thing seen."""
    sys.stdout.flush()
    for note in notes:
        print_aside(str(note))


def print_aside(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{_printable(line)}\n" for line in lines)


def print_json(document: object) -> None:
    """Tables become lists of objects, missing values `null`, and times UTC."""
    json.dump(_plain(document), sys.stdout, indent=2, ensure_ascii=False, allow_nan=False)
    print()


def print_table(table: "pd.DataFrame", output: Format, money: Collection[str] = ()) -> None:
    """Print a table in the chosen format. On a terminal, `money` columns show cents and thousands."""
    if output is Format.JSON:
        print_json(table)
    elif output is Format.CSV:
        from semdesk_formats.csv_output import write_csv

        write_csv(table, sys.stdout)
    else:
        print_lines(aligned_lines(table, money))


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
    return "" if value is None else _printable(str(value)).replace("\n", " ")


def _printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _plain_column(column: "pd.Series[Any]") -> list[Any]:
    """Each distinct time or label is converted once."""
    import pandas as pd

    if not isinstance(column.dtype, pd.DatetimeTZDtype | pd.CategoricalDtype | pd.Int32Dtype):
        return [_plain(value) for value in column.tolist()]
    positions, distinct = pd.factorize(column)
    values = [*map(_plain, distinct.tolist()), None]
    return [values[position] for position in positions.tolist()]


def _plain(value: Any) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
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
    return _plain(value.item()) if isinstance(value, np.generic) else str(value)
