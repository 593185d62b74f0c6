"""The log file, and what happens on an error that nobody expected: the window stays, and edits are copied to disk."""

import csv
import io
import logging
import sys
import time
import traceback
from datetime import datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QTableView, QWidget

from semdesk import __version__
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.text import label, set_role
from semdesk.gui.kit.widgets import button, row
from semdesk.gui.preferences import data_folder, log_folder
from semdesk_calc.problems import InputError

log = logging.getLogger("semdesk")
_REPEAT_SECONDS = 2


def start_log() -> logging.Handler:
    """A log that cannot be written must not keep the window from opening."""
    handler: logging.Handler
    try:
        log_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_folder() / "semdesk.log", maxBytes=1_000_000, backupCount=3, encoding="utf-8")
    except OSError:
        handler = logging.NullHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.info("semdesk %s started on %s, Python %s", __version__, sys.platform, sys.version.split()[0])
    return handler


class ErrorReporter:
    """To stand as `sys.excepthook`."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._showing = False
        self._last: tuple[str, float] = ("", 0.0)

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        # An error in a timer or in painting comes again and again, and must not keep the user from saving.
        repeated = details == self._last[0] and time.monotonic() - self._last[1] < _REPEAT_SECONDS
        self._last = (details, time.monotonic())
        if isinstance(error, InputError):
            dialogs.show_problems(self._window, "That could not be done", error.problems)
        elif not repeated:
            log.error("Unexpected error\n%s", details)
            if not self._showing:
                self._showing = True
                rescued = rescue_edits(self._window)
                # Not from inside the event that failed, which may be a paint.
                QTimer.singleShot(0, self._window, lambda: self._show(details, rescued))

    def _show(self, details: str, rescued: Path | None) -> None:
        dialog = QDialog(self._window)
        advice = "The last step did not finish, so the page may be out of date: press F5. Your edits are still there."
        if rescued is not None:
            advice += f" A copy of those not yet saved is in {rescued}."
        shown = QPlainTextEdit(readOnly=True)
        shown.setPlainText(details)
        set_role(shown, "mono")
        copy = button("Copy the details", lambda: QApplication.clipboard().setText(f"semdesk {__version__}\n{details}"))
        show_log = button("Show the log", lambda: dialogs.show_in_folder(log_folder()))
        buttons = row(copy, show_log, None, dialogs.close_button(dialog, "Continue"))
        heading = label("semdesk met an unexpected error", "heading")
        dialogs.lay_out(dialog, "semdesk", heading, label(advice, wrap=True), shown, buttons)
        dialog.resize(680, 400)
        try:
            dialogs.run_once(dialog)
        finally:
            self._showing, self._last = False, (details, time.monotonic())


def rescue_edits(window: QWidget) -> Path | None:
    """Write each grid with unsaved edits to a CSV file, and give their folder."""
    grids: list[Any] = [view for view in window.findChildren(QTableView) if getattr(view, "dirty", False)]
    if not grids:
        return None
    from semdesk_formats.atomic import write_atomically

    folder = data_folder() / "rescued" / f"{datetime.now():%Y-%m-%d %H%M%S}"
    try:
        for number, grid in enumerate(grids, 1):
            stream = io.StringIO()
            csv.writer(stream).writerows(grid.as_sheet())
            write_atomically(folder / f"edits-{number}.csv", stream.getvalue().encode("utf-8-sig"))
    except InputError as error:
        log.error("Edits could not be copied: %s", error)
        return None
    return folder
