"""Modifications of the Code, and which of them are in force on a day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.market_time import billing_week, day_number
from semdesk_calc.problems import InputError


@dataclass(frozen=True)
class Modification:
    name: str
    changes: str
    in_force_from: date | None
    date_note: str
    whole_weeks: bool = False


MODIFICATIONS: dict[str, Modification] = {}


def modification(
    name: str, changes: str, in_force_from: date | None, date_note: str, *, whole_weeks: bool = False
) -> str:
    """Declare a modification, and return its name for the rules that it brings."""
    MODIFICATIONS[name] = Modification(name, changes, in_force_from, date_note, whole_weeks)
    return name


def modification_named(text: str) -> str:
    name = text.strip().lower()
    if name not in MODIFICATIONS:
        raise InputError.of(f"There is no rule version '{text}'.", fix=f"Choose from {', '.join(MODIFICATIONS)}.")
    return name


@dataclass(frozen=True)
class Versions:
    """`forced` turns a modification on or off for all days. `dates` replaces its first day; None is never."""

    forced: Mapping[str, bool] = field(default_factory=dict)
    dates: Mapping[str, date | None] = field(default_factory=dict)

    def forcing(self, on: Iterable[str] = (), off: Iterable[str] = ()) -> "Versions":
        turned_on, turned_off = [modification_named(name) for name in on], [modification_named(name) for name in off]
        if both := sorted(set(turned_on) & set(turned_off)):
            raise InputError.of(f"{both[0]} cannot be both on and off.", fix="Leave one of them out.")
        return replace(
            self, forced={**self.forced, **dict.fromkeys(turned_on, True), **dict.fromkeys(turned_off, False)}
        )

    def first_day(self, mod: str) -> date | None:
        """One that goes by whole billing weeks waits for a Sunday."""
        first = self.dates.get(mod, MODIFICATIONS[mod].in_force_from)
        return billing_week(first + timedelta(days=6)) if first and MODIFICATIONS[mod].whole_weeks else first

    def in_force(self, mod: str, days: Ints) -> Mask:
        first = self.first_day(mod)
        if mod in self.forced or first is None:
            return np.full(len(days), self.forced.get(mod, False))
        return days >= day_number(first)
