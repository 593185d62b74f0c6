"""The Offers page on a one-unit desk, an hour and a half before the gate for trading day 15 January 2025."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from lxml import etree
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest

from semdesk.actions.importing import import_files
from semdesk_formats.workspace import Workspace
from support.gui import LEFT, find_button, go, open_paths, settle
from support.submissions import AT, COSTS, STANDING, offers, send, standing_offers, write

CURVE, QUANTITY, PRICE = 3, 4, 5
"""Columns of the Offer grid."""
_STANDING_OFFER = standing_offers(
    "all,00:00,24:00,inc,50,60,complex,900,1500,2400,200",
    "all,00:00,24:00,inc,100,70,complex",
    "all,00:00,24:00,dec,50,50,complex",
    "all,00:00,24:00,dec,100,55,complex",
    "all,00:00,24:00,inc,100,64,simple",
    "all,00:00,24:00,dec,100,35,simple",
    more=f"type,{COSTS}",
)
_YESTERDAY = offers("inc,100,81.5", "dec,100,42", span="2025-01-13 23:00,2025-01-14 23:00")


@dataclass
class Clock:
    now: datetime = AT


def make_desk(folder, standing=STANDING):
    """A workspace with Complex and Simple standing offers, and a Simple offer for the 14th."""
    workspace = Workspace.create(folder / "desk")
    import_files(workspace, [write(folder, "standing.csv", standing)])
    send(folder, _STANDING_OFFER, AT - timedelta(days=4), others=[workspace.path])
    send(folder, _YESTERDAY, AT - timedelta(days=1), others=[workspace.path])
    return workspace.path


def open_offers(window, workspace, clock):
    window.session.now = lambda: clock.now
    open_paths(window, workspace)
    return go(window, "offers")


def start_from(page, text):
    """Open the Start from menu, and click an item."""
    menu = page.editor.starts
    (action,) = [each for each in menu.actions() if each.text().startswith(text)]
    # The button waits for its menu to close.
    QTimer.singleShot(0, lambda: QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center()))
    QTest.mouseClick(find_button(page, "Start from"), LEFT)
    # Off screen, no window manager gives the keyboard back to the window.
    page.activateWindow()
    settle()


def step_choice(choice, key=Qt.Key.Key_Down):
    QTest.keyClick(choice, key)
    settle()


def cut(page, *keys):
    return [tuple(row[key] for key in keys) if keys[1:] else row[keys[0]] for row in page.editor.sheet.rows()]


def drawn(page):
    """The levels of each line on the chart."""
    return {name: ys.tolist() for name, (_, ys) in page.editor.views.curves.chart.series.items()}


def marked(page):
    """The tooltip of each cell that carries a problem's icon."""
    model = page.editor.sheet.model()
    cells = (model.index(r, c) for r in range(model.rowCount()) for c in range(model.columnCount()))
    flagged = (cell for cell in cells if cell.data(Qt.ItemDataRole.DecorationRole))
    return {(cell.row(), cell.column()): cell.data(Qt.ItemDataRole.ToolTipRole) for cell in flagged}


def points(path, curve="inc"):
    found = etree.parse(path).iterfind(f".//{curve}_curve_detail/point")
    return [(point.get("quantity"), point.get("price")) for point in found]
