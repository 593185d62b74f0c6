"""Collecting invented figures, and writing tables of them."""

import io
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.figures import BLANK, Figures, Source, make_rows, make_standing
from semdesk_calc.market_time import day_number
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


def csv_bytes(table: pd.DataFrame, title: str = "") -> bytes:
    stream = io.StringIO()
    stream.write(f"{title}\n" if title else "")
    write_csv(table, stream)
    return stream.getvalue().encode("utf-8")
