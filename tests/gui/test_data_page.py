"""Dropping statements: progress, cancel, coverage, problems, removing, and mapping."""

import threading
import zipfile
from datetime import UTC, date, datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from semdesk.actions import importing
from semdesk.gui import workspace_jobs
from semdesk.gui.pages.data.coverage_tab import describe
from semdesk_calc.market_time import period_start
from semdesk_formats.workspace import Workspace
from support.gui import (
    LEFT,
    cell_texts,
    click,
    click_cell,
    click_tab,
    drop,
    find_button,
    go,
    headings,
    open_paths,
    press,
    settle,
    shown_text,
    wait_until,
)


def statement(day, run="INIT", name="CIMB", amount="amount"):
    """A January statement of one charge, 1.5 in each half-hour."""
    values = "".join(
        f'<VALUE datetime="2019-01-{day}T{half // 2:02}:{half % 2 * 30:02}:00Z" {amount}="1.5"/>' for half in range(48)
    )
    content = f'<REPORT><RESOURCE name="GU_1"><DETERMINANT name="{name}" unit="EUR">{values}</DETERMINANT></RESOURCE>'
    return f"SR_PT_1_201901{day}_20190601_BALIMB_{run}_20190601T110000.XML", f"{content}</REPORT>"


def folder_of(tmp_path, *files):
    folder = tmp_path / "files"
    folder.mkdir(exist_ok=True)
    for name, content in files:
        (folder / name).write_text(content, encoding="utf-8")
    return folder


@pytest.fixture
def workspace(window, tmp_path):
    workspace = Workspace.create(tmp_path / "desk")
    open_paths(window, workspace.path)
    return workspace


def test_a_dropped_zip_shows_coverage_by_day_and_run(window, workspace, tmp_path, qtmodeltester):
    with zipfile.ZipFile(tmp_path / "week.zip", "w") as archive:
        for file in (statement(20), statement(21), statement(23), statement(27), statement(20, "M4")):
            archive.writestr(*file)
    drop(window, tmp_path / "week.zip")
    page = window.page
    assert (window.current_key, page.outcome.text()) == ("data", "Stored 5 files.")
    grid = [dict(zip(headings(page.coverage.table), row, strict=True)) for row in cell_texts(page.coverage.table)]
    assert [(row["Week from"], row["Initial"], row["M+4"], row["Your figures"]) for row in grid] == [
        ("Sun 27 Jan 2019", "1 of 7 days", "0 of 7 days", "0 of 7 days"),
        ("Sun 20 Jan 2019", "3 of 7 days", "1 of 7 days", "0 of 7 days"),
    ]
    coverage = page.coverage.table.view.itemDelegate().coverage
    assert [
        describe("INIT", date(2019, 1, day), coverage.get(("INIT", date(2019, 1, day)))) for day in (21, 22, 28)
    ] == [
        "Initial, Mon 21 Jan 2019: 1 file, 1 unit, BALIMB.",
        "Initial, Tue 22 Jan 2019: missing.",
        "Initial, Mon 28 Jan 2019: none yet.",
    ]
    for table in (page.coverage.table, page.files.table):
        qtmodeltester.check(table.model)


def test_cancel_keeps_whole_files_and_a_second_drop_brings_the_rest(window, workspace, tmp_path, monkeypatch):
    folder = folder_of(tmp_path, *(statement(day) for day in range(20, 26)))
    gate, read_file = threading.Event(), importing.read_file

    def held_up_at_the_third(file, options):
        if "20190122" in file.name:
            gate.wait(60)
        return read_file(file, options)

    monkeypatch.setattr(importing, "read_file", held_up_at_the_third)
    drop(window, folder, wait=False)
    wait_until(lambda: window.current_key == "data" and "20190122" in window.page.progress.activity.text())
    progress = window.page.progress
    assert (progress.isVisible(), progress.bar.value()) == (True, 333)
    QTest.mouseClick(find_button(progress, "Cancel"), LEFT)
    gate.set()
    settle()
    assert window.page.outcome.text() == "Stored 3 files. Stopped before the end."
    assert [file.figures for file in workspace.files()] == [48, 48, 48]
    drop(window, folder)
    assert window.page.outcome.text() == "Stored 3 files. 3 held already."


def test_a_large_drop_is_read_by_another_process(window, workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(workspace_jobs, "_WORTH_A_PROCESS", 0)
    monkeypatch.setattr(importing, "read_file", None)
    drop(window, folder_of(tmp_path, statement(20)))
    assert window.page.outcome.text() == "Stored 1 file."


def test_each_file_shows_its_own_problems(window, workspace, tmp_path):
    bad = ("meter.csv", "unit,period_start,name,value\nGU_1,2019-01-20 10:00,QM,<b>ten</b>\n")
    drop(window, folder_of(tmp_path, statement(20), bad, ("minutes.txt", "Present: all")))
    files = window.page.files
    assert files.isVisible()
    assert [row[1] for row in cell_texts(files.table)] == ["Not read", "Skipped", "Stored"]
    assert "meter.csv: 1 error" in shown_text(files)
    assert "'<b>ten</b>' is not a number" in shown_text(files)
    assert "line 2" in shown_text(files)
    assert not find_button(files, "Remove").isEnabled()
    click_cell(files.table, 1)
    assert "not a number" not in shown_text(files)
    assert "minutes.txt: 1 warning" in shown_text(files)


def test_removing_takes_the_file_chosen_in_a_filtered_list(window, workspace, tmp_path, answers):
    drop(window, folder_of(tmp_path, statement(20), statement(21), statement(22)))
    files = click_tab(window.page, "Files")
    press(window, Qt.Key.Key_F)
    QTest.keyClicks(window.focusWidget(), "20190121")
    click_cell(files.table, 0)
    answers.buttons += ["Cancel", "Remove"]
    click(files, "Remove")
    assert len(workspace.files()) == 3
    click(files, "Remove")
    assert [file.first_day.day for file in workspace.files()] == [20, 22]


def test_an_unfamiliar_name_is_mapped_and_forgotten(window, workspace, tmp_path, qtmodeltester):
    drop(window, folder_of(tmp_path, statement(20, name="ENERGY_IMB")))
    names = click_tab(window.page, "Names (1)").names
    assert cell_texts(names.table) == [["ENERGY_IMB", "Not mapped", "48"]]
    qtmodeltester.check(names.table.model)
    names.ours.clearEditText()
    QTest.keyClicks(names.ours.lineEdit(), "cimb")
    names.ours.completer().popup().hide()
    click(names, "Map")
    assert cell_texts(names.table) == [["ENERGY_IMB", "Imbalance payment or charge (CIMB)", ""]]
    assert list(workspace.names()) == ["CIMB"]
    click(names, "Forget")
    assert list(workspace.names()) == ["ENERGY_IMB"]


def test_mapping_a_column_brings_in_the_file_that_could_not_be_read(window, workspace, tmp_path):
    drop(window, folder_of(tmp_path, statement(20, amount="betrag")))
    assert workspace.files() == []
    columns = click_tab(window.page, "Names (1)").columns
    assert cell_texts(columns.table) == [["betrag", "Not mapped"]]
    QTest.keyClicks(columns.ours.lineEdit(), "The amount")
    columns.ours.completer().popup().hide()
    click(columns, "Map")
    assert workspace.figures().rows["value"].sum() == 72


def test_loose_files_open_in_a_temporary_workspace_that_can_be_saved(window, tmp_path, answers):
    drop(window, folder_of(tmp_path, statement(20)))
    temporary = window.session.workspace.path
    assert "temporary workspace" in shown_text(window)
    go(window, "data")
    drop(window, folder_of(tmp_path, statement(21)))
    answers.buttons.append("Save…")
    answers.files.append(tmp_path / "kept")
    assert window.close()
    assert [file.original.read_text(encoding="utf-8") for file in Workspace.open(tmp_path / "kept").files()] == [
        statement(20)[1],
        statement(21)[1],
    ]
    assert not temporary.exists()


def test_saving_over_a_folder_in_use_is_refused_and_the_window_stays(window, tmp_path, answers):
    folder = folder_of(tmp_path, statement(20))
    drop(window, folder)
    window.session.workspace.put("queries", "one", "queried")
    answers.buttons.append("Save…")
    answers.files.append(folder)
    assert not window.close()
    assert answers.problems[0].message == "This folder is in use."
    assert len(list(folder.iterdir())) == 1


def test_a_workspace_opened_with_loose_files_is_not_changed(window, workspace, tmp_path):
    open_paths(window, workspace.path, folder_of(tmp_path, statement(20)))
    assert (len(window.session.workspace.files()), workspace.files()) == (1, [])


def test_a_file_in_utc_is_read_once_the_zone_is_chosen(window, workspace, tmp_path):
    # Irish clocks skipped 01:00 that night.
    folder = folder_of(tmp_path, ("meter.csv", "unit,period_start,name,value\nGU_1,2019-03-31 01:00,QM,7\n"))
    drop(window, folder)
    assert "choose UTC at the top of the Data page" in shown_text(window.page)
    press(window.page.zone, Qt.Key.Key_Down, Qt.KeyboardModifier.NoModifier)
    drop(window, folder)
    assert [period_start(period) for period in workspace.figures().rows["period"]] == [
        datetime(2019, 3, 31, 1, tzinfo=UTC)
    ]


def test_a_fix_names_a_place_in_the_window_and_no_command(window, workspace, tmp_path):
    drop(window, folder_of(tmp_path, statement(20, name="ENERGY_IMB")))
    files = click_tab(window.page, "Files")
    assert "under Names on the Data page" in shown_text(files)
    assert "'semdesk " not in shown_text(files)
