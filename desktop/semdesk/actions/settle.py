"""Settle what is loaded, and set the result without a rule version beside the result with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import pandas as pd

from semdesk.actions.load import Loaded
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.versions import modification_named
from semdesk_calc.market_time import billing_week, day_date, settlement_day
from semdesk_calc.problems import InputError, listed
from semdesk_calc.settlement import Settlement, in_reading_order, rounded

Span = Literal["week", "day"]
_SIDES = ("without", "with", "gap")
_WEEK = timedelta(days=7)


def settle(loaded: Loaded, on: Iterable[str] = (), off: Iterable[str] = ()) -> Settlement:
    """`on` and `off` force rule versions for all days."""
    return Settlement(loaded.figures, loaded.versions(on, off), loaded.scope)


def notes_on(settlement: Settlement) -> list[Note]:
    """What the figures assume and lack, and what the choice of days does to the totals."""
    if settlement.days.empty:
        return settlement.notes
    return [*_weeks_not_loaded(settlement), *_weeks_cut(settlement), *settlement.notes]


def _weeks_not_loaded(settlement: Settlement) -> list[Note]:
    held, scope = {day_date(week) for week in settlement.weeks["week"].unique()}, settlement.scope
    first, last = billing_week(scope.first_day or min(held)), billing_week(scope.last_day or max(held))
    absent = [str(week) for n in range((last - first) // _WEEK + 1) if (week := first + n * _WEEK) not in held]
    text = (
        f"Nothing is loaded for the week{'s' * (len(absent) > 1)} of {listed(absent, most=4)}, which no total covers."
    )
    return [Note(NoteKind.MISSING, text)] if absent else []


def _weeks_cut(settlement: Settlement) -> list[Note]:
    first, last = settlement.scope.first_day, settlement.scope.last_day
    cut = (first and first != billing_week(first)) or (last and billing_week(last + timedelta(days=1)) <= last)
    if not cut:
        return []
    text = (
        "The chosen days cut a billing week. A weekly amount such as CFC stands whole on its week's Sunday, "
        "and counts only if that day is chosen."
    )
    return [Note(NoteKind.WARNING, text)]


def why_nothing(loaded: Loaded) -> str:
    """What to tell someone whose figures give no charge."""
    rows, scope = loaded.figures.rows, loaded.scope
    span = loaded.workspace.day_span() if loaded.workspace else None
    if span is None and len(rows):
        span = settlement_day(int(rows["period"].min())), settlement_day(int(rows["period"].max()))
    if span is None:
        return (
            "Nothing to settle: no half-hourly figures are loaded. Add a figures table, a statement or a SEMO report."
        )
    held = f"The figures run from {span[0]} to {span[1]}."
    if (scope.first_day or date.min) > span[1] or (scope.last_day or date.max) < span[0]:
        return f"Nothing to settle on the chosen days. {held}"
    if scope.units or scope.first_day or scope.last_day:
        return f"Nothing to settle: the chosen units have no quantities on the chosen days. {held}"
    if (rows["unit"] == "").all():
        return "Nothing to settle: only market-wide figures are loaded. Add a unit's quantities, such as QM and QTDA."
    return "Nothing to settle: no unit has what a charge needs. Add quantities such as QM, and the price PIMB."


@dataclass(frozen=True)
class Comparison:
    """The same figures with one rule version off for all days, and on. Each table has `without`, `with` and `gap`."""

    mod: str
    without: Settlement
    with_it: Settlement

    def totals(self, by: Span = "week") -> pd.DataFrame:
        return self._sums(self.without.totals(by, exact=True), self.with_it.totals(by, exact=True), by)

    def workings(self, by: Span = "week") -> pd.DataFrame:
        return self._sums(self.without.workings(by, exact=True), self.with_it.workings(by, exact=True), by)

    def net(self, by: Sequence[str] = ("week",)) -> pd.DataFrame:
        return _side_by_side(self.without.net(by, exact=True), self.with_it.net(by, exact=True), "amount")

    def periods(self, *, every_figure: bool = False) -> pd.DataFrame:
        """Unrounded."""
        both = (side.periods(every_figure=every_figure) for side in (self.without, self.with_it))
        return _side_by_side(next(both), next(both), "value")

    @property
    def notes(self) -> list[Note]:
        return list(dict.fromkeys([*notes_on(self.without), *notes_on(self.with_it)]))

    @staticmethod
    def _sums(without: pd.DataFrame, with_it: pd.DataFrame, by: Span) -> pd.DataFrame:
        return in_reading_order(_side_by_side(without, with_it, "amount"), ["unit", by])


def compare(settlement: Settlement, mod: str) -> Comparison:
    mod, versions = modification_named(mod), settlement.versions
    if mod in versions.forced:
        raise InputError.of(f"{mod} cannot be compared while it is forced on or off.", fix="Leave one of them out.")
    return Comparison(mod, settlement.under(versions.forcing(off=[mod])), settlement.under(versions.forcing(on=[mod])))


def _side_by_side(without: pd.DataFrame, with_it: pd.DataFrame, value: str) -> pd.DataFrame:
    keys = [column for column in without.columns if column not in (value, "complete")]
    both = without.rename(columns={value: "without"}).merge(with_it.rename(columns={value: "with"}), "outer", keys)
    both = both.assign(gap=both["with"] - both["without"])
    if "complete" not in without:
        return both
    complete = both["complete_x"].eq(True) & both["complete_y"].eq(True)
    return rounded(both[[*keys, *_SIDES]].assign(complete=complete), _SIDES)
