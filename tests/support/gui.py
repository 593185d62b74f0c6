"""Driving the window as a user does, and reading what it shows."""

import time

from PySide6.QtCore import QCoreApplication, QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QListWidget, QTabWidget

from semdesk.gui.kit.table import Table
from semdesk.gui.kit.tasks import runner

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
_GIVE_UP_SECONDS = 180


def wait_until(condition):
    deadline = time.monotonic() + _GIVE_UP_SECONDS
    runner().wait(until=lambda: condition() or time.monotonic() > deadline)
    assert condition(), f"still running: {[task.label for task in runner().running]}"


def settle():
    """Wait for every background task, and for those that they start."""
    wait_until(lambda: not runner().running)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def open_paths(window, *paths):
    window.workspaces.open(list(paths))
    settle()


def go(window, key):
    """Click a page in the side bar, and give it once it has its figures."""
    QTest.mouseClick(window.side_bar.buttons[key], LEFT)
    settle()
    assert window.current_key == key
    return window.page


def find_button(parent, text):
    """The one button on show with this text, with or without its ellipsis."""
    shown = [each for each in parent.findChildren(QAbstractButton) if each.isVisible()]
    found = [each for each in shown if each.text().strip().rstrip("…") == text.rstrip("…")]
    assert len(found) == 1, f"{len(found)} buttons say {text!r} among {[each.text() for each in shown]}"
    return found[0]


def click(parent, text):
    button = find_button(parent, text)
    assert button.isEnabled(), f"{text!r} is disabled"
    QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
    settle()


def click_tab(parent, text):
    """Click the tab whose title starts with this text."""
    for tabs in parent.findChildren(QTabWidget):
        for index in range(tabs.count()):
            if tabs.isVisible() and tabs.tabText(index).startswith(text):
                QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
                settle()
                return tabs.widget(index)
    raise AssertionError(f"no tab says {text!r}")


def _view(table):
    return table.view if isinstance(table, Table) else table


def click_cell(table, row, column=0, modifier=Qt.KeyboardModifier.NoModifier):
    """`table` is a Table, an EditGrid or any item view."""
    view = _view(table)
    index = view.model().index(row, column)
    assert index.isValid(), f"there is no cell {row}, {column}"
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())
    settle()


def click_heading(table, column):
    header = _view(table).horizontalHeader()
    middle = header.sectionViewportPosition(column) + header.sectionSize(column) // 2
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(middle, header.height() // 2))
    settle()


def type_into(grid, row, column, text, enter=True):
    """Type ASCII text over a grid's cell. Without `enter` the cell stays open, and its editor is returned."""
    click_cell(grid, row, column)
    QTest.keyClick(grid, text[0])
    editor = grid.indexWidget(grid.currentIndex())
    QTest.keyClicks(editor, text[1:])
    if enter:
        if editor.completer():
            editor.completer().popup().hide()
        QTest.keyClick(editor, Qt.Key.Key_Return)
    settle()
    return None if enter else editor


def press(widget, key, modifier=CTRL):
    widget = _view(widget)
    widget.setFocus()
    QTest.keyClick(widget, key, modifier)
    settle()


def paste(grid, row, column, text):
    QApplication.clipboard().setText(text)
    click_cell(grid, row, column)
    press(grid, Qt.Key.Key_V)


def drop(window, *paths, wait=True):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    how = (Qt.DropAction.CopyAction, dropped, LEFT, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(400, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(400, 300), *how))
    QCoreApplication.processEvents()
    if wait:
        settle()


def cell_texts(table):
    """Every row, as shown."""
    model = _view(table).model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def headings(table):
    model = _view(table).model()
    return [model.headerData(c, Qt.Orientation.Horizontal) for c in range(model.columnCount())]


def shown_text(parent):
    """The text of every label and list on show, a line each."""
    lines = [label.text() for label in parent.findChildren(QLabel) if label.isVisible()]
    for listed in parent.findChildren(QListWidget):
        lines += [listed.item(row).text() for row in range(listed.count()) if listed.isVisible()]
    return "\n".join(lines)
