"""Figures as read: narrow tables whose rows remember their file and line."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from semdesk_calc.arrays import Ints
from semdesk_calc.problems import Place

BLANK = int(np.iinfo(np.int32).min)
"""An `order` or `band` that does not apply. Real orders can be negative or zero."""
OPEN_ENDED = int(np.iinfo(np.int32).max)
"""The `last_day` of a standing row with no end."""
ALL_CHARGES = "TOTAL"
"""The name of a stated total over every charge."""
SCHEDULED_RUNS = ("INDIC", "INIT", "M4", "M13")

_TEXT = "category"
_ORIGIN = {"source": "int32", "line": "int32"}
ROW_COLUMNS = {
    **{"unit": _TEXT, "period": "int32", "name": _TEXT, "order": "int32", "band": "int32"},
    **{"value": "float64", "run": _TEXT, **_ORIGIN},
}
STANDING_COLUMNS = {
    **{"unit": _TEXT, "first_day": "int32", "last_day": "int32", "name": _TEXT, "order": "int32"},
    **{"value": "float64", "text": _TEXT, **_ORIGIN},
}
TOTAL_COLUMNS = {"unit": _TEXT, "day": "int32", "name": _TEXT, "value": "float64", "run": _TEXT, **_ORIGIN}
_LEFT_OUT: dict[str, object] = {
    **{"unit": "", "run": "", "text": "", "order": BLANK, "band": BLANK},
    **{"last_day": OPEN_ENDED, "value": np.nan, "source": 0, "line": 0},
}


def is_run(text: str) -> bool:
    return text in SCHEDULED_RUNS or re.fullmatch(r"AH\d*", text) is not None


class SourceKind(StrEnum):
    """Among rows with no run, a kind wins over those below it. Within a kind the later source wins."""

    OWN = "own"
    SUBMITTED = "submitted"
    """Taken from an offer or a notification that the user built."""
    PUBLIC = "public"
    ESTIMATE = "estimate"
    """A public stand-in, such as the mean of six 5-minute prices."""
    STATEMENT = "statement"


@dataclass(frozen=True)
class Source:
    """A file, or one sheet of it. The later fields identify a statement."""

    file: str
    kind: SourceKind = SourceKind.OWN
    sheet: str = ""
    published: datetime | None = None
    participant: str = ""
    market: str = ""
    report_type: str = ""
    charges: frozenset[str] = frozenset()
    """Names outside the vocabulary that this statement marks as money."""


def _typed(columns: Mapping[str, str], data: Mapping[str, Any]) -> pd.DataFrame:
    length = next((len(values) for values in data.values() if not np.isscalar(values)), 0)
    typed: dict[str, Any] = {}
    for column, dtype in columns.items():
        values = data.get(column, _LEFT_OUT.get(column, []))
        if dtype != _TEXT:
            typed[column] = np.full(length, values, dtype) if np.isscalar(values) else np.asarray(values, dtype)
        elif isinstance(values, str):
            typed[column] = pd.Categorical.from_codes(np.zeros(length, np.int8), pd.Index([values], dtype="str"))
        else:
            labels = pd.Categorical(values)
            typed[column] = pd.Categorical.from_codes(labels.codes, labels.categories.astype("str"))
    return pd.DataFrame(typed, copy=False)


def make_rows(**columns: Any) -> pd.DataFrame:
    """A table of `ROW_COLUMNS` from columns or constants. Blank is `""` or `BLANK`, and no value is NaN."""
    return _typed(ROW_COLUMNS, columns)


def make_standing(**columns: Any) -> pd.DataFrame:
    """A table of `STANDING_COLUMNS`. A row has a `value`, or a `text` and NaN."""
    return _typed(STANDING_COLUMNS, columns)


def make_totals(**columns: Any) -> pd.DataFrame:
    """A table of `TOTAL_COLUMNS`: what a statement gives as a day's sum. A blank unit means all its units."""
    return _typed(TOTAL_COLUMNS, columns)


def codes(column: "pd.Series[Any]") -> Ints:
    """The integer codes of a text column, which index `labels(column)`."""
    return np.asarray(column.cat.codes)


def labels(column: "pd.Series[Any]") -> list[str]:
    return [str(label) for label in column.cat.categories]


@dataclass(frozen=True, eq=False)
class Figures:
    """Everything that some files hold. `source` indexes `sources`; a row with a `run` is stated by the operator."""

    rows: pd.DataFrame = field(default_factory=make_rows)
    standing: pd.DataFrame = field(default_factory=make_standing)
    totals: pd.DataFrame = field(default_factory=make_totals)
    sources: tuple[Source, ...] = ()

    @property
    def empty(self) -> bool:
        return self.rows.empty and self.standing.empty and self.totals.empty

    def place(self, source: int, line: int) -> Place:
        origin = self.sources[source]
        return Place(origin.file, int(line) or None, origin.sheet)

    def with_rows(self, rows: pd.DataFrame) -> "Figures":
        return replace(self, rows=rows.reset_index(drop=True))

    @staticmethod
    def join(parts: Iterable["Figures"]) -> "Figures":
        """All the parts' figures, in order. Repeated keys are kept."""
        held = [part for part in parts if part.sources]
        if len(held) < 2:
            return held[0] if held else Figures()
        offsets = np.cumsum([0] + [len(part.sources) for part in held[:-1]]).tolist()
        return Figures(
            _stacked([part.rows for part in held], offsets),
            _stacked([part.standing for part in held], offsets),
            _stacked([part.totals for part in held], offsets),
            tuple(source for part in held for source in part.sources),
        )


def stack_tables(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Tables of one layout, whose rows index the same sources, one after another."""
    return _stacked(tables, [0] * len(tables))


def _stacked(tables: Sequence[pd.DataFrame], source_offsets: Sequence[int]) -> pd.DataFrame:
    filled = [(table, offset) for table, offset in zip(tables, source_offsets, strict=True) if len(table)]
    if not filled:
        return tables[0]
    columns: dict[str, Any] = {}
    for column, dtype in tables[0].dtypes.items():
        if isinstance(dtype, pd.CategoricalDtype):
            columns[str(column)] = union_categoricals([table[column] for table, _ in filled])
        else:
            shift = column == "source"
            parts = [
                table[column].to_numpy() + offset if shift else table[column].to_numpy() for table, offset in filled
            ]
            columns[str(column)] = np.concatenate(parts)
    return pd.DataFrame(columns, copy=False)


def run_position(run: str) -> int:
    """A run's place in the timetable. Every ad hoc run comes after the scheduled ones."""
    return SCHEDULED_RUNS.index(run) if run in SCHEDULED_RUNS else len(SCHEDULED_RUNS)
