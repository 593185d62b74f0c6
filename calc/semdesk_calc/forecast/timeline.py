"""When the expected amounts fall due."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from semdesk_calc.engine.precedence import issues_of, market_of
from semdesk_calc.engine.tables import dates
from semdesk_calc.figures import SCHEDULED_RUNS, Figures
from semdesk_calc.market_time import billing_weeks, day_date
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.timetable import Bill, Timetable

AD_HOC = "AH"
_NEXT = dict(zip(SCHEDULED_RUNS, (*SCHEDULED_RUNS[1:], AD_HOC), strict=True))


def next_runs(days: pd.DataFrame, figures: Figures) -> list[str]:
    """After an ad hoc run comes the scheduled run that the day has not had yet."""
    had: dict[int, int] = {}
    if not days["run"].isin(SCHEDULED_RUNS).all():
        for issue in (issue for issue in issues_of(figures)[0] if issue.run in SCHEDULED_RUNS):
            had[issue.day] = max(had.get(issue.day, 0), SCHEDULED_RUNS.index(issue.run))
    return [
        _NEXT.get(run) or _NEXT[SCHEDULED_RUNS[max(had.get(day, 1), 1)]]
        for run, day in zip(days["run"], days["day"], strict=True)
    ]


def rerun_timeline(days: pd.DataFrame, timetable: Timetable) -> pd.DataFrame:
    """Each settlement document's net change. Its sign decides the day on which it is paid."""
    days = days[days["change"].abs() > 1e-7]
    table = _by_document(days.assign(run=days["next_run"], amount=days["change"], complete=True), timetable, ["run"])
    table = table.assign(first_day=dates(table["first_day"]), last_day=dates(table["last_day"]))
    table = table[table["amount"].abs() >= HALF_CENT].reset_index(drop=True)
    return table[["date", "run", "currency", "amount", "first_day", "last_day", "estimated"]]


def first_bill_timeline(days: pd.DataFrame, timetable: Timetable) -> pd.DataFrame:
    table = _by_document(days.assign(run="INIT", week=billing_weeks(days["day"].to_numpy())), timetable, ["week"])
    return table.assign(week=dates(table["week"]))[["date", "week", "currency", "amount", "complete", "estimated"]]


def _by_document(days: pd.DataFrame, timetable: Timetable, keys: list[str]) -> pd.DataFrame:
    @cache
    def bill(day: int, run: str, name: str) -> Bill | None:
        return None if run == AD_HOC else timetable.bill(day_date(day), run, market_of(name))

    numbers: dict[Bill | None, int] = {}
    keyed = zip(days["day"], days["run"], days["name"], strict=True)
    days = days.assign(bill=np.array([numbers.setdefault(bill(*key), len(numbers)) for key in keyed], np.int64))
    groups = days.groupby(["bill", *keys, "currency"])
    table = groups.agg(first_day=("day", "min"), last_day=("day", "max"), complete=("complete", "all"))
    table = table.assign(amount=groups["amount"].sum(min_count=1)).reset_index()
    documents = list(numbers)
    bills = [documents[number] for number in table["bill"]]
    due = [one and one.due(amount) for one, amount in zip(bills, table["amount"], strict=True)]
    table = table.assign(
        date=np.array(due, object), estimated=np.array([not one or one.estimated for one in bills], bool)
    )
    return table.iloc[sorted(range(len(due)), key=lambda row: due[row] or date.max)].reset_index(drop=True)
