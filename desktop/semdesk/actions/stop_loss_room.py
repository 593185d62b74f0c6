"""Whether earlier weeks can have used so much of a yearly stop-loss limit that it caps a later week's charges."""

from datetime import date

import numpy as np

from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.declarations import RULES, Role
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import day_number
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import TERMS


def yearly_limit_is_out_of_reach(figures: Figures, first: date) -> bool:
    """`figures` hold the weeks from `first`, and every earlier day of the year that may have borne a charge.

    True only if each unit could bear its whole weekly limit in all those weeks. Anything unknown makes it false.
    """
    return all(_has_room(calculation, day_number(first)) for calculation in Settlement(figures).calculations())


def _has_room(calculation: Calculation, first: int) -> bool:
    grid = calculation.grid
    capacity_unit = grid.has(Role.CMU)
    earlier, later = capacity_unit & (grid.day < first), capacity_unit & (grid.day >= first)
    # Their figures may replace ours in any half-hour, so the largest counts. Doubling covers amounts in pounds.
    stated = np.nan_to_num(calculation.layers.side("CDIFFCNP", stated=True).values) * np.where(grid.sterling, 2, 1)
    charged = np.abs([calculation["NP_UNCAPPED"], _as_stated(calculation)["NP_UNCAPPED"], stated]).max(axis=0)
    used = np.bincount(grid.unit[earlier], charged[earlier], len(grid.units))
    weekly = np.maximum.reduceat(np.where(later, calculation["CSLLB"], 0.0), grid.week_starts)
    most = used + np.bincount(grid.unit[grid.week_starts], weekly, len(grid.units))
    yearly = np.fmin(calculation["CSLLA"], calculation.given("CSLLA").values)
    return bool(np.all((most[grid.unit] <= yearly)[later]))


def _as_stated(calculation: Calculation) -> Calculation:
    """With the statements' inputs and steps in place of the user's."""
    layers = calculation.layers
    names = [name for name in rests_on("NP_UNCAPPED") if name in TERMS and not layers.side(name, stated=True).empty]
    return calculation.departing(
        given={name: layers.merged(name, stated_first=True) for name in names},
        pins={name: layers.side(name, stated=True).values for name in names if name in RULES},
    )
