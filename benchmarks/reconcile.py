"""A week reconciles in a year's workspace nearly as fast as it does alone."""

import json
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

from benchmarks.data import FIRST_DAY, YEAR, fleet_figures, fleet_folder
from benchmarks.harness import SEMDESK, Bench, CannotMeasure, Run, Target
from semdesk.actions.demo.billing import daily_statements, stated_rows
from semdesk.actions.demo.ledger import csv_bytes
from semdesk_calc.engine.versions import Versions
from semdesk_calc.market_time import first_period, utc_text
from semdesk_formats.atomic import write_atomically
from semdesk_formats.own.writing import figures_table
from semdesk_formats.statements.writer import write_statement

_WRONG_HALF_HOUR = 3 * 48 + 36


def measure(bench: Bench) -> Iterator[Target]:
    """The week is the year's last, which has the most to look back on. Its statements have one wrong price."""
    units, days = bench.size((50, YEAR), (5, 35))
    week = FIRST_DAY + timedelta(weeks=days // 7 - 1)
    own, files = fleet_folder(bench, units, days), _week_and_rest(bench, units, days, week)
    alone = _reconcile(bench, "week", week, files / "week", files / "own.csv", own / "standing_0.csv")
    in_year = _reconcile(bench, "year", week, files / "week", files / "rest", own)
    title = f"A week of {units} units among {days} days of statements and own figures, against the week alone"
    yield Target(title, in_year.seconds, "s", 2, baseline=alone.seconds)


def _reconcile(bench: Bench, name: str, week: date, *files: Path) -> Run:
    workspace = bench.folder / name
    bench.command(*SEMDESK, "import", workspace, *files)
    days = ("--from", week, "--to", week + timedelta(days=6))
    run = bench.command(*SEMDESK, "reconcile", workspace, *days, "--format", "json", repeats=3, codes=(1,))
    found = {(finding["name"], finding["period_start"]) for finding in json.loads(run.out)["findings"]}
    if ("PIMB", utc_text(first_period(week) + _WRONG_HALF_HOUR)) not in found:
        raise CannotMeasure(f"The wrong price was not found in the {name}'s workspace.")
    return run


def _week_and_rest(bench: Bench, units: int, days: int, week: date) -> Path:
    """A folder with the statements in `week` and `rest`, and the week's own figures in `own.csv`."""
    folder = bench.data / f"statements_{units}_units_{days}_days"
    if (folder / "own.csv").exists():
        return folder
    true, end = fleet_figures(units, days), week + timedelta(weeks=1)
    rows = true.rows
    wrong = (rows["name"] == "PIMB") & (rows["period"] == first_period(week) + _WRONG_HALF_HOUR)
    stated = stated_rows(true.with_rows(rows.assign(value=rows["value"] + 100 * wrong)), Versions())
    for day, figures in daily_statements(stated):
        published = datetime.combine(day + timedelta(days=7), time(11), UTC)
        name, content = write_statement(figures, day, run="INIT", participant="PT_800000", published=published)
        write_atomically(folder / ("week" if week <= day < end else "rest") / name, content)
    of_week = rows["period"].between(first_period(week), first_period(end), inclusive="left")
    write_atomically(folder / "own.csv", csv_bytes(figures_table(rows[of_week])))
    return folder
