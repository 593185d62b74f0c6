"""Questions and file dialogs. Every one ends in `run_dialog` or `run_file_dialog`, which tests replace."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QPushButton, QWidget

from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import label, restyle
from semdesk.gui.kit.widgets import GAP, Card, Part, button, column, row
from semdesk.gui.preferences import user_preferences
from semdesk_calc.problems import Problem

ANY_FILE = "All files (*)"
TABLES = "Tables (*.xlsx *.xls *.ods *.csv *.zip);;All files (*)"
WORKBOOK = "Excel workbook (*.xlsx)"


def run_dialog(dialog: QDialog) -> int:
    return dialog.exec()


def run_file_dialog(dialog: QFileDialog) -> list[Path]:
    return [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []


def open_files(parent: QWidget, title: str, name_filter: str = ANY_FILE) -> list[Path]:
    return _chosen(_file_dialog(parent, title, QFileDialog.FileMode.ExistingFiles, name_filter))


def open_file(parent: QWidget, title: str, name_filter: str = ANY_FILE) -> Path | None:
    return next(iter(_chosen(_file_dialog(parent, title, QFileDialog.FileMode.ExistingFile, name_filter))), None)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.Directory, "")
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(dialog)), None)


def save_file(parent: QWidget, title: str, name: str, name_filter: str = ANY_FILE) -> Path | None:
    """`name` is the suggestion. Its suffix is added to a name typed without one."""
    dialog = _file_dialog(parent, title, QFileDialog.FileMode.AnyFile, name_filter)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.selectFile(name)
    return next(iter(_chosen(dialog)), None)


def _file_dialog(parent: QWidget, title: str, mode: QFileDialog.FileMode, name_filter: str) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(user_preferences().value("folder", str(Path.home()))), name_filter)
    dialog.setFileMode(mode)
    return dialog


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = run_file_dialog(dialog)
    dialog.deleteLater()
    if paths:
        user_preferences().setValue("folder", str(paths[0].parent))
    return paths


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str | None:
    """The answer chosen, or None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, "semdesk", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers}
    box.setEscapeButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[answers[0]])
    restyle(buttons[answers[0]], "primary", True)
    run_dialog(box)
    box.deleteLater()
    return next((answer for answer, each in buttons.items() if each is box.clickedButton()), None)


def show_problems(parent: QWidget, title: str, problems: Iterable[Problem]) -> None:
    dialog, listed = QDialog(parent), ProblemList()
    dialog.setObjectName("problems")
    listed.set_problems(problems)
    buttons = row(button("Copy", listed.copy), None, close_button(dialog))
    lay_out(dialog, "semdesk", label(title, "heading", wrap=True), Card("", listed), buttons)
    dialog.resize(720, min(220 + 48 * len(listed.problems), 560))
    run_once(dialog)


def lay_out(dialog: QDialog, title: str, *parts: Part) -> None:
    whole = column(*parts, gap=GAP)
    whole.setContentsMargins(16, 16, 16, 16)
    dialog.setLayout(whole)
    dialog.setWindowTitle(title)


def close_button(dialog: QDialog, text: str = "Close") -> QPushButton:
    close = button(text, dialog.accept, primary=True)
    close.setDefault(True)
    return close


def run_once(dialog: QDialog) -> bool:
    """Say whether the dialog was accepted. It is deleted once the caller has returned."""
    accepted = bool(run_dialog(dialog))
    dialog.deleteLater()
    return accepted


def show_in_folder(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path if path.is_dir() else path.parent)))
