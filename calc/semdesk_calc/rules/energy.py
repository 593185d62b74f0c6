"""Imbalance, premium, discount, undo and curtailment: F.4 to F.8."""

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.grid import Grid
from semdesk_calc.rules.columns import fill, greatest, least, times
from semdesk_calc.vocabulary import Level

UNCONFIRMED, GENERATOR, BAND = Grade.UNCONFIRMED, Role.GENERATOR, Level.BAND
TRADES = "QTDA|QTID"
ACCEPTANCES = "QAO|QAB"


def loss_adjusted(quantity: str, applies: Role, paragraph: str = "F.4", grade: Grade = UNCONFIRMED) -> None:
    needs = ACCEPTANCES if quantity.startswith(("QAO", "QAB")) else ""
    formula, inputs = f"{quantity} * FCLAF", f"{quantity} FCLAF"

    @rule(f"{quantity}LF", paragraph, grade, formula, applies=applies, needs=needs, rate="FCLAF", inputs=inputs)
    def adjusted(unadjusted: Floats, FCLAF: Floats) -> Floats:
        return unadjusted * FCLAF


@rule("QM", "F.2", UNCONFIRMED, words="0 for an assetless unit", applies=Role.ASSETLESS)
def assetless_metered_quantity(at: Context) -> Floats:
    return np.zeros(at.grid.size)


loss_adjusted("QM", Role.TRADER)
for _quantity in ("QD", "QFPN", "QAO", "QAB", "QAOOPO", "QABBPO", "QABNF", "QABCURL", "QAOTOTSO", "QABTOTSO"):
    loss_adjusted(_quantity, GENERATOR)


@rule("QEX", "F.5", UNCONFIRMED, "QTDA + Σ[QTID]", applies=Role.TRADER, needs=TRADES)
def ex_ante_quantity(at: Context, QTDA: Floats, QTID: Floats) -> Floats:
    text = "No trade is loaded for a trading day that these days overlap, so QEX is taken as 0 on that side of 23:00"
    at.assume(_in_untraded_trading_day(at), text)
    return QTDA + at.grid.trades.total(QTID)


def _in_untraded_trading_day(at: Context) -> Mask:
    """An auction's results end at 23:00, so one day's file leaves the settlement day's last hour without trades."""
    grid, given = at.grid, at.calculation.given
    traded = given("QTDA").written | grid.trades.any(given("QTID").written)
    day = grid.by_row(grid.cell_dates + grid.cell_unit * 2**20)
    day[grid.cell_starts[:, None] + grid.cell_lengths[:, None] - [1, 2]] += 1
    starts = np.flatnonzero(np.diff(day, prepend=-1))
    untraded = np.repeat(~np.logical_or.reduceat(traded, starts), np.diff(starts, append=grid.size))
    return np.asarray(untraded & (at.calculation["QM"] != 0))


def warn_of_untraded_position(at: Context) -> None:
    """A given QEX settles the imbalance, but difference charges and payments turn on the trades behind it."""
    position = at.calculation.column("QEX")
    untraded = position.given & (position.values != 0)
    text = "QEX is given without QTDA or QTID, so difference charges and payments count no ex-ante trade"
    at.remark(NoteKind.WARNING, untraded | at.grid.cmu.any(untraded), text)


@rule("CIMB", "F.5", UNCONFIRMED, "PIMB * (QMLF - QEX)", applies=Role.TRADER, rate="PIMB")
def imbalance(PIMB: Floats, QMLF: Floats, QEX: Floats) -> Floats:
    return PIMB * (QMLF - QEX)


def without_acceptances(grid: Grid) -> Mask:
    """The rows of the weeks in which the unit has no acceptance at all."""
    return grid.by_row(~grid.cells_with(grid.acceptances.any(grid.acceptances.linked), whole_weeks=True))


@rule("BID_PRICE", "F.6", UNCONFIRMED, words="PBO_DEC where given, else PBO", applies=GENERATOR, optional="PBO_DEC")
def bid_price(PBO: Floats, PBO_DEC: Floats) -> Floats:
    return np.where(np.isnan(PBO_DEC), PBO, PBO_DEC)


@rule("QUNDEL", "F.6.6", UNCONFIRMED, "QMLF - QDLF", applies=GENERATOR)
def undelivered(QMLF: Floats, QDLF: Floats) -> Floats:
    return QMLF - QDLF


@rule(
    "QAOUNDEL",
    "F.6.6",
    UNCONFIRMED,
    words="A negative QUNDEL fills QAOLF from the highest price down",
    applies=GENERATOR,
    needs="QUNDEL",
)
def undelivered_offers(at: Context, QUNDEL: Floats, QAOLF: Floats, PBO: Floats) -> Floats:
    return fill(at.grid.bands, greatest(-QUNDEL, 0), QAOLF, -PBO)


@rule(
    "QABUNDEL",
    "F.6.6",
    UNCONFIRMED,
    words="A positive QUNDEL fills QABLF from the lowest price up",
    applies=GENERATOR,
    needs="QUNDEL",
)
def undelivered_bids(at: Context, QUNDEL: Floats, QABLF: Floats, BID_PRICE: Floats) -> Floats:
    return -fill(at.grid.bands, greatest(QUNDEL, 0), -QABLF, BID_PRICE)


@rule("QBIAS", "F.6.7", UNCONFIRMED, "QEX - QFPNLF", applies=GENERATOR)
def bias(QEX: Floats, QFPNLF: Floats) -> Floats:
    return QEX - QFPNLF


@rule(
    "QAOBIAS",
    "F.6.7",
    UNCONFIRMED,
    words="A positive QBIAS fills QAOLF from the lowest price up",
    applies=GENERATOR,
    needs="QBIAS",
)
def biased_offers(at: Context, QBIAS: Floats, QAOLF: Floats, PBO: Floats) -> Floats:
    return fill(at.grid.bands, greatest(QBIAS, 0), QAOLF, PBO)


@rule(
    "QABBIAS",
    "F.6.7",
    UNCONFIRMED,
    words="A negative QBIAS fills QABLF from the highest price down",
    applies=GENERATOR,
    needs="QBIAS",
)
def biased_bids(at: Context, QBIAS: Floats, QABLF: Floats, BID_PRICE: Floats) -> Floats:
    return -fill(at.grid.bands, greatest(-QBIAS, 0), -QABLF, -BID_PRICE)


@rule("OFFER_EXCLUDED", "F.6.8", UNCONFIRMED, "max(QAOOPOLF, QAOBIAS, QAOUNDEL, QAOTOTSOLF)", applies=GENERATOR)
def offer_excluded(QAOOPOLF: Floats, QAOBIAS: Floats, QAOUNDEL: Floats, QAOTOTSOLF: Floats) -> Floats:
    return greatest(QAOOPOLF, QAOBIAS, QAOUNDEL, QAOTOTSOLF)


@rule(
    "BID_EXCLUDED",
    "F.6.8",
    UNCONFIRMED,
    "min(QABBPOLF, QABBIAS, QABUNDEL, QABNFLF, QABCURLLF, QABTOTSOLF)",
    applies=GENERATOR,
)
def bid_excluded(
    QABBPOLF: Floats, QABBIAS: Floats, QABUNDEL: Floats, QABNFLF: Floats, QABCURLLF: Floats, QABTOTSOLF: Floats
) -> Floats:
    return least(QABBPOLF, QABBIAS, QABUNDEL, QABNFLF, QABCURLLF, QABTOTSOLF)


@rule(
    "CPREMIUM",
    "F.6.8",
    UNCONFIRMED,
    "Σ[max(PBO - PIMB, 0) * (QAOLF - OFFER_EXCLUDED)]",
    applies=GENERATOR,
    over=BAND,
    needs="QAO|QAB|QAOLF",
)
def premium(at: Context, PBO: Floats, PIMB: Floats, QAOLF: Floats, OFFER_EXCLUDED: Floats) -> Floats:
    as_notified = at.calculation["QD"] == at.calculation["QFPN"]
    at.assume(
        without_acceptances(at.grid) & ~as_notified, "A billing week with no QAO or QAB loaded is taken to have none"
    )
    return times(QAOLF - OFFER_EXCLUDED, greatest(PBO - PIMB, 0))


@rule(
    "CDISCOUNT",
    "F.6.8",
    UNCONFIRMED,
    "Σ[min(BID_PRICE - PIMB, 0) * (QABLF - BID_EXCLUDED)]",
    applies=GENERATOR,
    over=BAND,
    needs="QAO|QAB|QABLF",
)
def discount(BID_PRICE: Floats, PIMB: Floats, QABLF: Floats, BID_EXCLUDED: Floats) -> Floats:
    return times(QABLF - BID_EXCLUDED, least(BID_PRICE - PIMB, 0))


@rule("OFFER_UNDONE", "F.7", UNCONFIRMED, "max(QAOOPOLF - QAOUNDEL, 0)", applies=GENERATOR)
def offer_undone(QAOOPOLF: Floats, QAOUNDEL: Floats) -> Floats:
    return greatest(QAOOPOLF - QAOUNDEL, 0)


@rule("BID_UNDONE", "F.7", UNCONFIRMED, "min(QABBPOLF - min(QABCURLLF, QABUNDEL), 0)", applies=GENERATOR)
def bid_undone(QABBPOLF: Floats, QABCURLLF: Floats, QABUNDEL: Floats) -> Floats:
    return least(QABBPOLF - least(QABCURLLF, QABUNDEL), 0)


@rule("CAOOPO", "F.7", UNCONFIRMED, "Σ[(PBO - PIMB) * OFFER_UNDONE]", applies=GENERATOR, over=BAND, needs=ACCEPTANCES)
def offer_undo(PBO: Floats, PIMB: Floats, OFFER_UNDONE: Floats) -> Floats:
    return times(OFFER_UNDONE, PBO - PIMB)


@rule(
    "CABBPO",
    "F.7",
    UNCONFIRMED,
    "Σ[(BID_PRICE - PIMB) * BID_UNDONE]",
    applies=GENERATOR,
    over=BAND,
    needs=ACCEPTANCES,
)
def bid_undo(BID_PRICE: Floats, PIMB: Floats, BID_UNDONE: Floats) -> Floats:
    return times(BID_UNDONE, BID_PRICE - PIMB)


@rule("BID_CURTAILED", "F.8", UNCONFIRMED, "min(QABCURLLF - min(QABBIAS, QABUNDEL), 0)", applies=GENERATOR)
def bid_curtailed(QABCURLLF: Floats, QABBIAS: Floats, QABUNDEL: Floats) -> Floats:
    return least(QABCURLLF - least(QABBIAS, QABUNDEL), 0)


@rule(
    "PCURL",
    "F.8",
    UNCONFIRMED,
    words="The mean of PTDA and PTID, weighted by the size of each trade. PIMB where there is no trade",
    applies=GENERATOR,
    needs=TRADES,
)
def curtailment_price(at: Context, QTDA: Floats, PTDA: Floats, QTID: Floats, PTID: Floats, PIMB: Floats) -> Floats:
    trades = at.grid.trades
    at.used_where["PTDA"] = QTDA != 0
    volume = np.abs(QTDA) + trades.total(np.abs(QTID))
    value = times(np.abs(QTDA), PTDA) + trades.total(times(np.abs(QTID), PTID))
    return np.where(volume == 0, PIMB, value / volume)


@rule("CCURL", "F.8", UNCONFIRMED, "Σ[(PCURL - PIMB) * BID_CURTAILED]", applies=GENERATOR, over=BAND, needs=ACCEPTANCES)
def curtailment(PCURL: Floats, PIMB: Floats, BID_CURTAILED: Floats) -> Floats:
    return times(BID_CURTAILED, PCURL - PIMB)
