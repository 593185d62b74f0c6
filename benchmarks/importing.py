"""Importing statements against a bare XML pass, and a workspace that holds the whole market's year."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from functools import partial
from pathlib import Path

from benchmarks.data import FIRST_DAY, YEAR, fleet_figures, fleet_folder
from benchmarks.harness import PYTHON, SEMDESK, Bench, CannotMeasure, Run, Target
from semdesk_calc.market_time import day_periods
from semdesk_formats.atomic import write_atomically
from semdesk_formats.statements.writer import write_statement
from semdesk_formats.workspace import Workspace

BARE_PASS = """
import pathlib, sys
from lxml import etree
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.XML")):
    for _, element in etree.iterparse(str(path)):
        element.clear()
"""
LOAD_A_WEEK = """
import datetime, sys, time
from semdesk_formats.workspace import Workspace
first = datetime.date.fromisoformat(sys.argv[2])
def load():
    started = time.perf_counter()
    rows = Workspace.open(sys.argv[1]).figures(first, first + datetime.timedelta(days=6)).rows
    return time.perf_counter() - started, len(rows)
print(*min(load() for _ in range(5)))
"""


def measure(bench: Bench) -> Iterator[Target]:
    yield from _statements(bench)
    yield from _whole_market(bench)


def _statements(bench: Bench) -> Iterator[Target]:
    units, days = 50, bench.size(full=200, quick=16)
    folder, values = _write_statements(bench.folder / "statements", units, days)
    bare = bench.command(*PYTHON, BARE_PASS, folder, repeats=3)
    whole = _import(bench, "whole", folder, repeats=3)
    if (stored := sum(file.figures for file in Workspace.open(bench.folder / "whole").files())) != values:
        raise CannotMeasure(f"The statements hold {values:,} values, but {stored:,} were stored.")
    quarter = _import(bench, "quarter", folder / "first quarter")
    title = f"importing {days} statements of {units} units ({values:,} values) against a bare iterparse pass"
    yield Target(title, whole.seconds, "s", 4, baseline=bare.seconds)
    yield Target("peak memory for four times the files", whole.peak_mb, "MB", 1.25, baseline=quarter.peak_mb)


def _whole_market(bench: Bench) -> Iterator[Target]:
    units, days = bench.size(full=(500, YEAR), quick=(10, 28))
    year = _import(bench, "year", fleet_folder(bench, units, days))
    yield Target(f"peak memory importing {days} days of {units} units", year.peak_mb, "MB", 8000)
    _import(bench, "week", fleet_folder(bench, units, 7))
    in_year, alone = (
        float(bench.command(*PYTHON, LOAD_A_WEEK, bench.folder / name, first_day).out.split()[0])
        for name, first_day in (("year", FIRST_DAY + timedelta(weeks=days // 14)), ("week", FIRST_DAY))
    )
    yield Target("loading a week from that workspace against one that holds only a week", in_year, "s", 2, alone)


def _import(bench: Bench, name: str, files: Path, repeats: int = 1) -> Run:
    afresh = partial(shutil.rmtree, bench.folder / name, ignore_errors=True)
    return bench.command(*SEMDESK, "import", bench.folder / name, files, repeats=repeats, before=afresh)


def _write_statements(folder: Path, units: int, days: int) -> tuple[Path, int]:
    """A statement for each day, and how many values they hold in all."""
    figures = fleet_figures(units, days)
    for number in range(days):
        day = FIRST_DAY + timedelta(days=number)
        periods = day_periods(day)
        of_day = figures.with_rows(figures.rows[figures.rows["period"].between(periods[0], periods[-1])])
        published = datetime.combine(day + timedelta(days=7), time(11), UTC)
        name, content = write_statement(of_day, day, run="INIT", participant="PT_800000", published=published)
        write_atomically(folder / ("first quarter" if number < days // 4 else "rest") / name, content)
    return folder, len(figures.rows)
