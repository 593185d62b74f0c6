"""The non-performance charge within its weekly and yearly limits, as running sums down a sheet."""

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.declarations import Role
from semdesk_calc.market_time import capacity_years
from semdesk_calc.rules.stop_loss import limited, unloaded_rows
from semdesk_calc.vocabulary import Measure
from semdesk_templates.reports.figure_table import FigureTable

_BOUNDS = {"LEAST": ("nothing", 0.0), "MOST": ("all they could", -1e15)}
_WEEKLY, _YEARLY = "IFERROR([CSLLB],1E+99)", "IFERROR([CSLLA],1E+99)"


def add_stop_loss(periods: FigureTable) -> None:
    """After a missing half-hour, a charge is known only if it is the same whatever that half-hour cost."""
    calculation = periods.calculation
    unloaded = unloaded_rows(calculation)
    uncapped, skipped = np.where(unloaded, 0.0, calculation["NP_UNCAPPED"]), unloaded[periods.rows]
    unknown = np.isnan(uncapped) | ((uncapped != 0) & np.isnan(calculation["CSLLA"] + calculation["CSLLB"]))
    if not unknown.any() and not skipped.any():
        periods.group = "Stop-loss"
        _add_sums_so_far(periods, "", "CDIFFCNP", uncapped)
        periods.figure("CDIFFCNP", _limited("[NP_UNCAPPED]", "[CSLLB]", "[CSLLA]", ""))
        return
    for bound, (words, cost) in _BOUNDS.items():
        periods.group = f"Stop-loss, if missing half-hours cost {words}"
        column = periods.working(f"NP_{bound}", "Charge before stop-loss", Measure.MONEY)
        column.formula(f"IFERROR(IF([NP_UNCAPPED]=0,0,[NP_UNCAPPED]+0*[CSLLB]*[CSLLA]),{cost:.0f})")
        column.fixed(np.zeros(periods.length), skipped)
        _add_sums_so_far(periods, f"_{bound}", f"CHARGE_{bound}", np.where(unknown, cost, uncapped))
        formula = _limited(f"[NP_{bound}]", _WEEKLY, _YEARLY, f"_{bound}")
        periods.working(f"CHARGE_{bound}", "Charge", Measure.MONEY).formula(formula)
    periods.group = "Stop-loss"
    # A missing half-hour's own charge is known only once a limit is surely used up.
    room = f"MIN({_WEEKLY}+[WEEK_LEAST],{_YEARLY}+[YEAR_LEAST])"
    doubt = f"IF([NP_LEAST]=[NP_MOST],ABS([CHARGE_LEAST]-[CHARGE_MOST]),{room})"
    periods.figure("CDIFFCNP", f"IF({doubt}<0.000001,[CHARGE_LEAST],NA())")
    periods.unknown("CDIFFCNP", skipped & periods.calculated("CDIFFCNP"))


def _limited(uncapped: str, weekly: str, yearly: str, suffix: str) -> str:
    return f"IF({uncapped}=0,0,MAX({uncapped},MIN(-{weekly}-[WEEK{suffix}],0),MIN(-{yearly}-[YEAR{suffix}],0)))"


def _add_sums_so_far(periods: FigureTable, suffix: str, charge: str, uncapped: Floats) -> None:
    """Each week and capacity year opens with an input: what was charged in it before the sheet's first row."""
    calculation, grid = periods.calculation, periods.grid
    weekly, yearly = (np.nan_to_num(calculation[name], nan=np.inf) for name in ("CSLLB", "CSLLA"))
    charges = limited(grid, uncapped, weekly, yearly, calculation["NP_OPENING"]).charge
    periods.link("above", periods, np.arange(periods.length) - 1)
    years = capacity_years(grid.day)
    for symbol, span, groups in (
        ("WEEK", "billing week", grid.week),
        ("YEAR", "capacity year", grid.unit << 20 | years),
    ):
        opens = np.diff(groups[periods.rows], prepend=-1) != 0
        earlier = _sums_before(charges, groups, periods.rows, opens)
        if symbol == "YEAR":
            earlier -= _opening(periods, years)
        column = periods.working(symbol + suffix, f"Charged so far in the {span}", Measure.MONEY, required=False)
        column.formula(f"[above.{symbol}{suffix}]+[above.{charge}]").inputs(earlier, opens)


def _sums_before(charges: Floats, groups: Ints, rows: Ints, wanted: Mask) -> Floats:
    sums = np.zeros(len(rows))
    sums[wanted] = [charges[np.searchsorted(groups, groups[row]) : row].sum() for row in rows[wanted]]
    return sums


def _opening(periods: FigureTable, years: Ints) -> Floats:
    """NP_OPENING counts for the capacity year inside which a unit's loaded data begins."""
    grid = periods.grid
    loaded = np.flatnonzero(grid.has(Role.CMU))
    first = loaded[np.searchsorted(grid.unit[loaded], grid.unit[periods.rows])]
    counts = (years[first] == years[periods.rows]) & (grid.day[first] > years[first])
    return np.where(counts, np.abs(periods.calculation["NP_OPENING"][first]), 0.0)
