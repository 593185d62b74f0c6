"""A page fills the window. On a screen too small for it, it scrolls, and the window never outgrows the screen."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QScrollArea, QWidget


class PageFrame(QScrollArea):
    """Qt's own resizing would give a page with wrapped text its preferred height, and so scroll far too soon."""

    def __init__(self, page: QWidget) -> None:
        super().__init__()
        self._page = page
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(page)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._page.resize(self.viewport().size().expandedTo(self._page.minimumSizeHint()))
        return super().viewportEvent(event)
