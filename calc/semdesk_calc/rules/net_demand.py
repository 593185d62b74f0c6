"""Settlement Net Demand and the charges on it: Part A, as Mod_34_09 left it. Demand and charges are positive."""

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.grid import Grid
from semdesk_calc.market_time import first_periods, month_first_days, months
from semdesk_calc.money import number_text
from semdesk_calc.rules.columns import share, times
from semdesk_calc.rules.energy import loss_adjusted

DERIVED, SUPPLIER, WHOLE_MARKET = Grade.DERIVED, Role.PART_A_SUPPLIER, Role.WHOLE_MARKET
_PUBLISHED = "Calculated only where the jurisdiction has WHOLE_MARKET 1. One supplier takes it as published."


def _suppliers(grid: Grid) -> Mask:
    return grid.of_type("supplier")


def _generators(grid: Grid) -> Mask:
    return ~grid.of_type("supplier", "error_supplier", "assetless", "netting", "demand_side")


def its_suppliers(calculation: Calculation, rows: Mask) -> Mask:
    return calculation.grid.jurisdiction.under(rows) & _suppliers(calculation.grid)


def its_generators(calculation: Calculation, rows: Mask) -> Mask:
    return calculation.grid.jurisdiction.under(rows) & _generators(calculation.grid)


def its_jurisdiction(calculation: Calculation, rows: Mask) -> Mask:
    return calculation.grid.jurisdiction.any(rows)


def _over_jurisdiction(at: Context, counted: Mask, column: Floats) -> Floats:
    grid = at.grid
    stray = counted & grid.has(SUPPLIER | Role.PART_A_GENERATOR) & ~grid.jurisdiction.linked
    doubtful = np.isin(grid.slot, grid.slot[stray])
    at.remark(NoteKind.MISSING, doubtful, "A unit with metered figures has no JURISDICTION, so the market is not whole")
    return np.where(doubtful, np.nan, grid.jurisdiction.total(np.where(counted, column, 0.0)))


def _of_jurisdiction(at: Context, column: Floats) -> Floats:
    link = at.grid.jurisdiction
    at.remark(NoteKind.MISSING, ~link.linked, "The unit has no JURISDICTION. Give it ROI or NI as standing data")
    return link.spread(column)


loss_adjusted("MG", Role.PART_A_GENERATOR, "4.91", DERIVED)
loss_adjusted("MD", SUPPLIER, "4.91", DERIVED)


@rule("TOTAL_MGLF", "4.91", DERIVED, "Σ[MGLF]", applies=WHOLE_MARKET, reach=its_generators)
def generation(at: Context, MGLF: Floats) -> Floats:
    return _over_jurisdiction(at, _generators(at.grid), MGLF)


@rule("TOTAL_MDLF", "4.91", DERIVED, "Σ[MDLF]", applies=WHOLE_MARKET, reach=its_suppliers)
def demand(at: Context, MDLF: Floats) -> Floats:
    return _over_jurisdiction(at, _suppliers(at.grid), MDLF)


@rule(
    "RESIDUAL_VOLUME",
    "4.91",
    DERIVED,
    "TOTAL_MGLF - TOTAL_MDLF + NIJI",
    applies=WHOLE_MARKET,
    caveat="Netting and demand side generators are left out.",
)
def residual(TOTAL_MGLF: Floats, TOTAL_MDLF: Floats, NIJI: Floats) -> Floats:
    return TOTAL_MGLF - TOTAL_MDLF + NIJI


@rule(
    "NDLF",
    "4.91",
    DERIVED,
    words="For an Error Supplier Unit, its jurisdiction's RESIDUAL_VOLUME",
    applies=Role.ERROR_SUPPLIER,
    reach=its_jurisdiction,
)
def error_supplier_demand(at: Context, RESIDUAL_VOLUME: Floats) -> Floats:
    return _of_jurisdiction(at, RESIDUAL_VOLUME)


@rule(
    "REVLF",
    "4.91A",
    DERIVED,
    words="RESIDUAL_VOLUME, or 0 where the jurisdiction has an Error Supplier Unit",
    applies=WHOLE_MARKET,
    caveat=_PUBLISHED,
)
def residual_error_volume(at: Context, RESIDUAL_VOLUME: Floats) -> Floats:
    return np.where(at.grid.jurisdiction.any(at.grid.of_type("error_supplier")), 0.0, RESIDUAL_VOLUME)


@rule("ND", "4.92", DERIVED, "MD", applies=SUPPLIER, unless_given=True)
def net_demand(at: Context, MD: Floats) -> Floats:
    at.assume(~np.isnan(MD), "ND is taken as equal to MD")
    return MD


@rule("AIND", "4.92A", DERIVED, "Σ[ND * (1 - NIEP)]", applies=WHOLE_MARKET, reach=its_suppliers, caveat=_PUBLISHED)
def interval_demand(at: Context, ND: Floats, NIEP: Floats) -> Floats:
    return _over_jurisdiction(at, _suppliers(at.grid), times(ND, 1 - NIEP))


@rule("ANIND", "4.92B", DERIVED, "Σ[ND * NIEP]", applies=WHOLE_MARKET, reach=its_suppliers, caveat=_PUBLISHED)
def non_interval_demand(at: Context, ND: Floats, NIEP: Floats) -> Floats:
    return _over_jurisdiction(at, _suppliers(at.grid), times(ND, NIEP))


@rule(
    "NDA",
    "4.92C",
    DERIVED,
    "REVLF * (RMVIP * ND * (1 - NIEP) / AIND + (1 - RMVIP) * ND * NIEP / ANIND)",
    applies=SUPPLIER,
    reach=its_jurisdiction,
    local="RMVIP ND NIEP",
    caveat="A term with a zero denominator is 0. NIEP is the non-interval share, as the paper's glossary has it.",
)
def net_demand_adjustment(
    at: Context, REVLF: Floats, RMVIP: Floats, ND: Floats, NIEP: Floats, AIND: Floats, ANIND: Floats
) -> Floats:
    link = at.grid.jurisdiction
    unallocated = np.nan_to_num(REVLF * (RMVIP * (AIND == 0) + (1 - RMVIP) * (ANIND == 0)))
    unallocated[~at.grid.has(Role.JURISDICTION)] = 0
    volume = f"{number_text(np.abs(unallocated).sum())} MWh of REVLF in the loaded data"
    at.remark(NoteKind.WARNING, link.under(unallocated != 0), f"AIND or ANIND is 0, which leaves {volume} unallocated")
    interval, non_interval = share(ND * (1 - NIEP), link.spread(AIND)), share(ND * NIEP, link.spread(ANIND))
    return times(_of_jurisdiction(at, REVLF), RMVIP * interval + (1 - RMVIP) * non_interval)


@rule("SND", "4.92D", DERIVED, "ND + NDA", applies=SUPPLIER, caveat="The paper numbers this a second 4.92B.")
def settlement_net_demand(ND: Floats, NDA: Floats) -> Floats:
    return ND + NDA


loss_adjusted("SND", SUPPLIER, "4.92D", DERIVED)


@rule("ENC", "4.94", DERIVED, "SNDLF * SMP", applies=SUPPLIER, setup="SMP", rate="SMP")
def energy_charge(SNDLF: Floats, SMP: Floats) -> Floats:
    return SNDLF * SMP


@rule("CC", "4.128", DERIVED, "SNDLF * CPDP", applies=SUPPLIER, setup="CPDP", rate="CPDP")
def capacity_charge(SNDLF: Floats, CPDP: Floats) -> Floats:
    return SNDLF * CPDP


@rule("IMPC", "4.156", DERIVED, "SNDLF * IMP * IMPF", applies=SUPPLIER, setup="IMP", rate="IMP")
def imperfections_charge(SNDLF: Floats, IMP: Floats, IMPF: Floats) -> Floats:
    return SNDLF * IMP * IMPF


@rule(
    "VMOC",
    "6.151",
    DERIVED,
    "SNDLF * VMOP",
    applies=SUPPLIER,
    setup="VMOP",
    rate="VMOP",
    caveat="It is billed as a participant's sum for the week.",
)
def market_operator_charge(SNDLF: Floats, VMOP: Floats) -> Floats:
    return SNDLF * VMOP


def whole_month(calculation: Calculation, rows: Mask) -> Mask:
    grid = calculation.grid
    month = grid.by_row(months(grid.cell_dates))
    return np.isin(month, month[rows]) & grid.has(SUPPLIER)


@rule(
    "CPDSP",
    "4.126",
    DERIVED,
    words="CPPS divided by the sum, over the month and all suppliers, of SNDLF * FCPWF * CPPF. 0 if that sum is 0",
    applies=WHOLE_MARKET,
    setup="CPPS",
    reach=whole_month,
    local="CPPS",
    caveat="It needs the whole month, and WHOLE_MARKET 1 for every jurisdiction that is loaded.",
)
def demand_scaling_price(at: Context, CPPS: Floats, SNDLF: Floats, FCPWF: Floats, CPPF: Floats) -> Floats:
    grid = at.grid
    month_numbers, month = np.unique(months(grid.day), return_inverse=True)
    counted = _suppliers(grid) & (grid.has(SUPPLIER) | grid.jurisdiction.under(grid.has(WHOLE_MARKET)))
    weighted = np.bincount(month, np.where(counted, SNDLF * FCPWF * CPPF, 0.0)).astype(np.float64)
    lengths = first_periods(month_first_days(month_numbers + 1)) - first_periods(month_first_days(month_numbers))
    jurisdictions = len(np.unique(grid.unit[grid.has(Role.JURISDICTION)]))
    whole = (np.bincount(month, grid.has(WHOLE_MARKET)) == lengths * jurisdictions)[month]
    at.remark(NoteKind.MISSING, ~whole, "CPDSP needs the whole market's figures for the whole month")
    return np.where(whole, share(CPPS, weighted[month]), np.nan)
