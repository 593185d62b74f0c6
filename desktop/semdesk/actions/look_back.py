"""Taking from a workspace only what some days' results rest on, so that a week is as quick in a year as alone."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from semdesk.actions.stop_loss_room import yearly_limit_is_out_of_reach
from semdesk_calc.arrays import Floats
from semdesk_calc.engine.calculation import EXCHANGE_RATE
from semdesk_calc.engine.precedence import name_mask
from semdesk_calc.engine.roster import JURISDICTIONS
from semdesk_calc.engine.scope import Scope
from semdesk_calc.figures import Figures, make_standing
from semdesk_calc.market_time import billing_week, capacity_years, day_date, day_number, day_periods, settlement_days
from semdesk_formats.public.five_minute import FIVE_MINUTE_PRICE
from semdesk_formats.reading import combine
from semdesk_formats.workspace import Workspace

_PRICES = ("PIMB", FIVE_MINUTE_PRICE, "PSTR")
_HOURS_IN_A_WEEK = 168


def figures_for(workspace: Workspace, scope: Scope, loose: Figures, *, year_so_far: bool = True) -> list[Figures]:
    """The scope's whole billing weeks, and what they look back on. `loose` is what else is loaded beside them.

    Without `year_so_far`, earlier non-performance charges are left out unless they can change an amount.
    """
    span = workspace.day_span()
    if span is None or scope == Scope():
        return [workspace.figures()]
    units = _related_units(scope, [workspace.figures(days=()), loose]) if scope.units else None
    first, last = billing_week(scope.first_day or span[0]), _saturday(scope.last_day or span[1])
    within = workspace.figures(first, last, units=units)
    both = [within, loose]
    if len(_values(both, "CPPS")):
        # The capacity price of Part A is scaled over a whole month.
        month_end = (last.replace(day=1) + timedelta(days=31)).replace(day=1) - timedelta(days=1)
        return [workspace.figures(billing_week(first.replace(day=1)), _saturday(month_end), units=units)]
    rates = _rates_beside(workspace, first, last) if any(_has_currencies(part) for part in both) else []
    if first <= span[0]:
        return [*rates, within]
    # Warmth and initial conditions need only the earlier running.
    weeks_back = min(math.ceil((_values(both, "WARM_HOURS").max(initial=0) + 1) / _HOURS_IN_A_WEEK), 520)
    running = {first - timedelta(days=back) for back in range(1, 7 * weeks_back + 1)}
    scarce: set[date] = set()
    if len(_values(both, "CAPACITY_MW")) and _may_be_scarce(both):
        # An opening sum counts from the first loaded day, which must therefore stay the first. Zero adds nothing.
        if _values(both, "NP_OPENING").any():
            return [*rates, workspace.figures(None, last, units=units)]
        days = _days_that_may_have_used_stop_loss(workspace, first, loose)
        scarce = {billing_week(day) + timedelta(days=later) for day in days for later in range(7)}
        if scarce - running and not year_so_far:
            charged = _without_standing(workspace.figures(days=days, units=units))
            if yearly_limit_is_out_of_reach(combine([*rates, charged, *both]).figures, first):
                scarce &= running
    # Prices show that the other days bore no charge.
    earlier = [workspace.figures(days=running - scarce, units=units, names=("QD", "QFPN", *_PRICES))]
    earlier += [workspace.figures(days=scarce, units=units)] if scarce else []
    return [*rates, *map(_without_standing, earlier), within]


def _has_currencies(figures: Figures) -> bool:
    return bool(name_mask(figures.standing, {"CURRENCY"}).any())


def _rates_beside(workspace: Workspace, first: date, last: date) -> list[Figures]:
    """One row may give a trading day's exchange rate, and trading days straddle both ends of a billing week."""
    beside = {first - timedelta(days=1), last + timedelta(days=1)}
    return [_without_standing(workspace.figures(days=beside, units=(), names=(EXCHANGE_RATE,)))]


def _without_standing(figures: Figures) -> Figures:
    return replace(figures, standing=make_standing())


def _saturday(day: date) -> date:
    return billing_week(day) + timedelta(days=6)


def _values(parts: list[Figures], *names: str) -> Floats:
    tables = [table for part in parts for table in (part.rows, part.standing)]
    return np.concatenate([table["value"].to_numpy()[name_mask(table, set(names))] for table in tables])


def _may_be_scarce(parts: list[Figures]) -> bool:
    prices, strikes = _values(parts, "PIMB", FIVE_MINUTE_PRICE), _values(parts, "PSTR")
    return bool(prices.max(initial=-np.inf) > strikes.min(initial=np.inf))


def _days_that_may_have_used_stop_loss(workspace: Workspace, first: date, loose: Figures) -> set[date]:
    """The days, earlier in the capacity year, with a price that is above a strike price or is not held."""
    year_start = day_date(capacity_years(np.array([day_number(first)]))[0])
    prices = workspace.figures(year_start, first - timedelta(days=1), names=_PRICES)
    strike = _values([prices, loose], "PSTR").min(initial=np.inf)
    rows = Figures.join([prices, loose]).rows
    rows = rows[name_mask(rows, {"PIMB", FIVE_MINUTE_PRICE})]
    high = settlement_days(rows["period"].to_numpy()[rows["value"].to_numpy() > strike])
    priced = set(rows["period"].tolist())
    unpriced = {day for day in set(workspace.coverage()["day"]) if not priced.issuperset(day_periods(day))}
    return {day for day in {*map(day_date, set(high.tolist())), *unpriced} if year_start <= day < first}


def _related_units(scope: Scope, parts: list[Figures]) -> set[str] | None:
    """With their Capacity Market Units and those units' other generators. None is every unit."""
    if _values(parts, "WHOLE_MARKET").any():
        return None
    links = [part.standing[part.standing["name"] == "CMU"] for part in parts]
    pairs = [{unit, cmu} for table in links for unit, cmu in zip(table["unit"], table["text"], strict=True)]
    units = {*scope.units, *JURISDICTIONS}
    while more := {unit for pair in pairs if pair & units for unit in pair} - units:
        units |= more
    return None if "" in units or any("" in pair for pair in pairs) else units
