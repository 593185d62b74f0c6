"""A sheet whose columns are inputs, fixed values and formulas.

A formula is declared once for its column, in the Code's symbols. `[QM]` is the cell of that column in the same row.
`[bands.QAOLF]` follows the link called `bands` to a cell or a run of cells, which is 0 where the link leads nowhere.
A sheet would take an emptied cell for zero, so a formula first checks the required inputs that it uses.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from semdesk_calc.arrays import Ints
from semdesk_templates.styles import ALARM_FONT, Role, Style
from semdesk_templates.workbook import MISSING, Book, Cell, Formula, Sheet, lines_needed

FIRST_ROW = 5
"""Above it stand a note, the columns' groups, their titles and their symbols."""
CHECK, MOVED = "CHECK", "MOVED"
"""The columns that compare with the program's value, and that flag a change to a fixed step."""
OK, DIFFERS = "ok", "differs"
_REFERENCE = re.compile(r"\[(?:(\w+)\.)?(\w+)\]")
_NOTHING_ADDED = re.compile(r"[+-]SUM\(0\)(?![*/])")
_ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class Heading:
    """A symbol in lower case is not shown."""

    symbol: str
    title: str
    measure: str
    number_format: str
    width: float = 14
    required: bool = True
    """As an input, an empty cell is missing. Otherwise it is zero."""


@dataclass(frozen=True)
class _Case:
    """What a column holds in some of its rows: a formula's text, or a value for every row of the table."""

    rows: NDArray[np.bool_] | None
    role: Role
    content: str | NDArray[Any]


@dataclass
class LiveColumn:
    """Where two cases cover a row, the later one stands."""

    heading: Heading
    letter: str
    group: str
    cases: list[_Case] = field(default_factory=list)

    @property
    def has_inputs(self) -> bool:
        return any(case.role is Role.INPUT and (case.rows is None or case.rows.any()) for case in self.cases)

    def formula(self, text: str, rows: NDArray[np.bool_] | None = None) -> "LiveColumn":
        self.cases.append(_Case(rows, Role.PLAIN, text))
        return self

    def inputs(self, values: NDArray[Any], rows: NDArray[np.bool_] | None = None) -> "LiveColumn":
        self.cases.append(_Case(rows, Role.INPUT, values))
        return self

    def fixed(self, values: NDArray[Any], rows: NDArray[np.bool_] | None = None) -> "LiveColumn":
        self.cases.append(_Case(rows, Role.FIXED, values))
        return self

    def labels(self, values: Sequence[object] | NDArray[Any]) -> "LiveColumn":
        self.cases.append(_Case(None, Role.PLAIN, np.array(values, object)))
        return self


@dataclass(frozen=True)
class _Link:
    table: "LiveTable"
    start: Ints
    stop: Ints
    single: bool


class LiveTable:
    def __init__(self, name: str, note: str, length: int, frozen_columns: int = 2) -> None:
        self.name, self.note, self.length, self.frozen_columns = name, note, length, frozen_columns
        self.columns: dict[str, LiveColumn] = {}
        self.group = ""
        """The heading over the columns that are added next."""
        self._links: dict[str, _Link] = {}

    def add(self, heading: Heading) -> LiveColumn:
        if heading.symbol.isupper():
            heading = replace(heading, width=max(heading.width, 1.05 * len(heading.symbol) + 2))
        self.columns[heading.symbol] = LiveColumn(heading, get_column_letter(len(self.columns) + 1), self.group)
        return self.columns[heading.symbol]

    def link(self, name: str, table: "LiveTable", start: Ints, stop: Ints | None = None) -> None:
        """Lead each row to the table's rows from `start` until `stop`, or to the one row `start`, where -1 is none."""
        self._links[name] = _Link(table, start, start + (start >= 0) if stop is None else stop, stop is None)

    def leads_somewhere(self, link: str) -> NDArray[np.bool_]:
        return self._links[link].stop > self._links[link].start

    def cells(self, symbol: str, start: int = 0, stop: int | None = None) -> str:
        """The address, from another sheet, of a column or some of its rows."""
        letter, last = self.columns[symbol].letter, FIRST_ROW + (self.length if stop is None else stop) - 1
        return f"{self._prefix}${letter}${FIRST_ROW + start}:${letter}${last}"

    def doubts(self) -> list[str]:
        """Formulas that count the changes which this sheet cannot follow."""
        if not self.length:
            return []
        counts = [f"SUM({self.cells(MOVED)})"] if MOVED in self.columns else []
        # SUM and MAX pass over text, which pasting lets in.
        inputs = [symbol for symbol, column in self.columns.items() if column.has_inputs]
        return counts + [f"SUMPRODUCT(--ISTEXT({self.cells(symbol)}))" for symbol in inputs]

    def write(self, book: Book, advance: Callable[[int], None]) -> None:
        """`advance` is told how many more cells have been written."""
        book.check_room(self.name, FIRST_ROW + self.length - 1)
        columns = list(self.columns.values())
        sheet = book.grid(self.name, [column.heading.width for column in columns], FIRST_ROW - 1, self.frozen_columns)
        self._write_headings(sheet, columns)
        self._guard(sheet, columns)
        for start in range(0, self.length, _ROWS_AT_ONCE):
            rows = np.arange(start, min(start + _ROWS_AT_ONCE, self.length))
            sheet.end_with([self._column_cells(sheet, column, rows) for column in columns])
            advance(len(rows) * len(columns))

    @property
    def _prefix(self) -> str:
        return f"{self.name}!" if self.name.isalpha() else f"'{self.name}'!"

    def _write_headings(self, sheet: Sheet, columns: Sequence[LiveColumn]) -> None:
        sheet.paragraph(self.note, Role.NOTE, widest=130)
        groups = [list(members) for _, members in groupby(columns, lambda column: column.group)]
        sheet.groups([(members[0].group, len(members)) for members in groups])
        titles, symbols = [], []
        for heading in (column.heading for column in columns):
            align = "right" if "0" in heading.number_format else "left"
            title = f"{heading.title} ({heading.measure})" if heading.measure else heading.title
            titles.append(Cell(title, Style(Role.HEADING, align=align)))
            symbols.append(
                Cell(heading.symbol if heading.symbol.isupper() else None, Style(Role.SUBHEADING, align=align))
            )
        sheet.append(
            titles, max(map(lines_needed, (cell.value for cell in titles), (width - 1 for width in sheet.widths)))
        )
        sheet.append(symbols)

    def _guard(self, sheet: Sheet, columns: Sequence[LiveColumn]) -> None:
        """Refuse text in an input, which SUM and MAX would pass over, and make a failed check stand out."""
        if not self.length:
            return
        last = FIRST_ROW + self.length - 1
        inputs = [column.letter for column in columns if column.has_inputs]
        if inputs:
            numbers_only = DataValidation("decimal", "-1E+15", "1E+15", operator="between", allow_blank=True)
            numbers_only.sqref = " ".join(f"{letter}{FIRST_ROW}:{letter}{last}" for letter in inputs)
            numbers_only.showErrorMessage, numbers_only.error = True, "Enter a number."
            sheet.native.data_validations.append(numbers_only)
        for symbol, failure in ((CHECK, f'"{DIFFERS}"'), (MOVED, "1")):
            if symbol in self.columns:
                letter = self.columns[symbol].letter
                highlight_failures(sheet, f"{letter}{FIRST_ROW}:{letter}{last}", failure)

    def _column_cells(self, sheet: Sheet, column: LiveColumn, rows: Ints) -> list[str]:
        cells = np.full(len(rows), "", object)
        chosen = np.full(len(rows), -1)
        for number, case in enumerate(column.cases):
            chosen[slice(None) if case.rows is None else case.rows[rows]] = number
        number_format = column.heading.number_format
        for number in np.unique(chosen[chosen >= 0]).tolist():
            case = column.cases[number]
            style = Style(case.role, number_format, align="right" if "0" in number_format else "left")
            its_rows = rows[chosen == number]
            numbers, contents = (its_rows + FIRST_ROW).tolist(), self._contents(case, its_rows)
            cells[chosen == number] = sheet.cells_xml(column.letter, numbers, contents, style)
        return list(cells)

    def _contents(self, case: _Case, rows: Ints) -> Iterator[object]:
        if not isinstance(case.content, str):
            return (MISSING if value != value else value for value in case.content[rows].tolist())
        formula = self._guarded(case.content)
        pattern = _REFERENCE.sub("{}", formula)
        addresses = [self._addresses(link, symbol, rows) for link, symbol in _REFERENCE.findall(formula)]
        texts = map(pattern.format, *addresses) if addresses else [pattern] * len(rows)
        return (Formula(_NOTHING_ADDED.sub("", text).replace("SUM(0)", "0")) for text in texts)

    def _guarded(self, formula: str) -> str:
        found = {match[0]: None for match in _REFERENCE.finditer(formula) if self._is_required(*match.groups(""))}
        if not found:
            return formula
        cells = ",".join(found)
        return f"IF({f'ISBLANK({cells})' if len(found) == 1 else f'COUNTA({cells})<{len(found)}'},NA(),{formula})"

    def _is_required(self, link_name: str, symbol: str) -> bool:
        link = self._links[link_name] if link_name else None
        column = (link.table if link else self).columns[symbol]
        return column.heading.required and column.has_inputs and (link is None or link.single)

    def _addresses(self, link_name: str, symbol: str, rows: Ints) -> list[str]:
        if not link_name:
            letter = self.columns[symbol].letter
            return [f"{letter}{row}" for row in (rows + FIRST_ROW).tolist()]
        link = self._links[link_name]
        letter, prefix = link.table.columns[symbol].letter, "" if link.table is self else link.table._prefix
        firsts, lasts = (link.start[rows] + FIRST_ROW).tolist(), (link.stop[rows] + FIRST_ROW - 1).tolist()
        return [
            "0" if last < first else f"{prefix}{letter}{first}" + (f":{letter}{last}" if last > first else "")
            for first, last in zip(firsts, lasts, strict=True)
        ]


def highlight_failures(sheet: Sheet, cells: str, failure: str) -> None:
    rule = Rule("cellIs", operator="equal", formula=[failure], dxf=DifferentialStyle(font=ALARM_FONT))
    sheet.native.conditional_formatting.add(cells, rule)


def times(quantity: str, price: str) -> str:
    """A quantity at a price, which may be missing where the quantity is zero."""
    return f"IF({quantity}=0,0,{quantity}*{price})"
