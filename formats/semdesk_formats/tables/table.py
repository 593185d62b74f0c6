"""A table whose rows know their lines. Parsing a cell or a column adds what was wrong with it to `problems`."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import IRISH_TIME, day_number
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_formats import cells
from semdesk_formats.cells import Cell, CellError
from semdesk_formats.cells.numbers import usual_mark
from semdesk_formats.cells.times import could_be_month_first, one_zone, run_month_first, zone_named
from semdesk_formats.cells.words import MISSING_WORDS, plain_text, quoted
from semdesk_formats.tables.columns import CellColumn, Column, NumberColumn
from semdesk_formats.tables.headings import Headings

T = TypeVar("T")
MOST_LISTED = 10
"""Rows named for one fault. The rest are counted."""
ZONE_HEADINGS = ("time_zone", "tz")
_ZONE_IN_A_TITLE = re.compile(r"(?<!\d )(?<!\w)(UTC|GMT|CET|CEST)\b")
"""Not the zone of one time, such as that of the export."""
_FILL_IN = "Fill it in. If the row is a total or a note, delete it."


@dataclass(eq=False)
class Table:
    """`separator` is blank for a sheet. `title` is the rows above the header. A column it lacks reads as blank."""

    file: str
    headings: Headings
    columns: Sequence[Column]
    lines: Ints
    header_line: int | None = None
    sheet: str = ""
    separator: str = ""
    zone: tzinfo = IRISH_TIME
    problems: list[Problem] = field(default_factory=list)
    title: Sequence[Sequence[Cell]] = ()
    _checked: set[tuple[str, str]] = field(default_factory=set, init=False)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def refused(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in self.problems)

    def rows(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    def place(self, index: int | None = None, heading: str = "") -> Place:
        """A row's place, or with no index the header's."""
        line = self.header_line if index is None else int(self.lines[index])
        positions = self.headings.positions(heading)
        if not positions:
            return Place(self.file, line, self.sheet)
        column = column_letters(positions[0]) if self.sheet else self.headings.written[positions[0]]
        return Place(self.file, line, self.sheet, column)

    def refuse(self, faulty: Mask, heading: str, fault: Callable[[int], CellError]) -> None:
        """An error for each of the first faulty rows, and a count of the rest."""
        indexes = np.flatnonzero(faulty)
        for index in indexes[:MOST_LISTED].tolist():
            error = fault(index)
            self.problems.append(Problem(Severity.ERROR, error.message, self.place(index, heading), error.fix))
        if len(indexes) > MOST_LISTED:
            message = f"The same goes for {rows_text(len(indexes) - MOST_LISTED)} more, from here on."
            self.problems.append(Problem(Severity.ERROR, message, self.place(int(indexes[MOST_LISTED]), heading)))

    def remark(self, severity: Severity, rows: Mask, heading: str, message: str, fix: str = "") -> None:
        """One problem for all the rows, placed at the first. `{rows}` in the message is their count."""
        if count := int(np.count_nonzero(rows)):
            text = message.replace("{rows}", rows_text(count))
            self.problems.append(Problem(severity, text, self.place(int(rows.argmax()), heading), fix))

    def require(self, heading: str, absent: Mask) -> None:
        error = CellError(f"'{heading}' is blank.", _FILL_IN)
        self.refuse(self.left_blank(heading, absent), heading, lambda _: error)

    def left_blank(self, heading: str, absent: Mask) -> Mask:
        """Of the rows that gave no value, those whose cell is blank. The others have been refused already."""
        return absent & self.column(heading).coded.where(_is_missing) if absent.any() else absent

    def column(self, heading: str) -> Column:
        positions = self.headings.positions(heading)
        if len(positions) > 1 and self._first_time("twice", heading):
            message = f"More than one column is headed '{self.headings.written[positions[0]]}'."
            self.problems.append(Problem(Severity.ERROR, message, self.place(None, heading), "Keep one of them."))
        return self.columns[positions[0]] if positions else self._blank_column

    def cell(self, index: int, heading: str) -> Cell:
        column = self.column(heading).coded
        return column.cells[int(column.codes[index])]

    def parse(
        self, heading: str, parser: Callable[[Cell], T], where: Mask | None = None
    ) -> tuple[list[T | None], Ints]:
        """Each distinct cell's value, None if it is bad, and each row's index into them. Only `where` can be bad."""
        column = self.column(heading).coded
        values: list[T | None] = []
        errors: dict[int, CellError] = {}
        for code, cell in enumerate(column.cells):
            try:
                values.append(parser(cell))
            except CellError as error:
                values.append(None)
                errors[code] = error.with_traceback(None)
        if errors:
            faulty = np.isin(column.codes, list(errors))
            self.refuse(faulty if where is None else faulty & where, heading, lambda at: errors[int(column.codes[at])])
        return values, column.codes

    def texts(self, heading: str, convert: Callable[[str], str | None] = str) -> "pd.Categorical":
        values, codes = self.parse(heading, lambda cell: convert(cells.cell_text(cell)))
        distinct = CellColumn.of(value or "" for value in values)
        recoded = distinct.codes.astype(np.min_scalar_type(-len(distinct.cells) - 1))[codes]
        return pd.Categorical.from_codes(recoded, pd.Index([str(text) for text in distinct.cells], dtype="str"))

    def numbers(self, heading: str, where: Mask | None = None) -> Floats:
        """NaN where a cell is blank or bad."""
        column = self.column(heading)
        if isinstance(column, NumberColumn):
            return column.values
        values, codes = self.parse(heading, partial(cells.parse_number, mark=self.mark_for(heading)), where)
        numbers: Floats = np.array(values, np.float64)[codes]
        return numbers

    def wholes(self, heading: str) -> Ints:
        """`BLANK` where a cell is blank or bad."""
        values, codes = self.parse(heading, cells.parse_whole)
        return np.array([BLANK if value is None else value for value in values], np.int32)[codes]

    def days(self, heading: str) -> Ints:
        """Day numbers, with `BLANK` where a cell is blank or bad."""
        self.note_date_order(heading)
        values, codes = self.parse(heading, cells.parse_day)
        return np.array([BLANK if day is None else day_number(day) for day in values], np.int32)[codes]

    def zone_for(self, heading: str) -> tzinfo:
        """From the heading, a column of zones, or else the user. A title is only questioned: it may mean anything."""
        zone = zone_named(self.headings.remark(heading)) or self._zone_of_rows
        if zone is None and self.zone is IRISH_TIME and self._first_time("title", ""):
            named = _ZONE_IN_A_TITLE.search(" | ".join(plain_text(cell) for row in self.title for cell in row))
            if named and len(self) and not _has_offset(self.cell(0, heading)):
                message = f"The title mentions {named[0]}, but that does not set the zone of these times."
                fix = f"If they are {named[0]}, end the heading with ({named[0]})."
                self.problems.append(Problem(Severity.WARNING, message, self.place(None, heading), fix))
        return zone or self.zone

    def mark_for(self, heading: str) -> str:
        """The decimal mark to read a column with. The first call warns of what might be misread in it."""
        if self._first_time("numbers", heading):
            column = self.column(heading).coded
            pounds = column.where(lambda cell: isinstance(cell, str) and ("£" in cell or "GBP" in cell[1:].upper()))
            message = "A pound sign is ignored in {rows}: nothing is converted."
            self.remark(Severity.WARNING, pounds, heading, message, "Prices and costs must be in euro.")
            if self.separator == ";" and not self._decimal_mark:
                pointed = column.where(lambda cell: "." in str(cell))
                message = "A point is read as the decimal mark in {rows}, though it could mark thousands."
                self.remark(Severity.WARNING, pointed, heading, message)
        return self._decimal_mark

    def note_date_order(self, heading: str) -> None:
        if self._first_time("dates", heading):
            doubtful = self.column(heading).coded.where(could_be_month_first)
            if doubtful.any() and not self._proves_day_first:
                example = quoted(self.cell(int(doubtful.argmax()), heading))
                self.remark(Severity.NOTE, doubtful, heading, f"Dates such as {example} are read day first.")

    def refuse_month_first(self, heading: str) -> None:
        """For a column that runs day by day. Up to the 12th, no single date shows that it was saved month first."""
        column = self.column(heading).coded
        if run_month_first(column.cells) and self._first_time("month first", ""):
            at = int(column.where(could_be_month_first).argmax())
            message = f"Dates such as {quoted(self.cell(at, heading))} seem to have their month first"
            message += ": read day first, they lie a month apart."
            self.problems.append(
                Problem(Severity.ERROR, message, self.place(at, heading), "Write them like 2019-01-24.")
            )

    @cached_property
    def _zone_of_rows(self) -> tzinfo | None:
        heading = self.headings.first(*ZONE_HEADINGS) or ZONE_HEADINGS[0]
        try:
            return one_zone(self.column(heading).coded.cells)
        except CellError as error:
            self.problems.append(Problem(Severity.ERROR, error.message, self.place(None, heading), error.fix))
            return None

    def _written_cells(self) -> Iterator[Cell]:
        named = (column for column, name in zip(self.columns, self.headings.names, strict=False) if name)
        return (cell for column in named if isinstance(column, CellColumn) for cell in column.cells)

    @cached_property
    def _decimal_mark(self) -> str:
        marks = (column.mark for column in self.columns if isinstance(column, NumberColumn))
        return next(marks, "") or usual_mark(self._written_cells())

    @cached_property
    def _proves_day_first(self) -> bool:
        return any(could_be_month_first(cell) is False for cell in self._written_cells())

    @cached_property
    def _blank_column(self) -> CellColumn:
        return CellColumn([""], np.zeros(len(self), np.int8))

    def _first_time(self, check: str, heading: str) -> bool:
        first = (check, heading) not in self._checked
        self._checked.add((check, heading))
        return first


@dataclass(frozen=True)
class Row:
    """One row of a small table. A bad cell gives None and a problem, as does a blank one that is `required`."""

    table: Table
    index: int

    @property
    def line(self) -> int:
        return int(self.table.lines[self.index])

    def place(self, heading: str = "") -> Place:
        return self.table.place(self.index, heading)

    def error(self, heading: str, message: str, fix: str = "") -> None:
        self.table.problems.append(Problem(Severity.ERROR, message, self.place(heading), fix))

    def blank(self, heading: str) -> bool:
        return _is_missing(self.table.cell(self.index, heading))

    def text(self, heading: str, required: bool = False) -> str:
        return self.parse(heading, lambda cell: cells.cell_text(cell) or None, required) or ""

    def decimal(self, heading: str, required: bool = False) -> Decimal | None:
        return self.parse(heading, partial(cells.parse_decimal, mark=self.table.mark_for(heading)), required)

    def number(self, heading: str, required: bool = False) -> float | None:
        return self.parse(heading, partial(cells.parse_number, mark=self.table.mark_for(heading)), required)

    def whole(self, heading: str, required: bool = False) -> int | None:
        return self.parse(heading, partial(cells.parse_whole, mark=self.table.mark_for(heading)), required)

    def flag(self, heading: str, required: bool = False) -> bool | None:
        return self.parse(heading, cells.parse_flag, required)

    def day(self, heading: str, required: bool = False) -> date | None:
        self.table.note_date_order(heading)
        return self.parse(heading, cells.parse_day, required)

    def clock(self, heading: str, required: bool = False) -> timedelta | None:
        return self.parse(heading, cells.parse_clock, required)

    def time(self, heading: str, required: bool = False) -> datetime | None:
        def in_utc(cell: Cell) -> datetime | None:
            moment = cells.parse_time(cell)
            return moment and cells.to_utc(moment, self.table.zone_for(heading))

        self.table.note_date_order(heading)
        return self.parse(heading, in_utc, required)

    def parse(self, heading: str, parser: Callable[[Cell], T | None], required: bool = False) -> T | None:
        try:
            value = parser(self.table.cell(self.index, heading))
        except CellError as error:
            self.error(heading, error.message, error.fix)
            return None
        if value is None and required:
            self.error(heading, f"'{heading}' is blank.", _FILL_IN)
        return value


def rows_text(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def column_letters(position: int) -> str:
    """A sheet's name for a column, counted from 0."""
    earlier, last = divmod(position, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)


def _has_offset(cell: Cell) -> bool:
    with suppress(CellError):
        moment = cells.parse_time(cell)
        return moment is not None and moment.tzinfo is not None
    return False


def _is_missing(cell: Cell) -> bool:
    return plain_text(cell).upper() in MISSING_WORDS
