"""Columns for a generator's trades and acceptances, which make-whole and difference charges both rest on."""

import numpy as np

from semdesk_calc.vocabulary import Level, Measure
from semdesk_templates.reports.figure_table import FigureTable, parts_table


def intraday_trades(generators: FigureTable) -> FigureTable:
    trades = parts_table("Intraday trades", "A row for each intraday trade.", generators, Level.TRADE, "trades")
    trades.group = "Inputs"
    trades.given("QTID PTID")
    return trades


def add_position(generators: FigureTable) -> None:
    generators.figure("QEX", "[QTDA]+SUM([trades.QTID])")
    generators.figure("QFPNLF", "[QFPN]*[FCLAF]")
    generators.figure("QBIAS", "[QEX]-[QFPNLF]")


def add_loss_adjusted(bands: FigureTable, names: str) -> None:
    bands.group = "Loss-adjusted"
    for name in names.split():
        bands.figure(f"{name}LF", f"[{name}]*[FCLAF]")


def add_ranking_price(bands: FigureTable, side: str, price: str, size: str) -> None:
    """A band with no quantity may have no price, and that must not spoil the ranking of the others."""
    column = bands.working(f"{side}_RANKED_AT", f"Price that ranks the {side.lower()}", Measure.PRICE)
    column.formula(f"IF([{size}]=0,0,[{price}])")


def add_fill(bands: FigureTable, name: str, amount: str, side: str, highest_first: bool) -> None:
    """Each band in turn takes as much of `amount` as its own size, by price, and then by order and band."""
    size, sign = ("QAOLF", "") if side == "OFFER" else ("QABLF", "-")
    price = f"{side}_RANKED_AT"
    starts = np.flatnonzero(np.diff(bands.rows, prepend=-1))
    counts = np.diff(starts, append=bands.length)
    own, first, stop = np.arange(bands.length), np.repeat(starts, counts), np.repeat(starts + counts, counts)
    bands.link("all", bands, first, stop)
    bands.link("earlier", bands, first, own)
    less = "-" if side == "OFFER" else "+"
    ahead = f"{less}SUMPRODUCT(([all.{price}]{'>' if highest_first else '<'}[{price}])*[all.{size}])"
    level = f"{less}SUMPRODUCT(([earlier.{price}]=[{price}])*[earlier.{size}])"

    def filled(taken: str) -> str:
        return f"IF([{size}]=0,0,IF({amount}<=0,0,{sign}MIN(MAX({amount}{taken},0),{sign}[{size}])))"

    bands.figure(name, filled(""))
    bands.variant(name, filled(ahead), stop - first > 1)
    bands.variant(name, filled(ahead + level), own > first)
