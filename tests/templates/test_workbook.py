import math
import tempfile
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import pytest
from openpyxl import load_workbook

from semdesk_calc.problems import InputError
from semdesk_templates import workbook
from semdesk_templates.styles import GENERAL, TIME, Style
from semdesk_templates.workbook import MISSING, Column, Formula, new_workbook
from support.workbooks import libreoffice


@pytest.fixture(params=["a row at a time", "in bulk"])
def cells(request, tmp_path):
    """Write some values in one of the two ways, and read their cells back."""

    def in_bulk(path, *values):
        rows = range(2, len(values) + 2)
        with new_workbook(path) as book:
            sheet = book.table("Sheet", [Column("Value")], [])
            sheet.end_with(
                [sheet.cells_xml("A", rows, values, Style(number_format=TIME if timed(values) else GENERAL))]
            )
        return [load_workbook(path)["Sheet"].cell(row, 1) for row in rows]

    return partial(in_bulk if request.param == "in bulk" else written, tmp_path / "out.xlsx")


def timed(values):
    return any(isinstance(value, datetime) for value in values)


def written(path, *values):
    with new_workbook(path) as book:
        book.table("Sheet", [Column("Value")], [[value] for value in values])
    return [row[0] for row in load_workbook(path)["Sheet"].iter_rows(min_row=2, max_row=len(values) + 1)]


@pytest.mark.parametrize("text", ["=1+1", "+353 1 555", "-GU_1", "@SUM(A1)", "#N/A", " <b>&amp;"])
def test_text_that_looks_like_a_formula_stays_text(cells, text):
    (cell,) = cells(text)
    assert (cell.value, cell.data_type) == (text, "s")
    assert cell.quotePrefix == (text[0] in "=+-@")


def test_numbers_stay_numbers_and_only_a_formula_is_one(cells):
    found = cells(-12.5, 3, Formula("A2<A3"), MISSING, math.nan)
    assert [(cell.value, cell.data_type) for cell in found] == [
        *[(-12.5, "n"), (3, "n"), ("=A2<A3", "f")],
        *[("#N/A", "e"), (None, "n")],
    ]


def test_times_are_irish_and_control_characters_are_replaced(cells):
    time, text = cells(datetime(2025, 7, 1, 12, tzinfo=UTC), "GU\x001")
    assert (time.value, text.value) == (datetime(2025, 7, 1, 13), "GU\ufffd1")


def test_a_failure_leaves_the_old_file_and_no_drafts(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / "out.xlsx"
    path.write_bytes(b"last week's")
    with pytest.raises(KeyboardInterrupt), new_workbook(path) as book:
        book.table("Sheet", [Column("Value")], [[1], [2]])
        raise KeyboardInterrupt
    assert path.read_bytes() == b"last week's"
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_is_open_in_excel_gets_a_plain_message(tmp_path, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="If it is open in Excel or another program, close it"):
        written(tmp_path / "out.xlsx", 1)
    assert not list(tmp_path.iterdir())


def test_a_table_may_fill_a_sheet_but_not_pass_its_end(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 4)
    assert len(written(tmp_path / "full.xlsx", 1, 2, 3)) == 3
    with pytest.raises(InputError, match=r"needs 5 rows or more, and Excel holds 4\. Export fewer days"):
        written(tmp_path / "over.xlsx", 1, 2, 3, 4)
    assert not (tmp_path / "over.xlsx").exists()


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_without_libreoffice_recalculation_skips_but_fails_in_ci(tmp_path, monkeypatch, ci, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="LibreOffice") as raised:
        libreoffice()
    assert raised.type is outcome
