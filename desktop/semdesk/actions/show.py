"""The figures as they were read, laid out as the product's own tables."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from semdesk.actions.load import Loaded
from semdesk_calc.engine.tables import dates
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import day_number, settlement_days
from semdesk_calc.problems import Problem
from semdesk_formats.own.writing import figures_table, standing_table


@dataclass(frozen=True)
class AsRead:
    """`totals` are the day's sums that statements give beside their detail."""

    figures: pd.DataFrame
    standing: pd.DataFrame
    totals: pd.DataFrame
    problems: tuple[Problem, ...]


def as_read(loaded: Loaded, *, places: bool = False) -> AsRead:
    """What lies within the scope, in the order read. `places` adds each row's `file`, `sheet` and `line`."""
    figures, scope = loaded.figures, loaded.scope
    rows, standing, totals = (
        table[table["unit"].isin(scope.units)] if scope.units else table
        for table in (figures.rows, figures.standing, figures.totals)
    )
    if scope.first_day or scope.last_day:
        first, last = day_number(scope.first_day or date.min), day_number(scope.last_day or date.max)
        rows = rows[scope.has_days(settlement_days(rows["period"].to_numpy()))]
        standing = standing[(standing["first_day"] <= last) & (standing["last_day"] >= first)]
        totals = totals[scope.has_days(totals["day"].to_numpy())]
    stated = totals[["unit", "day", "name", "value", "run"]].assign(day=dates(totals["day"]))
    pairs = ((figures_table(rows), rows), (standing_table(standing), standing), (stated, totals))
    tables = (_with_places(shown, read, figures) if places else shown for shown, read in pairs)
    rows, standing, totals = (table.reset_index(drop=True) for table in tables)
    return AsRead(rows, standing, totals, loaded.problems)


def _with_places(shown: pd.DataFrame, read: pd.DataFrame, figures: Figures) -> pd.DataFrame:
    sources = read["source"].to_numpy()
    return shown.assign(
        file=np.array([source.file for source in figures.sources], object)[sources],
        sheet=np.array([source.sheet for source in figures.sources], object)[sources],
        line=read["line"].astype("Int32").mask(read["line"] == 0),
    )
