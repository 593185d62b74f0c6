"""Editing units and tariffs."""

import pytest
from PySide6.QtCore import Qt

from semdesk.actions.standing_data import as_row, load_entries
from semdesk_formats.workspace import Workspace
from support.gui import (
    cell_texts,
    click,
    click_cell,
    click_tab,
    drop,
    go,
    open_paths,
    paste,
    press,
    shown_text,
    type_into,
)


@pytest.fixture
def workspace(window, tmp_path):
    (tmp_path / "s.csv").write_text("unit,from,name,value\nGU_1,2018-10-01,FCLAF,0.98\n,2018-10-01,PIMP,5.4\n")
    workspace = Workspace.create(tmp_path / "desk")
    open_paths(window, workspace.path)
    drop(window, tmp_path / "s.csv")
    return workspace


def stored(workspace):
    return [(row["unit"], row["from"], row["name"], row["value"]) for row in map(as_row, load_entries(workspace))]


def test_tariffs_pasted_from_excel_are_saved(window, workspace, qtmodeltester):
    grid = click_tab(window.page, "Tariffs").grid
    qtmodeltester.check(grid.model())
    paste(grid, 1, 0, "01/10/2019\t\tpimp\t\t€10.40\r\n")
    assert cell_texts(grid)[1][-1] == "Imperfections price (€/MWh)"
    assert "Not saved" in shown_text(window.page)
    press(grid, Qt.Key.Key_S)
    assert stored(workspace)[:2] == [("", "2018-10-01", "PIMP", "5.4"), ("", "2019-10-01", "PIMP", "10.4")]
    assert window.page.unsaved() == ""


def test_a_bad_cell_is_marked_as_it_is_typed_and_blocks_saving_and_closing(window, workspace, answers):
    units = click_tab(window.page, "Units")
    type_into(units.grid, 0, 5, "0.9x", enter=False)
    assert list(units.grid.cells.problems) == [(0, "value")]
    assert "'0.9x' is not a number" in shown_text(units)
    answers.buttons.append("Save")
    assert not window.close()
    assert "not a number" in answers.problems[0].message
    assert (stored(workspace)[1][3], units.grid.rows()[0]["value"]) == ("0.98", "0.9x")


def test_an_import_during_an_edit_loses_neither(window, workspace, tmp_path):
    units = click_tab(window.page, "Units")
    type_into(units.grid, 0, 5, "0.97")
    (tmp_path / "more.csv").write_text("unit,from,name,value\nGU_2,2018-10-01,FCLAF,0.95\n")
    drop(window, tmp_path / "more.csv")
    go(window, "overview")
    click(click_tab(go(window, "data"), "Units"), "Save")
    assert stored(workspace)[1:] == [("GU_1", "2018-10-01", "FCLAF", "0.97"), ("GU_2", "2018-10-01", "FCLAF", "0.95")]
    assert [row[0] for row in cell_texts(units.grid)] == ["GU_1", "GU_2", ""]


def test_a_deleted_row_can_be_brought_back_even_after_saving(window, workspace):
    tariffs = click_tab(window.page, "Tariffs")
    click_cell(tariffs.grid, 0, 0)
    click(tariffs, "Delete rows")
    click(tariffs, "Save")
    assert [row[2] for row in stored(workspace)] == ["FCLAF"]
    press(tariffs.grid, Qt.Key.Key_Z)
    click(tariffs, "Save")
    assert [row[2] for row in stored(workspace)] == ["PIMP", "FCLAF"]
