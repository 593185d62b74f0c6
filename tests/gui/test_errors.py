import sys

import pytest
from PySide6.QtWidgets import QPlainTextEdit

from semdesk.gui.errors import ErrorReporter, log, start_log
from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.tasks import Task, runner
from support.gui import click, settle, shown_text, type_into


@pytest.fixture
def log_file(private_home):
    handler = start_log()
    yield private_home / "logs" / "semdesk.log"
    log.removeHandler(handler)
    handler.close()


def test_an_unexpected_error_is_shown_and_logged_and_loses_no_edit(
    window, answers, log_file, private_home, monkeypatch, qtbot
):
    grid = EditGrid([GridColumn("price", "Price", unit="€/MWh")])
    window.page.body.addWidget(grid)
    settle()
    type_into(grid, 0, 0, "-41.5")
    type_into(grid, 1, 0, "=60", enter=False)
    seen = []

    def read(dialog):
        seen.extend([shown_text(dialog), dialog.findChild(QPlainTextEdit).toPlainText()])
        click(dialog, "Continue")

    answers.dialogs.append(read)
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(window))
    runner().start(Task("Dividing", lambda _: 1 / 0, print))
    qtbot.waitUntil(lambda: bool(seen))
    (rescued,) = (private_home / "data" / "rescued").glob("*/*.csv")
    assert rescued.read_text(encoding="utf-8-sig").splitlines() == ["Price (€/MWh)", "-41.5", "'=60"]
    assert str(rescued.parent) in seen[0]
    assert "ZeroDivisionError" in seen[1]
    assert "ZeroDivisionError" in log_file.read_text(encoding="utf-8")
    assert (window.isVisible(), grid.rows()) == (True, [{"price": "-41.5"}, {"price": "=60"}])


def test_an_error_that_keeps_coming_is_shown_once(window, answers):
    seen, report = [], ErrorReporter(window)
    answers.dialogs.append(seen.append)
    for _ in range(3):
        report(ValueError, ValueError("again"), None)
        settle()
    assert len(seen) == 1
