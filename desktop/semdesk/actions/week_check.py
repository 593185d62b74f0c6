"""Stated against shadow by week, unit and charge, with the shadow alone in weeks that have no statement."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from semdesk.actions.load import Loaded
from semdesk.actions.settle import why_nothing
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.market_time import billing_weeks, day_date
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.statements import among
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.settlement import NETTED, Settlement

BY_WEEK, BY_UNIT, BY_CHARGE = ("week",), ("week", "unit"), ("week", "unit", "name")
UNCHECKED, PART_UNCHECKED, INCOMPLETE = "unchecked", "part unchecked", "incomplete"
_AMOUNTS = ["stated", "expected", "difference"]


@dataclass(frozen=True)
class Ledger:
    """Each table has its keys, `currency, run, stated, expected, difference` and a `caution` in words."""

    tables: dict[tuple[str, ...], pd.DataFrame]
    stated_weeks: frozenset[date]
    partly_stated: frozenset[date]
    """Weeks in which the shadow has amounts that no statement covers. They are on neither side."""

    @property
    def weeks(self) -> list[date]:
        return sorted({*self.tables[BY_CHARGE]["week"], *self.tables[BY_WEEK]["week"]})

    def of_week(self, week: date, keys: tuple[str, ...]) -> pd.DataFrame:
        table = self.tables[keys]
        return table[table["week"] == week].reset_index(drop=True)

    def caution(self, week: date) -> str:
        """What holds for the week as a whole, or nothing."""
        cautions = set(self.of_week(week, BY_CHARGE)["caution"])
        if cautions == {UNCHECKED}:
            return UNCHECKED
        return INCOMPLETE if INCOMPLETE in cautions else PART_UNCHECKED if any(cautions) else ""

    def sums(self, week: date, column: str) -> dict[str, float]:
        """By currency."""
        rows = self.of_week(week, BY_WEEK)
        return dict(zip(rows["currency"], rows[column], strict=True))


def ledger_of(settlement: Settlement, result: Reconciliation | None) -> Ledger:
    """With no `result`, every week is the shadow alone."""
    tables: dict[tuple[str, ...], pd.DataFrame] = {}
    stated_weeks = partly = frozenset[date]()
    if result is not None and result.lines.empty:
        result = None
    if result is not None:
        stated_weeks = _weeks_of(result.lines)
        partly = stated_weeks & _weeks_of(_left_out(settlement.days, result.lines))
    for keys in (BY_WEEK, BY_UNIT, BY_CHARGE):
        shadow = settlement.totals() if keys == BY_CHARGE else settlement.net(keys)
        parts = [_alone(shadow[~shadow["week"].isin(stated_weeks)])]
        if result is not None:
            parts.append(_compared(result.totals(keys)))
        table = pd.concat([part[[*keys, "currency", "run", *_AMOUNTS, "caution"]] for part in parts])
        tables[keys] = table.sort_values(list(keys[:2]), kind="stable", ignore_index=True)
    return Ledger(tables, stated_weeks, partly)


def _left_out(days: pd.DataFrame, lines: pd.DataFrame) -> pd.DataFrame:
    owed = days[days["name"].isin(NETTED) & (days["amount"].abs() >= HALF_CENT)]
    return owed[~among(owed, lines, ["unit", "day", "name"])]


def _weeks_of(days: pd.DataFrame) -> frozenset[date]:
    return frozenset(map(day_date, set(billing_weeks(days["day"].to_numpy()).tolist())))


def _alone(shadow: pd.DataFrame) -> pd.DataFrame:
    caution = ["" if complete else INCOMPLETE for complete in shadow["complete"]]
    return shadow.assign(expected=shadow["amount"], stated=math.nan, difference=math.nan, run="", caution=caution)


def _compared(totals: pd.DataFrame) -> pd.DataFrame:
    """A row that is only carried as stated has no shadow, or it would read as agreement."""
    carried = ~totals["checked"] & (totals["unchecked"] == totals["stated"]) & (totals["difference"] == 0)
    return totals.assign(
        expected=totals["expected"].mask(carried),
        difference=totals["difference"].mask(carried),
        run=[run_title(run) for run in totals["run"]],
        caution=np.select([carried, ~totals["checked"]], [UNCHECKED, PART_UNCHECKED], ""),
    )


def why_empty(loaded: Loaded) -> str:
    """For beneath a title that has already said there is nothing."""
    reason = why_nothing(loaded).removeprefix("Nothing to settle: ")
    return reason[:1].upper() + reason[1:]


def notes_as_problems(notes: Iterable[Note]) -> list[Problem]:
    """What is missing or in doubt is a warning. What is assumed or not set up is a note."""
    warned = (NoteKind.MISSING, NoteKind.WARNING)
    return [
        Problem(Severity.WARNING if note.kind in warned else Severity.NOTE, f"{note.kind.capitalize()}: {note.text}")
        for note in dict.fromkeys(notes)
    ]
