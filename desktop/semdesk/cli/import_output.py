"""How the commands that read files into a workspace show their progress and their result."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from semdesk.cli.options import Format
from semdesk.cli.output import EXIT_BAD_INPUT, print_aside, print_problems, print_table
from semdesk_calc.problems import Progress, no_progress

if TYPE_CHECKING:
    from semdesk.actions.importing import ImportResult


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A count that rewrites itself on a terminal, and nothing in a log."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    try:
        yield lambda done, total, _: print(f"\rFile {done + 1:,} of {total:,}", end="", file=sys.stderr, flush=True)
    finally:
        print(f"\r{'':30}\r", end="", file=sys.stderr)


def report_import(result: "ImportResult", output: Format) -> None:
    """People get one line, and scripts a row for each file. Exits 2 if a file failed, or none was of use."""
    import pandas as pd

    from semdesk.actions.importing import Status, folded

    print_problems(folded(result.problems))
    if output is Format.TABLE:
        print(result.summary)
    else:
        print_aside(result.summary)
        rows = [(each.name, each.status.value, each.stored and each.stored.figures) for each in result.outcomes]
        print_table(pd.DataFrame(rows, columns=["file", "status", "figures"], dtype=object), output)
    if result.count(Status.FAILED) or 0 < result.count(Status.SKIPPED) == len(result.outcomes):
        raise typer.Exit(EXIT_BAD_INPUT)
