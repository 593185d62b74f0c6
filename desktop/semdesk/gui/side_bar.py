"""The list of pages down the left of the window."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from semdesk.gui.kit.icons import application_icon, icon
from semdesk.gui.kit.text import ElidedLabel, label
from semdesk.gui.kit.theme import colours
from semdesk.gui.kit.widgets import button, column, row
from semdesk.gui.pages import WELCOME, PageEntry


class SideBar(QFrame):
    chosen = Signal(str)

    def __init__(self, pages: Sequence[PageEntry], open_settings: Callable[[], object]) -> None:
        super().__init__()
        self._pages = [WELCOME, *pages]
        self.buttons = {page.key: self._page_button(page) for page in self._pages}
        self._workspace = ElidedLabel("", "muted")
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(QSize(32, 32), self.devicePixelRatio()))
        brand = row(logo, column(label("semdesk", "heading"), self._workspace, gap=0), gap=9)
        brand.setStretch(1, 1)
        brand.setContentsMargins(6, 4, 0, 14)
        whole = column(brand, *self.buttons.values(), None, _entry("Settings", "settings", open_settings), gap=2)
        whole.setContentsMargins(8, 12, 8, 10)
        self.setLayout(whole)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Shadow settlement") + 74)

    def show_workspace(self, name: str) -> None:
        """With no name, no workspace is open."""
        self._workspace.setText(name or "No workspace")
        for page in self._pages:
            self.buttons[page.key].setEnabled(bool(name) or not page.needs_workspace)
        self.buttons[WELCOME.key].setVisible(not name)

    def show_current(self, key: str) -> None:
        for each, entry in self.buttons.items():
            entry.setChecked(each == key)

    def _page_button(self, page: PageEntry) -> QPushButton:
        entry = _entry(page.title, page.key, lambda: self.chosen.emit(page.key))
        entry.setCheckable(True)
        return entry


def _entry(title: str, icon_name: str, slot: Callable[[], object]) -> QPushButton:
    entry = button(f" {title}", slot)
    picture = icon(icon_name, colours().side_text)
    picture.addPixmap(icon(icon_name, colours().side_off).pixmap(QSize(72, 72)), QIcon.Mode.Disabled)
    entry.setIcon(picture)
    entry.setIconSize(QSize(18, 18))
    entry.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return entry
