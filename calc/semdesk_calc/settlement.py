"""A settlement: every rule worked on some figures, with its totals and what it assumed."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Mask
from semdesk_calc.engine import tables
from semdesk_calc.engine.book import Batch, Book
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.given import Layers
from semdesk_calc.engine.grid import Grid
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.versions import Versions
from semdesk_calc.explanation import Step, find_step
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import billing_weeks, period_of
from semdesk_calc.money import to_cents
from semdesk_calc.problems import InputError, Progress, listed, no_progress
from semdesk_calc.vocabulary import CHARGES, TERMS, Measure, known_name

NETTED = tuple(name for name in CHARGES if not TERMS[name].part_a)
"""The charges that add up to a net amount."""
_LIMITS = ("CSLLA", "CSLLB")
_RESULTS = (*CHARGES, "SNDLF", "NDLF", "CPDSP")
_SPANS = ("week", "day")
_ORDER = {name: place for place, name in enumerate(TERMS)}


class Settlement:
    """Nothing is calculated until it is asked for. Money is in each unit's currency, and NaN is missing."""

    def __init__(self, figures: Figures | Book, versions: Versions | None = None, scope: Scope | None = None) -> None:
        self.book = figures if isinstance(figures, Book) else Book(figures)
        self.versions, self.scope = versions or Versions(), scope or Scope()
        self._kept: Calculation | None = None
        self._summary: tuple[pd.DataFrame, list[Note]] | None = None

    def under(self, versions: Versions | None = None, scope: Scope | None = None) -> "Settlement":
        """The same figures under other rule versions, or for other days and units."""
        other = Settlement(self.book, versions or self.versions, scope or self.scope)
        other._kept = self._kept if versions is None else None
        return other

    def calculations(self, progress: Progress = no_progress) -> Iterator[Calculation]:
        batches = self.book.batches_with(self.scope.units)
        for done, batch in enumerate(batches):
            progress(done, len(batches), "Settling")
            yield self._calculation(batch)

    def _calculation(self, batch: Batch) -> Calculation:
        """Only the latest batch is kept, so that memory does not grow with the number of units."""
        kept = self._kept
        if kept is None or kept.grid.batch is not batch:
            kept = self._kept = Calculation(Layers(Grid(self.book, batch)), self.versions)
        return kept

    def calculate(self, progress: Progress = no_progress) -> "Settlement":
        """Work out the totals and the notes now."""
        self._summarised(progress)
        return self

    def _summarised(self, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[Note]]:
        if self._summary is None:
            deque(self._summarising(progress), maxlen=0)
        assert self._summary is not None
        return self._summary

    def _summarising(self, progress: Progress = no_progress) -> Iterator[Calculation]:
        """Each calculation, with the totals and notes taken on the way, so that no batch is worked twice."""
        parts, notebook = [], Notebook()
        for calculation in self.calculations(progress):
            if self._summary is None:
                rows = self.scope.rows(calculation.grid)
                parts += tables.day_totals(calculation, self.scope.cells(calculation.grid))
                notebook.read(calculation, {name: rows & calculation.column(name).covered for name in _RESULTS})
                notebook.read_units(calculation, rows)
            yield calculation
        self._summary = self._summary or (tables.stacked(parts, tables.DAY_COLUMNS), notebook.notes())

    @property
    def days(self) -> pd.DataFrame:
        """Unrounded sums: `unit, day, name, currency, amount, complete`, with days as numbers."""
        return self._summarised()[0]

    @property
    def notes(self) -> list[Note]:
        return self._summarised()[1]

    @cached_property
    def weeks(self) -> pd.DataFrame:
        """Like `days`, by `week`. A week is complete if all its days within the scope are."""
        return self._by_week(self.days)

    def _by_week(self, days: pd.DataFrame) -> pd.DataFrame:
        days = days.assign(week=billing_weeks(days["day"].to_numpy()))
        groups = days.groupby(["unit", "week", "name", "currency"], sort=False)
        weeks = groups.agg(complete=("complete", "all"), days=("day", "size"))
        weeks = weeks.assign(amount=groups["amount"].sum(min_count=1)).reset_index()
        wanted = self.scope.has_days(weeks["week"].to_numpy()[:, None] + np.arange(7)).sum(axis=1)
        weekly = weeks["name"].isin([name for name in CHARGES if TERMS[name].weekly])
        held = weeks.groupby(["unit", "week", "name"])["days"].transform("sum")
        weeks["complete"] &= weekly | (held == wanted)
        return weeks[["unit", "week", "name", "currency", "amount", "complete"]]

    def totals(self, by: Literal["week", "day"] = "week", *, exact: bool = False) -> pd.DataFrame:
        """`unit`, `week` or `day`, `name`, `currency`, `amount` to the cent unless `exact`, and `complete`."""
        _require_among([by], _SPANS)
        return _shown(in_reading_order(self.weeks if by == "week" else self.days, ["unit", by]), exact)

    def workings(self, by: Literal["week", "day"] = "week", *, exact: bool = False) -> pd.DataFrame:
        """Like `totals`, for the calculated amounts and quantities that are not billed. A quantity has no currency."""
        parts = [part for one in self._summarising() for part in _day_sums(one, self.scope.cells(one.grid))]
        days = tables.stacked(parts, tables.DAY_COLUMNS)
        return _shown(in_reading_order(self._by_week(days) if by == "week" else days, ["unit", by]), exact)

    def net(self, by: Sequence[str] = ("week",), *, exact: bool = False) -> pd.DataFrame:
        """All charges summed by any of `unit` and `week` or `day`, and by `currency`. Part A's are left out."""
        _require_among(by, ("unit", "day" if "day" in by else "week"))
        sums = self.days if "day" in by else self.weeks
        groups = sums[sums["name"].isin(NETTED)].groupby([*by, "currency"])
        net = pd.DataFrame({"amount": groups["amount"].sum(min_count=1), "complete": groups["complete"].all()})
        return _shown(net.reset_index(), exact)

    def periods(self, *, every_figure: bool = False) -> pd.DataFrame:
        """The figures table, unrounded: the charges, or every figure that a rule gives."""
        parts = []
        for calculation in self._summarising():
            parts += tables.long_table(
                calculation, RULES if every_figure else CHARGES, self.scope.rows(calculation.grid)
            )
        table = tables.stacked(parts, tables.FIGURE_COLUMNS)
        return table.sort_values(["unit", "period_start", "name"], kind="stable", ignore_index=True)

    def columns(self, names: Sequence[str]) -> pd.DataFrame:
        """A row for each loaded half-hour, and a column for each name, input or result.

        With the names of a band's, a trade's or a contract's figures, there is a row for each of those instead.
        """
        names = [known_name(name) for name in names]
        parts = [tables.wide_table(one, names, self.scope.rows(one.grid)) for one in self.calculations()]
        if not parts:
            return tables.stacked([], {**tables.KEY_COLUMNS, **dict.fromkeys(names, "float64")})
        return pd.concat(parts, ignore_index=True)

    def explain(self, unit: str, name: str, at: datetime, order: int | None = None, band: int | None = None) -> Step:
        """How one figure was reached. `at` is an aware time in its half-hour."""
        for batch in self.book.batches_with([unit]):
            return find_step(self._calculation(batch), unit, known_name(name), period_of(at), order, band)
        raise InputError.of(f"No figures are loaded for unit {unit}.", fix="Check its name against 'semdesk show'.")


def _require_among(keys: Sequence[str], choices: Sequence[str]) -> None:
    for key in keys:
        if key not in choices:
            raise InputError.of(f"Amounts cannot be summed by '{key}' here.", fix=f"Choose from {listed(choices)}.")


def _day_sums(calculation: Calculation, cells: Mask) -> Iterator[pd.DataFrame]:
    grid = calculation.grid
    for name in RULES:
        term = TERMS[name]
        if term.billed or name in _LIMITS or term.measure not in (Measure.MONEY, Measure.ENERGY):
            continue
        column, values = calculation.column(name), calculation.shown(name)
        known = column.covered & ~np.isnan(values)
        some = grid.cells_with(grid.up(term.level, known))
        if not some.any():
            continue
        table = {
            "unit": np.array(grid.units, object)[grid.cell_unit],
            "day": grid.cell_dates,
            "name": name,
            "currency": np.where(grid.sterling[grid.cell_starts], "GBP", "EUR")
            if term.measure is Measure.MONEY
            else "",
            "amount": np.bincount(grid.down(term.level, grid.cell)[known], values[known], len(cells)),
            "complete": ~grid.cells_with(grid.up(term.level, column.covered & ~known | column.partial)),
        }
        applies = grid.cells_with(grid.has(RULES[name][-1].applies))
        kept = cells & applies & np.isin(grid.cell_unit, grid.cell_unit[some])
        sums = pd.DataFrame(table)
        yield sums.assign(amount=sums["amount"].where(some | sums["complete"]))[kept]


def _shown(sums: pd.DataFrame, exact: bool) -> pd.DataFrame:
    sums = sums.assign(**{span: tables.dates(sums[span]) for span in ("week", "day") if span in sums})
    return sums if exact else rounded(sums, ["amount"])


def rounded(sums: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Money to the cent. A quantity, which has no `currency`, only loses its float noise."""
    is_money = (sums["currency"] != "").to_numpy()
    exact = {column: sums[column].to_numpy(np.float64) for column in columns}
    return sums.assign(**{key: np.where(is_money, to_cents(x), np.round(x, 6) + 0.0) for key, x in exact.items()})


def in_reading_order(table: pd.DataFrame, first: Sequence[str]) -> pd.DataFrame:
    """Sorted by some columns, then by `name` in the vocabulary's order."""
    places = table["name"].map(lambda name: _ORDER.get(name, len(_ORDER)))
    return table.assign(_place=places).sort_values([*first, "_place", "name"], ignore_index=True).drop(columns="_place")
