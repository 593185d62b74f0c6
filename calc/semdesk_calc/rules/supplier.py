"""Supplier charges, and difference payments to suppliers: F.12 to F.20 and G.7."""

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.context import Context
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.grid import Grid
from semdesk_calc.market_time import irish_hours
from semdesk_calc.rules.columns import greatest, in_unknown_order, least, ranks_or_orders, ties, times, turns
from semdesk_calc.rules.energy import TRADES, warn_of_untraded_position

UNCONFIRMED, SUPPLIER = Grade.UNCONFIRMED, Role.SUPPLIER
_SCALING = "SEMO may scale difference payments down when its fund is short. One participant cannot calculate that."


@rule("CIMP", "F.12", UNCONFIRMED, "QMLF * PIMP * FCIMP", applies=SUPPLIER, setup="PIMP", rate="PIMP")
def imperfections(QMLF: Floats, PIMP: Floats, FCIMP: Floats) -> Floats:
    return QMLF * PIMP * FCIMP


@rule(
    "CREV",
    "F.14",
    UNCONFIRMED,
    "QMLF * PREV * ((1 - RMVIP) * FNIEP + RMVIP * (1 - FNIEP))",
    applies=SUPPLIER,
    setup="PREV",
    rate="PREV",
)
def residual_error_volume(QMLF: Floats, PREV: Floats, RMVIP: Floats, FNIEP: Floats) -> Floats:
    return QMLF * PREV * ((1 - RMVIP) * FNIEP + RMVIP * (1 - FNIEP))


@rule("CCA", "F.15", UNCONFIRMED, "QMLF * PCC * FCCA", applies=SUPPLIER, setup="PCC", rate="PCC")
def currency_adjustment(QMLF: Floats, PCC: Floats, FCCA: Floats) -> Floats:
    return QMLF * PCC * FCCA


@rule(
    "FQMCC",
    "F.19",
    UNCONFIRMED,
    words="1 from 07:00 to 23:00 Irish time, else 0",
    applies=SUPPLIER,
    unless_given=True,
)
def capacity_charge_hours(at: Context) -> Floats:
    hours = irish_hours(at.grid.book.calendar.periods)
    return ((hours >= 7) & (hours < 23)).astype(np.float64)[at.grid.slot]


@rule("CCC", "F.19", UNCONFIRMED, "QMLF * FQMCC * PCCSUP", applies=SUPPLIER, setup="PCCSUP", rate="PCCSUP")
def capacity_charge(QMLF: Floats, FQMCC: Floats, PCCSUP: Floats) -> Floats:
    return QMLF * FQMCC * PCCSUP


@rule(
    "CSOCDIFFP",
    "F.19",
    UNCONFIRMED,
    "CCC * FSOCDIFFP",
    applies=SUPPLIER,
    setup="FSOCDIFFP PCCSUP|CCC",
    rate="FSOCDIFFP",
)
def socialisation(CCC: Floats, FSOCDIFFP: Floats) -> Floats:
    return CCC * FSOCDIFFP


@rule("CVMO", "G.7", UNCONFIRMED, "min(QMLF, 0) * PVMO", applies=SUPPLIER, setup="PVMO", rate="PVMO")
def market_operator_charge(QMLF: Floats, PVMO: Floats) -> Floats:
    return least(QMLF, 0) * PVMO


@rule(
    "CDIFFPDA",
    "F.20",
    UNCONFIRMED,
    "min(max(QTDA, QEX), 0) * min(0, PSTR - PTDA)",
    applies=SUPPLIER,
    needs=TRADES,
    setup="PSTR",
    caveat=_SCALING,
)
def day_ahead_payment(QTDA: Floats, QEX: Floats, PSTR: Floats, PTDA: Floats) -> Floats:
    return times(least(greatest(QTDA, QEX), 0), least(0, PSTR - PTDA))


class _Purchases:
    """The tracker T of F.20, through each half-hour's intraday trades in rank order. Ties: lower price first."""

    def __init__(self, grid: Grid, QTDA: Floats, QEX: Floats, QTID: Floats, TRADE_RANK: Floats, PTID: Floats) -> None:
        trades = grid.trades
        live = np.flatnonzero((QTID != 0) & trades.under(grid.has(SUPPLIER)))
        ranks, _ = ranks_or_orders(trades.parent[live], TRADE_RANK[live], trades.order[live])
        by_rank = np.lexsort((PTID[live], ranks, trades.parent[live]))
        self.ranked = live[by_rank]
        quantities = QTID.copy()
        quantities[
            self.ranked[in_unknown_order(ties(trades.parent[self.ranked], ranks[by_rank]), PTID[self.ranked])]
        ] = np.nan
        self.hedged = greatest(QTDA, QEX)
        position = self.hedged.copy()
        self.added, self.tracker = np.zeros(len(trades)), np.zeros(len(trades))
        for turn in turns(trades.parent[self.ranked]):
            trade = self.ranked[turn]
            row = trades.parent[trade]
            position[row] += quantities[trade]
            self.tracker[trade] = greatest(least(self.hedged[row], position[row]), QEX[row])
            self.added[trade] = least(self.tracker[trade] - self.hedged[row], 0)
            self.hedged[row] = self.tracker[trade]


@rule(
    "CDIFFPID",
    "F.20",
    UNCONFIRMED,
    words="For each intraday trade in rank order, the purchase it adds to the tracker T, times min(0, PSTR - PTID)",
    applies=SUPPLIER,
    needs=TRADES,
    setup="PSTR",
    optional="TRADE_RANK",
    caveat=_SCALING,
)
def intraday_payment(
    at: Context, QTDA: Floats, QEX: Floats, QTID: Floats, TRADE_RANK: Floats, PTID: Floats, PSTR: Floats
) -> Floats:
    trades, purchases = at.grid.trades, at.shared(_Purchases, QTDA, QEX, QTID, TRADE_RANK, PTID)
    payments = times(purchases.added, least(0, trades.spread(PSTR) - PTID))
    columns = {"order": trades.order, "quantity": QTID, "price": PTID, "added": purchases.added}
    columns |= {"T": purchases.tracker, "payment": payments + 0.0}

    def table(row: int) -> pd.DataFrame:
        chosen = purchases.ranked[trades.parent[purchases.ranked] == row]
        return pd.DataFrame({heading: column[chosen] for heading, column in columns.items()})

    at.table = table
    return trades.total(payments)


@rule(
    "HEDGED_QUANTITY",
    "F.20",
    UNCONFIRMED,
    words="The tracker T after the last intraday trade. It starts at max(QTDA, QEX), and never passes QEX",
    applies=SUPPLIER,
    optional="TRADE_RANK PTID",
)
def hedged_quantity(at: Context, QTDA: Floats, QEX: Floats, QTID: Floats, TRADE_RANK: Floats, PTID: Floats) -> Floats:
    warn_of_untraded_position(at)
    return at.shared(_Purchases, QTDA, QEX, QTID, TRADE_RANK, PTID).hedged


@rule(
    "CDIFFPIMB",
    "F.20",
    UNCONFIRMED,
    "min(QMLF - HEDGED_QUANTITY, 0) * min(0, PSTR - PIMB)",
    applies=SUPPLIER,
    needs=TRADES,
    setup="PSTR",
    caveat=_SCALING,
)
def imbalance_payment(QMLF: Floats, HEDGED_QUANTITY: Floats, PSTR: Floats, PIMB: Floats) -> Floats:
    return least(QMLF - HEDGED_QUANTITY, 0) * least(0, PSTR - PIMB)
