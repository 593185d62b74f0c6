"""Figures that are given more than once."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import BLANK, Figures, SourceKind, codes
from semdesk_calc.market_time import day_date, irish_text
from semdesk_calc.problems import Problem, Severity
from semdesk_formats.tables.table import MOST_LISTED

ROW_KEY = ("unit", "name", "order", "band", "run", "period")
STANDING_KEY = ("unit", "name", "order", "first_day")
_SAME = 1e-12
"""The relative difference that saving a number through a spreadsheet can make."""


def repeated_pairs(table: pd.DataFrame, key: Sequence[str]) -> tuple[Ints, Ints]:
    """Each row that repeats a key, after the row that last held it: positions of the earlier, and of the later."""
    keys = packed_keys(table, key)
    in_order = np.sort(keys)
    if not (in_order[1:] == in_order[:-1]).any():
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    order = np.argsort(keys, kind="stable")
    at = np.flatnonzero(in_order[1:] == in_order[:-1])
    at = at[np.argsort(order[at + 1])]
    return order[at], order[at + 1]


def without(table: pd.DataFrame, positions: Ints) -> pd.DataFrame:
    if not len(positions):
        return table
    kept = np.ones(len(table), bool)
    kept[positions] = False
    return table[kept].reset_index(drop=True)


def differ(table: pd.DataFrame, earlier: Ints, later: Ints) -> Ints:
    """Which of the pairs hold different values."""
    values = table["value"].to_numpy()
    different = ~np.isclose(values[earlier], values[later], rtol=_SAME, atol=0, equal_nan=True)
    if "text" in table:
        texts = codes(table["text"])
        different |= texts[earlier] != texts[later]
    return np.flatnonzero(different)


def settle_own_repeats(figures: Figures) -> tuple[Figures, list[Problem]]:
    """Within one of the user's files, a repeat with the same value is dropped, and one with another is an error."""
    if not any(source.kind is SourceKind.OWN for source in figures.sources):
        return figures, []
    problems: list[Problem] = []
    tables = []
    for table, key in ((figures.rows, ROW_KEY), (figures.standing, STANDING_KEY)):
        earlier, later = _own_pairs(figures, table, key)
        problems += _conflicts(figures, table, earlier, later)
        if "last_day" in table:
            ends = table["last_day"].to_numpy()
            later = later[ends[earlier] >= ends[later]]
        tables.append(without(table, later))
    return replace(figures, rows=tables[0], standing=tables[1]), problems


def conflicts_between_files(figures: Figures) -> list[Problem]:
    """Errors for figures to which two of the user's own files give different values."""
    problems: list[Problem] = []
    files = pd.factorize(np.array([source.file for source in figures.sources], object))[0]
    own = np.array([source.kind is SourceKind.OWN for source in figures.sources], bool)
    for table, key in ((figures.rows, ROW_KEY), (figures.standing, STANDING_KEY)):
        sources = table["source"].to_numpy()
        used = np.zeros(len(own), bool)
        used[sources] = True
        if len(set(files[used & own].tolist())) > 1:
            earlier, later = _own_pairs(figures, table, key)
            apart = files[sources[earlier]] != files[sources[later]]
            problems += _conflicts(figures, table, earlier[apart], later[apart])
    return problems


def _own_pairs(figures: Figures, table: pd.DataFrame, key: Sequence[str]) -> tuple[Ints, Ints]:
    own = np.array([source.kind is SourceKind.OWN for source in figures.sources], bool)
    if own.all():
        return repeated_pairs(table, key)
    positions = np.flatnonzero(own[table["source"].to_numpy()])
    earlier, later = repeated_pairs(table[list(key)].take(positions), key)
    return positions[earlier], positions[later]


def _conflicts(figures: Figures, table: pd.DataFrame, earlier: Ints, later: Ints) -> list[Problem]:
    conflicting = differ(table, earlier, later)
    problems = []
    for pair in conflicting[:MOST_LISTED]:
        first, again = table.iloc[int(earlier[pair])], table.iloc[int(later[pair])]
        here, there = (figures.place(row["source"], row["line"]) for row in (again, first))
        elsewhere = replace(there, file="") if there.file == here.file else there
        message = f"{_described(again)} is {_value(again)} here, but {_value(first)} at {elsewhere}."
        problems.append(Problem(Severity.ERROR, message, here, "Keep the right one."))
    if len(conflicting) > MOST_LISTED:
        message = f"{len(conflicting) - MOST_LISTED:,} more figures are given twice with different values."
        problems.append(Problem(Severity.ERROR, message, replace(problems[-1].place, line=None)))
    return problems


def _described(row: "pd.Series[int]") -> str:
    parts = [f"{part} {row[part]}" for part in ("order", "band", "run") if row.get(part, "") not in ("", BLANK)]
    when = f"at {irish_text(row['period'])}" if "period" in row else f"from {day_date(row['first_day'])}"
    return f"{row['name']}{' (' + ', '.join(parts) + ')' if parts else ''} for {row['unit'] or 'the market'} {when}"


def _value(row: "pd.Series[int]") -> str:
    return str(row.get("text", "") or f"{row['value']:.15g}")


def packed_keys(table: pd.DataFrame, key: Sequence[str]) -> Ints:
    """One integer for each row's key."""
    keys, size = np.zeros(len(table), np.int64), 1
    for heading in key if len(table) else ():
        column = table[heading]
        values = codes(column) if isinstance(column.dtype, pd.CategoricalDtype) else column.to_numpy()
        low, high = int(values.min()), int(values.max())
        if low == high:
            continue
        if low == BLANK:
            low = int(values.min(where=values != BLANK, initial=high)) - 1
            values = np.maximum(values, low)
        if size * (high - low + 1) >= 2**62:
            keys, distinct = pd.factorize(keys)
            size = len(distinct)
        keys *= high - low + 1
        keys += values
        keys -= low
        size *= high - low + 1
    return keys
