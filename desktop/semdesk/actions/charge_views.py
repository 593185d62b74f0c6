"""Three charges opened up under a scenario: make-whole, difference charges and Settlement Net Demand."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.tables import dates
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.market_time import H, billing_weeks
from semdesk_calc.rules.operating_periods import OperatingPeriods
from semdesk_calc.settlement import Settlement

MAKE_WHOLE = ("COCMWP", "CREVMWP", "CMWP")
PRICES = ("PIMB", "CMU_PTDA", "PSTR")
DIFFERENCE_CHARGES = ("CDIFFCDA", "CDIFFCWD", "CDIFFCNP")
NET_DEMAND = ("ND", "NDA", "SND", "SNDLF")


@dataclass(frozen=True, eq=False)
class UnitView:
    """`table` has `week, period, currency` and the view's figures, for every week. Money is in the unit's currency."""

    calculation: Calculation
    unit: str
    table: pd.DataFrame


View = Callable[[Calculation, Mask], pd.DataFrame]


def units_with(settlement: Settlement, role: Role) -> list[str]:
    book = settlement.book
    held = ((book.roster.roles & int(role)) != 0).any(axis=1)
    return sorted(unit for unit, has_role in zip(book.units, held, strict=True) if has_role)


def unit_view(settlement: Settlement, scenario: Scenario, unit: str, view: View) -> UnitView:
    versions = settlement.versions.forcing(scenario.on, scenario.off)
    calculation = next(settlement.under(versions, Scope(units=frozenset([unit]))).calculations())
    for adjustment in scenario.adjustments:
        calculation = adjustment.applied(calculation)
    grid = calculation.grid
    return UnitView(calculation, unit, view(calculation, Scope(units=frozenset([unit])).rows(grid) & grid.loaded))


def operating_periods(calculation: Calculation, rows: Mask) -> pd.DataFrame:
    """A row for each Contiguous Operating Period, with its `hours`. One that is `cut` may run beyond the data."""
    runs = calculation.shared(OperatingPeriods, calculation["QD"])
    mine = rows[runs.first]
    table = _at(calculation, runs.first[mine], MAKE_WHOLE)
    return table.assign(hours=(runs.last - runs.first + 1)[mine] * H, cut=runs.cut[mine])


def price_against_strike(calculation: Calculation, rows: Mask) -> pd.DataFrame:
    """A row for each half-hour. It is `of_note` where a price is above the strike, or a charge is not zero."""
    table = _at(calculation, np.flatnonzero(rows), (*PRICES, *DIFFERENCE_CHARGES))
    above = (table["PIMB"] > table["PSTR"]) | (table["CMU_PTDA"] > table["PSTR"])
    return table.assign(of_note=above | (table[list(DIFFERENCE_CHARGES)] != 0).any(axis=1))


def net_demand(calculation: Calculation, rows: Mask) -> pd.DataFrame:
    """A row for each half-hour."""
    return _at(calculation, np.flatnonzero(rows), NET_DEMAND)


def _at(calculation: Calculation, rows: Ints, names: tuple[str, ...]) -> pd.DataFrame:
    grid = calculation.grid
    keys = {
        "week": dates(billing_weeks(grid.day[rows])),
        "period": grid.period[rows],
        "currency": np.where(grid.sterling[rows], "GBP", "EUR"),
    }
    return pd.DataFrame(keys | {name: calculation.shown(name)[rows] + 0.0 for name in names})
