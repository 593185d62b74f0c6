"""Meter data: load, plot, check and build SEM-MDP files, and validate somebody else's."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from semdesk.actions.importing import import_files
from semdesk.actions.meter_data import open_meter_file
from semdesk_formats.workspace import Workspace
from support.gui import (
    cell_texts,
    click,
    click_cell,
    click_tab,
    drop,
    go,
    open_paths,
    settle,
    shown_text,
)
from support.meter import (
    LONG_DAY,
    NOW,
    PASSWORD,
    changed,
    files_with_password,
    good_rows,
    message_text,
    write_rows,
)

# GU_1 meters 48 * 10 + (0 + 1 + ... + 47) / 8 = 621 MWh, and SU_1 48 * -20.5 = -984.
GOOD_DAY = [
    ["Wed 15 Jan 2025", "GU_1", "48 of 48", "621.000", "OK"],
    ["Wed 15 Jan 2025", "SU_1", "48 of 48", "-984.000", "OK"],
]


@pytest.fixture
def page(window):
    window.session.now = lambda: NOW
    return go(window, "meter")


def figures(page):
    heads = page.headlines
    return [each.value.text() for each in (heads.checks, heads.coverage, heads.generation, heads.demand)]


def load(page, answers, path, rows):
    answers.files.append(write_rows(path, rows))
    click(page, "Load a table")


def fill_header(page):
    card = page.build_card
    for field, text in ((card.fields["name"], "MDP_1"), (card.fields["user"], "analyst"), (card.password, PASSWORD)):
        QTest.keyClicks(field, text)
    settle()


def test_from_a_table_to_a_file_that_validates(window, page, answers, tmp_path, private_home, qtmodeltester):
    assert "No meter data yet" in shown_text(page)
    load(page, answers, tmp_path / "readings.csv", good_rows())
    assert figures(page) == ["Ready", "2 units", "621.000 MWh", "-984.000 MWh"]
    assert cell_texts(page.table) == GOOD_DAY
    assert page.day_view.chart.series["Metered quantity (QM)"][1][[0, 1, 47]].tolist() == [10, 10.125, 15.875]

    click_cell(page.table, 1)
    assert set(click_tab(page, "Non-interval share").series["Non-interval share (NIEP)"][1]) == {0.25}
    assert cell_texts(click_tab(page, "Half-hours"))[35] == ["2025-01-15 17:30", "-20.5", "0.25", "OK"]
    for view in page.findChildren(QTableView):
        qtmodeltester.check(view.model())

    fill_header(page)
    previewed = click_tab(page, "XML").toPlainText()
    assert ("MDP_1" in previewed, "Tr0ub4dor" in previewed) == (True, False)
    answers.files.append(tmp_path / "out")
    click(page, "Build 1 file")
    (built,) = (tmp_path / "out").iterdir()
    assert "not yet checked against the operator's" in window.status.message.text()
    assert page.build_card.password.text() == ""
    window.session.preferences.sync()
    assert (files_with_password(tmp_path), files_with_password(private_home)) == ([built], [])

    answers.files.append(built)
    click(page, "Open a meter file")
    assert (figures(page)[0], cell_texts(page.table)) == ("Valid", GOOD_DAY)
    assert {"MDP_1, user analyst", "Matches"} <= set(shown_text(page).splitlines())


def test_a_workspaces_chosen_days_are_built_and_kept_without_the_password(window, answers, tmp_path):
    workspace = Workspace.create(tmp_path / "desk")
    import_files(workspace, [write_rows(tmp_path / "readings.csv", [*good_rows(), *good_rows(LONG_DAY)])])
    window.session.now = lambda: NOW
    open_paths(window, workspace.path)
    page = go(window, "meter")
    QTest.keyClick(page.first_day, Qt.Key.Key_Down)
    settle()
    # The day that the clocks go back: 50 * 10 + (0 + 1 + ... + 49) / 8.
    assert cell_texts(page.table)[0] == ["Sun 26 Oct 2025", "GU_1", "50 of 50", "653.125", "OK"]

    fill_header(page)
    answers.files += [workspace.path, tmp_path / "out"]
    click(page, "Build 1 file")
    assert "cannot be written into a workspace" in answers.problems.pop().message
    click(page, "Build 1 file")
    (built,) = (tmp_path / "out").iterdir()
    assert open_meter_file(built).message.day == LONG_DAY
    assert [file.day for file in workspace.built_files()] == [LONG_DAY]
    assert files_with_password(tmp_path) == [built]


def test_a_missing_half_hour_is_never_summed_as_zero_or_built(page, answers, tmp_path):
    rows = good_rows()
    load(page, answers, tmp_path / "readings.csv", rows[:60] + rows[61:])
    assert figures(page) == ["1 error", "2 units", "Incomplete", "Incomplete"]
    assert cell_texts(page.table)[1][2:] == ["47 of 48", "incomplete", "Error"]
    assert not page.build_card.isVisible()

    click_cell(page.table, 0)
    click_cell(page.problems, 0)
    assert cell_texts(click_tab(page, "Half-hours"))[12] == ["2025-01-15 06:00", "missing", "0.25", "Error"]

    write_rows(tmp_path / "readings.csv", rows)
    click(page, "Read again")
    assert cell_texts(page.table) == GOOD_DAY


def test_a_share_above_one_is_named_with_its_line(window, page, tmp_path):
    drop(window, write_rows(tmp_path / "readings.csv", changed(good_rows(), 100, 25)))
    (problem,) = page.problems.problems
    assert (problem.place.line, page.day_view.title.text()) == (102, "SU_1 on Wed 15 Jan 2025")


def test_an_empty_header_is_marked_and_nothing_is_asked(page, answers, tmp_path):
    load(page, answers, tmp_path / "readings.csv", good_rows())
    click(page, "Build 1 file")
    assert len(answers.problems) == 3
    assert page.build_card.password.property("invalid")


def test_a_changed_digit_in_somebody_elses_file_fails_its_checksum(window, page, tmp_path):
    (path := tmp_path / "theirs.xml").write_text(message_text().replace("10.125", "19.125"), encoding="utf-8")
    drop(window, path)
    assert figures(page) == ["1 error", "2 units", "630.000 MWh", "-984.000 MWh"]
    assert "Does not match" in shown_text(page)
    click_cell(page.problems, 0)
    xml = page.day_view.xml
    assert (xml.isVisible(), "checksum" in xml.textCursor().selectedText()) == (True, True)
    assert "Tr0ub4dor" not in xml.toPlainText()
    click(page, "Close")
    assert "No meter data yet" in shown_text(page)


@pytest.mark.parametrize(
    ("name", "content"), [("cut.xml", message_text()[:900]), ("notes.csv", "a,b\n1,2\n")], ids=["cut", "notes"]
)
def test_a_file_that_cannot_be_read_leaves_none_of_the_last_ones_figures(window, page, tmp_path, name, content):
    drop(window, write_rows(tmp_path / "readings.csv", good_rows()))
    (tmp_path / name).write_text(content, encoding="utf-8")
    drop(window, tmp_path / name)
    assert (figures(page)[1:], cell_texts(page.table)) == (["–"] * 3, [])
    assert name in [Path(problem.place.file).name for problem in page.problems.problems]
    assert not page.build_card.isVisible()
