"""What must hold on every page and tab, filled with the sample."""

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QAbstractItemView, QLabel, QTabWidget, QWidget

from semdesk.gui.kit.chart import Chart
from semdesk.gui.pages import PAGES
from support.gui import click, go, open_paths, settle


def each_tab(page):
    """Bring every tab on show in turn, those within tabs too."""
    yield
    for tabs in page.findChildren(QTabWidget):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            settle()
            yield


def is_ours(model):
    return type(model).__module__.startswith("semdesk")


@pytest.fixture
def sample(window, demo_workspace):
    open_paths(window, demo_workspace)
    window.session.open(window.session.workspace, sample=True)
    settle()
    return window


class StrayWindows(QObject):
    """A widget shown before it has a parent flashes on the screen as a window of its own."""

    def __init__(self):
        super().__init__()
        self.seen = []

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Show and isinstance(watched, QWidget) and watched.isWindow():
            self.seen.append(type(watched).__name__)
        return False


def test_no_part_of_a_page_flashes_as_a_window(window, demo_workspace, qapp):
    strays = StrayWindows()
    qapp.installEventFilter(strays)
    open_paths(window, demo_workspace)
    for entry in PAGES:
        go(window, entry.key)
    qapp.removeEventFilter(strays)
    assert strays.seen == []


def test_on_a_smaller_screen_a_page_scrolls_and_the_window_keeps_its_size(window):
    window.resize(700, 420)
    page = go(window, "trials")
    click(page, "Try the sample")
    assert (window.width(), window.height()) == (700, 420)
    assert page.height() >= page.minimumSizeHint().height() > page.parentWidget().height()


def test_models_keep_qts_rules_text_is_plain_and_nothing_outgrows_a_laptop(sample, qtmodeltester):
    sample.resize(1366, 700)
    filled = set()
    for entry in PAGES:
        page, checked = go(sample, entry.key), set()
        for _ in each_tab(page):
            assert page.size() == page.parentWidget().size(), f"{entry.key} scrolls"
            for view in page.findChildren(QAbstractItemView):
                # Left on one of Qt's own list models, the tester crashes when the list is destroyed.
                if view.isVisible() and is_ours(model := view.model()) and model not in checked:
                    checked.add(model)
                    qtmodeltester.check(model)
                    filled |= {entry.key} if model.rowCount() else set()
        legends = {chart.legend for chart in page.findChildren(Chart)}
        guessing = [
            each.text()
            for each in page.findChildren(QLabel)
            if each.text() and each not in legends and each.textFormat() == Qt.TextFormat.AutoText
        ]
        assert guessing == [], entry.key
    assert filled >= {"overview", "data", "offers", "trials"}
