"""Results go to standard output; problems, assumptions and progress to standard error."""

import json
import sys
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from semdesk.actions.plain_text import aligned_lines, plain, printable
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
    print(printable(text), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{printable(line)}\n" for line in lines)


def print_json(document: object) -> None:
    json.dump(plain(document), sys.stdout, indent=2, ensure_ascii=False, allow_nan=False)
    print()


def without_noise(table: "pd.DataFrame") -> "pd.DataFrame":
    """Six places: near enough for parts to add up to their whole, without the tail of a float."""
    return table.round(dict.fromkeys(table.select_dtypes("float").columns, 6))


def print_table(table: "pd.DataFrame", output: Format, money: Collection[str] = ()) -> None:
    """Print a table in the chosen format. On a terminal, `money` columns show cents and thousands."""
    if output is Format.JSON:
        print_json(table)
    elif output is Format.CSV:
        from semdesk_formats.csv_output import write_csv

        write_csv(table, sys.stdout)
    else:
        print_lines(aligned_lines(table, money))
