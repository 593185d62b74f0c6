"""Make-whole and the fixed cost payment, before and after Mod_34_18: F.11.4."""

from datetime import date

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.versions import modification
from semdesk_calc.rules.columns import greatest, least, times
from semdesk_calc.rules.fixed_costs import CUT_SHORT, say_what_costs_lack
from semdesk_calc.rules.operating_periods import OperatingPeriods, loaded_span, physical_period, whole_week
from semdesk_calc.vocabulary import Level

MOD_34_18 = modification(
    "mod_34_18",
    "Make-whole cost and revenue",
    date(2019, 1, 27),
    "The date is unconfirmed. It always applies to whole billing weeks.",
    whole_weeks=True,
)

DERIVED, DISPATCHABLE = Grade.DERIVED, Role.DISPATCHABLE
_ACCEPTANCES = "QAO|QAB|QAOLF|QABLF"
_OVER_THE_PERIOD = "Summed over a Contiguous Operating Period, and stamped on its first half-hour."


@rule(
    "PERIOD_COST",
    "F.11.4",
    DERIVED,
    "CNL + CSU + Σ[PBO * (QAOLF - QAOUNDEL)] + Σ[BID_PRICE * (QABLF - QABUNDEL)]",
    applies=DISPATCHABLE,
)
def cost(
    at: Context,
    CNL: Floats,
    CSU: Floats,
    PBO: Floats,
    QAOLF: Floats,
    QAOUNDEL: Floats,
    BID_PRICE: Floats,
    QABLF: Floats,
    QABUNDEL: Floats,
) -> Floats:
    return CNL + CSU + at.grid.bands.total(times(QAOLF - QAOUNDEL, PBO) + times(QABLF - QABUNDEL, BID_PRICE))


@rule(
    "PERIOD_COST",
    "F.11.4",
    DERIVED,
    "CNL + CSU + Σ[PBO * (QAOLF - max(QAOBIAS, QAOUNDEL, QAOTOTSOLF))]"
    " + Σ[BID_PRICE * (QABLF - min(QABBIAS, QABUNDEL, QABNFLF, QABTOTSOLF))]",
    applies=DISPATCHABLE,
    mod=MOD_34_18,
)
def cost_34_18(
    at: Context,
    CNL: Floats,
    CSU: Floats,
    PBO: Floats,
    QAOLF: Floats,
    QAOBIAS: Floats,
    QAOUNDEL: Floats,
    QAOTOTSOLF: Floats,
    BID_PRICE: Floats,
    QABLF: Floats,
    QABBIAS: Floats,
    QABUNDEL: Floats,
    QABNFLF: Floats,
    QABTOTSOLF: Floats,
) -> Floats:
    offers = times(QAOLF - greatest(QAOBIAS, QAOUNDEL, QAOTOTSOLF), PBO)
    bids = times(QABLF - least(QABBIAS, QABUNDEL, QABNFLF, QABTOTSOLF), BID_PRICE)
    return CNL + CSU + at.grid.bands.total(offers + bids)


@rule(
    "PERIOD_REVENUE", "F.11.4", DERIVED, "CIMB + CPREMIUM + CDISCOUNT + CAOOPO + CABBPO + CCURL", applies=DISPATCHABLE
)
def revenue(CIMB: Floats, CPREMIUM: Floats, CDISCOUNT: Floats, CAOOPO: Floats, CABBPO: Floats, CCURL: Floats) -> Floats:
    return CIMB + CPREMIUM + CDISCOUNT + CAOOPO + CABBPO + CCURL


@rule(
    "PERIOD_REVENUE",
    "F.11.4",
    DERIVED,
    "Σ[max(PBO, PIMB) * (QAOLF - OFFER_EXCLUDED)] + Σ[min(BID_PRICE, PIMB) * (QABLF - BID_EXCLUDED)]"
    " + Σ[PBO * OFFER_UNDONE] + Σ[BID_PRICE * BID_UNDONE] + Σ[PCURL * BID_CURTAILED]",
    applies=DISPATCHABLE,
    mod=MOD_34_18,
    over=Level.BAND,
    caveat="This is the report's enhanced drafting, and that it was adopted is unconfirmed. "
    "The curtailment term is our reading of its prose.",
)
def revenue_34_18(
    PBO: Floats,
    BID_PRICE: Floats,
    PIMB: Floats,
    PCURL: Floats,
    QAOLF: Floats,
    QABLF: Floats,
    OFFER_EXCLUDED: Floats,
    BID_EXCLUDED: Floats,
    OFFER_UNDONE: Floats,
    BID_UNDONE: Floats,
    BID_CURTAILED: Floats,
) -> Floats:
    offers = times(QAOLF - OFFER_EXCLUDED, greatest(PBO, PIMB)) + times(OFFER_UNDONE, PBO)
    bids = times(QABLF - BID_EXCLUDED, least(BID_PRICE, PIMB)) + times(BID_UNDONE, BID_PRICE)
    return offers + bids + times(BID_CURTAILED, PCURL)


def _over_operating_periods(at: Context, QD: Floats, amounts: Floats) -> Floats:
    physical = at.shared(OperatingPeriods, QD)
    at.mark_partial(physical.first_rows(physical.cut), CUT_SHORT)
    return physical.stamped(physical.total(amounts))


@rule(
    "COCMWP",
    "F.11.4",
    DERIVED,
    "Σ[PERIOD_COST]",
    applies=DISPATCHABLE,
    needs=_ACCEPTANCES,
    reach=physical_period,
    caveat=_OVER_THE_PERIOD,
)
def operating_cost(at: Context, PERIOD_COST: Floats, QD: Floats) -> Floats:
    say_what_costs_lack(at)
    return _over_operating_periods(at, QD, PERIOD_COST)


@rule(
    "CREVMWP",
    "F.11.4",
    DERIVED,
    "Σ[PERIOD_REVENUE]",
    applies=DISPATCHABLE,
    needs=_ACCEPTANCES,
    reach=physical_period,
    caveat=_OVER_THE_PERIOD,
)
def operating_revenue(at: Context, PERIOD_REVENUE: Floats, QD: Floats) -> Floats:
    return _over_operating_periods(at, QD, PERIOD_REVENUE)


@rule("CMWP", "F.11.4", DERIVED, "max(COCMWP - CREVMWP, 0)", applies=DISPATCHABLE, needs=f"{_ACCEPTANCES}|COCMWP")
def make_whole(COCMWP: Floats, CREVMWP: Floats) -> Floats:
    return greatest(COCMWP - CREVMWP, 0)


@rule(
    "CFC",
    "F.11.4",
    DERIVED,
    "Σ[CMWP] - Σ[CNLR] - Σ[CSUR]",
    applies=DISPATCHABLE,
    needs=f"{_ACCEPTANCES}|CMWP",
    reach=whole_week,
    caveat="Summed over the billing week, and stamped on its first half-hour.",
)
def fixed_cost_payment(at: Context, CMWP: Floats, CNLR: Floats, CSUR: Floats) -> Floats:
    grid = at.grid
    loaded = loaded_span(grid, CMWP) | ~at.shared(OperatingPeriods, at.calculation["QD"]).outside
    sums = np.add.reduceat(np.where(loaded, CMWP - CNLR - CSUR, 0.0), grid.week_starts)
    some, whole = np.logical_or.reduceat(loaded, grid.week_starts), np.logical_and.reduceat(loaded, grid.week_starts)
    at.mark_partial((some & ~whole)[grid.week] & grid.opens_week, "CFC covers only the loaded part of its billing week")
    _doubt_dispatchable(at, (np.abs(sums) > 0)[grid.week] & grid.opens_week)
    return np.where(some, sums, np.nan)[grid.week]


def _doubt_dispatchable(at: Context, paid: Mask) -> None:
    """A generator counts as dispatchable by default, and a wind farm's make-whole is no real money."""
    for sign in ("DISPATCHABLE", "NO_LOAD_COST", "START_COST_COLD", "BOA_COMPLEX", "CSU", "CNL", "CFC", "CMWP"):
        if not paid.any():
            return
        paid = paid & ~at.calculation.ever_given(sign)
    text = "Make-whole is worked as for a dispatchable unit. Give a wind farm or the like DISPATCHABLE 0"
    at.remark(NoteKind.WARNING, paid, text)
