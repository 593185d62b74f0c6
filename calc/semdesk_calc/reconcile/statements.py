"""The statements under check: the money on them, and the units, days and charges that they speak for."""

from collections import defaultdict
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.book import Book
from semdesk_calc.engine.precedence import issues_of, name_mask
from semdesk_calc.figures import ALL_CHARGES, BLANK, SourceKind, codes, labels
from semdesk_calc.market_time import billing_weeks
from semdesk_calc.vocabulary import CHARGES, TERMS

Series = tuple[str, str]
"""Whose statements, a participant's or in a plain table a unit's, and of which market."""
WEEKLY = [name for name in CHARGES if TERMS[name].weekly]
ISSUE = ["owner", "market", "issue_day"]


class Statements:
    """Each day's latest run, or with `run` only the days whose latest run it is."""

    def __init__(self, book: Book, run: str | None = None) -> None:
        self.book = book
        self._issues, of_row, of_total = issues_of(book.figures)
        latest = [issue.rank == 0 and not issue.republished for issue in self._issues]
        wanted = [run in (None, issue.run) for issue in self._issues]
        chosen = np.array([*np.logical_and(latest, wanted), False], bool)
        self.current: Mask = chosen[of_row]
        """For each row of the figures. An earlier run's input may stand in, but it is not what is being checked."""
        self.names = {labels(book.figures.rows["name"])[code] for code in self._used(codes(book.figures.rows["name"]))}
        detail, totals = self._detail(of_row, np.array([*latest, False])[of_row]), self._totals(of_total)
        self.detail = detail[chosen[detail["issue"]]]
        """Sums of stated charges: `unit, day, name, value, count, in_cents, run`, and the statement's `ISSUE`."""
        self.totals = totals[chosen[totals["issue"]]].reset_index(drop=True)
        """The same columns for stated totals, with `source` and `line`."""
        by_unit = pd.concat([detail, totals[totals["name"] != ALL_CHARGES]])
        by_unit = by_unit[by_unit["unit"] != ""]
        self._owners = by_unit.groupby("unit")["owner"].unique().to_dict()
        self._markets = by_unit.groupby("name")["market"].unique().to_dict()
        self._runs_with = by_unit.groupby("name")["run"].unique().to_dict()
        self._runs: dict[Series, NDArray[np.object_]] = defaultdict(
            lambda: np.full(len(book.calendar.days), "", object)
        )
        self._only_in_all = set(totals["name"]) - set(self._markets)
        self._whole: set[Series] = set()
        """Series whose files name their market, and so speak for all its charges."""
        self._days: dict[Series, Mask] = defaultdict(lambda: np.zeros(len(book.calendar.days), bool))
        self._any_run: dict[Series, Mask] = defaultdict(lambda: np.zeros(len(book.calendar.days), bool))
        self._mark_days(by_unit["issue"].unique(), chosen)

    def _used(self, numbers: Ints) -> list[int]:
        return np.flatnonzero(np.bincount(numbers[self.current])).tolist()

    def _detail(self, of_row: Ints, latest: Mask) -> pd.DataFrame:
        book, rows = self.book, self.book.figures.rows
        places = np.flatnonzero(latest & name_mask(rows, {*CHARGES, *self._charges_without_rules()}))
        table = pd.DataFrame({"unit": book.unit[places], "name": codes(rows["name"])[places]})
        key = (table["unit"].to_numpy(np.int64) * len(labels(rows["name"])) + table["name"].to_numpy()) << 32
        repeats = {"key": key + book.slot[places]}
        if (book.order[places] != BLANK).any() or (book.band[places] != BLANK).any():
            repeats |= {"order": book.order[places], "band": book.band[places]}
        values = book.value[places]
        table = table.assign(
            day=book.calendar.days[book.calendar.day_of_slot[book.slot[places]]],
            issue=of_row[places],
            value=values,
            in_cents=np.abs(values * 100 - np.round(values * 100)) < 1e-5,
        )[~pd.DataFrame(repeats).duplicated(keep="last").to_numpy()]
        sums = table.groupby(["unit", "day", "name", "issue"], sort=False)
        table = sums.agg(value=("value", "sum"), count=("value", "size"), in_cents=("in_cents", "all")).reset_index()
        table["unit"] = np.array(book.units, object)[table["unit"]]
        table["name"] = np.array(labels(rows["name"]), object)[table["name"]]
        return self._with_issues(table)

    def _charges_without_rules(self) -> set[str]:
        """A plain table cannot say what is money. The Code's amounts begin with C."""
        figures = self.book.figures
        marked = {name for source in figures.sources for name in source.charges}
        plain = np.array([source.kind is not SourceKind.STATEMENT for source in figures.sources], bool)
        unknown = {name for name in labels(figures.rows["name"]) if name not in TERMS and name.startswith("C")}
        if unknown - marked:
            marked |= set(figures.rows["name"][name_mask(figures.rows, unknown) & plain[figures.rows["source"]]])
        return marked - set(TERMS)

    def _totals(self, of_total: Ints) -> pd.DataFrame:
        totals = self.book.figures.totals.astype({"unit": object, "name": object, "day": np.int64})
        totals = totals.assign(issue=of_total)[totals["name"].isin(CHARGES) | ~totals["name"].isin(TERMS)]
        return self._with_issues(totals).drop_duplicates([*ISSUE, "unit", "name"], keep="last")

    def _with_issues(self, table: pd.DataFrame) -> pd.DataFrame:
        facts = np.array([(*issue.series, issue.run) for issue in self._issues], object).reshape(-1, 3)
        owner, market, run = facts[table["issue"].to_numpy()].T
        days = np.array([issue.day for issue in self._issues], np.int64)[table["issue"].to_numpy()]
        return table.assign(owner=owner, market=market, run=run, issue_day=days)

    def _mark_days(self, numbers: Ints, chosen: Mask) -> None:
        places = {day: place for place, day in enumerate(self.book.calendar.days.tolist())}
        for number in numbers:
            issue = self._issues[number]
            series = (str(issue.series[0]), str(issue.series[1]))
            if issue.day in places:
                self._any_run[series][places[issue.day]] = True
                self._days[series][places[issue.day]] |= chosen[number]
                if chosen[number]:
                    self._runs[series][places[issue.day]] = issue.run
            if issue.source.market:
                self._whole.add(series)

    @property
    def empty(self) -> bool:
        return not self.names and self.totals.empty

    def series_of(self, unit: str, name: str) -> list[Series]:
        """The statements that would carry a unit's charge: those that carry it elsewhere, else those of its market."""
        owners = self._owners.get(unit, ())
        if name in self._markets:
            return [
                (owner, market) for owner in owners for market in self._markets[name] if (owner, market) in self._days
            ]
        usual = [(owner, str(TERMS[name].billed)) for owner in owners]
        return [] if name in self._only_in_all else [series for series in usual if series in self._whole]

    def days_of(self, unit: str, name: str) -> Mask:
        """For each day of the calendar: a statement speaks for the charge, so that no row means zero."""
        nothing = np.zeros(len(self.book.calendar.days), bool)
        spoken = (self._days[one] & self._of_runs_with(one, name) for one in self.series_of(unit, name))
        return np.asarray(np.logical_or.reduce([nothing, *spoken]))

    def _of_runs_with(self, series: Series, name: str) -> Mask | bool:
        """In a plain table, a run that never gives a charge says nothing of it."""
        runs = self._runs_with.get(name, ())
        return series in self._whole or np.isin(self._runs[series], runs)

    @cached_property
    def gaps(self) -> dict[Series, Mask]:
        """The days with no statement in a week that has some: between two others, or the only one that it lacks."""
        found = {}
        for series, held in self._any_run.items():
            between = np.logical_or.accumulate(held) & np.logical_or.accumulate(held[::-1])[::-1]
            in_week = np.repeat(self._days[series].reshape(-1, 7).sum(axis=1), 7)
            found[series] = ~held & (in_week > 0) & (between | (in_week == 6))
        return found

    def currency_of(self, unit: str, owner: str = "") -> str:
        """For a blank unit: that of all the owner's units, or blank where they differ."""
        units = [unit] if unit else [str(held) for held, owners in self._owners.items() if owner in owners]
        sterling = {self._sterling.get(held, False) for held in units} or {False}
        return "" if len(sterling) > 1 else "GBP" if sterling.pop() else "EUR"

    @cached_property
    def _sterling(self) -> dict[str, bool]:
        return dict(zip(self.book.units, map(any, self.book.roster.sterling.tolist()), strict=True))

    def is_whole(self, series: Series) -> bool:
        return series in self._whole

    def in_plain_tables(self, unit: str) -> bool:
        """No file of the operator's carries the unit's charges."""
        return all(owner not in self._owners.get(unit, ()) for owner, _ in self._whole)

    @cached_property
    def undetailed(self) -> pd.DataFrame:
        """Totals of one unit's charge, on a day for which no half-hour of it is stated."""
        totals = self.totals[(self.totals["unit"] != "") & (self.totals["name"] != ALL_CHARGES)]
        totals = _by_week_where_weekly(totals, "day")
        detailed = _by_week_where_weekly(self.detail, "issue_day")
        totals = totals[~among(totals, detailed, ["unit", "name", "day"])]
        # A weekly amount may stand on each day's statement. The last one that is not zero counts.
        totals = totals.assign(filled=totals["value"] != 0).sort_values(["filled", "issue_day"], kind="stable")
        weekly = totals["name"].isin(WEEKLY)
        return totals[~(weekly & totals.duplicated(["unit", "name", "day"], keep="last"))].drop(columns="filled")


def among(table: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> Mask:
    """The rows of a table whose key is in another."""
    return np.asarray(pd.MultiIndex.from_frame(table[key]).isin(pd.MultiIndex.from_frame(others[key])), bool)


def _by_week_where_weekly(table: pd.DataFrame, column: str) -> pd.DataFrame:
    weeks = billing_weeks(table["day"].to_numpy())
    return table.assign(day=np.where(table["name"].isin(WEEKLY), weeks, table[column]))
