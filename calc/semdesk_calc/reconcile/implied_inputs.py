"""Inputs that a statement does not give and that several of its charges show: strike price, loss factor and meter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.given import Given
from semdesk_calc.market_time import billing_weeks
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.vocabulary import TERMS

FEWEST_FIGURES = 3
SHARE_EXPLAINED = 0.8
_IN_LINE_WITH_THE_METER = ("CIMB", "CIMP", "CCC")


def using_rate(calculation: Calculation, rate: str, values: Floats) -> Calculation:
    held, implied = calculation.given(rate), ~np.isnan(values)
    # A value that stands on no line points at the first, so that it counts as given.
    return calculation.departing(given={rate: Given(values, np.where(held.written, held.row, 0)).where(implied, held)})


def compared(before: Floats, after: Floats, tolerance: float) -> tuple[Mask, Mask]:
    """The gaps that a change all but closes, and those that it opens. Rounding may leave a little of either."""
    before, after = np.abs(before), np.abs(after)
    closed = (before > tolerance) & (after <= np.maximum(tolerance, before / 50))
    return closed, (after > tolerance) & (before <= np.maximum(tolerance, after / 50))


def open_to_doubt(stated: Stated, name: str) -> Mask:
    """The rows in which the input is the user's alone. An earlier run's value is nothing to hold a later run to."""
    layers = stated.shadow.layers
    earlier = layers.side(name, stated=True).written & ~layers.side(name, stated=False).written
    return np.asarray(~stated.speaks(name) & ~earlier)


@dataclass(frozen=True)
class _Trials:
    """The half-hourly charges that rest on one input, a row of `gaps` for each."""

    stated: Stated
    pinned: Calculation
    name: str
    tolerance: float

    @property
    def charges(self) -> list[str]:
        return [one for one in self.stated.charges if self.name in rests_on(one) and not TERMS[one].weekly]

    def gaps(self, values: Floats | None = None) -> Floats:
        calculation = self.pinned if values is None else using_rate(self.pinned, self.name, values)
        gaps = [self.stated.gap(calculation, charge) for charge in self.charges]
        return np.array(gaps).reshape(len(gaps), self.stated.grid.size)

    def estimates(self, gaps: Floats, step: float) -> tuple[Floats, Floats]:
        """The value that would close each gap, and how steeply its charge follows the input."""
        held = self.pinned[self.name]
        slopes = np.nan_to_num((gaps - self.gaps(held + step)) / step)
        usable = (np.abs(gaps) > self.tolerance) & (np.abs(slopes) > 1e-3)
        return np.where(usable, held + gaps / np.where(usable, slopes, 1.0), np.nan), np.abs(slopes)


def implied_strike_prices(stated: Stated, pinned: Calculation, tolerance: float) -> Floats:
    trials = _Trials(stated, pinned, "PSTR", tolerance)
    days = stated.grid.day
    return _one_a_day(trials, open_to_doubt(stated, "PSTR"), days, billing_weeks(days), places=2, share=SHARE_EXPLAINED)


def implied_loss_factors(stated: Stated, pinned: Calculation, tolerance: float) -> Floats:
    trials = _Trials(stated, pinned, "FCLAF", tolerance)
    eligible = open_to_doubt(stated, "FCLAF") & open_to_doubt(stated, "QMLF") & stated.grid.has(Role.TRADER)
    # Readings that are all revised by one share look like a loss factor in every charge but the steepest.
    return _one_a_day(trials, eligible, stated.grid.cell, stated.grid.week, places=6, share=0.95)


def _one_a_day(trials: _Trials, eligible: Mask, days: Ints, weeks: Ints, places: int, share: float) -> Floats:
    """A day with few figures takes a value only if a fuller day of its week shows the same one."""
    gaps, nowhere = trials.gaps(), np.full(len(days), np.nan)
    off = (np.abs(gaps) > trials.tolerance) & eligible
    if off.sum() < FEWEST_FIGURES:
        return nowhere
    estimates = np.where(eligible, trials.estimates(gaps, 10.0**-places)[0], np.nan)
    charge, row = np.nonzero(~np.isnan(estimates))
    medians = pd.Series(estimates[charge, row]).groupby(days[row]).median().round(places)
    values = np.where(eligible, medians.reindex(days).to_numpy(), np.nan)
    still_off = (np.abs(trials.gaps(values)) > trials.tolerance) & eligible
    day = np.unique(days, return_inverse=True)[1]
    mended, left = (np.bincount(day, figures.sum(axis=0))[day] for figures in (off & ~still_off, still_off))
    fits = (mended > 0) & (mended >= share * (mended + left)) & (values > 0)
    shown = pd.Series(mended[fits] >= FEWEST_FIGURES).groupby([weeks[fits], values[fits]]).transform("any")
    fits[fits] = shown.to_numpy()
    return np.where(fits, values, np.nan)


def implied_meter_readings(stated: Stated, pinned: Calculation, tolerance: float) -> Floats:
    """A reading must mend two charges and spoil none. In a week with several such, one charge is enough."""
    trials, grid = _Trials(stated, pinned, "QM", tolerance), stated.grid
    gaps, eligible = trials.gaps(), open_to_doubt(stated, "QM") & open_to_doubt(stated, "QMLF")
    linear = np.array([charge in _IN_LINE_WITH_THE_METER for charge in trials.charges], bool)
    if not np.any((np.abs(gaps[linear]) > tolerance) & eligible):
        return np.full(grid.size, np.nan)
    estimates, slopes = (table[linear] for table in trials.estimates(gaps, 1.0))
    steepest = slopes.argmax(axis=0), np.arange(grid.size)
    exact = np.where(eligible, estimates[steepest], np.nan)
    values = np.where(np.abs(exact.round(3) - exact) * slopes[steepest] <= tolerance, exact.round(3), exact)
    better, worse = compared(gaps, trials.gaps(values), tolerance)
    billed = np.array([stated.values(charge) != 0 for charge in trials.charges])
    harmless = better.any(axis=0) & ~worse.any(axis=0)
    shown = harmless & ((better & billed).sum(axis=0) >= 2)
    return np.where(shown | (harmless & (np.bincount(grid.week, shown) >= FEWEST_FIGURES)[grid.week]), values, np.nan)
