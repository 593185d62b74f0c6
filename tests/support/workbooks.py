"""Filling in, recalculating and reading back the workbooks that the product writes."""

import os
import re
import shutil
import subprocess
import zipfile

import pytest
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from python_calamine import CalamineWorkbook

from semdesk.actions.template import save_template
from semdesk_templates.inputs import template_of


def filled_template(kind, path):
    """A template with its own example typed into the blank sheets."""
    save_template(kind, path)
    book = load_workbook(path)
    for sheet in template_of(kind).sheets:
        for row in sheet.example:
            book[sheet.name].append(list(row))
    book.save(path)
    return path


def libreoffice():
    """The program's path. Without it a test skips, except in CI, where a skip would hide a broken formula."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice, which recalculates workbooks, is absent")
    return program


def recalculated(paths, folder):
    """Copies of some workbooks, in which LibreOffice has stored every formula's result."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [libreoffice(), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [folder / path.name for path in paths]


def sheet_rows(path, name):
    """An error such as #N/A reads as empty text, like a blank."""
    with CalamineWorkbook.from_path(path) as book:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def records(path, name):
    """The rows of a live sheet, by each column's symbol or else its title, with `row` for the number of each."""
    rows = sheet_rows(path, name)
    keys = [symbol or title for title, symbol in zip(rows[2], rows[3], strict=True)]
    return [{**dict(zip(keys, row, strict=True)), "row": number} for number, row in enumerate(rows[4:], 5)]


def typed_into(path, copy, entries):
    """Copy a workbook, with new values for the cells given as sheet, row and column. `None` empties one.

    Only a cell that holds a number can be typed into. The XML is edited, as openpyxl is slow and would drop the chart.
    """
    with CalamineWorkbook.from_path(path) as book:
        names = book.sheet_names
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
        for member in old.namelist():
            content = old.read(member)
            if number := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", member):
                name = names[int(number[1]) - 1]
                cells = {f"{get_column_letter(key[2])}{key[1]}": v for key, v in entries.items() if key[0] == name}
                content = _with_values(content.decode(), cells).encode()
            new.writestr(member, content)
    return copy


def _with_values(xml, cells):
    def typed(cell):
        if cell[1] not in cells:
            return cell[0]
        value = cells.pop(cell[1])
        if isinstance(value, str):
            return f'<c r="{cell[1]}" t="inlineStr"><is><t>{value}</t></is></c>'
        return "" if value is None else f'<c r="{cell[1]}"><v>{value!r}</v></c>'

    xml = re.sub(r'<c r="(\w+)"[^>]*><v>[^<]*</v></c>', typed, xml) if cells else xml
    assert not cells, f"These cells hold no number: {list(cells)}"
    return xml
