"""Stated figures that disagree where an input is plainly not loaded. They are left unchecked, and not disputed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.given import Given
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.rules.energy import without_acceptances
from semdesk_calc.rules.operating_periods import OperatingPeriods
from semdesk_calc.vocabulary import TERMS, Level, Measure

_RANKS = ("TRADE_RANK", "BOA_RANK")
_ORDERS_TRIED = 60
_PATIENCE = 20
_FEWEST_SIGNS = 6
_FOR_ACCEPTANCES = ("CPREMIUM", "CDISCOUNT", "CAOOPO", "CABBPO", "CCURL")
_REVISED = ("PIMB", "QM", "QD", "QFPN", "FNIEP")
_COSTS = ("CSU", "CSUR", "CNL", "CNLR")
_PRICED_IN_EURO = ("CIMB", "CPREMIUM", "CDISCOUNT", "CUNIMB", "CIMP", "CCC")
_POUNDS_PER_EURO = (0.8, 0.95)
_RATE_SPREAD = 0.002
_SIZEABLE = 10
"""Rounding to the cent hardly moves the ratio of two amounts above this."""


@dataclass(frozen=True)
class BlindSpot:
    name: str
    rows: Mask
    reason: str


def blind_spots(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """`wrong` has the rows in which each stated figure is not what `pinned` gives."""
    left = {name: rows for name, rows in wrong.items() if TERMS[name].level is Level.PERIOD and rows.any()}
    for search in (_earlier_inputs, _no_acceptances, _no_auction, _no_trades, _no_week_before, _no_costs, _no_ranks):
        for spot in list(search(stated, pinned, left)) if left else ():
            if spot.rows.any():
                left[spot.name] = left[spot.name] & ~spot.rows
                yield spot


def undeclared_sterling(stated: Stated, pinned: Calculation) -> list[BlindSpot]:
    """A unit with no CURRENCY whose charges are one exchange rate times ours, all week long, is billed in pounds."""
    grid, standing = stated.grid, stated.grid.book.standing
    undeclared = np.array([not standing.holds("CURRENCY", unit) for unit in grid.units])[grid.unit]
    in_ireland = standing.choices("JURISDICTION", grid.units, ["ROI"]) == 0
    undeclared &= ~grid.by_row(in_ireland[grid.cell_unit, grid.cell_day])
    if "CIMB" not in stated.steps or not undeclared.any():
        return []
    fitting, compared = np.zeros((2, len(grid.week_starts)))
    for name in (name for name in _PRICED_IN_EURO if name in stated.steps):
        theirs = stated.values(name)
        ours = theirs - stated.gap(pinned, name)
        rows = np.flatnonzero(undeclared & (np.abs(ours) > _SIZEABLE))
        ratios = pd.Series(theirs[rows] / ours[rows])
        usual = ratios.groupby(grid.cell[rows]).transform("median")
        fits = ((ratios - usual).abs() < _RATE_SPREAD) & usual.between(*_POUNDS_PER_EURO)
        fitting += np.bincount(grid.week[rows], fits, len(fitting))
        compared += np.bincount(grid.week[rows], minlength=len(fitting))
    # A day spans two trading days, whose rates differ.
    in_pounds = _with_their_cmus(stated, ((fitting >= _FEWEST_SIGNS) & (fitting >= 0.8 * compared))[grid.week])
    reason = "the unit seems to be billed in pounds, though shown in euro. Give it CURRENCY GBP, and supply FX_EUR_GBP"
    money = [
        name for name in stated.steps if TERMS[name].measure is Measure.MONEY and TERMS[name].level is Level.PERIOD
    ]
    return [
        BlindSpot(name, in_pounds, reason)
        for name in money
        if np.any(np.abs(stated.gap(pinned, name)[in_pounds]) > HALF_CENT)
    ]


def _takes(stated: Stated, name: str, source: str) -> Mask:
    """The rows in which a figure rests on the source, with no stated figure between them."""
    rows = np.zeros(stated.grid.size, bool)
    for step in {step for rule in RULES.get(name, ()) for step in rule.inputs if source in rests_on(step)}:
        if step == source:
            return ~rows
        between = stated.grid.up(TERMS[step].level, stated.speaks(step)) if step in stated.steps else False
        rows |= _takes(stated, step, source) & ~np.asarray(between)
    return rows


def _billed(stated: Stated, *names: str) -> Mask:
    return np.asarray(np.logical_or.reduce([np.abs(stated.values(name)) > HALF_CENT for name in names]))


def _with_their_cmus(stated: Stated, rows: Mask) -> Mask:
    return np.asarray(rows | stated.grid.cmu.any(rows))


def _earlier_inputs(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A rerun that gives only its charges may have revised the inputs that an earlier run gave."""
    book = stated.grid.book
    if not np.any(book.stated & ~stated.statements.current):
        return
    for name, rows in wrong.items():
        stale = np.zeros(len(rows), bool)
        for source in (one for one in _REVISED if one in rests_on(name)):
            row = pinned.given(source).row
            stale |= (row >= 0) & book.stated[row] & ~stated.statements.current[row] & _takes(stated, name, source)
        reason = "their inputs come from an earlier run. Supply this run's report, or your own figures,"
        yield BlindSpot(name, rows & stale, reason)


def _no_acceptances(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A unit had some if it was dispatched away from its notification, or is billed for one."""
    had = (np.abs(pinned["QD"] - pinned["QFPN"]) > 0) | _billed(stated, *_FOR_ACCEPTANCES)
    grid, unheld = stated.grid, ~(pinned.held("QAO") | pinned.held("QAB"))
    lacking = _with_their_cmus(stated, grid.by_row(grid.cells_with(had) & unheld))
    for name, rows in wrong.items():
        reason = "the unit had acceptances, and they are not loaded. Supply QAO, QAB and PBO"
        yield BlindSpot(name, rows & lacking & _takes(stated, name, "QAO"), reason)


def _no_auction(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A unit with an ex-ante position may have sold any part of it a day ahead, unless the user gives its trades."""
    grid = stated.grid
    traded = grid.cells_with(np.abs(pinned["QEX"]) > 0)
    known = pinned.held("QTDA") | pinned.layers.days_with("QTID", stated=False)
    lacking = _with_their_cmus(stated, grid.by_row(traded & ~known))
    for name, rows in wrong.items():
        reason = "the unit has an ex-ante position, and its day-ahead trades are not loaded. Supply QTDA and PTDA"
        yield BlindSpot(name, rows & lacking & _takes(stated, name, "QTDA"), reason)


def _no_trades(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A unit traded within the day if it is often paid for such a trade, or its stated QEX and QTDA often differ.

    A QEX that differs from the user's own QTDA proves nothing: it may be the error.
    """
    grid = stated.grid
    own = grid.by_row(pinned.layers.days_with("QTDA", stated=False, whole_weeks=True))
    apart = (np.abs(stated.values("QEX") - pinned["QTDA"]) > 0.05) & ~own
    signs = apart | _billed(stated, "CDIFFPID")
    often = np.bincount(grid.week, signs) >= _FEWEST_SIGNS
    held = grid.by_row(grid.cells_with(grid.by_row(pinned.held("QTID")), whole_weeks=True))
    lacking = _with_their_cmus(stated, often[grid.week] & ~held)
    for name, rows in wrong.items():
        reason = "the unit made intraday trades, and they are not loaded. Supply QTID and PTID"
        yield BlindSpot(name, rows & lacking & _takes(stated, name, "QTID"), reason)


def _no_week_before(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A start may have been warmer than the loaded days show, or no start at all if the unit ran into the week."""
    for name, quantity in (("CSU", "QD"), ("CSUR", "QFPN")):
        if name not in wrong:
            continue
        runs, theirs = pinned.shared(OperatingPeriods, pinned[quantity]), stated.values(name)
        ran_on = runs.first_rows(np.isnan(runs.initial)[runs.week]) & stated.grid.opens_week & (theirs == 0)
        warmer = np.zeros(stated.grid.size, bool)
        for cost, hours in (("START_COST_HOT", "HOT_HOURS"), ("START_COST_WARM", "WARM_HOURS")):
            possible = ~runs.hours_off[1] & ~(runs.hours_known_off >= pinned[hours][runs.first])
            warmer |= runs.first_rows(possible) & (np.abs(theirs - pinned.from_euro(name, pinned[cost])) <= 0.01)
        starts = np.abs(pinned.column(name).by_rule) > 0
        reason = "the unit's earlier running is not loaded. Supply QD and QFPN for the week before"
        yield BlindSpot(name, wrong[name] & starts & (ran_on | warmer), reason)


def _no_costs(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """Make-whole sums costs over days, and one that is neither stated nor calculated was taken as zero."""
    grid = stated.grid
    accepting = ~without_acceptances(grid)
    for name, rows in wrong.items():
        assumed = np.zeros(grid.size, bool)
        for cost in (cost for cost in _COSTS if cost != name):
            assumed |= pinned.column(cost).assumed & accepting & _takes(stated, name, cost)
        reason = "start-up and no-load costs are not known. Supply BOA_COMPLEX, BOA_SYNC and the offered costs"
        yield BlindSpot(name, rows & grid.by_row(grid.cells_with(assumed, whole_weeks=True)), reason)


def _no_ranks(stated: Stated, pinned: Calculation, wrong: Mapping[str, Mask]) -> Iterator[BlindSpot]:
    """A figure is not disputed if it lies among those that other orders of the same trades give."""
    grid = stated.grid
    accepted = (pinned["QAO"] != 0) | (pinned["QAB"] != 0)
    unranked = grid.bands.any(accepted & np.isnan(pinned["BOA_RANK"][grid.acceptance_of_band]))
    unranked |= grid.trades.any((pinned["QTID"] != 0) & np.isnan(pinned["TRADE_RANK"]))
    unranked = _with_their_cmus(stated, unranked)
    doubted = {name: rows & unranked for name, rows in wrong.items() if set(_RANKS) & set(rests_on(name))}
    doubted = {name: rows for name, rows in doubted.items() if rows.any()}
    least = {name: stated.gap(pinned, name) for name in doubted}
    most, explained = dict(least), {name: np.zeros(grid.size, bool) for name in doubted}
    dice, last_gain = np.random.default_rng(0), 0
    for trial in range(_ORDERS_TRIED):
        if trial > last_gain + _PATIENCE or all((explained[name] == rows).all() for name, rows in doubted.items()):
            break
        shuffled = pinned.departing(given={name: _ranks(dice.random(len(pinned[name]))) for name in _RANKS})
        for name, rows in doubted.items():
            gap, slack = stated.gap(shuffled, name), 0.01 + np.abs(stated.values(name)) / 1000
            least[name], most[name] = np.fmin(least[name], gap), np.fmax(most[name], gap)
            among = rows & (most[name] - least[name] > slack) & (least[name] <= slack) & (most[name] >= -slack)
            last_gain = trial if among.sum() > explained[name].sum() else last_gain
            explained[name] = among
    reason = "they depend on the order of the trades, which is not loaded. Supply TRADE_RANK and BOA_RANK"
    return (BlindSpot(name, rows, reason) for name, rows in explained.items())


def _ranks(values: Floats) -> Given:
    return Given(values, np.zeros(len(values), np.int32))
