"""Standing data edited in the window. Only what differs from the imported files is kept, as a file of its own."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd

from semdesk_calc.figures import BLANK, OPEN_ENDED, STANDING_COLUMNS, Figures, Source, make_standing
from semdesk_calc.market_time import day_date
from semdesk_calc.problems import InputError
from semdesk_formats.csv_output import write_csv

EDITS_NAME = "edited-standing-data.csv"
_KEY = ["unit", "first_day", "name", "order"]
_CONTENT = [column for column in STANDING_COLUMNS if column not in ("source", "line")]


def latest_of_each_key(figures: Figures) -> Figures:
    return replace(figures, standing=figures.standing.drop_duplicates(_KEY, keep="last").reset_index(drop=True))


def edits_between(imported: pd.DataFrame, wanted: pd.DataFrame) -> Figures:
    """The wanted rows that the imports do not give, and a row with no value for each imported one to drop."""
    imported, wanted = (table[_CONTENT].astype({"unit": str, "name": str, "text": str}) for table in (imported, wanted))
    wanted = wanted[wanted["value"].notna() | (wanted["text"] != "")].drop_duplicates()
    repeated = wanted[wanted.duplicated(_KEY)]
    if len(repeated):
        row = repeated.iloc[0]
        message = f"{row['name']} of {row['unit'] or 'the market'} has two values from {day_date(row['first_day'])}."
        raise InputError.of(message, fix="Delete one of the rows, or change its first day.")
    dropped = _lacking(imported, wanted, _KEY).assign(value=np.nan, text="")
    edits = pd.concat([_lacking(wanted, imported, _CONTENT), dropped])
    columns = {column: edits[column].to_numpy() for column in _CONTENT}
    return Figures(standing=make_standing(**columns, line=np.arange(len(edits)) + 2), sources=(Source(EDITS_NAME),))


def _lacking(table: pd.DataFrame, other: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    matched = table.merge(other[columns], on=columns, how="left", indicator=True)
    return matched.loc[matched["_merge"] == "left_only", _CONTENT]


def as_standing_table(edits: pd.DataFrame) -> bytes:
    """The product's own standing data table, in which a blank value is missing."""
    table = {
        "unit": edits["unit"].tolist(),
        "from": [str(day_date(day)) for day in edits["first_day"]],
        "to": ["" if day == OPEN_ENDED else str(day_date(day)) for day in edits["last_day"]],
        "name": edits["name"].tolist(),
        "order": [None if order == BLANK else order for order in edits["order"]],
        "value": [text or value for text, value in zip(edits["text"], edits["value"], strict=True)],
    }
    stream = io.StringIO()
    write_csv(pd.DataFrame(table, dtype=object), stream)
    return stream.getvalue().encode("utf-8")
