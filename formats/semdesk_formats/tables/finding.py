"""Finding the tables in a file: under any title, and on every sheet."""

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_formats.cells.words import CellError, is_blank, plain_text
from semdesk_formats.files import InputFile
from semdesk_formats.reader import DEFAULT_OPTIONS, ReadOptions
from semdesk_formats.safe_xml import is_xml
from semdesk_formats.tables.bulk import read_in_bulk
from semdesk_formats.tables.columns import CellColumn, columns_of
from semdesk_formats.tables.delimited import find_header, read_rows
from semdesk_formats.tables.headings import MAX_TITLE_ROWS, Headings, Recogniser
from semdesk_formats.tables.sheets import Sheet, is_workbook, read_sheets
from semdesk_formats.tables.table import Table
from semdesk_formats.text import WINDOWS, encoding_of

_REPORT_MARK = "Written by semdesk"


@dataclass(frozen=True)
class FoundTables:
    """`passed_over` names the sheets that hold something else. `report` marks a workbook that semdesk exported."""

    tables: list[Table] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    report: bool = False


def find_tables(file: InputFile, recognises: Recogniser, options: ReadOptions = DEFAULT_OPTIONS) -> FoundTables:
    if is_workbook(file):
        return _in_workbook(file, recognises, options)
    header = None if is_xml(file) else find_header(file, recognises, options.columns)
    if header is None:
        return FoundTables()
    encoding = encoding_of(file)
    columns, lines = read_in_bulk(file, encoding, header) or read_rows(file, encoding, header)
    table = Table(file.name, header.headings, columns, lines, header.line, "", header.separator, options.zone)
    table.title = header.title
    if encoding == WINDOWS:
        table.problems.append(Problem(Severity.NOTE, "The text is not UTF-8: read as Windows-1252.", Place(file.name)))
    _tidy(table)
    _refuse_overflow(table, header.width)
    return FoundTables([table])


def _in_workbook(file: InputFile, recognises: Recogniser, options: ReadOptions) -> FoundTables:
    found = FoundTables()
    for sheet in read_sheets(file):
        if sheet.name == "Summary" and any(str(row[0]).startswith(_REPORT_MARK) for row in sheet.rows[:2] if row):
            return FoundTables(report=True)
        if (table := _on_sheet(file, sheet, recognises, options)) is not None:
            found.tables.append(table)
        elif any(map(any, sheet.rows)):
            found.passed_over.append(sheet.name)
    return found


def _on_sheet(file: InputFile, sheet: Sheet, recognises: Recogniser, options: ReadOptions) -> Table | None:
    filled = ((line, row) for line, row in enumerate(sheet.rows, 1) if any(row))
    for line, row in islice(filled, MAX_TITLE_ROWS):
        if recognises(headings := Headings(row, options.columns)):
            lines = np.arange(line + 1, len(sheet.rows) + 1, dtype=np.int32)
            columns = columns_of(sheet.rows[line:], len(row))
            table = Table(file.name, headings, columns, lines, line, sheet.name, zone=options.zone)
            table.title = sheet.rows[: line - 1]
            _tidy(table)
            return table
    return None


def _tidy(table: Table) -> None:
    """Drop empty rows, and the header where files were joined end to end."""
    named = [
        (column, heading) for column, heading in zip(table.columns, table.headings.written, strict=False) if heading
    ]
    empty, header = np.ones(len(table), bool), np.ones(len(table), bool)
    for column, heading in named:
        if empty.any():
            empty &= column.blank()
        if header.any():
            header &= isinstance(column, CellColumn) and _holds(column, heading)
    if (empty | header).any():
        kept = ~(empty | header)
        table.columns, table.lines = [column.take(kept) for column in table.columns], table.lines[kept]


def _holds(column: CellColumn, heading: str) -> Mask:
    return column.where(lambda cell: plain_text(cell).lower() == heading.lower())


def _refuse_overflow(table: Table, width: int) -> None:
    """A cell past the last heading most often means that a number was split at its comma."""
    overflowing = np.zeros(len(table), bool)
    for column in table.columns[width:]:
        overflowing |= column.coded.where(lambda cell: not is_blank(cell))
    fix = f"If a value holds '{table.separator}', put it in quotation marks. Otherwise give its column a heading."
    table.refuse(overflowing, "", lambda _: CellError("The row has more cells than the header.", fix))
