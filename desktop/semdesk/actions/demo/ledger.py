"""Collecting invented figures, and writing them as the product's own tables."""

import io
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.figures import BLANK, Figures, Source, make_rows, make_standing
from semdesk_calc.market_time import day_date, day_number
from semdesk_formats.csv_output import write_csv


@dataclass
class Ledger:
    """Figures over one unbroken run of periods."""

    periods: Ints
    _series: list[tuple[str, str, int, int, Ints, Floats]] = field(default_factory=list)
    _standing: list[tuple[str, int, str, int, float, str]] = field(default_factory=list)

    def add(
        self, unit: str, *, where: ArrayLike = True, order: int = BLANK, band: int = BLANK, **values: ArrayLike
    ) -> None:
        """A row for each named column, or constant, in each period where `where` is not zero."""
        chosen = np.flatnonzero(np.broadcast_to(where, self.periods.shape))
        for name, column in values.items():
            picked = np.broadcast_to(np.asarray(column, np.float64), self.periods.shape)[chosen]
            self._series.append((unit, name, order, band, self.periods[chosen], picked + 0.0))

    def declare(self, unit: str, since: date, *, order: int = BLANK, **facts: float | str) -> None:
        for name, fact in facts.items():
            value, text = (np.nan, fact) if isinstance(fact, str) else (fact, "")
            self._standing.append((unit, day_number(since), name, order, value, text))

    def figures(self) -> Figures:
        """Rows come by unit, then time, as an export would list them."""
        units, names, orders, bands, periods, values = zip(*self._series, strict=True)
        series = np.repeat(np.arange(len(units)), [len(column) for column in values])
        unit, period = pd.Categorical(units).take(series), np.concatenate(periods)
        rows = make_rows(
            unit=unit,
            period=period,
            name=pd.Categorical(names).take(series),
            order=np.array(orders)[series],
            band=np.array(bands)[series],
            value=np.concatenate(values),
        )
        headings = ("unit", "first_day", "name", "order", "value", "text")
        standing = make_standing(**dict(zip(headings, zip(*self._standing, strict=True), strict=True)))
        in_order = rows.take(np.lexsort((period, unit.codes))).reset_index(drop=True)
        return Figures(in_order, standing, sources=(Source("invented"),))


def period_starts(periods: "pd.Series[int]") -> "pd.Series[pd.Timestamp]":
    return pd.to_datetime(periods.astype(np.int64) * 1800, unit="s", utc=True)


def figures_table(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "unit": rows["unit"],
            "period_start": period_starts(rows["period"]),
            "name": rows["name"],
            "order": _blanked(rows["order"]),
            "band": _blanked(rows["band"]),
            "value": rows["value"],
        }
    )


def standing_table(standing: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "unit": standing["unit"],
            "from": [day_date(day).isoformat() for day in standing["first_day"]],
            "name": standing["name"],
            "order": _blanked(standing["order"]),
            "value": [text or f"{value:g}" for text, value in zip(standing["text"], standing["value"], strict=True)],
        }
    )


def csv_bytes(table: pd.DataFrame, title: str = "") -> bytes:
    stream = io.StringIO()
    stream.write(f"{title}\n" if title else "")
    write_csv(table, stream)
    return stream.getvalue().encode("utf-8")


def _blanked(column: "pd.Series[int]") -> "pd.Series[int]":
    return column.astype("Int32").mask(column == BLANK)
