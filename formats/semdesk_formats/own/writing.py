"""Figures and standing data laid out as the product's own tables, which read straight back."""

from typing import Any

import numpy as np
import pandas as pd

from semdesk_calc.figures import BLANK, OPEN_ENDED
from semdesk_calc.market_time import PERIOD_SECONDS, day_date


def figures_table(rows: pd.DataFrame) -> pd.DataFrame:
    """`unit, period_start, name, order, band, value`, and `run` if any row has one."""
    table = pd.DataFrame(
        {
            "unit": rows["unit"],
            "period_start": pd.to_datetime(rows["period"].astype(np.int64) * PERIOD_SECONDS, unit="s", utc=True),
            "name": rows["name"],
            "order": _blanked(rows["order"]),
            "band": _blanked(rows["band"]),
            "value": rows["value"],
        }
    )
    return table.assign(run=rows["run"]) if "run" in rows and (rows["run"] != "").any() else table


def standing_table(standing: pd.DataFrame) -> pd.DataFrame:
    """`unit, from, to, name, order, value`, where a value is a number or a word."""
    values = [text or value for text, value in zip(standing["text"], standing["value"], strict=True)]
    return pd.DataFrame(
        {
            "unit": standing["unit"],
            "from": [day_date(day).isoformat() for day in standing["first_day"]],
            "to": [None if day == OPEN_ENDED else day_date(day).isoformat() for day in standing["last_day"]],
            "name": standing["name"],
            "order": _blanked(standing["order"]),
            "value": pd.Series(values, standing.index, object),
        }
    )


def _blanked(column: "pd.Series[Any]") -> "pd.Series[Any]":
    return column.astype("Int32").mask(column == BLANK)
