"""The imbalance price of a half-hour, estimated as the mean of its six 5-minute prices."""

import numpy as np
import pandas as pd

from semdesk_calc.figures import Figures, SourceKind, make_rows, stack_tables
from semdesk_calc.market_time import irish_text
from semdesk_calc.money import to_cents
from semdesk_calc.problems import Problem, Severity

FIVE_MINUTE_PRICE = "PIMB_5MIN"
"""A price whose half-hour is not yet complete. Its `order` is 1 to 6. SEMO publishes them one to a file."""
IN_A_PERIOD = 6


def average(prices: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`PIMB` rows for the half-hours that have all six prices, each placed at its first, and the prices left over."""
    latest = prices.sort_values(["period", "order", "source"], kind="stable")
    latest = latest.drop_duplicates(["period", "order"], keep="last")
    complete = latest.groupby("period")["order"].transform("size").to_numpy() == IN_A_PERIOD
    firsts = latest[complete].iloc[::IN_A_PERIOD]
    # Rounded as SEMO rounds it, the mean is the price that it publishes.
    means = to_cents(latest["value"].to_numpy()[complete].reshape(-1, IN_A_PERIOD).mean(axis=1))
    rows = make_rows(period=firsts["period"], name="PIMB", value=means, source=firsts["source"], line=firsts["line"])
    return rows, latest[~complete]


def average_across_files(figures: Figures) -> tuple[Figures, list[Problem]]:
    rows = figures.rows
    if FIVE_MINUTE_PRICE not in rows["name"].cat.categories:
        return figures, []
    estimated = np.array([source.kind is SourceKind.ESTIMATE for source in figures.sources])
    loose = (rows["name"] == FIVE_MINUTE_PRICE).to_numpy() & estimated[rows["source"].to_numpy()]
    means, left = average(rows[loose])
    rows = stack_tables([rows[~loose], means])
    unpriced = left[~left["period"].isin(rows["period"][rows["name"] == "PIMB"])]
    if unpriced.empty:
        return figures.with_rows(rows), []
    first = unpriced.iloc[0]
    message = (
        f"Half-hours with fewer than six 5-minute prices have no PIMB: {unpriced['period'].nunique():,}, "
        f"the first at {irish_text(first['period'])}."
    )
    place = figures.place(first["source"], first["line"])
    return figures.with_rows(rows), [Problem(Severity.WARNING, message, place, "Load the 30-minute price report.")]
