"""Day-ahead, within-day and non-performance difference charges: F.18."""

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.versions import modification
from semdesk_calc.rules.capacity import members
from semdesk_calc.rules.columns import greatest, least, times, truth
from semdesk_calc.rules.ranked_set import INPUTS, RankedSet
from semdesk_calc.rules.stop_loss import after_a_gap, limited, unloaded_rows

MOD_09_22 = modification(
    "mod_09_22",
    "Within-day difference charge",
    None,
    "Recommended in 2022, and the decision is unknown. It is a what-if.",
)

UNCONFIRMED, CMU = Grade.UNCONFIRMED, Role.CMU
_SETUP = "PSTR CAPACITY_MW|QCOB|QDIFFDA"
_ANY_TRADE = "QTDA|QTID|QAO|QAB"
_OF_THE_CMU = "QDIFFDA QCOB CMU_QEX PSTR PIMB"
_RANKS = "TRADE_RANK BOA_RANK"
_WITHIN_DAY = "For each intraday and balancing sale in the ranked set, the quantity that it adds towards QCOB, "
_WITHIN_DAY += "times min(0, PSTR - its price)"
_RANKING = "The trackers and the charge are published. The balancing trades and their ranking are unconfirmed."


@rule(
    "CDIFFCDA",
    "F.18",
    UNCONFIRMED,
    "max(QDIFFDA, 0) * min(0, PSTR - CMU_PTDA)",
    applies=CMU,
    needs="QTDA|QTID|QDIFFDA",
    setup=_SETUP,
)
def day_ahead_charge(QDIFFDA: Floats, PSTR: Floats, CMU_PTDA: Floats) -> Floats:
    return times(greatest(QDIFFDA, 0), least(0, PSTR - CMU_PTDA))


@rule("QTB", "F.18.5", UNCONFIRMED, "QAOLF - max(QAOOPOLF, QAOBIAS, QAOTOTSOLF)", applies=Role.GENERATOR)
def balancing_trade_quantity(QAOLF: Floats, QAOOPOLF: Floats, QAOBIAS: Floats, QAOTOTSOLF: Floats) -> Floats:
    return QAOLF - greatest(QAOOPOLF, QAOBIAS, QAOTOTSOLF)


@rule("PTB", "F.18.5", UNCONFIRMED, "max(PBO, PIMB)", applies=Role.GENERATOR)
def balancing_trade_price(PBO: Floats, PIMB: Floats) -> Floats:
    return greatest(PBO, PIMB)


def _ranked(at: Context, inputs: tuple[Floats, ...]) -> RankedSet:
    ranked = at.shared(RankedSet, *inputs)
    at.assume(ranked.unranked, "With no TRADE_RANK or BOA_RANK, intraday trades rank before acceptances, each by order")
    return ranked


def _warn_if_beyond_obligation(at: Context, charged: Floats) -> None:
    """The formulas cap each step and not the sum, and a position that is bought or sold back gets round them."""
    text = "A difference charge falls on more than QCOB, as the formulas allow where a unit buys back or is a net buyer"
    at.remark(NoteKind.WARNING, charged > at.calculation["QCOB"] + 1e-6, text)


def _within_day(at: Context, ranked: RankedSet, charges: Floats) -> Floats:
    _warn_if_beyond_obligation(at, ranked.by_row(np.where(charges < 0, ranked.exposed, 0.0)))
    at.table = lambda row: ranked.table(ranked.row == row, charges)
    # With a generator's day not loaded, its trades are unknown rather than none.
    link = at.grid.cmu
    all_loaded = link.any(link.linked) & ~link.any(~at.grid.loaded)
    return np.where(all_loaded, ranked.by_row(charges), np.nan)


@rule(
    "CDIFFCWD",
    "F.18.5.5",
    Grade.PUBLISHED,
    words=_WITHIN_DAY,
    applies=CMU,
    needs=_ANY_TRADE,
    setup=_SETUP,
    optional=_RANKS,
    reach=members,
    local=_OF_THE_CMU,
    caveat=_RANKING,
    inputs=f"PSTR {INPUTS}",
)
def within_day_charge(at: Context, PSTR: Floats, *inputs: Floats) -> Floats:
    ranked = _ranked(at, inputs)
    return _within_day(at, ranked, ranked.charges(PSTR))


@rule(
    "CDIFFCWD",
    "F.18.5.5",
    Grade.PUBLISHED,
    words=f"{_WITHIN_DAY}. A balancing trade bears none unless PIMB is at or above PSTR",
    applies=CMU,
    mod=MOD_09_22,
    needs=_ANY_TRADE,
    setup=_SETUP,
    optional=_RANKS,
    reach=members,
    local=_OF_THE_CMU,
    caveat=_RANKING,
    inputs=f"PSTR PIMB {INPUTS}",
)
def within_day_charge_09_22(at: Context, PSTR: Floats, PIMB: Floats, *inputs: Floats) -> Floats:
    ranked = _ranked(at, inputs)
    scarce = truth(PIMB >= PSTR, PIMB, PSTR)[ranked.row]
    return _within_day(at, ranked, times(np.where(ranked.balancing, scarce, 1.0), ranked.charges(PSTR)))


@rule(
    "QDIFFTRACK",
    "F.18.5.5",
    Grade.PUBLISHED,
    words="The tracker TB after the last trade of the ranked set. It starts at QDIFFDA",
    applies=CMU,
    needs=_ANY_TRADE,
    optional=_RANKS,
    reach=members,
    local=_OF_THE_CMU,
    inputs=INPUTS,
)
def obligation_met(at: Context, *inputs: Floats) -> Floats:
    ranked = _ranked(at, inputs)
    breaks_a_tie = np.bincount(ranked.member[ranked.unplaced], minlength=at.grid.size) > 0
    at.used_where |= {"PTID": breaks_a_tie, "PTB": breaks_a_tie}
    at.table = lambda row: ranked.table(ranked.row == row, ranked.exposed).drop(columns="charge")
    return np.where(at.grid.cmu.any(at.grid.cmu.linked), ranked.tracked, np.nan)


@rule(
    "QDIFFCNP",
    "F.18",
    UNCONFIRMED,
    "max(QCOB - min(QCOB, QDIFFTRACK + QDIFFCSS), 0)",
    applies=CMU,
    needs=_ANY_TRADE,
)
def non_performance_quantity(QCOB: Floats, QDIFFTRACK: Floats, QDIFFCSS: Floats) -> Floats:
    return greatest(QCOB - least(QCOB, QDIFFTRACK + QDIFFCSS), 0)


@rule("NP_UNCAPPED", "F.18", UNCONFIRMED, "QDIFFCNP * min(0, PSTR - PIMB)", applies=CMU)
def non_performance_before_limits(at: Context, QDIFFCNP: Floats, PSTR: Floats, PIMB: Floats) -> Floats:
    _warn_if_beyond_obligation(at, np.where(PIMB > PSTR, QDIFFCNP, 0.0))
    return np.where(PIMB <= PSTR, 0.0, times(QDIFFCNP, PSTR - PIMB))


@rule(
    "CDIFFCNP",
    "F.18",
    UNCONFIRMED,
    words="NP_UNCAPPED, as far as what is left of CSLLB in the billing week and of CSLLA in the capacity year allows",
    applies=CMU,
    setup="PSTR CAPACITY_MW|QCOB",
    caveat="Days that are not loaded count as bearing no charge. NP_OPENING carries those before the loaded data.",
)
def non_performance_charge(
    at: Context, NP_UNCAPPED: Floats, CSLLB: Floats, CSLLA: Floats, NP_OPENING: Floats
) -> Floats:
    unloaded = unloaded_rows(at.calculation)
    result = limited(at.grid, np.where(unloaded, 0.0, NP_UNCAPPED), CSLLB, CSLLA, NP_OPENING)
    hidden = np.isnan(result.charge) & ~np.isnan(NP_UNCAPPED + CSLLB + CSLLA)
    at.remark(NoteKind.MISSING, hidden, "The stop-loss left is unknown, since an earlier CDIFFCNP is missing")
    at.assume(
        (result.charge < 0) & after_a_gap(at.grid, unloaded),
        "Earlier half-hours that are not loaded are taken to have used none of the stop-loss",
    )
    at.table = lambda row: pd.DataFrame(
        {
            "stop-loss": ["billing week", "capacity year"],
            "limit": [CSLLB[row], CSLLA[row]],
            "charged so far": [result.week_so_far[row], result.year_so_far[row]],
        }
    )[: 2 if NP_UNCAPPED[row] < 0 else 0]
    return np.where(unloaded, np.nan, result.charge)
