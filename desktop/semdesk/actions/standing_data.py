"""Units and tariffs as rows of text to edit: load them, check them cell by cell, and save what changed."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from semdesk_calc.figures import BLANK, OPEN_ENDED, make_standing
from semdesk_calc.market_time import capacity_years, day_date, day_number
from semdesk_calc.problems import InputError, Place, Problem, Severity, errors_in
from semdesk_calc.vocabulary import TERMS, Level, Measure, nearest_name
from semdesk_formats.cells import CellError, parse_day, parse_flag, parse_number, parse_whole
from semdesk_formats.cells.words import value_text
from semdesk_formats.own.values import parse_text_value
from semdesk_formats.workspace import Workspace

FIELDS = ("unit", "from", "to", "name", "order", "value")
_STANDING_LEVELS = (Level.PERIOD, Level.CONTRACT, Level.POSITION)
STANDING_NAMES = tuple(name for name, term in TERMS.items() if term.level in _STANDING_LEVELS)
Row = Mapping[str, str]
Marks = dict[tuple[int, str], Problem]
"""Problems by row number, from 0, and field."""


class Entry(NamedTuple):
    unit: str
    first_day: int
    name: str
    order: int
    last_day: int
    value: float | str

    @property
    def key(self) -> tuple[str, int, str, int]:
        return self.unit, self.first_day, self.name, self.order


def load_entries(workspace: Workspace) -> list[Entry]:
    table = workspace.standing().standing
    columns = (table[column].tolist() for column in (*Entry._fields, "text"))
    entries = [
        Entry(unit, first_day, name, order, last_day, text or value)
        for unit, first_day, name, order, last_day, value, text in zip(*columns, strict=True)
        if text or not math.isnan(value)
    ]
    place = {name: number for number, name in enumerate(TERMS)}
    return sorted(entries, key=lambda each: (each.unit, place.get(each.name, len(place)), each.order, each.first_day))


def as_row(entry: Entry) -> dict[str, str]:
    return {
        "unit": entry.unit,
        "from": day_date(entry.first_day).isoformat(),
        "to": "" if entry.last_day == OPEN_ENDED else day_date(entry.last_day).isoformat(),
        "name": entry.name,
        "order": "" if entry.order == BLANK else str(entry.order),
        "value": entry.value if isinstance(entry.value, str) else repr(entry.value).removesuffix(".0"),
    }


def rows_to_fill(wanted: Iterable[tuple[str, str]], rows: Sequence[Row], first_day: date) -> list[dict[str, str]]:
    """A row with no value for each unit and name that `rows` lacks, from the 1 October before `first_day`."""
    present = {(row.get("unit", "").upper(), row["name"].upper()) for row in rows}
    start = day_date(capacity_years(np.array([day_number(first_day)]))[0]).isoformat()
    return [{"unit": unit, "from": start, "name": name} for unit, name in wanted if (unit, name) not in present]


def check_rows(rows: Sequence[Row]) -> tuple[list[Entry], Marks]:
    """The entries that the rows give, and their problems. Rows with a `unit` field must fill it in."""
    entries: dict[object, tuple[int, Entry]] = {}
    marks: Marks = {}
    for number, row in enumerate(rows):
        cells = tuple(row.get(field, "") for field in FIELDS)
        if not any(cells):
            continue
        entry, faults = _read_row(cells, "unit" in row)
        if entry is not None:
            earlier, other = entries.setdefault(entry.key, (number, entry))
            if other != entry:
                message = f"Row {earlier + 1} already gives {entry.name} from this day."
                faults = (*faults, ("from", Severity.ERROR, message, "Delete one of them, or change its first day."))
        for field, severity, message, fix in faults:
            marks[number, field] = Problem(severity, message, Place(f"Row {number + 1}", column=field), fix)
    return [entry for _, entry in entries.values()], marks


def save_rows(workspace: Workspace, loaded: Sequence[Entry], grids: Iterable[Sequence[Row]]) -> None:
    """Store how the rows differ from `loaded`. Whatever an import has added since then stays."""
    checked = [check_rows(rows) for rows in grids]
    if errors := errors_in(problem for _, marks in checked for problem in marks.values()):
        raise InputError(errors)
    edited = [entry for entries, _ in checked for entry in entries]
    before, deleted = set(loaded), {entry.key for entry in loaded} - {entry.key for entry in edited}
    wanted = {entry.key: entry for entry in load_entries(workspace) if entry.key not in deleted}
    wanted |= {entry.key: entry for entry in edited if entry not in before}
    columns: dict[str, list[Any]] = {
        field: [getattr(each, field) for each in wanted.values()] for field in Entry._fields
    }
    columns["text"] = [value if isinstance(value, str) else "" for value in columns["value"]]
    columns["value"] = [math.nan if isinstance(value, str) else value for value in columns["value"]]
    workspace.save_standing(make_standing(**columns))


_Fault = tuple[str, Severity, str, str]


@lru_cache(maxsize=20_000)
def _read_row(cells: tuple[str, ...], needs_unit: bool) -> tuple[Entry | None, tuple[_Fault, ...]]:
    texts, faults = dict(zip(FIELDS, cells, strict=True)), list[_Fault]()

    def read(field: str, parse: Callable[[str], Any], required: str = "") -> Any:
        try:
            found = parse(texts[field])
            if required and found in (None, ""):
                raise CellError(required)
        except CellError as error:
            faults.append((field, Severity.ERROR, error.message, error.fix))
            return None
        return found

    unit = read("unit", lambda text: value_text(text).upper(), "Say which unit this is for." if needs_unit else "")
    first, last = read("from", parse_day, "Give the first day that this applies to."), read("to", parse_day)
    name, order = read("name", _standing_name, "Give the figure's name, such as FCLAF."), read("order", parse_whole)
    value = read("value", lambda text: _value(name, text))
    if first and last and last < first:
        faults.append(("to", Severity.ERROR, "The last day is before the first.", ""))
    if name in TERMS and order is not None and TERMS[name].level is Level.PERIOD:
        faults.append(("order", Severity.ERROR, f"{name} takes no order.", "Leave it blank."))
    failed = bool(faults)
    if name and name not in TERMS:
        guess = f"Is it {nearest}?" if (nearest := nearest_name(name)) else ""
        faults.append(("name", Severity.WARNING, f"No rule uses the name {name}.", guess))
    if not failed and value in (None, ""):
        faults.append(("value", Severity.WARNING, "There is no value, so this row is not saved.", ""))
    if failed or value in (None, ""):
        return None, tuple(faults)
    last_day = OPEN_ENDED if last is None else day_number(last)
    return Entry(unit, day_number(first), name, BLANK if order is None else order, last_day, value), tuple(faults)


def _standing_name(text: str) -> str:
    name = value_text(text).upper()
    if name in TERMS and name not in STANDING_NAMES:
        raise CellError(f"{name} belongs to a half-hour, so it is not standing data.", "Put it in a figures table.")
    return name


def _value(name: str | None, text: str) -> float | str | None:
    if name is None or name not in TERMS:
        try:
            return parse_number(text)
        except CellError:
            return value_text(text)
    if TERMS[name].measure is Measure.TEXT:
        return parse_text_value(name, text)
    if TERMS[name].measure is Measure.FLAG:
        return None if (flag := parse_flag(text)) is None else float(flag)
    # The grid shows decimal points, so 1.015 is never a thousand and fifteen.
    return parse_number(text, "" if "," in text else ".")
