"""One figure opened into its formula with the real numbers, and so on down to files and lines."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation, Worked
from semdesk_calc.engine.declarations import Grade, Rule
from semdesk_calc.engine.given import place_of
from semdesk_calc.engine.trace import drawn_on, trace
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import irish_text, period_start
from semdesk_calc.money import number_text
from semdesk_calc.problems import InputError, Place
from semdesk_calc.rules.operating_periods import physical_period
from semdesk_calc.vocabulary import TERMS, Level, Measure

_NAME = re.compile(r"\b[A-Z][A-Z_]+\b")
_SUM = re.compile(r"Σ\[([^\]]*)\]")
_TERMS_SHOWN = 12


class Basis(StrEnum):
    CALCULATED = "calculated"
    GIVEN = "given"
    ABSENT = "none"
    """No row is given, and for this figure that means zero."""
    ASSUMED = "assumed"
    MISSING = "missing"


@dataclass(frozen=True)
class Step:
    """One value of one figure. Its `inputs` are worked out when they are first asked for. Money is in euro."""

    calculation: Calculation = field(repr=False)
    name: str
    place_in_column: int = field(repr=False)

    @property
    def _level(self) -> Level:
        return TERMS[self.name].level

    @property
    def _row(self) -> int:
        grid, place = self.calculation.grid, self.place_in_column
        return place if self._level is Level.PERIOD else int(grid.parts(self._level).parent[place])

    @property
    def unit(self) -> str:
        return self.calculation.grid.units[int(self.calculation.grid.unit[self._row])]

    @property
    def period(self) -> int:
        return int(self.calculation.grid.period[self._row])

    @property
    def period_start(self) -> datetime:
        return period_start(self.period)

    @property
    def order(self) -> int | None:
        return self._key("order")

    @property
    def band(self) -> int | None:
        return self._key("band")

    def _key(self, part: str) -> int | None:
        if self._level is Level.PERIOD:
            return None
        number = int(getattr(self.calculation.grid.parts(self._level), part)[self.place_in_column])
        return None if number == BLANK else number

    @property
    def value(self) -> float:
        return float(self.calculation[self.name][self.place_in_column]) + 0.0

    @property
    def measure(self) -> str:
        """The unit of `value`. Blank for a bare number."""
        measure = TERMS[self.name].measure
        words = {
            Measure.MONEY: "EUR",
            Measure.TARIFF: "EUR/MWh",
            Measure.FACTOR: "",
            Measure.FLAG: "",
            Measure.RANK: "",
        }
        return words.get(measure, measure.value)

    @property
    def in_sterling(self) -> float | None:
        """The amount as billed, for a unit that is billed in pounds."""
        if TERMS[self.name].measure is not Measure.MONEY or not self.calculation.grid.sterling[self._row]:
            return None
        return float(self.calculation.shown(self.name)[self.place_in_column])

    @cached_property
    def _worked(self) -> Worked | None:
        column, place = self.calculation.column(self.name), self.place_in_column
        if column.given[place] or column.assumed[place]:
            return None
        return next((worked for worked in column.worked if worked.rows[place]), None)

    @property
    def rule(self) -> Rule | None:
        """The rule that gave it, if one did."""
        return self._worked.rule if self._worked else None

    @property
    def place(self) -> Place | None:
        """The file and line that gave it, if one did."""
        if not self.calculation.column(self.name).given[self.place_in_column]:
            return None
        return place_of(self.calculation.grid, int(self.calculation.given(self.name).row[self.place_in_column]))

    @property
    def basis(self) -> Basis:
        if self.rule:
            return Basis.CALCULATED
        if self.calculation.column(self.name).assumed[self.place_in_column]:
            return Basis.ASSUMED
        return Basis.GIVEN if self.place else Basis.MISSING if math.isnan(self.value) else Basis.ABSENT

    @property
    def remarks(self) -> list[str]:
        """What its rule assumed or lacked here."""
        if self.name == "FCLAF" and self.place and not self.calculation.layers.merged("FCLAF").written[self._row]:
            return ["It is the stated QMLF divided by the stated QM."]
        remarks = self._worked.context.remarks if self._worked else []
        return [f"{remark.text}." for remark in remarks if remark.rows[self._row]]

    @property
    def table(self) -> pd.DataFrame | None:
        """The working of a rule that is no arithmetic: a ranked set, or a list of conditions."""
        make = self._worked.context.table if self._worked else None
        table = make(self._row) if make else None
        return table if table is not None and len(table) else None

    @cached_property
    def least_sure(self) -> Grade | None:
        """The lowest grade among its own rule and every rule beneath it."""
        grades = set()
        for name, rows in trace(self.calculation, {self.name: self._only_this()}).items():
            column = self.calculation.column(name)
            grades |= {worked.rule.grade for worked in column.worked if (rows & worked.rows & column.calculated).any()}
        return max(grades, key=list(Grade).index, default=None)

    def _only_this(self) -> Mask:
        rows = np.zeros(self.calculation.grid.length(self._level), bool)
        rows[self.place_in_column] = True
        return rows

    @cached_property
    def _drawn(self) -> dict[str, Ints]:
        if not self.rule:
            return {}
        return {name: np.flatnonzero(rows) for name, rows in drawn_on(self.calculation, self.rule, self._only_this())}

    @cached_property
    def inputs(self) -> list["Step"]:
        """Among several values of one input, the zeros are left out."""
        steps = []
        for name, places in self._drawn.items():
            values = self.calculation[name][places]
            if self.rule and name in self.rule.optional:
                places, values = places[~np.isnan(values)], values[~np.isnan(values)]
            places = places[values != 0] if len(places) > 1 else places
            steps += [Step(self.calculation, name, place) for place in places.tolist()]
        if self.in_sterling is not None and TERMS[self.name].billed:
            steps.append(Step(self.calculation, EXCHANGE_RATE, self._row))
        return steps

    @cached_property
    def with_numbers(self) -> str:
        """Its formula with the numbers put in. Blank where the rule is no arithmetic."""
        if not self.rule or not self.rule.arithmetic:
            return ""
        summed = _SUM.sub(lambda match: self._sum(match.group(1)), self.rule.formula)
        return self._numbers(summed, 0)

    def _numbers(self, text: str, term: int) -> str:
        def number(match: re.Match[str]) -> str:
            places = self._drawn[match.group()]
            value = self.calculation[match.group()][places[min(term, len(places) - 1)]] if len(places) else math.nan
            return f"({number_text(value)})" if value < 0 else number_text(value)

        return _NAME.sub(number, text)

    def _sum(self, text: str) -> str:
        names = _NAME.findall(text)
        parts = [len(self._drawn[name]) for name in names if TERMS[name].level is not Level.PERIOD]
        terms = list(self._terms(text, names, max(parts or [len(self._drawn[name]) for name in names])))
        if len(terms) > _TERMS_SHOWN:
            terms[_TERMS_SHOWN - 1 :] = [f"… {len(terms) - _TERMS_SHOWN + 1} more"]
        return f"({' + '.join(terms)})" if len(terms) > 1 or (terms and len(names) > 1) else "".join(terms) or "0"

    def _terms(self, text: str, names: list[str], count: int) -> Iterator[str]:
        """A term whose quantities are all zero adds nothing, and is left out."""
        sizes = [name for name in names if TERMS[name].measure in (Measure.ENERGY, Measure.MONEY)]
        for term in range(count):
            if not sizes or any(self.calculation[name][self._drawn[name][term]] != 0 for name in sizes):
                yield self._numbers(text, term)


def find_step(calculation: Calculation, unit: str, name: str, period: int, order: int | None, band: int | None) -> Step:
    """A figure that is stamped on the start of its operating period or week is found from any half-hour of it."""
    grid, term = calculation.grid, TERMS[name]
    row = grid.row_of(unit, period)
    if row is None or not (grid.loaded[row] or term.weekly):
        raise InputError.of(f"No figures are loaded for {unit} at {irish_text(period)}.", fix="Choose another time.")
    if term.measure is Measure.TEXT:
        raise InputError.of(f"{name} is text, and has no formula.", fix="See it with 'semdesk show'.")
    if term.weekly:
        row = int(grid.week_starts[grid.week[row]])
    elif name in ("CMWP", "COCMWP", "CREVMWP"):
        row = int(np.argmax(physical_period(calculation, np.arange(grid.size) == row)))
    if term.level is Level.PERIOD:
        return Step(calculation, name, row)
    steps = [Step(calculation, name, place) for place in np.flatnonzero(grid.parts(term.level).parent == row).tolist()]
    chosen = [step for step in steps if order in (None, step.order) and band in (None, step.band)]
    if len(chosen) != 1:
        held = ", ".join(
            f"order {step.order}" + (f" band {step.band}" if step.band is not None else "") for step in steps
        )
        message = f"{name} has a value for each {term.level}, and {unit} has {held or 'none'} at {irish_text(period)}."
        raise InputError.of(message, fix="Choose one by its order and band." if steps else "Choose another time.")
    return chosen[0]
