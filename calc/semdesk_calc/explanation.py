"""One figure opened into its formula with the real numbers, and so on down to files and lines."""

import math
import re
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation, Worked
from semdesk_calc.engine.declarations import RULES, Grade, Rule
from semdesk_calc.engine.given import place_of
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.engine.trace import drawn_on, trace
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import irish_text, period_start
from semdesk_calc.money import number_text
from semdesk_calc.problems import InputError, Place
from semdesk_calc.rules.operating_periods import OperatingPeriods, physical_period
from semdesk_calc.vocabulary import TERMS, Level, Measure

_NAME = re.compile(r"\b[A-Z][A-Z_]+\b")
_SUM = re.compile(r"Σ\[([^\]]*)\]")
_TERMS_SHOWN = 12
_SUMS_OF_AN_OPERATING_PERIOD = ("COCMWP", "CREVMWP")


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
        grid = self.calculation.grid
        return str(grid.units[grid.unit[self._row]])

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
        if self._sums_nothing:
            return ["No Contiguous Operating Period starts in this half-hour, so nothing is summed here."]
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

    @property
    def notes(self) -> list[Note]:
        """What it assumes and lacks, at any depth."""
        notebook = Notebook()
        notebook.read(self.calculation, {self.name: self._only_this()})
        return notebook.notes()

    def _only_this(self) -> Mask:
        rows = np.zeros(self.calculation.grid.length(self._level), bool)
        rows[self.place_in_column] = True
        return rows

    @cached_property
    def _sums_nothing(self) -> bool:
        if self.name not in _SUMS_OF_AN_OPERATING_PERIOD or not self.rule or self.value != 0:
            return False
        return self._row not in self.calculation.shared(OperatingPeriods, self.calculation["QD"]).first

    @cached_property
    def _drawn(self) -> dict[str, Ints]:
        if not self.rule:
            return {}
        if self._sums_nothing:
            return {"QD": np.array([self._row])}
        return {name: np.flatnonzero(rows) for name, rows in drawn_on(self.calculation, self.rule, self._only_this())}

    @cached_property
    def inputs_by_name(self) -> dict[str, list["Step"]]:
        """Every value that its rule drew on, in time order. An input with no value here has an empty list."""
        found = {}
        for name, places in self._drawn.items():
            if self.rule and name in self.rule.optional:
                places = places[~np.isnan(self.calculation[name][places])]
            found[name] = [Step(self.calculation, name, place) for place in places.tolist()]
        if self.in_sterling is not None and TERMS[self.name].billed and self.value != 0:
            found[EXCHANGE_RATE] = [Step(self.calculation, EXCHANGE_RATE, self._row)]
        return found

    @cached_property
    def inputs(self) -> list["Step"]:
        """Among several values of one input, the zeros are left out."""
        return [step for steps in self.inputs_by_name.values() for step in steps if len(steps) == 1 or step.value != 0]

    @cached_property
    def with_numbers(self) -> str:
        """Its formula with the numbers put in. Blank where the rule is no arithmetic."""
        if not self.rule or not self.rule.arithmetic:
            return ""
        if self._sums_nothing:
            return "0"
        if whole := _SUM.fullmatch(self.rule.formula):
            return " + ".join(self._terms(whole[1])) or "0"
        return self._numbers(_SUM.sub(lambda match: self._sum(match[1]), self.rule.formula), 0)

    def _numbers(self, text: str, term: int) -> str:
        def number(match: re.Match[str]) -> str:
            places = self._drawn[match.group()]
            value = self.calculation[match.group()][places[min(term, len(places) - 1)]] if len(places) else math.nan
            return f"({number_text(value)})" if value < 0 else number_text(value)

        return _NAME.sub(number, text)

    def _sum(self, text: str) -> str:
        terms = self._terms(text)
        bracketed = len(terms) > 1 or (terms and " " in text)
        return f"({' + '.join(terms)})" if bracketed else "".join(terms) or "0"

    def _terms(self, text: str) -> list[str]:
        """A term whose quantities are all zero adds nothing, and is left out."""
        names = _NAME.findall(text)
        parts = [name for name in names if TERMS[name].level is not Level.PERIOD] or names
        sizes = [name for name in parts if TERMS[name].measure in (Measure.ENERGY, Measure.MONEY)]
        terms = [
            self._numbers(text, term)
            for term in range(len(self._drawn[parts[0]]))
            if not sizes or any(self.calculation[name][self._drawn[name][term]] != 0 for name in sizes)
        ]
        if len(terms) > _TERMS_SHOWN:
            terms[_TERMS_SHOWN - 1 :] = [f"… {len(terms) - _TERMS_SHOWN + 1} more"]
        return terms


def find_step(calculation: Calculation, unit: str, name: str, period: int, order: int | None, band: int | None) -> Step:
    """A figure that is stamped on the start of its operating period or week is found from any half-hour of it."""
    grid, term = calculation.grid, TERMS[name]
    row = grid.row_of(unit, period)
    if row is None or not (grid.loaded[row] or term.weekly):
        raise InputError.of(f"No figures are loaded for {unit} at {irish_text(period)}.", fix="Choose another time.")
    if term.measure is Measure.TEXT:
        raise InputError.of(f"{name} is text, and has no formula.", fix="See it with 'semdesk show'.")
    _require_a_rule(calculation, unit, name, row)
    if term.weekly:
        row = int(grid.week_starts[grid.week[row]])
    elif name in ("CMWP", *_SUMS_OF_AN_OPERATING_PERIOD):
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


def _require_a_rule(calculation: Calculation, unit: str, name: str, row: int) -> None:
    """A figure that this kind of unit never has is not a missing one."""
    grid, level = calculation.grid, TERMS[name].level
    rules = [rule for rule in RULES.get(name, ()) if rule.inputs]
    mine = grid.unit == grid.unit[row]
    applies = any((mine & grid.has(rule.applies)).any() for rule in rules)
    if not rules or applies or (mine & grid.up(level, calculation.column(name).given)).any():
        return
    parent = int(grid.cmu.parent[row])
    if parent >= 0 and any(grid.has(rule.applies)[parent] for rule in rules):
        fix = f"It is a figure of its Capacity Market Unit, {grid.units[int(grid.unit[parent])]}."
    else:
        fix = "'semdesk settle --all' lists each unit's figures."
    raise InputError.of(f"{unit} has no {name}: no rule gives it to this kind of unit.", fix=fix)
