"""One figure through a billing week, stated and shadow, with one of its half-hours explained."""

import threading
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from semdesk.actions.explanation_rows import Explained, explained, explained_at
from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.grid import Grid
from semdesk_calc.engine.scope import Scope
from semdesk_calc.market_time import period_of
from semdesk_calc.problems import InputError
from semdesk_calc.reconcile.findings import Cause, Finding
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.wording import named
from semdesk_calc.vocabulary import TERMS, Measure


@dataclass(frozen=True, eq=False)
class FigureWeek:
    unit: str
    name: str
    week: date
    currency: str
    names: list[str]
    """Every figure that the unit has in the week: its charges, and then the rest by title."""
    periods: Ints
    stated: Floats
    expected: Floats
    tolerance: float = 0.0
    explained: Explained | None = None
    why_not: str = ""
    """Why nothing is explained."""

    def stated_at(self, period: int) -> float:
        return float(next(iter(self.stated[self.periods == period]), np.nan))

    @property
    def differs(self) -> Mask:
        return np.abs(self.expected - self.stated) > self.tolerance

    def most_telling(self, among: Mask) -> int:
        """The half-hour with the largest difference, or else with the largest value."""
        gaps = np.nan_to_num(np.abs(self.expected - self.stated))
        sizes = gaps if self.differs.any() else np.nan_to_num(np.abs(self.expected), nan=-1.0)
        return int(self.periods[np.argmax(np.where(among, sizes, -2.0))])


class Inspector:
    """A calculation fills its columns as they are asked for, so hold `turn` to open the rows of an explanation."""

    def __init__(self, result: Reconciliation) -> None:
        self._result = result
        self.turn = threading.Lock()

    def figure(self, unit: str, name: str, week: date, period: int | None = None) -> FigureWeek:
        with self.turn:
            view = self._charted(unit, name, week)
            if view.why_not:
                return view
            calculation, level = self._result.shadow_of(unit), TERMS[name].level
            grid = calculation.grid
            has_value = grid.up(level, np.ones(grid.length(level), bool))[_rows_of(grid, unit, week)]
            try:
                at = view.most_telling(has_value) if period is None else period
                return replace(view, explained=explained_at(calculation, unit, name, at))
            except InputError as error:
                return replace(view, why_not=error.problems[0].message)

    def nearest_name(self, unit: str, name: str, week: date) -> str:
        """`name` if the unit has such a figure, or else its first charge."""
        with self.turn:
            names = self._charted(unit, "", week).names
        return name if name in names or not names else names[0]

    def cause(self, finding: Finding) -> FigureWeek:
        """An input that differs is charted itself, and explained by the figure that it moves most."""
        with self.turn:
            unit, name, _ = self._result.subject(finding) or (finding.unit, finding.name, 0)
            if name not in TERMS and len(moved := self._result.moved_by([finding])):
                unit, name = moved["unit"][0], moved["name"][0]
            charted = finding.input_name if finding.cause is Cause.INPUT else name
            view = self._charted(
                finding.unit if finding.cause is Cause.INPUT and finding.unit else unit, charted, finding.week
            )
            if (step := self._result.explain(finding)) is not None:
                return replace(view, explained=explained(step), why_not="")
            return replace(
                view, why_not="No one formula stands behind this cause. Details lists its figures and files."
            )

    def _charted(self, unit: str, name: str, week: date) -> FigureWeek:
        nothing = FigureWeek(unit, name, week, "", [], np.zeros(0, np.int64), np.zeros(0), np.zeros(0))
        if not unit or not self._result.book.batches_with([unit]):
            return replace(nothing, why_not="This amount has no half-hourly figures of a unit beneath it.")
        calculation = self._result.shadow_of(unit)
        grid = calculation.grid
        rows = _rows_of(grid, unit, week)
        view = replace(nothing, currency="GBP" if grid.sterling[rows].any() else "EUR", names=_names(calculation, rows))
        if name not in TERMS:
            return replace(view, why_not=f"There is no rule for {name}, so it is carried as stated, unchecked.")
        table = self._result.half_hours(unit, name, week)
        if TERMS[name].billed:
            # A charge that is only taken from the statement has no shadow.
            table["expected"] = table["expected"].mask(calculation.column(name).given[rows])
        return replace(
            view,
            periods=np.array([period_of(start) for start in table["period_start"]], np.int64),
            stated=table["stated"].to_numpy(np.float64),
            expected=table["expected"].to_numpy(np.float64),
            tolerance=self._result.tolerances.of(name),
            why_not="" if len(table) else f"No figures are loaded for {unit} in this week.",
        )


def _rows_of(grid: Grid, unit: str, week: date) -> Mask:
    return Scope(week, week + timedelta(days=6), frozenset([unit])).rows(grid)


def _names(calculation: Calculation, rows: Mask) -> list[str]:
    def within(name: str, mask: Mask) -> bool:
        return bool((calculation.grid.down(TERMS[name].level, rows) & mask).any())

    worked = [name for name in RULES if within(name, calculation.column(name).covered)]
    inputs = {each for name in worked for rule in RULES[name] for each in rule.inputs}
    inputs = {name for name in inputs if TERMS[name].measure is not Measure.TEXT}
    held = {*worked, *(name for name in inputs if within(name, calculation.column(name).given))}
    return sorted(held, key=lambda name: (not TERMS[name].billed, named(name)))
