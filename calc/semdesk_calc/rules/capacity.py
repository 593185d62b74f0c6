"""A Capacity Market Unit's payment, obligation and ex-ante position: F.17 and F.18."""

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.market_time import H, capacity_years, first_periods
from semdesk_calc.rules.columns import choose, least, times, truth
from semdesk_calc.rules.energy import TRADES, warn_of_untraded_position
from semdesk_calc.vocabulary import Level

UNCONFIRMED, CMU = Grade.UNCONFIRMED, Role.CMU


def members(calculation: Calculation, rows: Mask) -> Mask:
    return calculation.grid.cmu.under(rows)


def _over_members(at: Context, column: Floats) -> Floats:
    link = at.grid.cmu
    has_members = link.any(link.linked)
    text = "No generator is known to belong to this Capacity Market Unit. Give each of them CMU as standing data"
    at.remark(NoteKind.MISSING, at.grid.has(CMU) & ~has_members, text)
    return np.where(has_members, link.total(column), np.nan)


def _over_contracts(at: Context, column: Floats) -> Floats:
    contracts, set_up = at.grid.parts(Level.CONTRACT), at.calculation.ever_given("CAPACITY_MW")
    between = at.grid.has(CMU) & set_up & ~contracts.any(contracts.linked)
    at.assume(between, "No capacity contract covers these days, so the unit is taken to hold none")
    return np.where(set_up, contracts.total(column), np.nan)


@rule(
    "YEAR_PERIODS",
    "F.17",
    UNCONFIRMED,
    words="The half-hours from one 1 October to the next",
    applies=CMU,
    caveat="The capacity year may truly begin an hour earlier, at 23:00 on 30 September.",
)
def periods_in_capacity_year(at: Context) -> Floats:
    years = capacity_years(at.grid.cell_dates)
    return at.grid.by_row((first_periods(capacity_years(years + 370)) - first_periods(years)).astype(np.float64))


@rule(
    "CCP",
    "F.17",
    UNCONFIRMED,
    "Σ[CAPACITY_MW * CAPACITY_PRICE] / YEAR_PERIODS",
    applies=CMU,
    setup="CAPACITY_MW CAPACITY_PRICE",
)
def capacity_payment(at: Context, CAPACITY_MW: Floats, CAPACITY_PRICE: Floats, YEAR_PERIODS: Floats) -> Floats:
    return _over_contracts(at, CAPACITY_MW * CAPACITY_PRICE) / YEAR_PERIODS


@rule("QCNET", "F.18", UNCONFIRMED, "Σ[CAPACITY_MW] * 0.5", applies=CMU)
def net_capacity(at: Context, CAPACITY_MW: Floats) -> Floats:
    return _over_contracts(at, CAPACITY_MW) * H


@rule(
    "QCOB",
    "F.18",
    UNCONFIRMED,
    "min(QCNET * FSQC, COMMISSIONED_MW * 0.5 * (1 if QCNET > COMMISSIONED_MW * DERATING * 0.5 else DERATING))",
    applies=CMU,
)
def obligated_capacity(QCNET: Floats, FSQC: Floats, COMMISSIONED_MW: Floats, DERATING: Floats) -> Floats:
    # A contract for exactly the de-rated capacity is the usual case, and float noise must not tip it over.
    above_derated = truth(np.round(QCNET - COMMISSIONED_MW * DERATING * H, 9) > 0, DERATING)
    return np.where(QCNET == 0, 0.0, least(QCNET * FSQC, COMMISSIONED_MW * H * choose(above_derated, 1, DERATING)))


@rule("CSLLA", "F.18", UNCONFIRMED, "FSLLA * Σ[CAPACITY_MW * CAPACITY_PRICE]", applies=CMU)
def annual_stop_loss_limit(at: Context, FSLLA: Floats, CAPACITY_MW: Floats, CAPACITY_PRICE: Floats) -> Floats:
    return FSLLA * _over_contracts(at, CAPACITY_MW * CAPACITY_PRICE)


@rule("CSLLB", "F.18", UNCONFIRMED, "FSLLB * CSLLA", applies=CMU)
def weekly_stop_loss_limit(FSLLB: Floats, CSLLA: Floats) -> Floats:
    return FSLLB * CSLLA


@rule("CMU_QTDA", "F.18", UNCONFIRMED, "Σ[QTDA]", applies=CMU, reach=members)
def day_ahead_quantity(at: Context, QTDA: Floats) -> Floats:
    return _over_members(at, QTDA)


@rule("CMU_QEX", "F.18", UNCONFIRMED, "Σ[QEX]", applies=CMU, reach=members)
def ex_ante_quantity(at: Context, QEX: Floats) -> Floats:
    return _over_members(at, QEX)


@rule(
    "CMU_PTDA",
    "F.18",
    UNCONFIRMED,
    words="Its generators' PTDA, weighted by the size of their QTDA",
    applies=CMU,
    reach=members,
)
def day_ahead_price(at: Context, QTDA: Floats, PTDA: Floats) -> Floats:
    at.used_where["PTDA"] = QTDA != 0
    volume = at.grid.cmu.total(np.abs(QTDA))
    return np.where(volume > 0, at.grid.cmu.total(times(np.abs(QTDA), PTDA)) / volume, PTDA)


@rule("QDIFFDA", "F.18", UNCONFIRMED, "min(CMU_QTDA, QCOB, CMU_QEX)", applies=CMU, needs=TRADES)
def day_ahead_difference_quantity(at: Context, CMU_QTDA: Floats, QCOB: Floats, CMU_QEX: Floats) -> Floats:
    warn_of_untraded_position(at)
    return least(CMU_QTDA, QCOB, CMU_QEX)
