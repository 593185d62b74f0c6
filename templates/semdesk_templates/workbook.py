"""Writing a workbook a row at a time. Text always stays text: only a `Formula` is ever calculated."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from html import escape
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins

from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import InputError, Place
from semdesk_formats.atomic import atomic_file
from semdesk_formats.csv_output import FORMULA_STARTS
from semdesk_templates.bulk_rows import BulkRows, splice
from semdesk_templates.styles import DAY, GENERAL, TIME, Role, Style

MAX_ROWS = 1_048_576
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767
_LINE_POINTS = 13.5
_PLAIN = Style()


@dataclass(frozen=True)
class Formula:
    """Written without the leading `=`. Never build one from users' text: refer to the cell that holds it."""

    text: str


MISSING = object()
"""A cell that holds #N/A. A formula would take a blank for zero, but whatever uses this is #N/A too."""


class Cell(NamedTuple):
    """`value` is text, a number, a day, a time or a `Formula`. `None` and NaN are blank; aware times become Irish."""

    value: object
    style: Style = _PLAIN


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 12
    number_format: str = GENERAL
    role: Role = Role.PLAIN
    wrap: bool = False

    @property
    def style(self) -> Style:
        return Style(self.role, self.number_format, self.wrap, self._align)

    @property
    def heading_cell(self) -> Cell:
        return Cell(self.heading, Style(Role.HEADING, align=self._align))

    @property
    def _align(self) -> str:
        if self.number_format in (DAY, TIME):
            return "left"
        return "right" if "0" in self.number_format else ""


class Sheet:
    """Rows go down in order. Sheets of one book may be filled in any order."""

    def __init__(self, book: "Book", native: Any, widths: Sequence[float]) -> None:
        self.native = native
        """The openpyxl sheet, for charts, drop-downs and conditional formats."""
        self.widths = widths
        self.next_row = 1
        self._book = book

    @property
    def name(self) -> str:
        return str(self.native.title)

    def append(self, cells: Iterable[object] = (), lines: int = 1) -> int:
        """Add a row of `Cell`s or bare values, `lines` of text high, and return its number."""
        self._book.check_room(self.name, self.next_row)
        if lines > 1:
            self.native.row_dimensions[self.next_row].height = _LINE_POINTS * lines + 2
        self.native.append([self._written(cell if isinstance(cell, Cell) else Cell(cell)) for cell in cells])
        self.next_row += 1
        return self.next_row - 1

    def cells_xml(self, letter: str, rows: Iterable[int], values: Iterable[object], style: Style) -> list[str]:
        """Some cells of one column, for `end_with`. The values are those of a `Cell`."""
        plain, quoted = (self._dressed(style, quoted).style_id for quoted in (False, True))
        contents = (_cell_xml(value, plain, quoted) for value in values)
        return [f'<c r="{letter}{row}" {content}</c>' for row, content in zip(rows, contents, strict=True)]

    def end_with(self, columns: Sequence[Sequence[str]]) -> None:
        """Add rows quickly, from columns of `cells_xml`. Only more of them may follow."""
        rows = range(self.next_row, self.next_row + len(columns[0]))
        self._book.check_room(self.name, rows.stop - 1)
        self._book.bulk_rows(self).add(rows, columns)
        self.next_row = rows.stop

    def title(self, text: str) -> None:
        self.native.row_dimensions[self.next_row].height = 26
        self.append([Cell(text, Style(Role.TITLE))])

    def section(self, text: str) -> None:
        self.append()
        self.native.row_dimensions[self.next_row].height = 19
        self.append([Cell(text, Style(Role.SECTION))])

    def paragraph(self, text: object, role: Role = Role.PLAIN, widest: float = math.inf) -> int:
        """Text, or a formula that gives some, wrapped across as many columns as fit in `widest`."""
        edges = [edge for edge in accumulate(self.widths) if edge <= widest]
        row = self.append([Cell(text, Style(role, wrap=True))], lines_needed(text, edges[-1]))
        self._merge(row, 1, len(edges))
        return row

    def labelled(self, label: object, text: str) -> None:
        """A label in the first column, and text wrapped across the others."""
        row = self.append([label, Cell(text, Style(wrap=True))], lines_needed(text, sum(self.widths[1:])))
        self._merge(row, 2, len(self.widths))

    def groups(self, spans: Iterable[tuple[str, int]]) -> None:
        """A row of headings, each over a number of columns."""
        cells: list[Cell] = []
        for text, columns in spans:
            if text:
                self._merge(self.next_row, len(cells) + 1, len(cells) + columns)
            style = Style(Role.GROUP, align="center") if text else _PLAIN
            cells += [Cell(text, style), *[Cell(None, style)] * (columns - 1)]
        self.append(cells)

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> range:
        """Add headings and rows, and return the rows' numbers. A value that is a `Cell` keeps its own style."""
        widths = list(self.widths)
        heading_lines = max(lines_needed(column.heading, width) for column, width in zip(columns, widths, strict=False))
        first = self.append([column.heading_cell for column in columns], heading_lines) + 1
        styles = [column.style for column in columns]
        wrapped = [index for index, column in enumerate(columns) if column.wrap]
        for row in rows:
            cells = [v if isinstance(v, Cell) else Cell(v, style) for v, style in zip(row, styles, strict=True)]
            self.append(
                cells, max((lines_needed(_storable(cells[index].value), widths[index]) for index in wrapped), default=1)
            )
        return range(first, self.next_row)

    def _merge(self, row: int, first: int, last: int) -> None:
        if last > first:
            # `merged_cells.add` would search all the others first, which is slow with thousands of source files.
            self.native.merged_cells.ranges.add(CellRange(None, first, row, last, row))

    def _dressed(self, style: Style, quoted: bool) -> Any:
        cell = WriteOnlyCell(self.native)
        self._book.dress(cell, style, quoted)
        return cell

    def _written(self, cell: Cell) -> object:
        value, style = _storable(cell.value), cell.style
        if value is None and style.role is Role.PLAIN:
            return None
        written = self._dressed(style, quoted=isinstance(value, str) and value.startswith(FORMULA_STARTS))
        written.value = f"={value.text}" if isinstance(value, Formula) else "#N/A" if value is MISSING else value
        if isinstance(value, str):
            # openpyxl would take "=..." for a formula and "#N/A" for an error.
            written.data_type = "s"
        return written


class Book:
    """Made by `new_workbook`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.native = Workbook(write_only=True)
        self.native.properties.creator = "semdesk"
        self._dressed: dict[tuple[Style, bool], Any] = {}
        self._bulk_rows: dict[Sheet, BulkRows] = {}

    def page(self, name: str, widths: Sequence[float]) -> Sheet:
        """A sheet to read, such as a summary: no grid, and one page wide in print."""
        sheet = self._sheet(name, widths)
        sheet.native.sheet_view.showGridLines = False
        return sheet

    def grid(self, name: str, widths: Sequence[float], frozen_rows: int = 1, frozen_columns: int = 0) -> Sheet:
        """A sheet of data, whose first rows and columns stay in view and repeat in print."""
        sheet = self._sheet(name, widths)
        sheet.native.freeze_panes = f"{get_column_letter(frozen_columns + 1)}{frozen_rows + 1}"
        sheet.native.print_title_rows = f"1:{frozen_rows}"
        if frozen_columns:
            sheet.native.print_title_cols = f"A:{get_column_letter(frozen_columns)}"
        return sheet

    def table(
        self, name: str, columns: Sequence[Column], rows: Sequence[Sequence[object]], frozen_columns: int = 0
    ) -> Sheet:
        """A sheet that is one table, with headings in row 1 and a filter on each."""
        self.check_room(name, len(rows) + 1)
        sheet = self.grid(name, [column.width for column in columns], frozen_columns=frozen_columns)
        sheet.native.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
        sheet.table(columns, rows)
        return sheet

    def check_room(self, name: str, rows: int) -> None:
        if rows > MAX_ROWS:
            message = f"The sheet '{name}' needs {rows:,} rows or more, and Excel holds {MAX_ROWS:,}."
            raise InputError.of(message, Place(str(self.path)), "Export fewer days or units at a time.")

    def dress(self, target: Any, style: Style, quoted: bool = False) -> None:
        """Give an openpyxl cell or column a style. `quoted` text stays text even when it is edited."""
        # openpyxl hashes a font, a fill and a border at each assignment, which would cost most of an export's time.
        if (style, quoted) in self._dressed:
            target._style = self._dressed[style, quoted].__copy__()
            return
        target.font, target.fill, target.border = style.font, style.fill, style.border
        target.alignment, target.number_format, target.quotePrefix = style.alignment, style.padded_format, quoted
        self._dressed[style, quoted] = target._style.__copy__()

    def bulk_rows(self, sheet: Sheet) -> BulkRows:
        if sheet not in self._bulk_rows:
            self._bulk_rows[sheet] = BulkRows()
        return self._bulk_rows[sheet]

    def _save(self, stream: IO[bytes]) -> None:
        with TemporaryFile() as saved:
            self.native.save(saved)
            splice(saved, {sheet.native.path.lstrip("/"): rows for sheet, rows in self._bulk_rows.items()}, stream)

    def _sheet(self, name: str, widths: Sequence[float]) -> Sheet:
        native = self.native.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", name)[:31])
        for number, width in enumerate(widths, 1):
            native.column_dimensions[get_column_letter(number)].width = width
        native.sheet_properties.pageSetUpPr.fitToPage = True
        setup = native.page_setup
        setup.paperSize, setup.orientation = 9, "landscape" if sum(widths) > 140 else "portrait"
        setup.fitToWidth, setup.fitToHeight = math.ceil(sum(widths) / 220), 0
        native.page_margins = PageMargins(left=0.5, right=0.5, top=0.6, bottom=0.8, footer=0.4)
        native.oddFooter.left.size = native.oddFooter.right.size = 9
        native.oddFooter.left.text, native.oddFooter.right.text = "&F: &A", "Page &P of &N"
        return Sheet(self, native, widths)

    def _discard_drafts(self) -> None:
        # openpyxl keeps each sheet in a temporary file until it is saved, or the program ends.
        sheets: list[Any] = list(self.native.worksheets)
        for native in sheets:
            if native._writer is not None:
                with suppress(Exception):
                    native.close()
                with suppress(OSError, ValueError):
                    native._writer.cleanup()


@contextmanager
def new_workbook(path: Path) -> Iterator[Book]:
    """A workbook that replaces `path` when the block ends. On any failure the old file stands."""
    if path.suffix.lower() != ".xlsx":
        raise InputError.of("A workbook's name must end in .xlsx.", Place(str(path)), "Excel would not open it.")
    book = Book(path)
    with atomic_file(path) as stream:
        try:
            yield book
            book._save(stream)
        except BaseException:
            book._discard_drafts()
            raise
        finally:
            for rows in book._bulk_rows.values():
                rows.file.close()


def lines_needed(value: object, width: float) -> int:
    """How many lines wrapped text takes. Excel does not fit the height of merged or unopened rows itself."""
    if not isinstance(value, str):
        return 1
    lines = 0
    for part in value.split("\n"):
        used = math.inf
        for word in part.split(" "):
            if used + 1 + len(word) > width * 1.08:
                lines += max(math.ceil(len(word) / (width * 1.08)), 1)
                used = len(word)
            else:
                used += 1 + len(word)
    return min(lines, 30)


def _cell_xml(value: object, style: int, quoted_style: int) -> str:
    """What follows a cell's address in its element."""
    if isinstance(value, Formula):
        return f's="{style}"><f>{escape(value.text, quote=False)}</f>'
    value = _storable(value)
    if isinstance(value, str):
        text = f'<is><t xml:space="preserve">{escape(value[:_LONGEST_TEXT], quote=False)}</t></is>'
        return f's="{quoted_style if value.startswith(FORMULA_STARTS) else style}" t="inlineStr">{text}'
    if value is MISSING:
        return f's="{style}" t="e"><v>#N/A</v>'
    if isinstance(value, date):
        value = to_excel(value)  # type: ignore[no-untyped-call]
    return f's="{style}">' + ("" if value is None else f"<v>{value!r}</v>")


def _storable(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if value is MISSING or isinstance(value, Formula | int):
        return value
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(IRISH_TIME).replace(tzinfo=None)
    return value if isinstance(value, date) else _NOT_IN_XML.sub("\ufffd", str(value)) or None
