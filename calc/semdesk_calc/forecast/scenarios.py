"""A scenario: rule versions forced on or off, and inputs shifted or set."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

import semdesk_calc.rules  # noqa: F401  Declares the rules and the modifications.
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import RULES
from semdesk_calc.engine.given import Given
from semdesk_calc.engine.versions import Versions
from semdesk_calc.money import number_text
from semdesk_calc.problems import InputError, listed
from semdesk_calc.vocabulary import TERMS, Measure, known_name

_USED = {name for rules in RULES.values() for rule in rules for name in rule.inputs} | {"FX_EUR_GBP"}
ADJUSTABLE = tuple(
    name
    for name, term in TERMS.items()
    if name in _USED
    and not term.part_a
    and term.measure not in (Measure.FLAG, Measure.RANK)
    and not any(rule.inputs for rule in RULES.get(name, ()))
)
"""The inputs that no rule calculates from others."""
_TYPED = re.compile(r"(?:(?P<unit>.+):)?(?P<name>\w+)\s*=\s*(?P<value>[-+]?(?:\d+\.?\d*|\.\d+))\s*(?P<percent>%)?")


class How(StrEnum):
    PERCENT = "percent"
    ADD = "add"
    SET = "set"


@dataclass(frozen=True)
class Adjustment:
    """A blank `unit` is every unit. A percentage scales the size, so +2% of demand is more demand."""

    name: str
    how: How
    value: float
    unit: str = ""

    def __post_init__(self) -> None:
        if self.name not in ADJUSTABLE:
            fix = "Choose an input such as QM, PIMB, PSTR or a tariff."
            raise InputError.of(f"A scenario cannot change {self.name}.", fix=fix)
        if not math.isfinite(self.value):
            raise InputError.of(f"The change to {self.name} is not a number.")

    @classmethod
    def typed(cls, text: str, *, shift: bool) -> "Adjustment":
        """From `QM=+2%`, `PIMB=-5` or `GU_1:PSTR=600`."""
        match = _TYPED.fullmatch(text.strip())
        if not match or (match["percent"] and not shift):
            example = "QM=+2%, PIMB=-5 or GU_400001:QM=+2%" if shift else "PSTR=600"
            raise InputError.of(f"'{text}' is not a change to an input.", fix=f"Write it as {example}.")
        how = How.PERCENT if match["percent"] else How.ADD if shift else How.SET
        return cls(known_name(match["name"]), how, float(match["value"]), (match["unit"] or "").strip().upper())

    def __str__(self) -> str:
        signed = f"{'+' * (self.value >= 0)}{number_text(self.value)}"
        change = {How.PERCENT: f"{signed}%", How.ADD: signed, How.SET: f"at {number_text(self.value)}"}[self.how]
        return f"{self.name} {change}{f' for {self.unit}' if self.unit else ''}"

    def applied(self, calculation: Calculation) -> Calculation:
        """A shift leaves a missing value missing, and nothing makes a trade or an acceptance where there is none."""
        grid, term, held = calculation.grid, TERMS[self.name], calculation.given(self.name)
        values = calculation[self.name]
        rows = grid.down(term.level, np.array([self.unit in ("", unit) for unit in grid.units])[grid.unit])
        if term.sparse:
            rows = rows & held.written
        elif self.how is not How.SET:
            rows = rows & ~np.isnan(values)
        if self.how is How.SET:
            values = np.full(len(values), self.value)
        else:
            values = values * (1 + self.value / 100) if self.how is How.PERCENT else values + self.value
        changed = Given(values, np.where(held.written, held.row, 0))
        return calculation.departing(given={self.name: changed.where(rows, held)})


@dataclass(frozen=True)
class Scenario:
    name: str = ""
    on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()

    def __post_init__(self) -> None:
        Versions().forcing(self.on, self.off)

    def __str__(self) -> str:
        versions = [*(f"with {mod}" for mod in self.on), *(f"without {mod}" for mod in self.off)]
        return listed([*versions, *map(str, self.adjustments)]) or "no change"

    @property
    def changes_nothing(self) -> bool:
        return not (self.on or self.off or self.adjustments)
