"""The list of a workspace's files: adding to it, describing each, and taking from it."""

import json
from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from semdesk_calc.figures import Figures, SourceKind
from semdesk_calc.market_time import day_date, day_number, settlement_day
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_formats.workspace import originals
from semdesk_formats.workspace.records import (
    Origin,
    ReadFile,
    StagedFile,
    StoredFile,
    problems_from_json,
    problems_to_json,
)
from semdesk_formats.workspace.storing import (
    Columns,
    count_changed,
    delete_figures,
    insert,
    number_list,
    store_figures,
)

_OF_THE_COPY = ("file", "name", "original", "sha256", "size", "stored_at", "origin")


def list_files(connection: DuckDBPyConnection, folder: Path, ids: Collection[int] | None = None) -> list[StoredFile]:
    return [
        StoredFile(
            id=row["file"],
            original=folder / row["original"],
            stored_at=datetime.fromisoformat(row["stored_at"]),
            origin=Origin(row["origin"]),
            problems=problems_from_json(row["problems"]),
            first_day=None if row["first_day"] is None else day_date(row["first_day"]),
            last_day=None if row["last_day"] is None else day_date(row["last_day"]),
            **{column: row[column] for column in ("name", "sha256", "size", "timezone", "kind", "summary", "figures")},
        )
        for row in _file_rows(connection, ids)
    ]


def add_files(
    connection: DuckDBPyConnection, folder: Path, files: Sequence[tuple[StagedFile, ReadFile]], origin: Origin
) -> list[int | None]:
    """The new id of each file, or None for an import that is held already."""
    held = set(connection.execute(f"SELECT sha256, identity FROM files WHERE origin = '{origin.value}'").fetchall())
    next_id: int = connection.execute("SELECT next_file FROM workspace").fetchall()[0][0]
    now = datetime.now(UTC).isoformat(timespec="seconds")
    ids: list[int | None] = []
    rows, readings = [], {}
    for staged, read in files:
        description = _described(read)
        # Two runs of a statement can have the same bytes, and differ only in their file names.
        if origin is Origin.IMPORTED and (staged.sha256, description["identity"]) in held:
            ids.append(None)
            continue
        held.add((staged.sha256, description["identity"]))
        original = originals.keep(folder, staged, next_id, origin)
        copy = (next_id, staged.name, original, staged.sha256, staged.size, now, origin.value)
        rows.append(dict(zip(_OF_THE_COPY, copy, strict=True)) | description)
        readings[next_id] = read
        ids.append(next_id)
        next_id += 1
    if rows:
        connection.execute(f"UPDATE workspace SET next_file = {next_id}")
        _store(connection, rows, readings)
    return ids


def replace_figures(connection: DuckDBPyConnection, readings: Mapping[int, ReadFile]) -> None:
    """Files keep their place in the order of import. One that was removed meanwhile stays removed."""
    rows = [row | _described(readings[row["file"]]) for row in _file_rows(connection, readings)]
    connection.execute(f"DELETE FROM files WHERE file IN {number_list(readings)}")
    delete_figures(connection, readings)
    _store(connection, rows, readings)


def remove_files(connection: DuckDBPyConnection, ids: Collection[int]) -> None:
    for table in ("files", "built"):
        connection.execute(f"DELETE FROM {table} WHERE file IN {number_list(ids)}")
    delete_figures(connection, ids)


def _file_rows(connection: DuckDBPyConnection, ids: Collection[int] | None) -> list[Columns]:
    condition = "true" if ids is None else f"file IN {number_list(ids)}"
    result = connection.execute(f"SELECT * FROM files WHERE {condition} ORDER BY file")
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def _store(connection: DuckDBPyConnection, rows: list[Columns], readings: Mapping[int, ReadFile]) -> None:
    figures = {row["file"]: readings[row["file"]].figures for row in rows}
    store_figures(connection, figures)
    own = [
        row["file"]
        for row in rows
        if row["origin"] == Origin.IMPORTED and any(s.kind is SourceKind.OWN for s in figures[row["file"]].sources)
    ]
    changed = count_changed(connection, own) if own else {}
    statements = connection.execute("SELECT identity, file, name FROM files WHERE identity <> '' ORDER BY file DESC")
    first_given = {identity: (file, name) for identity, file, name in statements.fetchall()}
    for row in rows:
        problems = list(readings[row["file"]].problems)
        if row["file"] in changed:
            problems.append(_changes_warning(row["name"], *changed[row["file"]]))
        earlier, name = first_given.setdefault(row["identity"], (row["file"], row["name"]))
        if row["identity"] and earlier < row["file"]:
            message = f"{name} is the same statement with other content. Where both give a figure, this file wins."
            problems.append(Problem(Severity.WARNING, message, Place(row["name"]), "Remove the one that is wrong."))
        row["problems"] = problems_to_json(problems)
    insert(connection, "files", rows)


def _changes_warning(name: str, count: int, line: int) -> Problem:
    message = f"This file changes {_counted(count, 'value')} that earlier files gave. The later import wins."
    return Problem(Severity.WARNING, message, Place(name, line or None), "Remove it to go back.", "changes-earlier")


def _described(read: ReadFile) -> Columns:
    figures = read.figures
    days = []
    if len(figures.rows):
        periods = figures.rows["period"].to_numpy()
        days += [day_number(settlement_day(period)) for period in (periods.min(), periods.max())]
    if len(figures.totals):
        days += figures.totals["day"].tolist()
    first_day, last_day = min(days, default=None), max(days, default=None)
    units, runs = [unit for unit in _used(figures, "unit") if unit], [run for run in _used(figures, "run") if run]
    statements = [source for source in figures.sources if source.kind is SourceKind.STATEMENT]
    summary = [
        *sorted({source.market for source in statements if source.market}),
        *runs,
        units[0] if len(units) == 1 else _counted(len(units), "unit") if units else "market-wide",
    ]
    published = [[s.participant, s.market, s.report_type, s.published.timestamp()] for s in statements if s.published]
    return {
        **{"timezone": read.timezone, "kind": read.kind, "summary": "" if figures.empty else ", ".join(summary)},
        "figures": len(figures.rows) + len(figures.standing) + len(figures.totals),
        **{"first_day": first_day, "last_day": last_day},
        "identity": json.dumps([published, runs, first_day, last_day]) if statements else "",
    }


def _used(figures: Figures, column: str) -> list[str]:
    used: set[str] = set()
    for table in (figures.rows, figures.standing, figures.totals):
        if len(table) and column in table:
            values: Any = table[column].array
            texts = values.categories.tolist()
            used.update(texts[code] for code in np.flatnonzero(np.bincount(values.codes)))
    return sorted(used)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
