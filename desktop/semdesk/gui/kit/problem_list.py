"""The list of problems that the command line prints, each with its place and fix."""

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractScrollArea,
    QApplication,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from semdesk.gui.kit.advice import for_the_window
from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.text import symbols_in, tip
from semdesk.gui.kit.theme import colours, notifier
from semdesk_calc.problems import Problem, Severity

SEVERITY_TONES = {Severity.ERROR: "bad", Severity.WARNING: "warning", Severity.NOTE: "muted"}
_MOST_SHOWN = 300
_ICON, _INDENT, _PADDING = 17, 28, 4
_WRAPPED = int(Qt.TextFlag.TextWordWrap)
_PLACE = Qt.ItemDataRole.UserRole


def paint_placeholder(area: QAbstractScrollArea, text: str) -> None:
    """What an empty list or table says."""
    with QPainter(area.viewport()) as painter:
        painter.setPen(colours().of("muted"))
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(area.viewport().rect().adjusted(16, 0, -16, 0), flags, text)


class _Lines(QStyledItemDelegate):
    """The message wrapped, above its place. Qt's own delegate measures at one width and paints at another."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(0, sum(height for _, height, _ in self._parts(index)) + 2 * _PADDING)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        left, top = option.rect.left(), option.rect.top() + _PADDING
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colours().of("selection"))
        self._view.item(index.row()).icon().paint(painter, QRect(left + _PADDING, top, _ICON, _ICON))
        for text, height, colour in self._parts(index):
            painter.setPen(colours().of(colour))
            painter.drawText(QRect(left + _INDENT, top, self._width(), height), _WRAPPED, text)
            top += height
        painter.restore()

    def _width(self) -> int:
        """Room is always left for the scroll bar, so that its coming and going wraps nothing anew."""
        return max(self._view.width() - _INDENT - _PADDING - self._view.verticalScrollBar().sizeHint().width(), 1)

    def _parts(self, index: QModelIndex | QPersistentModelIndex) -> list[tuple[str, int, str]]:
        place, metrics = index.data(_PLACE) or "", self._view.fontMetrics()
        message = index.data().removesuffix(f"\n{place}")
        parts = [(message, metrics.boundingRect(0, 0, self._width(), 0, _WRAPPED, message).height(), "text")]
        if place:
            parts.append(
                (metrics.elidedText(place, Qt.TextElideMode.ElideLeft, self._width()), metrics.height(), "muted")
            )
        return parts


class ProblemList(QListWidget):
    """Errors come first. Ctrl+C copies them all."""

    chosen = Signal(object)

    def __init__(self, empty_text: str = "No problems.") -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.empty_text = empty_text
        self.setAccessibleName("Problems")
        self.setWordWrap(True)
        self.setItemDelegate(_Lines(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        notifier().changed.connect(self._fill)

    def set_problems(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: list(Severity).index(problem.severity))
        self._fill()

    def _fill(self) -> None:
        self.clear()
        icons = {severity: icon(severity, colours().of(tone).name()) for severity, tone in SEVERITY_TONES.items()}
        for problem in self.problems[:_MOST_SHOWN]:
            lines = (for_the_window(f"{problem.message} {problem.fix}".strip()), str(problem.place))
            item = QListWidgetItem(icons[problem.severity], "\n".join(filter(None, lines)))
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, problem.severity.value)
            item.setData(_PLACE, lines[1])
            item.setToolTip(tip("\n".join(filter(None, (symbols_in(lines[0]), lines[1])))))
            self.addItem(item)
        if len(self.problems) > _MOST_SHOWN:
            self.addItem(f"And {len(self.problems) - _MOST_SHOWN:,} more. Ctrl+C copies them all.")

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.problems[self.row(item)])

    def copy(self) -> None:
        QApplication.clipboard().setText("\n".join(f"{problem.severity}: {problem}" for problem in self.problems))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.problems:
            paint_placeholder(self, self.empty_text)
