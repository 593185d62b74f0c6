from dataclasses import dataclass, field

import pytest
from PySide6.QtWidgets import QMessageBox

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.theme import apply_theme
from semdesk.gui.main_window import MainWindow
from support.gui import find_button, settle


@dataclass
class Answers:
    """What the user will say to the next dialogs, and what those said."""

    files: list = field(default_factory=list)
    """For each file dialog: a path, a list of paths, or None to cancel."""
    buttons: list = field(default_factory=list)
    """For each question: the text of the button to click."""
    dialogs: list = field(default_factory=list)
    """For each other dialog: a function that drives it."""
    questions: list = field(default_factory=list)
    problems: list = field(default_factory=list)

    def run_file_dialog(self, dialog):
        assert self.files, f"nobody expected the file dialog {dialog.windowTitle()!r}"
        answer = self.files.pop(0)
        return answer if isinstance(answer, list) else [answer] if answer else []

    def run_dialog(self, dialog):
        dialog.show()
        if isinstance(dialog, QMessageBox):
            self.questions.append(dialog.text())
            assert self.buttons, f"nobody expected the question {dialog.text()!r}"
            find_button(dialog, self.buttons.pop(0)).click()
        elif dialog.objectName() == "problems":
            self.problems += dialog.findChild(ProblemList).problems
        else:
            assert self.dialogs, f"nobody expected the dialog {dialog.windowTitle()!r}"
            self.dialogs.pop(0)(dialog)
        dialog.hide()
        return dialog.result()


@pytest.fixture(autouse=True)
def answers(monkeypatch, qapp):
    answers = Answers()
    monkeypatch.setattr(dialogs, "run_dialog", answers.run_dialog)
    monkeypatch.setattr(dialogs, "run_file_dialog", answers.run_file_dialog)
    apply_theme("light")
    return answers


@pytest.fixture
def window(qtbot, answers):
    window = MainWindow()
    window.resize(1366, 768)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    window.shut_down()
    window.deleteLater()
    settle()
