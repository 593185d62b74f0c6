"""Picking the meter data out of some figures, a unit's day at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date

import pandas as pd

from semdesk_calc.figures import Figures, SourceKind
from semdesk_calc.market_time import day_date, day_periods, irish_text, settlement_days
from semdesk_calc.meter.messages import METERED, NIEP, MeterMessage, Reading
from semdesk_calc.money import number_text
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_calc.submissions.findings import warning
from semdesk_calc.submissions.units import StandingData, UnitData

NAMES = (METERED, NIEP, "FNIEP")
"""`FNIEP` is today's name for the same share, and stands in where a supplier has no `NIEP`."""


@dataclass(frozen=True)
class UnitDay:
    """What one unit has for a settlement day, in order of time. It may have gaps and repeats."""

    data: UnitData
    day: date
    metered: tuple[Reading, ...]
    shares: tuple[Reading, ...]

    @property
    def unit(self) -> str:
        return self.data.unit

    @property
    def supplier(self) -> bool:
        return _is_supplier(self.data)

    @property
    def readings(self) -> tuple[Reading, ...]:
        return self.metered + self.shares


def _is_supplier(data: UnitData) -> bool:
    return data.text("TYPE") in ("supplier", "error_supplier") or data.unit.upper().startswith("SU_")


def unit_days_of(message: MeterMessage) -> list[UnitDay]:
    """A message has no standing data, so its units' types go by their names."""
    held: dict[str, dict[str, list[Reading]]] = defaultdict(lambda: defaultdict(list))
    for reading in sorted(message.readings, key=lambda each: each.period):
        held[reading.unit][reading.name].append(reading)
    return [
        UnitDay(UnitData(unit), message.day, tuple(named[METERED]), tuple(named[NIEP]))
        for unit, named in sorted(held.items())
    ]


def meter_rows(figures: Figures) -> pd.DataFrame:
    """The user's own rows or, with no `QM` of their own, the published ones. A statement's are never used."""
    rows = figures.rows[figures.rows["name"].isin(NAMES) & (figures.rows["run"] == "")]
    own = _of_kind(figures, rows, SourceKind.OWN)
    return own if (own["name"] == METERED).any() else pd.concat([_of_kind(figures, rows, SourceKind.PUBLIC), own])


def pick_unit_days(
    figures: Figures, first_day: date | None = None, last_day: date | None = None, units: Collection[str] = ()
) -> tuple[list[UnitDay], list[Problem]]:
    """By day, then unit."""
    rows = meter_rows(figures)
    if first_day:
        rows = rows[rows["period"] >= day_periods(first_day).start]
    if last_day:
        rows = rows[rows["period"] < day_periods(last_day).stop]
    if units:
        rows = rows[rows["unit"].isin(units)]
    problems = list(_origin_problems(rows, figures))
    rows = _latest(rows[rows["unit"] != ""], figures, problems)
    held: dict[tuple[int, str], dict[str, list[Reading]]] = defaultdict(lambda: defaultdict(list))
    columns = [rows[column].tolist() for column in ("unit", "name", "period", "value", "source", "line")]
    for day, unit, name, period, value, source, line in zip(
        settlement_days(rows["period"].to_numpy()).tolist(), *columns, strict=True
    ):
        sent_as = METERED if name == METERED else NIEP
        held[day, unit][name].append(Reading(unit, sent_as, period, value, figures.place(source, line)))
    standing, stand_ins, unit_days = StandingData(figures), set(), []
    for (number, unit), named in sorted(held.items()):
        day = day_date(number)
        data, shares = standing.of(unit, day), named[NIEP]
        if not shares and named[METERED] and _is_supplier(data):
            shares, what = _stand_in(data, day, named["FNIEP"])
            stand_ins.add((unit, what))
        if named[METERED] or shares:
            unit_days.append(UnitDay(data, day, tuple(named[METERED]), tuple(shares)))
    notes = (f"{unit}'s NIEP is taken from {what}." for unit, what in sorted(stand_ins) if what)
    return unit_days, [*problems, *(Problem(Severity.NOTE, note) for note in notes)]


def _stand_in(data: UnitData, day: date, under_new_name: list[Reading]) -> tuple[list[Reading], str]:
    if under_new_name:
        return under_new_name, "its FNIEP"
    if held := data.first_held(*NAMES[1:]):
        name, share = held
        place = data.values[name, 1].origin.at()
        shares = [Reading(data.unit, NIEP, period, float(share), place) for period in day_periods(day)]
        return shares, f"the {name} in its standing data, the same for every half-hour"
    return [], ""


def _origin_problems(rows: pd.DataFrame, figures: Figures) -> Iterator[Problem]:
    if len(nameless := rows[(rows["unit"] == "") & (rows["name"] != "FNIEP")]):
        message = f"{len(nameless):,} of the QM and NIEP figures name no unit, and are left out."
        yield warning("meter-no-unit", _place(figures, nameless), message, "Fill in the unit on every row.")
    if len(public := _of_kind(figures, rows, SourceKind.PUBLIC)):
        message = "There is no QM of your own, so these are the quantities that the operator has published."
        yield warning("meter-public", _place(figures, public), message, "Use your own meter data to send.")


def _of_kind(figures: Figures, rows: pd.DataFrame, kind: SourceKind) -> pd.DataFrame:
    return rows[rows["source"].isin([at for at, source in enumerate(figures.sources) if source.kind is kind])]


def _latest(rows: pd.DataFrame, figures: Figures, problems: list[Problem]) -> pd.DataFrame:
    """Replacement meter data is usual, so the later file wins. The user hears where it did."""
    key = ["unit", "name", "period"]
    rows = rows.sort_values(["period", "source"], kind="stable").drop_duplicates([*key, "value"], keep="last")
    problems.extend(_replacements(rows[rows.duplicated(key, keep=False)], figures))
    return rows.drop_duplicates(key, keep="last")


def _replacements(rows: pd.DataFrame, figures: Figures) -> Iterator[Problem]:
    for (unit, name), group in rows.groupby(["unit", "name"], observed=True):
        period = int(group["period"].iloc[0])
        rivals, count = group[group["period"] == period], group["period"].nunique()
        old, new = (number_text(value) for value in rivals["value"].iloc[[0, -1]])
        earlier = _place(figures, rivals)
        message = f"{unit}'s {name} at {irish_text(period)} is {new} here, and replaces {old} from {earlier}."
        more = f" In all, {count:,} half-hours are replaced." if count > 1 else ""
        fix = "If the earlier figures are the right ones, leave this file out."
        yield warning("meter-replaced", _place(figures, rivals.iloc[-1:]), message + more, fix)


def _place(figures: Figures, rows: pd.DataFrame) -> Place:
    return figures.place(int(rows["source"].iloc[0]), int(rows["line"].iloc[0]))


def by_day(unit_days: Iterable[UnitDay]) -> dict[date, list[UnitDay]]:
    days: dict[date, list[UnitDay]] = defaultdict(list)
    for unit_day in unit_days:
        days[unit_day.day].append(unit_day)
    return dict(sorted(days.items()))
