"""The trials' tables: how each is recognised, and the checks that they share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from semdesk_calc.money import number_text
from semdesk_calc.problems import InputError, Problem, Severity, errors_in
from semdesk_formats.reader import TableReader, used_by
from semdesk_formats.submissions.offer_table import is_trial_offers
from semdesk_formats.tables import Headings, Row, Table
from semdesk_formats.tables.measures import check_fixed_heading
from semdesk_formats.tables.periods import TIME_HEADINGS

_LARGEST = 1e12
_REMARKS = ("note", "notes", "comment", "comments")


@dataclass(frozen=True)
class Layout:
    """Any pair of `marks` identifies a table, so that one with a column missing can be told which."""

    title: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    marks: tuple[tuple[str, str], ...]
    never: tuple[str, ...] = ()
    """Headings that show a table to be one of figures, standing data or offers."""

    def recognises(self, headings: Headings) -> bool:
        return any(headings.has(*pair) for pair in self.marks) and not headings.first(*self.never)

    def rows(self, tables: Iterable[Table]) -> list[Row]:
        return [row for table in self.among(tables) for row in table.rows()]

    def among(self, tables: Iterable[Table]) -> list[Table]:
        """Those of this layout that have its columns. The others get a problem."""
        usable = []
        for table in (table for table in tables if self.recognises(table.headings)):
            if missing := [heading for heading in self.required if heading not in table.headings]:
                message = f"The {self.title} table has no column '{missing[0]}'."
                table.problems.append(Problem(Severity.ERROR, message, table.place(), self.fix))
                continue
            for other in table.headings.other_than(*self.required, *self.optional, *_REMARKS, *TIME_HEADINGS):
                fix = f"The columns are {', '.join(self.required + self.optional)}."
                place = table.place(None, other)
                table.problems.append(Problem(Severity.WARNING, f"The column '{other}' is not read.", place, fix))
            for heading in (*self.required, *self.optional) if self in DISPATCH_LAYOUTS else ():
                check_fixed_heading(table, heading)
            usable.append(table)
        return usable

    @property
    def fix(self) -> str:
        # A time is not among the required headings, since it goes by several.
        timed = [heading for heading in self.optional if heading == "period_start"]
        return f"It needs the columns {', '.join([*timed, *self.required])}."

    def absent(self, kind: str) -> Problem:
        fix = f"{self.fix} 'semdesk template {kind} -o FILE.xlsx' writes a workbook to fill in."
        return Problem(Severity.ERROR, f"No {self.title} table with any rows was found.", fix=fix)


BIDS = Layout(
    "bids",
    ("bidder", "bid", "service", "price", "quantity", "years"),
    (),
    (("bidder", "bid"), ("bidder", "price"), ("bid", "service")),
)
SERVICES = Layout("services", ("service", "min", "max"), ("basis",), (("service", "min"), ("service", "max")))
REQUIREMENTS = Layout("requirements", ("service", "requirement"), ("period",), (("service", "requirement"),))
AVAILABILITY = Layout("availability", ("bidder", "service", "available"), ("period",), (("service", "available"),))
AUCTION_LAYOUTS = (BIDS, SERVICES, REQUIREMENTS, AVAILABILITY)

_UNIT_DETAILS = ("node", "own", "ramp_up", "ramp_down", "initial_mw", "can_trip")
RESERVOIR_COLUMNS = ("storage_mwh", "stored_mwh", "efficiency")
UNITS = Layout(
    "units",
    ("unit",),
    (*_UNIT_DETAILS, *RESERVOIR_COLUMNS),
    tuple(("unit", detail) for detail in (*_UNIT_DETAILS, "storage_mwh")),
    never=("name", "curve", "from", *TIME_HEADINGS),
)
DEMAND = Layout(
    "demand",
    ("demand_mw",),
    ("period_start", "node", "low_mw", "high_mw"),
    tuple(("demand_mw", other) for other in ("node", *TIME_HEADINGS)),
    never=("unit",),
)
LINES = Layout(
    "lines",
    ("from_node", "to_node", "reactance"),
    ("line", "limit_mw", "resistance"),
    (("from_node", "to_node"), *((other, "reactance") for other in ("line", "from_node", "to_node"))),
)
RESERVES = Layout(
    "reserves",
    ("reserve", "share"),
    ("minimum_mw", "within_seconds"),
    (("reserve", "share"), ("reserve", "minimum_mw")),
)
DISPATCH_LAYOUTS = (UNITS, DEMAND, LINES, RESERVES)


def is_auction_table(headings: Headings) -> bool:
    return any(layout.recognises(headings) for layout in AUCTION_LAYOUTS)


def is_dispatch_table(headings: Headings) -> bool:
    return is_trial_offers(headings) or any(layout.recognises(headings) for layout in DISPATCH_LAYOUTS)


AUCTION_READER = TableReader("auction trial table", is_auction_table, used_by("semdesk trial auction"))
DISPATCH_READER = TableReader("dispatch trial table", is_dispatch_table, used_by("semdesk trial dispatch"))


class Names:
    """Names match whatever their case. Each is shown as it was first written."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._spellings = {name.casefold(): name for name in names}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._spellings

    def of(self, name: str) -> str:
        return self._spellings.setdefault(name.casefold(), name)


def amount(
    row: Row, heading: str, blank: float | None = None, *, least: float = 0, most: float = _LARGEST, zero: bool = True
) -> float:
    """A number within limits. With no value for `blank`, one is required. A bad cell gives NaN and a problem."""
    if blank is not None and row.blank(heading):
        return blank
    value = row.number(heading, required=True)
    if value is None:
        return math.nan
    if value > most:
        allowed = f"at most {most:,.15g}"
    elif value < least or (value == 0 and not zero):
        allowed = f"at least {least:,.15g}" if zero or least else "above 0"
    else:
        return value
    row.error(heading, f"'{heading}' is {number_text(value)}, but it must be {allowed}.", "Check the number's unit.")
    return math.nan


def is_first(row: Row, heading: str, key: object, seen: dict[object, Row], what: str) -> bool:
    """Whether no earlier row has this key. A repeat is an error, since neither row is clearly the one meant."""
    first = seen.setdefault(key, row)
    if first is not row:
        row.error(heading, f"{what} is given twice. The first is at {first.place()}.", "Keep one of them.")
    return first is row


def problems_of(tables: Sequence[Table], others: Iterable[Problem] = ()) -> list[Problem]:
    """Every problem found, raised if any is an error."""
    problems = list(dict.fromkeys([*(problem for table in tables for problem in table.problems), *others]))
    if errors_in(problems):
        raise InputError(problems)
    return problems
