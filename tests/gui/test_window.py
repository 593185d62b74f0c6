"""The shell, with a page made for the purpose."""

import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.tasks import runner
from semdesk.gui.kit.text import label
from semdesk.gui.kit.theme import DARK, colours
from semdesk.gui.kit.widgets import split
from semdesk.gui.main_window import MainWindow
from semdesk.gui.pages import PageEntry
from semdesk.gui.preferences import recent_workspaces, user_preferences
from semdesk_calc.problems import InputError
from semdesk_formats.workspace import Workspace
from support.gui import click, find_button, go, open_paths, press, settle, shown_text, type_into, wait_until


class NotesPage(Page):
    def __init__(self, session):
        super().__init__(session, "Notes")
        self.grid, self.answer = EditGrid([GridColumn("note", "Note")]), label()
        self.panes = split(self.grid, QWidget())
        self.body.addWidget(self.answer)
        self.body.addWidget(self.panes)
        self.work, self.targets = lambda progress: "42", []

    def refresh(self):
        self.run("Working it out", self.work, self.show_answer)

    def show_answer(self, answer):
        self.answer.setText(answer)
        self.show_content()

    def go_to(self, target):
        self.targets.append((self.answer.text(), target))

    def unsaved(self):
        return "the notes" if self.grid.dirty else ""

    def save(self):
        self.grid.finish_typing()
        workspace, rows = self.session.workspace, self.grid.rows()
        self.run("Saving", lambda _: workspace.put("t", "notes", rows), lambda _: self.grid.mark_saved(), writes=True)


class Entry(PageEntry):
    def make(self, session):
        return NotesPage(session)


ENTRIES = (Entry("overview", "First", ""), Entry("data", "Second", ""))


@pytest.fixture
def folder(tmp_path):
    return Workspace.create(tmp_path / ("R&D" if sys.platform == "win32" else "<b>R&D")).path


@pytest.fixture
def shell(qtbot, folder):
    shell = MainWindow(ENTRIES)
    with qtbot.waitActive(shell):
        shell.show()
        shell.activateWindow()
    open_paths(shell, folder)
    yield shell
    shell.shut_down()
    shell.deleteLater()
    settle()


def test_the_window_is_on_show_before_any_slow_import():
    script = (
        "import sys; from semdesk.gui.app import MainWindow, start_application; "
        "start_application(); window = MainWindow(); window.show(); window.grab(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "semdesk.gui.pages.welcome" in loaded
    assert not {"numpy", "pandas", "duckdb", "pyqtgraph"} & set(loaded)


def test_a_target_is_reached_once_the_page_has_its_figures(shell):
    shell.session.navigate("data", week=3)
    settle()
    assert shell.page.targets == [("42", {"week": 3})]


def test_a_hidden_page_refreshes_when_it_is_next_shown(shell):
    first = shell.page
    go(shell, "data")
    first.work = lambda progress: "43"
    shell.session.notify_changed()
    settle()
    assert first.answer.text() == "42"
    press(shell, Qt.Key.Key_1)
    assert (shell.page, first.answer.text()) == (first, "43")


def test_cancelled_work_leaves_no_old_figure_on_show(shell):
    def slow(progress):
        while True:
            progress(1, 4, "week 1")
            time.sleep(0.005)

    shell.page.work = slow
    shell.session.notify_changed()
    wait_until(lambda: shell.status.progress.activity.text() == "Working it out: week 1")
    assert (shell.status.progress.bar.value(), shell.page.answer.isEnabled()) == (250, False)
    click(shell.status, "Cancel")
    assert "42" not in shown_text(shell.page)
    shell.page.work = lambda progress: "44"
    click(shell.page, "Try again")
    assert "44" in shown_text(shell.page)


def test_bad_input_is_shown_on_the_page_with_its_fix(shell):
    def refuse(progress):
        raise InputError.of("No prices.", fix="Add BM-026.")

    shell.page.work = refuse
    press(shell, Qt.Key.Key_F5, Qt.KeyboardModifier.NoModifier)
    assert "No prices. Add BM-026." in shown_text(shell.page)
    assert "42" not in shown_text(shell.page)


def test_a_result_for_the_last_workspace_never_reaches_the_next(shell, tmp_path):
    gate, seen = threading.Event(), []
    shell.page.run("Slow", lambda _: gate.wait(), seen.append)
    other = Workspace.create(tmp_path / "other").path
    shell.workspaces.open([other])
    wait_until(lambda: shell.session.workspace.path == other)
    gate.set()
    settle()
    assert (seen, runner().running) == ([], [])


@pytest.mark.parametrize(
    ("answer", "closes", "kept"),
    [("Cancel", False, None), ("Don't save", True, None), ("Save", True, [{"note": "ab"}])],
)
def test_closing_asks_about_an_edit_even_one_half_typed(shell, answers, folder, answer, closes, kept):
    type_into(shell.page.grid, 0, 0, "ab", enter=False)
    answers.buttons.append(answer)
    assert shell.close() is closes
    assert answers.questions[0].startswith("Save the notes?")
    assert Workspace.open(folder).get("t", "notes") == kept


def test_the_edit_menu_names_the_step_and_the_shortcuts_work(shell, folder):
    grid = shell.page.grid
    type_into(grid, 0, 0, "ab")
    undo = shell.menus.commands["undo"]
    undo.parent().aboutToShow.emit()
    assert (undo.text(), shell.menus.commands["redo"].isEnabled()) == ("&Undo edit Note in row 1", False)
    undo.parent().aboutToHide.emit()
    press(grid, Qt.Key.Key_Z)
    assert grid.rows() == []
    press(grid, Qt.Key.Key_Y)
    press(grid, Qt.Key.Key_S)
    assert Workspace.open(folder).get("t", "notes") == [{"note": "ab"}]


def test_a_recent_workspace_opens_from_the_welcome_page_under_its_own_name(shell, folder):
    press(shell, Qt.Key.Key_W)
    assert (shell.current_key, recent_workspaces()) == ("welcome", [folder])
    assert not shell.side_bar.buttons["data"].isEnabled()
    click(shell.page, folder.name.replace("&", "&&"))
    assert shell.session.workspace.path == folder
    named = [each for each in shell.side_bar.findChildren(QLabel) if each.text() == folder.name]
    assert [each.textFormat() for each in named] == [Qt.TextFormat.PlainText]


def test_a_recent_workspace_that_is_gone_can_be_forgotten(shell, folder, answers, tmp_path):
    press(shell, Qt.Key.Key_W)
    gone = find_button(shell.page, folder.name.replace("&", "&&"))
    folder.rename(folder.with_name("moved"))
    answers.buttons.append("Forget it")
    gone.click()
    assert recent_workspaces() == []


def test_a_damaged_workspace_is_refused_and_the_open_one_stays(shell, folder, answers, tmp_path):
    (tmp_path / "bad").mkdir()
    (tmp_path / "bad" / "semdesk.duckdb").write_bytes(b"not a database" * 1000)
    answers.files.append(tmp_path / "bad")
    press(shell, Qt.Key.Key_O)
    assert "damaged" in answers.problems[0].message
    assert shell.session.workspace.path == folder


def test_size_dividers_and_theme_are_remembered(shell, folder):
    shell.resize(760, 560)
    settle()
    shell.page.panes.moveSplitter(200, 1)
    shell.menus.trigger("dark")
    sizes = shell.page.panes.sizes()
    shell.close()
    again = MainWindow(ENTRIES)
    again.show()
    open_paths(again, folder)
    assert (again.width(), again.height(), again.page.panes.sizes()) == (760, 560, sizes)
    assert (colours(), user_preferences().value("theme")) == (DARK, "dark")
    again.shut_down()
    again.deleteLater()
