"""Technical standing data: which names make it up, and the rules that they must keep."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

import pandas as pd

from semdesk_calc.figures import BLANK, OPEN_ENDED, make_standing
from semdesk_calc.market_time import day_number
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.findings import digit_problems, error, warning
from semdesk_calc.submissions.records import Characteristic, Kind, Origin, Submission, decimal_text
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.units import UnitData
from semdesk_calc.vocabulary import TEXT_CHOICES

WARMTHS, WAYS = ("HOT", "WARM", "COLD"), ("UP", "DOWN")


@dataclass(frozen=True)
class Series:
    """A list of values, each with a level in MW: rates between break points, or waits at their triggers."""

    values: str
    levels: str
    most: int
    rates: bool

    @property
    def most_levels(self) -> int:
        return self.most - self.rates


LOADING = {warmth: Series(f"LOAD_RATE_{warmth}", f"LOAD_BREAK_{warmth}", 3, rates=True) for warmth in WARMTHS}
SOAKS = {warmth: Series(f"SOAK_MINUTES_{warmth}", f"SOAK_TRIGGER_{warmth}", 2, rates=False) for warmth in WARMTHS}
RAMPS = {way: Series(f"RAMP_{way}_RATE", f"RAMP_{way}_BREAK", 5, rates=True) for way in WAYS}
DWELLS = {way: Series(f"DWELL_{way}_MINUTES", f"DWELL_{way}_TRIGGER", 3, rates=False) for way in WAYS}
DELOADING = Series("DELOAD_RATE", "DELOAD_BREAK", 2, rates=True)
SERIES = (*LOADING.values(), *SOAKS.values(), *RAMPS.values(), *DWELLS.values(), DELOADING)

TEXTS = ("JURISDICTION", "FUEL")
SINGLE_VALUES = (
    *(*TEXTS, "FIRM_ACCESS_MW", "MIN_MW", "MIN_STABLE_MW", "MAX_MW", "MAX_DEMAND_MW", "MAX_RESERVE_MW"),
    *("MIN_ON_HOURS", "MIN_OFF_HOURS", "MAX_ON_HOURS", "HOT_HOURS", "WARM_HOURS"),
    *(f"{name}_{warmth}" for warmth in WARMTHS for name in ("START_HOURS", "BLOCK_LOAD")),
    *("STORAGE_MIN_MWH", "STORAGE_MAX_MWH"),
)
MOST_VALUES = {
    **dict.fromkeys(SINGLE_VALUES, 1),
    **{name: most for each in SERIES for name, most in ((each.values, each.most), (each.levels, each.most_levels))},
}
"""Every technical name, and how many values it takes."""

_REQUIRED = ("JURISDICTION", "MAX_MW")
_EXPECTED = ("FUEL", "FIRM_ACCESS_MW", "MIN_ON_HOURS", "MIN_OFF_HOURS", "RAMP_UP_RATE", "RAMP_DOWN_RATE")
_MAY_BE_NEGATIVE = ("MIN_MW", *(series.levels for series in (*RAMPS.values(), *DWELLS.values())))
_NOT_ABOVE = (
    *(("MIN_MW", "MIN_STABLE_MW"), ("MIN_MW", "MAX_MW"), ("MIN_STABLE_MW", "MAX_MW")),
    *(("MIN_ON_HOURS", "MAX_ON_HOURS"), ("HOT_HOURS", "WARM_HOURS"), ("STORAGE_MIN_MWH", "STORAGE_MAX_MWH")),
    *((f"BLOCK_LOAD_{warmth}", "MAX_MW") for warmth in WARMTHS),
)
_LONGEST_TEXT = 32


def technical_draft(unit: UnitData, day: date) -> Submission:
    values = tuple(value for name in MOST_VALUES for value in unit.listed(name))
    return Submission(Kind.TECHNICAL, unit.unit, day, technical=values, origin=values[0].origin if values else Origin())


def technical_problems(submission: Submission, rulebook: Rulebook) -> Iterator[Problem]:
    unit, place = UnitData(submission.unit, submission.technical), submission.origin.at()
    fix = "Add a row for each to the standing data."
    if missing := [name for name in _REQUIRED if not unit.get(name)]:
        yield error("technical-missing", place, f"{unit.unit} has no {', '.join(missing)}.", fix)
    if missing := [name for name in _EXPECTED if not unit.listed(name)]:
        yield warning("technical-incomplete", place, f"{unit.unit} has no {', '.join(missing)}.", fix)
    for value in submission.technical:
        yield from _value_problems(value, rulebook)
    for name, most in MOST_VALUES.items():
        for position, value in enumerate(unit.listed(name), 1):
            if value.order != position or position > most:
                takes = "one value" if most == 1 else f"up to {most} values, numbered from 1"
                message = f"{name} takes {takes}, and this one has order {value.order}."
                yield error("technical-count", value.origin.at(), message, "Correct its order, or remove it.")
                break
    for series in SERIES:
        yield from _series_problems(series, unit)
    yield from _pair_problems(unit)


def _value_problems(held: Characteristic, rulebook: Rulebook) -> Iterator[Problem]:
    name, value, place = held.name, held.value, held.origin.at("value")
    if name in TEXTS:
        choices, text = TEXT_CHOICES.get(name), str(value)
        if (choices and text not in choices) or len(text) > _LONGEST_TEXT or not text.isprintable():
            wanted = " or ".join(choices) if choices else f"plain text of up to {_LONGEST_TEXT} characters"
            yield error("technical-value", place, f"{name} cannot be '{text}'.", f"Give {wanted}.")
    elif isinstance(value, str):
        yield error("technical-value", place, f"{name} cannot be '{value}'.", "Give a number.")
    else:
        yield from digit_problems(value, rulebook.quantity_places, held.origin, "value", name)
        if "_RATE" in name and value <= 0:
            yield error("rate-positive", place, f"{name} is {decimal_text(value)}.", "Give MW a minute, above 0.")
        elif value < 0 and name not in _MAY_BE_NEGATIVE:
            yield error("technical-value", place, f"{name} is {decimal_text(value)}.", "Give 0 or more.")


def _series_problems(series: Series, unit: UnitData) -> Iterator[Problem]:
    values, levels = unit.listed(series.values), unit.listed(series.levels)
    if (values or levels) and len(levels) != len(values) - series.rates:
        message = f"There are {len(values)} of {series.values} and {len(levels)} of {series.levels}."
        fix = "Give one break point between each two rates." if series.rates else "Give each time its trigger."
        yield error("technical-pairs", (levels or values)[-1].origin.at(), message, fix)
    for before, level in pairwise(levels):
        if isinstance(before.value, Decimal) and isinstance(level.value, Decimal) and level.value <= before.value:
            message = f"{series.levels} {level.order}, {level.value:f} MW, is not above the last, {before.value:f} MW."
            yield error("break-order", level.origin.at("value"), message, "List them from the lowest MW up.")


def _pair_problems(unit: UnitData) -> Iterator[Problem]:
    for name, limit_name in _NOT_ABOVE:
        held, limit = unit.get(name), unit.number(limit_name)
        if held and isinstance(held.value, Decimal) and limit is not None and held.value > limit:
            message = f"{name}, {decimal_text(held.value)}, is above {limit_name}, {decimal_text(limit)}."
            yield error("technical-order", held.origin.at("value"), message, "Correct one of the two.")


def standing_with(standing: pd.DataFrame, submissions: Iterable[Submission]) -> pd.DataFrame:
    """A standing table in which these take the place of their units' technical rows, each from its day."""
    names = ("unit", "first_day", "last_day", "name", "order", "value", "text")
    rows = standing.to_dict("records")
    for submission in submissions:
        day, unit = day_number(submission.day), submission.unit
        for row in rows:
            if row["unit"] == unit and row["name"] in MOST_VALUES and row["first_day"] <= day:
                row["last_day"] = min(row["last_day"], day - 1)
        for held in submission.technical:
            value, text = (math.nan, held.value) if isinstance(held.value, str) else (float(held.value), "")
            order = held.order if MOST_VALUES[held.name] > 1 else BLANK
            rows.append(dict(zip(names, (unit, day, OPEN_ENDED, held.name, order, value, text), strict=True)))
    kept = [row for row in rows if row["first_day"] <= row["last_day"]]
    return make_standing(**{name: [row[name] for row in kept] for name in names})
