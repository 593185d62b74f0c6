import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk_calc.problems import Problem, Severity
from support.gui import cell_texts, click_cell, paste, press, settle, type_into

COLUMNS = [GridColumn("name", "Name"), GridColumn("price", "Price", unit="€/MWh", numeric=True)]
NONE = Qt.KeyboardModifier.NoModifier


@pytest.fixture
def grid(qtbot, qtmodeltester):
    grid = EditGrid(COLUMNS)
    qtbot.addWidget(grid)
    grid.load([{"name": "a", "price": "1"}])
    with qtbot.waitActive(grid):
        grid.show()
        grid.activateWindow()
    qtmodeltester.check(grid.model())
    return grid


def test_typing_in_the_last_row_adds_one_and_can_be_undone(grid):
    type_into(grid, 1, 1, "-25.5")
    assert cell_texts(grid) == [["a", "1"], ["", "-25.5"], ["", ""]]
    assert (grid.dirty, grid.undo_stack.undoText()) == (True, "edit Price in row 2")
    press(grid, Qt.Key.Key_Z)
    assert (grid.rows(), grid.dirty) == ([{"name": "a", "price": "1"}], False)
    grid.undo_stack.redo()
    assert grid.rows()[1]["price"] == "-25.5"


def test_enter_moves_down_as_in_a_sheet(grid):
    type_into(grid, 0, 1, "7")
    assert (grid.currentIndex().row(), grid.currentIndex().column()) == (1, 1)


def test_a_paste_from_excel_drops_headings_and_is_one_step(grid):
    paste(grid, 0, 0, 'Name\tPrice (€/MWh)\r\n"two\nlines"\t1,234.50\r\nc\t\r\n')
    assert grid.rows() == [{"name": "two\nlines", "price": "1,234.50"}, {"name": "c", "price": ""}]
    assert (grid.undo_stack.count(), grid.undo_stack.undoText()) == (1, "paste 2 rows")


def test_a_paste_that_does_not_fit_changes_nothing(grid, answers):
    paste(grid, 0, 1, "5\t6\n7\t8\n")
    assert not grid.dirty
    assert "2 rows by 2 columns, do not fit" in answers.problems[0].message


def test_one_copied_cell_fills_the_selection(grid):
    QApplication.clipboard().setText("9\r\n")
    click_cell(grid, 0, 1)
    click_cell(grid, 1, 1, Qt.KeyboardModifier.ShiftModifier)
    press(grid, Qt.Key.Key_V)
    assert [row["price"] for row in grid.rows()] == ["9", "9"]


def test_checks_see_each_key_stroke_and_escape_takes_it_back(grid):
    seen = []

    def check():
        seen.append(grid.rows()[0]["price"])
        grid.set_problems({} if seen[-1].isdigit() else {(0, "price"): Problem(Severity.ERROR, "<i>Not a number.")})

    grid.edited.connect(check)
    editor = type_into(grid, 0, 1, "2x", enter=False)
    assert (seen, editor.property("invalid"), grid.dirty) == (["2", "2x"], True, True)
    assert "&lt;i&gt;Not a number." in grid.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert not grid.model().index(0, 1).data(Qt.ItemDataRole.DecorationRole).isNull()
    QTest.keyClick(editor, Qt.Key.Key_Escape)
    settle()
    assert (seen[-1], grid.cells.problems, grid.dirty) == ("1", {}, False)


def test_a_copy_keeps_numbers_and_disarms_formulas(grid):
    grid.load([{"name": "=1+1", "price": "-5.5"}])
    click_cell(grid, 0, 0)
    click_cell(grid, 0, 1, Qt.KeyboardModifier.ShiftModifier)
    press(grid, Qt.Key.Key_C)
    assert QApplication.clipboard().text() == "'=1+1\t-5.5\n"
    press(grid, Qt.Key.Key_Delete, NONE)
    assert grid.rows() == []
