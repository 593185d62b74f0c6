"""The ranked set of a Capacity Market Unit's intraday and balancing trades, and its two trackers: F.18.5.5."""

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.grid import Grid
from semdesk_calc.figures import BLANK
from semdesk_calc.rules.columns import greatest, in_unknown_order, least, ranks_or_orders, ties, times, turns

INPUTS = "QDIFFDA QCOB CMU_QEX QTID PTID TRADE_RANK QTB PTB BOA_RANK"
"""What `RankedSet` takes, in order."""


class RankedSet:
    """Arrays have a value for each trade, in ranked order, unless marked."""

    def __init__(
        self,
        grid: Grid,
        QDIFFDA: Floats,
        QCOB: Floats,
        QEX: Floats,
        QTID: Floats,
        PTID: Floats,
        TRADE_RANK: Floats,
        QTB: Floats,
        PTB: Floats,
        BOA_RANK: Floats,
    ) -> None:
        self.grid = grid
        trades = np.flatnonzero((QTID != 0) & grid.cmu.linked[grid.trades.parent])
        offers = np.flatnonzero((QTB != 0) & grid.cmu.linked[grid.bands.parent])
        member = np.concatenate([grid.trades.parent[trades], grid.bands.parent[offers]])
        row, balancing = grid.cmu.parent[member], np.arange(len(member)) >= len(trades)
        order = np.concatenate([grid.trades.order[trades], grid.bands.order[offers]])
        price = np.concatenate([PTID[trades], PTB[offers]])
        given_ranks = np.concatenate([TRADE_RANK[trades], BOA_RANK[grid.acceptance_of_band[offers]]])
        ranks, unranked = ranks_or_orders(row * 2 + balancing, given_ranks, order)
        self.unranked: Mask = np.zeros(grid.size, bool)
        """For each row of the grid: several trades, and not all have ranks."""
        self.unranked[row[unranked]] = True
        keys = price, ranks, balancing & self.unranked[row], row
        ranked = np.lexsort(keys)
        self.unranked &= np.bincount(row, minlength=grid.size) > 1

        self.row: Ints = row[ranked]
        self.member: Ints = member[ranked]
        self.order: Ints = order[ranked]
        self.band: Ints = np.concatenate([np.full(len(trades), BLANK), grid.bands.band[offers]])[ranked]
        self.balancing: Mask = balancing[ranked]
        self.price: Floats = price[ranked]
        self.tied: Mask = ties(*(key[ranked] for key in keys[1:]))
        """Only its price puts it after the trade before."""
        self.unplaced: Mask = in_unknown_order(self.tied, self.price)
        self.quantity: Floats = np.concatenate([QTID[trades], QTB[offers]])[ranked]
        self.exposed, self.intraday_tracker, self.balancing_tracker = (np.zeros(len(row)) for _ in range(3))
        self.tracked: Floats = self._track(QDIFFDA, QCOB, QEX)
        """For each row of the grid: TB after its last trade."""

    def _track(self, QDIFFDA: Floats, QCOB: Floats, QEX: Floats) -> Floats:
        TI, TB = QDIFFDA.copy(), QDIFFDA.copy()
        intraday_sum, balancing_sum = np.zeros(self.grid.size), np.zeros(self.grid.size)
        for turn in turns(self.row):
            row, balancing = self.row[turn], self.balancing[turn]
            quantity = np.where(self.unplaced[turn], np.nan, self.quantity[turn])
            day_ahead, obligation, ex_ante = QDIFFDA[row], QCOB[row], QEX[row]
            position = day_ahead + intraday_sum[row] + balancing_sum[row] + quantity
            Q = least(obligation - TB[row], position - TB[row], np.where(balancing, np.inf, ex_ante - TI[row]))
            self.exposed[turn] = np.where(quantity < 0, 0.0, greatest(Q, 0))
            intraday_sum[row] += np.where(balancing, 0, quantity)
            balancing_sum[row] += np.where(balancing, quantity, 0)
            traded = day_ahead + intraday_sum[row]
            TI[row] = least(greatest(TI[row], traded), obligation, ex_ante)
            TB[row] = least(greatest(TB[row], least(traded, ex_ante) + balancing_sum[row]), obligation)
            self.intraday_tracker[turn], self.balancing_tracker[turn] = TI[row], TB[row]
        return TB

    def charges(self, PSTR: Floats) -> Floats:
        above_strike = least(0, PSTR[self.row] - self.price)
        return np.where(above_strike == 0, 0.0, times(self.exposed, above_strike))

    def by_row(self, amounts: Floats) -> Floats:
        return np.bincount(self.row, amounts, self.grid.size).astype(np.float64)

    def table(self, chosen: Mask, charges: Floats) -> pd.DataFrame:
        """A row for each chosen trade, with the trackers as they stand after it."""
        order, band = self.order[chosen], self.band[chosen]
        columns = {
            "unit": np.array(self.grid.units, object)[self.grid.unit[self.member[chosen]]],
            "kind": np.where(self.balancing[chosen], "balancing", "intraday"),
            "order": pd.arrays.IntegerArray(order, order == BLANK),
            "band": pd.arrays.IntegerArray(band, band == BLANK),
            **{"quantity": self.quantity[chosen], "price": self.price[chosen], "exposed": self.exposed[chosen]},
            **{"TI": self.intraday_tracker[chosen], "TB": self.balancing_tracker[chosen]},
            "charge": charges[chosen] + 0.0,
        }
        return pd.DataFrame(columns)
