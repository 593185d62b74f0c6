"""Small building blocks: buttons, rows, cards, headline figures, badges and empty states."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from semdesk.gui.kit.text import GRADES, ElidedLabel, label, restyle, tip

GAP = 12
Part = QWidget | QLayout | str | None
"""In a row or column, text becomes a muted label and None takes up the spare room."""
_Box = TypeVar("_Box", bound=QBoxLayout)


def button(text: str, slot: Callable[[], object], *, primary: bool = False, link: bool = False) -> QPushButton:
    made = QPushButton(text.replace("&", "&&"))
    made.setProperty("primary", primary)
    made.setProperty("link", link)
    made.setAutoDefault(False)
    if link:
        made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: slot())
    return made


def row(*parts: Part, gap: int = 8) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, gap)


def column(*parts: Part, gap: int = 8) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, gap)


def _filled(box: _Box, parts: Sequence[Part], gap: int) -> _Box:
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(gap)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(label(part, "muted") if isinstance(part, str) else part)
    return box


def holding(layout: QLayout) -> QWidget:
    """A plain widget around a layout, for a tab or a splitter."""
    holder = QWidget()
    holder.setLayout(layout)
    return holder


def empty_out(layout: QLayout) -> None:
    """Delete everything in a layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            empty_out(inner)


def split(*widgets: QWidget, vertical: bool = False, sizes: Sequence[int] = ()) -> QSplitter:
    """Panes in the proportions of `sizes`. The window remembers where the user drags the divider."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(GAP)
    for widget in widgets:
        splitter.addWidget(widget)
    splitter.setSizes([size * 1000 for size in sizes or [1] * len(widgets)])
    return splitter


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    widget.setObjectName("scrolled")
    area.setWidget(widget)
    return area


class Card(QFrame):
    """A titled panel. `tools` is the row to the right of the title, and `body` the column beneath."""

    def __init__(self, title: str = "", widget: QWidget | None = None) -> None:
        super().__init__()
        self.title = ElidedLabel(title, "heading")
        self.tools = row()
        self.body = column()
        heading = row(self.title, self.tools)
        heading.setStretch(0, 1)
        whole = column(heading, self.body)
        whole.setStretch(1, 1)
        whole.setContentsMargins(14, 11, 14, 12)
        self.setLayout(whole)
        if not title:
            self.title.hide()
        if widget is not None:
            self.body.addWidget(widget, 1)


class Headline(QFrame):
    """One figure in large type, under its title and above a note. With `opens`, it is also a button."""

    clicked = Signal()

    def __init__(self, title: str, opens: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.title, self.value = ElidedLabel(title, "muted"), label("–", "figure")
        self.note = label("", "muted", wrap=True)
        self.beside = label(role="heading")
        self.value.setAccessibleName(title)
        whole = column(self.title, self.value, self.beside, self.note, None, gap=2)
        self.beside.hide()
        whole.setContentsMargins(14, 10, 14, 10)
        self.setLayout(whole)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        if opens is not None:
            self.setProperty("link", True)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.clicked.connect(opens)

    def show_figure(self, value: str, note: str = "", tone: str = "", beside: str = "") -> None:
        """Tones: good, warning, bad. The note must say in words whatever the tone says in colour.

        `beside` is a second line, such as the amount in the other currency.
        """
        self.value.setText(value)
        self.beside.setText(beside)
        self.beside.setVisible(bool(beside))
        self.note.setText(note)
        restyle(self.value, "tone", tone)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)


class EmptyState(QWidget):
    """Says why there is nothing here, and what to do next."""

    def __init__(self, title: str = "", text: str = "", *buttons: QWidget) -> None:
        super().__init__()
        self.title, self.text = label(role="heading"), label(role="muted", wrap=True)
        self.title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.text.setMaximumWidth(520)
        self._buttons = row()
        words = row(None, self.text, None)
        words.setStretch(1, 100)
        self.setLayout(column(None, self.title, words, row(None, self._buttons, None), None, gap=10))
        self.say(title, text, *buttons)

    def say(self, title: str, text: str, *buttons: QWidget) -> None:
        self.title.setText(title)
        self.text.setText(text)
        while (item := self._buttons.takeAt(0)) is not None:
            if (old := item.widget()) is not None and old not in buttons:
                old.hide()
        for each in buttons:
            self._buttons.addWidget(each)
            each.show()


class _Toned(QLabel):
    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setProperty("tone", tone)
        if not text:
            self.hide()

    def say(self, text: str, tone: str = "") -> None:
        """Tones: accent, good, warning, bad. With no text it is hidden."""
        self.setText(text)
        restyle(self, "tone", tone)
        self.setHidden(not text)


class Badge(_Toned):
    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__(text, tone)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)


class GradeBadge(Badge):
    """How sure a rule is."""

    def __init__(self, grade: str = "") -> None:
        super().__init__(grade)
        if grade:
            self._explain(grade)

    def set_grade(self, grade: str) -> None:
        self.say(grade)
        self._explain(grade)

    def _explain(self, grade: str) -> None:
        tone, meaning = GRADES.get(grade, ("", ""))
        restyle(self, "tone", tone)
        self.setToolTip(tip(meaning))


class Banner(_Toned):
    """A message across the page."""

    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__(text, tone)
        self.setWordWrap(True)


class Choice(QComboBox):
    """A drop-down of Python values. `chosen` fires for the user's choice, and never when it is filled."""

    chosen = Signal()

    def __init__(self, name: str = "", options: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self.fill(options or {})
        self.currentIndexChanged.connect(self.chosen)

    def fill(self, options: Mapping[str, Any]) -> None:
        """The choice stays if it is still on offer."""
        before = self.value()
        with QSignalBlocker(self):
            self.clear()
            self._values = list(options.values())
            self.addItems(list(options))
        self.choose(before)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def choose(self, value: Any) -> None:
        if value in self._values:
            with QSignalBlocker(self):
                self.setCurrentIndex(self._values.index(value))
