"""Taking figures out of the tables, as whole numbers: strings out of DuckDB would cost far more."""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from semdesk_calc.figures import ROW_COLUMNS, STANDING_COLUMNS, TOTAL_COLUMNS, Figures, Source, SourceKind
from semdesk_calc.market_time import day_date, day_number, first_period
from semdesk_formats.workspace.records import Origin
from semdesk_formats.workspace.schema import TEXT_COLUMNS
from semdesk_formats.workspace.storing import Columns, number_list

_PART_BITS = 32
_EDITS = f"(SELECT file FROM files WHERE origin = '{Origin.EDITED.value}')"
# An edit hides the rows with its key in earlier files. One with no value only hides: it is a deletion.
STANDING_IN_FORCE = f"""
    (value IS NOT NULL OR text NOT IN (SELECT id FROM labels WHERE text = '')) AND NOT EXISTS (
        SELECT 1 FROM standing_rows edit WHERE edit.file IN {_EDITS} AND edit.file > held.file AND edit.unit = held.unit
            AND edit.first_day = held.first_day AND edit.name = held.name AND edit."order" = held."order")
"""


@dataclass(frozen=True)
class Selection:
    first_day: date | None = None
    last_day: date | None = None
    days: Collection[date] | None = None
    units: Collection[str] | None = None
    names: Collection[str] | None = None


def label_texts(connection: DuckDBPyConnection) -> list[str]:
    """Every text, at the position of its id."""
    return [text for (text,) in connection.execute("SELECT text FROM labels ORDER BY id").fetchall()]


def load_figures(connection: DuckDBPyConnection, selection: Selection) -> Figures:
    texts = label_texts(connection)
    row_filter, total_filter = _filters(selection, texts)
    rows = _fetch(connection, "period_rows", ROW_COLUMNS, row_filter)
    standing = _fetch(connection, "standing_rows", STANDING_COLUMNS, STANDING_IN_FORCE)
    totals = _fetch(connection, "total_rows", TOTAL_COLUMNS, total_filter)
    return _assembled(connection, texts, rows, standing, totals)


def load_own_standing(connection: DuckDBPyConnection, *, with_edits: bool) -> Figures:
    own = f"file IN (SELECT file FROM sources WHERE kind = '{SourceKind.OWN.value}')"
    condition = f"{own} AND {STANDING_IN_FORCE if with_edits else f'file NOT IN {_EDITS}'}"
    rows = _fetch(connection, "period_rows", ROW_COLUMNS, "false")
    totals = _fetch(connection, "total_rows", TOTAL_COLUMNS, "false")
    standing = _fetch(connection, "standing_rows", STANDING_COLUMNS, condition)
    return _assembled(connection, label_texts(connection), rows, standing, totals)


def _filters(selection: Selection, texts: list[str]) -> tuple[str, str]:
    """Conditions on the period rows and on the totals."""

    def among(column: str, wanted: Iterable[str]) -> str:
        chosen = set(wanted)
        return f"{column} IN {number_list(number for number, text in enumerate(texts) if text in chosen)}"

    rows, totals = ["true"], ["true"]
    first = day_number(selection.first_day) if selection.first_day else None
    last = day_number(selection.last_day) if selection.last_day else None
    if selection.days is not None:
        days = sorted({day_number(day) for day in selection.days})
        totals.append(f"day IN {number_list(days)}")
        spans = [f"(period >= {_start(low)} AND period < {_start(high + 1)})" for low, high in _spans(days)]
        rows.append(f"({' OR '.join(spans) or 'false'})")
        if days:
            first, last = max(first or days[0], days[0]), min(last or days[-1], days[-1])
    if first is not None:
        rows.append(f"period >= {_start(first)}")
        totals.append(f"day >= {first}")
    if last is not None:
        rows.append(f"period < {_start(last + 1)}")
        totals.append(f"day <= {last}")
    if selection.units is not None:
        rows.append(among("unit", ["", *selection.units]))
        totals.append(among("unit", selection.units))
    if selection.names is not None:
        rows.append(among("name", selection.names))
        totals.append(among("name", selection.names))
    return " AND ".join(rows), " AND ".join(totals)


def _start(day: int) -> int:
    return first_period(day_date(day))


def _spans(days: list[int]) -> list[tuple[int, int]]:
    held = set(days)
    return list(zip((d for d in days if d - 1 not in held), (d for d in days if d + 1 not in held), strict=True))


def _fetch(connection: DuckDBPyConnection, table: str, columns: Mapping[str, str], condition: str) -> Columns:
    special = {"source": f"(file::BIGINT << {_PART_BITS}) + part", "value": "coalesce(value, 'NaN'::DOUBLE)"}
    chosen = ", ".join(f'{special.get(column, "")} "{column}"' for column in columns)
    # Unlike `execute`, `sql` lets the window's thread run while the rows are fetched.
    return dict(connection.sql(f"SELECT {chosen} FROM {table} held WHERE {condition}").fetchnumpy())


def _assembled(connection: DuckDBPyConnection, texts: list[str], *tables: Columns) -> Figures:
    """Figures with only the sources and texts that their rows use."""
    keys = np.unique(np.concatenate([pd.unique(table["source"]) for table in tables]))
    frames = []
    for table in tables:
        table["source"] = np.searchsorted(keys, table["source"]).astype(np.int32)
        if np.any(table["source"][1:] < table["source"][:-1]):
            order = np.argsort(table["source"], kind="stable")
            for column in table:
                table[column] = table[column][order]
        typed = {name: _labelled(values, texts) if name in TEXT_COLUMNS else values for name, values in table.items()}
        frames.append(pd.DataFrame(typed, copy=False))
    rows, standing, totals = frames
    return Figures(rows, standing, totals, _sources(connection, keys.tolist()))


def _labelled(ids: Any, texts: list[str]) -> Any:
    present = np.zeros(len(texts), bool)
    present[ids] = True
    used = sorted(np.flatnonzero(present).tolist(), key=texts.__getitem__)
    code_of = np.zeros(len(texts), np.int16 if len(used) < 2**15 else np.int32)
    code_of[used] = np.arange(len(used))
    return pd.Categorical.from_codes(code_of[ids], pd.Index([texts[number] for number in used], dtype="str"))


def _sources(connection: DuckDBPyConnection, keys: list[int]) -> tuple[Source, ...]:
    found = connection.execute(f"""
        SELECT label, kind, sheet, published, participant, market, report_type, charges FROM sources
        WHERE (file::BIGINT << {_PART_BITS}) + part IN {number_list(keys)} ORDER BY file, part
    """).fetchall()
    return tuple(
        Source(
            *(label, SourceKind(kind), sheet, datetime.fromisoformat(published) if published else None),
            *(participant, market, report_type, frozenset(json.loads(charges))),
        )
        for label, kind, sheet, published, participant, market, report_type, charges in found
    )
