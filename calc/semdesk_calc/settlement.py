"""A settlement: every rule worked on some figures, with its totals and what it assumed."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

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
from semdesk_calc.problems import InputError, Progress, no_progress
from semdesk_calc.vocabulary import CHARGES, TERMS, known_name

_RESULTS = (*CHARGES, "SNDLF", "NDLF", "CPDSP")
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
            parts, notebook = [], Notebook()
            for calculation in self.calculations(progress):
                rows = self.scope.rows(calculation.grid)
                parts += tables.day_totals(calculation, self.scope.cells(calculation.grid))
                notebook.read(calculation, {name: rows & calculation.column(name).covered for name in _RESULTS})
                notebook.read_units(calculation, rows)
            self._summary = tables.stacked(parts, tables.DAY_COLUMNS), notebook.notes()
        return self._summary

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
        days = self.days.assign(week=billing_weeks(self.days["day"].to_numpy()))
        groups = days.groupby(["unit", "week", "name", "currency"], sort=False)
        weeks = groups.agg(complete=("complete", "all"), days=("day", "size"))
        weeks = weeks.assign(amount=groups["amount"].sum(min_count=1)).reset_index()
        wanted = self.scope.has_days(weeks["week"].to_numpy()[:, None] + np.arange(7)).sum(axis=1)
        weekly = weeks["name"].isin([name for name in CHARGES if TERMS[name].weekly])
        held = weeks.groupby(["unit", "week", "name"])["days"].transform("sum")
        weeks["complete"] &= weekly | (held == wanted)
        return weeks[["unit", "week", "name", "currency", "amount", "complete"]]

    def totals(self, by: Literal["week", "day"] = "week") -> pd.DataFrame:
        """`unit`, `week` or `day`, `name`, `currency`, `amount` to the cent, and `complete`."""
        table = in_reading_order(self.weeks if by == "week" else self.days, ["unit", by])
        return table.assign(**{by: tables.dates(table[by])}, amount=to_cents(table["amount"].to_numpy()))

    def net(self, by: Sequence[str] = ("week",)) -> pd.DataFrame:
        """All charges summed by `unit`, `week`, both or neither, and by `currency`. Part A's charges are left out."""
        weeks = self.weeks[self.weeks["name"].isin([name for name in CHARGES if not TERMS[name].part_a])]
        groups = weeks.groupby([*by, "currency"])
        net = pd.DataFrame({"amount": groups["amount"].sum(min_count=1), "complete": groups["complete"].all()})
        net = net.reset_index().assign(amount=to_cents(net["amount"].to_numpy()))
        return net.assign(week=tables.dates(net["week"])) if "week" in by else net

    def periods(self, *, every_figure: bool = False) -> pd.DataFrame:
        """The figures table, unrounded: the charges, or every figure that a rule gives."""
        parts = []
        for calculation in self.calculations():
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


def in_reading_order(table: pd.DataFrame, first: Sequence[str]) -> pd.DataFrame:
    """Sorted by some columns, then by `name` in the vocabulary's order."""
    places = table["name"].map(lambda name: _ORDER.get(name, len(_ORDER)))
    return table.assign(_place=places).sort_values([*first, "_place", "name"], ignore_index=True).drop(columns="_place")
