"""Starting the window."""

import os
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from semdesk import __version__
from semdesk.gui.errors import ErrorReporter, log, start_log
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.theme import apply_theme
from semdesk.gui.libraries import load_libraries
from semdesk.gui.main_window import MainWindow
from semdesk.gui.preferences import user_preferences
from semdesk_calc.problems import InputError, Problem

_FIRST_PAINT_MS = 50
_SWITCH_SECONDS = 0.0005
"""Painting asks for the GIL thousands of times, and would wait Python's usual 5 ms for each while a task runs."""


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def start_application(theme: str | None = None) -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["semdesk"])
    application.setApplicationName("semdesk")
    application.setApplicationVersion(__version__)
    sys.setswitchinterval(_SWITCH_SECONDS)
    apply_theme(theme or _chosen_theme())
    return application


def run_window(paths: Sequence[Path] = (), *, theme: str | None = None) -> int:
    """Show the window until it is closed."""
    if not has_display():
        fix = "Use the other commands (semdesk --help), or save pictures of the pages with --snapshot DIR."
        raise InputError.of("There is no display to open the window on.", fix=fix)
    start_log()
    application = start_application(theme)
    qInstallMessageHandler(_log_qt_message)
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(theme or _chosen_theme()))
    window = MainWindow()
    sys.excepthook = ErrorReporter(window)
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MS, window, lambda: _begin(window, paths))
    return application.exec()


def snapshot_window(
    paths: Sequence[Path], folder: Path, *, theme: str | None, size: tuple[int, int], pages: Collection[str]
) -> tuple[list[Path], Sequence[Problem]]:
    """The pictures saved, and the problems met in reading loose files."""
    from semdesk.gui.snapshot import save_snapshots

    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    start_application(theme or "light")
    usual_handler = qInstallMessageHandler(_log_qt_message)
    window = MainWindow(remember=False)
    errors: list[BaseException] = []
    window.workspaces.failed.disconnect()
    window.workspaces.failed.connect(lambda _, problems: errors.append(InputError(problems)))
    usual_hook, sys.excepthook = sys.excepthook, lambda _, error, __: errors.append(error)
    try:
        if unknown := sorted(set(pages) - set(window.entries)):
            raise InputError.of(f"There is no page '{unknown[0]}'.", fix=f"Choose from {', '.join(window.entries)}.")
        window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        window.resize(*size)
        window.show()
        if paths:
            window.workspaces.open(paths)
            runner().wait()
        saved = [] if errors else list(save_snapshots(window, folder, pages))
        if errors:
            raise errors[0]
        return saved, window.session.last_import.problems if window.session.last_import else ()
    finally:
        window.shut_down()
        window.deleteLater()
        sys.excepthook = usual_hook
        qInstallMessageHandler(usual_handler)


def _log_qt_message(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    log.info("Qt: %s", message)


def _chosen_theme() -> str:
    return str(user_preferences().value("theme", "system"))


def _begin(window: MainWindow, paths: Sequence[Path]) -> None:
    if paths:
        window.workspaces.open(paths)
    else:
        runner().start(Task("", lambda _: load_libraries(), lambda _: None))
