"""Rates that a statement does not give, read back from its charges."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.market_time import trading_days
from semdesk_calc.reconcile.implied_inputs import (
    FEWEST_FIGURES,
    SHARE_EXPLAINED,
    compared,
    implied_loss_factors,
    implied_meter_readings,
    implied_strike_prices,
    open_to_doubt,
    using_rate,
)
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.vocabulary import TERMS, Level, Measure

PRICE = "PIMB"


@dataclass(frozen=True)
class Implied:
    """`values` is NaN where the held rate stands. `witness` is the one stated figure that shows it, if one does."""

    rate: str
    values: Floats
    witness: str


def rate_of(name: str) -> str:
    """The input that a half-hourly figure is proportional to, or blank."""
    return RULES[name][-1].rate if name in RULES and TERMS[name].level is Level.PERIOD else ""


def with_implied_rates(
    stated: Stated, pinned: Calculation, tolerances: Tolerances
) -> tuple[Calculation, list[Implied]]:
    """Take each rate that explains a whole day of a charge, and each price that explains several figures."""
    found = []
    for rate, witness, search in _searches(stated, tolerances):
        values = search(pinned)
        if not np.isnan(values).all():
            pinned = using_rate(pinned, rate, values)
            found.append(Implied(rate, values, witness))
    return pinned, found


def _searches(stated: Stated, tolerances: Tolerances) -> Iterator[tuple[str, str, Callable[[Calculation], Floats]]]:
    """What moves many charges goes first, or it would show as a wrong tariff on each of them."""

    def of_rate(rate: str, names: list[str]) -> Callable[[Calculation], Floats]:
        return lambda pinned: _implied_rates(stated, pinned, rate, names, tolerances)

    with_rates = [(rate_of(name), name) for name in stated.steps if rate_of(name) not in ("", PRICE)]
    yield from ((rate, name, of_rate(rate, [name])) for rate, name in with_rates if rate == "FCLAF")
    if stated.grid.sterling.any():
        yield EXCHANGE_RATE, "", of_rate(EXCHANGE_RATE, [name for name in stated.charges if not _takes_money(name)])
    yield PRICE, "", partial(_implied_prices, stated, tolerances=tolerances)
    for name, search in (
        ("FCLAF", implied_loss_factors),
        ("QM", implied_meter_readings),
        ("PSTR", implied_strike_prices),
    ):
        yield name, "", partial(search, stated, tolerance=tolerances.money)
    yield from ((rate, name, of_rate(rate, [name])) for rate, name in with_rates if rate != "FCLAF")


def _takes_money(name: str) -> bool:
    return any(TERMS[source].measure is Measure.MONEY for rule in RULES[name] for source in rule.inputs)


def _implied_rates(
    stated: Stated, pinned: Calculation, rate: str, names: Sequence[str], tolerances: Tolerances
) -> Floats:
    grid, implied = stated.grid, np.full(stated.grid.size, np.nan)
    gaps = np.array([stated.gap(pinned, name) for name in names])
    if not names or not np.any(np.abs(gaps) > (tolerance := tolerances.of(names[0]))):
        return implied
    held, eligible = pinned[rate], open_to_doubt(stated, rate)
    days = grid.cell
    if rate == EXCHANGE_RATE:
        eligible, days = eligible & grid.sterling, grid.unit * 2**20 + trading_days(grid.period)
    said = np.array([stated.values(name) for name in names])
    off = (np.abs(gaps) > tolerance).any(axis=0)
    for rows in _spans_of_one_rate(days, held, eligible & (np.abs(held) > 0), off):
        theirs, ours = said[:, rows].ravel(), (said[:, rows] - gaps[:, rows]).ravel()
        usable = np.abs(ours) > 0
        implied[rows] = _fitted(float(held[rows[0]]), theirs[usable], ours[usable], tolerance)
    return implied


def _spans_of_one_rate(days: Ints, held: Floats, eligible: Mask, off: Mask) -> Iterator[Ints]:
    rows = np.flatnonzero(eligible & np.isin(days, days[off & eligible]))
    rows = rows[np.lexsort((held[rows], days[rows]))]
    breaks = np.flatnonzero((np.diff(days[rows]) != 0) | (np.diff(held[rows]) != 0)) + 1
    return (span for span in np.split(rows, breaks) if off[span].any())


def _fitted(held: float, theirs: Floats, ours: Floats, tolerance: float) -> float:
    """The shortest number that gives nearly all the stated figures in place of the held rate, or NaN."""
    gaps = np.abs(theirs - ours)
    off = gaps > tolerance
    if off.sum() < FEWEST_FIGURES:
        return np.nan

    def misses(rate: float) -> Floats:
        return np.abs(theirs - ours * rate / held)

    near = np.maximum(tolerance, gaps / 20)
    fits = misses(held * float(np.median(theirs[off] / ours[off]))) <= near
    wrong = (~fits).sum()
    if (fits & off).sum() < max(FEWEST_FIGURES, SHARE_EXPLAINED * ((fits & off).sum() + wrong)):
        return np.nan
    rate = held * float(theirs[fits] @ ours[fits] / (ours[fits] @ ours[fits]))
    good_enough = max(tolerance / 2, 1.5 * misses(rate)[fits].max())
    rate = next((round(rate, n) for n in range(9) if misses(round(rate, n))[fits].max() <= good_enough), rate)
    # A rate of the other sign is more likely a rule that we have the wrong way round.
    return rate if rate != held and rate * held > 0 else np.nan


def _implied_prices(stated: Stated, pinned: Calculation, tolerances: Tolerances) -> Floats:
    """Any CIMB implies some price. It is taken only if it mends a second figure and spoils none."""
    grid, nowhere = stated.grid, np.full(stated.grid.size, np.nan)
    if "CIMB" not in stated.steps:
        return nowhere
    gap = stated.gap(pinned, "CIMB")
    volume = pinned.from_euro("CIMB", pinned["QMLF"] - pinned["QEX"])
    rows = np.flatnonzero((np.abs(gap) > tolerances.money) & open_to_doubt(stated, PRICE) & (np.abs(volume) > 0))
    if not len(rows):
        return nowhere
    rows = rows[np.argsort(np.abs(volume[rows]))]
    by_slot = np.full(len(grid.book.calendar.periods), np.nan)
    by_slot[grid.slot[rows]] = np.round(pinned[PRICE][rows] + gap[rows] / volume[rows], 2)
    prices = np.where(stated.speaks(PRICE) | (by_slot[grid.slot] == pinned[PRICE]), np.nan, by_slot[grid.slot])
    trial = using_rate(pinned, PRICE, prices)
    mended, spoilt = np.zeros(len(by_slot)), np.zeros(len(by_slot))
    for name in (name for name in stated.charges if not TERMS[name].weekly):
        better, worse = compared(stated.gap(pinned, name), stated.gap(trial, name), tolerances.money)
        # Any price below the strike price gives a difference charge of zero, so that proves nothing.
        mended += np.bincount(grid.slot, better & (stated.values(name) != 0), len(by_slot))
        spoilt += np.bincount(grid.slot, worse, len(by_slot))
    still_off = np.bincount(grid.slot, np.abs(stated.gap(trial, "CIMB")) > 1 + np.abs(gap) / 50, len(by_slot))
    return np.where(((mended >= 2) & (spoilt == 0) & (mended > 2 * still_off))[grid.slot], prices, np.nan)
