"""The cells of a workbook. Calamine reads them, and a scan of the XML finds what it would pass off as blank."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from semdesk_calc.problems import InputError, Place
from semdesk_formats.cells.words import UNCALCULATED, Cell
from semdesk_formats.files import CHUNK_BYTES, ZIP_MARKS, InputFile, open_archive, open_member
from semdesk_formats.safe_xml import Node, first_nodes, scan_xml
from semdesk_formats.tables.columns import MAX_CELLS

NEVER_READ = ("instructions", "example", "lists")
"""The sheets of our own templates that hold no input."""
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK, _RELATIONS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>(?!</)""")
_UNREADABLE = re.compile(
    rb"""t=["']e["']|(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?!\s*<(?:\w+:)?(?:v(?:\s[^>/]*)?>[^<]|is>))"""
)
_FIX = "Open it in Excel, and save it again as .xlsx or CSV."


@dataclass(frozen=True)
class Sheet:
    """`rows` start at cell A1."""

    name: str
    rows: list[list[Cell]]


@dataclass
class _Survey:
    rows: int = 0
    columns: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)


def is_workbook(file: InputFile) -> bool:
    return file.head.startswith((*ZIP_MARKS, _OLD_OFFICE))


def read_sheets(file: InputFile) -> Iterator[Sheet]:
    """Each sheet of an .xlsx workbook. Other documents have none."""
    if file.head.startswith(_OLD_OFFICE):
        if file.base_name.lower().endswith((".doc", ".msg", ".ppt")):
            return
        message = "The workbook is in the old .xls format, or protected by a password."
        raise InputError.of(message, Place(file.name), "Save it as .xlsx, with no password.")
    content = io.BytesIO(file.read_bytes())
    with open_archive(file, content) as archive:
        names = archive.namelist()
        if "xl/workbook.bin" in names or b"opendocument.spreadsheet" in file.head[:200]:
            raise InputError.of("Of workbooks, only .xlsx and .xlsm are read.", Place(file.name), _FIX)
        if _WORKBOOK not in names:
            return
        surveys = {name: _survey(file, name, part) for name, part in _sheet_parts(file, archive).items()}
    for name, rows in _calamine_rows(file, content, list(surveys)):
        for (row, column), fault in surveys[name].faults.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = fault
        yield Sheet(name, rows)


def _calamine_rows(file: InputFile, content: IO[bytes], names: list[str]) -> Iterator[tuple[str, list[list[Cell]]]]:
    content.seek(0)
    try:
        with CalamineWorkbook.from_filelike(content) as book:
            for sheet in book.sheets_metadata:
                if sheet.name in names and sheet.typ == SheetTypeEnum.WorkSheet:
                    yield sheet.name, _rows_of(book.get_sheet_by_name(sheet.name))
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException of its own.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError.of(f"The workbook cannot be read: {error}.", Place(file.name), _FIX) from error


def _rows_of(sheet: CalamineSheet) -> list[list[Cell]]:
    # True equals 1, so it would pass for a number.
    rows: list[list[Cell]] = [
        [str(cell) if type(cell) is bool else cell for cell in row] for row in sheet.to_python(skip_empty_area=False)
    ]
    # A name or a day merged down a column belongs to each of its rows. A number does not: it may be their sum.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], str | date):
            for row in rows[top + 1 : bottom + 1]:
                if any(row) and row[left] == "":
                    row[left] = rows[top][left]
    return rows


def _part(file: InputFile, archive: zipfile.ZipFile, name: str) -> InputFile:
    member = next((member for member in archive.infolist() if member.filename.lower() == name.lower()), None)
    if member is None:
        raise InputError.of(f"The workbook is damaged: it lacks {name}.", Place(file.name), _FIX)
    return InputFile(file.name, member.file_size, partial(open_member, file, archive, member))


def _sheet_parts(file: InputFile, archive: zipfile.ZipFile) -> dict[str, InputFile]:
    relations = [node.attributes for node in scan_xml(_part(file, archive, _RELATIONS))]
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    parts = {}
    for node in scan_xml(_part(file, archive, _WORKBOOK)):
        name = node.attributes.get("name", "")
        if node.tag == "sheet" and name.strip().lower() not in NEVER_READ:
            relation = next((value for key, value in node.attributes.items() if key.endswith(":id")), "")
            target = posixpath.normpath(posixpath.join("/xl", targets.get(relation, "")))
            parts[name] = _part(file, archive, target.lstrip("/"))
    return parts


def _survey(file: InputFile, name: str, part: InputFile) -> _Survey:
    survey, suspect, tail = _Survey(), not first_nodes(part), b""
    for chunk in part.chunks():
        text = tail + chunk
        if filled := _FILLED.findall(text):
            letters, numbers = zip(*filled, strict=True)
            survey.rows = max(survey.rows, *map(int, set(numbers)))
            survey.columns = max(survey.columns, *(_column_number(found.decode()) for found in set(letters)))
        suspect = suspect or _UNREADABLE.search(text) is not None
        tail = text[-CHUNK_BYTES // 1000 :]
    if survey.rows * survey.columns > MAX_CELLS:
        message = f"The sheet spans more than the limit of {MAX_CELLS:,} cells."
        raise InputError.of(message, Place(file.name, sheet=name), "Delete stray cells far from the table, or use CSV.")
    if suspect:
        survey.faults = dict(_faults(part))
    return survey


def _faults(part: InputFile) -> Iterator[tuple[tuple[int, int], str]]:
    """Error values and formulas with no result, by row and column from 0."""
    for cell, inside in _cells(part):
        reference = re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,6})", cell.attributes.get("r", ""))
        kind, value = cell.attributes.get("t"), inside.get("v")
        # A formula that gives empty text is stored as an empty value of kind "str".
        stored = value or "is" in inside or (value is not None and kind == "str")
        if reference and inside and (kind == "e" or ("f" in inside and not stored)):
            at = int(reference[2]) - 1, _column_number(reference[1]) - 1
            yield at, value if value and value.startswith("#") else UNCALCULATED


def _cells(part: InputFile) -> Iterator[tuple[Node, dict[str, str]]]:
    cell: Node | None = None
    inside: dict[str, str] = {}
    for node in scan_xml(part):
        if cell and node.depth <= cell.depth:
            yield cell, inside
            cell = None
        if node.tag == "c":
            cell, inside = node, {}
        elif cell:
            inside[node.tag] = node.text
    if cell:
        yield cell, inside


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
