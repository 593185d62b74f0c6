"""Putting files' figures into the tables. Many files go in at once, because each statement to DuckDB costs time."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from semdesk_calc.figures import Figures, SourceKind
from semdesk_calc.market_time import billing_weeks, settlement_days
from semdesk_formats.repeats import packed_keys
from semdesk_formats.workspace.schema import FIGURE_TABLES, TEXT_COLUMNS

Columns = dict[str, Any]


def number_list(numbers: Iterable[int]) -> str:
    """For `IN`. It is valid, and matches nothing, when there are no numbers."""
    return f"({', '.join(str(int(number)) for number in numbers) or 'NULL'})"


def insert(connection: DuckDBPyConnection, table: str, content: Columns | Sequence[Columns]) -> None:
    """Add columns, or a list of rows."""
    if not content:
        return
    frame = pd.DataFrame(content, copy=False) if isinstance(content, dict) else pd.DataFrame(content, dtype=object)
    connection.register("incoming", frame)
    connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
    connection.unregister("incoming")


def delete_figures(connection: DuckDBPyConnection, files: Collection[int]) -> None:
    for table in FIGURE_TABLES:
        connection.execute(f"DELETE FROM {table} WHERE file IN {number_list(files)}")


def store_figures(connection: DuckDBPyConnection, figures: Mapping[int, Figures]) -> None:
    """Store the figures of each file id."""
    ids: dict[str, int] = dict(connection.execute("SELECT text, id FROM labels").fetchall())
    known = len(ids)
    rows = _stacked({file: part.rows for file, part in figures.items()}, ids)
    standing = _stacked({file: part.standing for file, part in figures.items()}, ids)
    totals = _stacked({file: part.totals for file, part in figures.items()}, ids)
    insert(connection, "labels", [{"id": number, "text": text} for text, number in list(ids.items())[known:]])
    insert(connection, "sources", [row for file, part in figures.items() for row in _source_rows(file, part)])
    if rows:
        days = settlement_days(rows["period"])
        # DuckDB skips stretches of a table by their least and greatest values, so keep a week, then a unit, together.
        order = np.argsort(billing_weeks(days).astype(np.int64) * len(ids) + rows["unit"], kind="stable")
        insert(connection, "period_rows", {column: values[order] for column, values in rows.items()})
        insert(connection, "held_days", _counted({**rows, "day": days}, ("file", "part", "unit", "day", "run")))
    if totals:
        insert(connection, "total_rows", totals)
        insert(connection, "held_days", _counted(totals, ("file", "part", "unit", "day", "run")))
    insert(connection, "standing_rows", standing)
    for table in (rows, standing, totals):
        if table:
            insert(connection, "held_names", _counted(table, ("file", "name")))


def _stacked(tables: Mapping[int, pd.DataFrame], ids: dict[str, int]) -> Columns:
    """All files' rows as whole-number columns. New texts are added to `ids`."""
    parts: dict[str, list[Any]] = {}
    for file, table in tables.items():
        if not len(table):
            continue
        parts.setdefault("file", []).append(np.full(len(table), file, np.int32))
        for column, series in table.items():
            values: Any = series.array
            if column in TEXT_COLUMNS:
                lookup = [ids.setdefault(text, len(ids)) for text in values.categories.tolist()]
                values = np.array(lookup, np.int32)[values.codes]
            parts.setdefault("part" if column == "source" else str(column), []).append(np.asarray(values))
    return {column: np.concatenate(arrays) if len(arrays) > 1 else arrays[0] for column, arrays in parts.items()}


def _counted(table: Columns, keys: Sequence[str]) -> Columns:
    """The distinct keys, with how many `figures` have each."""
    packed = pd.Series(packed_keys(pd.DataFrame(table, copy=False), keys), copy=False)
    firsts = packed.drop_duplicates()
    counts = packed.value_counts(sort=False).reindex(firsts.to_numpy())
    return {**{key: table[key][firsts.index] for key in keys}, "figures": counts.to_numpy()}


def _source_rows(file: int, figures: Figures) -> list[Columns]:
    return [
        {
            **{"file": file, "part": part, "label": source.file, "kind": source.kind.value, "sheet": source.sheet},
            "published": source.published.isoformat() if source.published else "",
            **{"participant": source.participant, "market": source.market, "report_type": source.report_type},
            "charges": json.dumps(sorted(source.charges)),
        }
        for part, source in enumerate(figures.sources)
    ]


def count_changed(connection: DuckDBPyConnection, files: Collection[int]) -> dict[int, tuple[int, int]]:
    """For each of these own files: how many values of earlier own files it changes, and the first line that does."""
    own = f"(SELECT file FROM sources WHERE kind = '{SourceKind.OWN.value}')"
    shared_days = connection.execute(f"""
        SELECT min(day), max(day), list(DISTINCT unit), list(DISTINCT later.file) || list(DISTINCT earlier.file)
        FROM held_days later JOIN held_days earlier USING (unit, day, run)
        WHERE later.file IN {number_list(files)} AND earlier.file < later.file
            AND later.file IN {own} AND earlier.file IN {own}
    """).fetchall()[0]
    queries = [
        f"""SELECT file, line, (value, text, last_day) AS given,
                lag((value, text, last_day)) OVER (PARTITION BY unit, first_day, name, "order" ORDER BY file) AS before
            FROM standing_rows WHERE file IN {own}"""
    ]
    first_day, last_day, units, overlapping = shared_days
    if units:
        queries.append(
            f"""SELECT file, line, value AS given,
                    lag(value) OVER (PARTITION BY unit, period, name, "order", band, run ORDER BY file) AS before
                FROM period_rows WHERE period BETWEEN {first_day * 48 - 2} AND {last_day * 48 + 48}
                    AND unit IN {number_list(units)} AND file IN {number_list(overlapping)}"""
        )
    changed: dict[int, tuple[int, int]] = {}
    for query in queries:
        counts = connection.execute(f"""
            SELECT file, count(*), min(line) FROM ({query})
            WHERE file IN {number_list(files)} AND before IS NOT NULL AND before IS DISTINCT FROM given GROUP BY file
        """).fetchall()
        for file, count, line in counts:
            changed[file] = (count + changed.get(file, (0, 0))[0], line)
    return changed
