"""Causes of difference, each in full words beside its impact."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from semdesk.actions.overview import caution
from semdesk.gui.kit.clipboard import cells_as_text
from semdesk.gui.kit.frame_model import Index
from semdesk.gui.kit.problem_list import paint_placeholder
from semdesk.gui.kit.text import symbols_in, tip
from semdesk.gui.kit.theme import colours, figures_font
from semdesk_calc.reconcile.findings import Group
from semdesk_calc.reconcile.wording import group_when, headline, impacts_text, whom
from semdesk_formats.csv_output import as_text

_PADDING, _GAP = 7, 14
_WRAPPED = int(Qt.TextFlag.TextWordWrap)
_RIGHT = int(Qt.AlignmentFlag.AlignRight)


@dataclass(frozen=True)
class Entry:
    group: Group
    state: str
    tone: str
    note: str = ""

    @property
    def words(self) -> str:
        return headline(self.group)

    @property
    def detail(self) -> str:
        doubt = caution(self.group)
        whose = f"{whom(self.group.units)}, {group_when(self.group)}" + (f": {doubt}" if doubt else "")
        return f"{whose}\nNote: {self.note}" if self.note else whose

    @property
    def amounts(self) -> str:
        return impacts_text(self.group.impacts).replace(" and ", "\nand ")


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "CauseList") -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, max(area.bottom() for area, *_ in self._texts(index)) + _PADDING + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colours().of("selection"))
            painter.fillRect(option.rect.adjusted(0, 0, 3 - option.rect.width(), 0), colours().of("accent"))
        painter.setPen(colours().of("accent" if option.state & QStyle.StateFlag.State_HasFocus else "border"))
        painter.drawLine(option.rect.bottomLeft(), option.rect.bottomRight())
        painter.translate(option.rect.topLeft())
        for area, flags, text, font, colour in self._texts(index):
            painter.setFont(font)
            painter.setPen(colours().of(colour))
            painter.drawText(area, flags, text)
        painter.restore()

    def _texts(self, index: Index) -> list[tuple[QRect, int, str, QFont, str]]:
        """Room is always left for the scroll bar, so that its coming and going wraps nothing anew."""
        entry, plain, bold = self._view.entries[index.row()], self._view.font(), figures_font(self._view.font())
        bold.setWeight(QFont.Weight.DemiBold)
        right = self._view.width() - self._view.verticalScrollBar().sizeHint().width()
        side = max(QFontMetrics(bold).size(0, text).width() for text in (entry.amounts, entry.state, "-€000,000.00"))
        words = ((entry.words, plain, "text"), (entry.detail, plain, "muted"))
        figures = ((entry.amounts, bold, "text"), (entry.state, plain, entry.tone))
        texts = []
        for left, width, flags, lines in (
            (_PADDING + 3, max(right - side - _GAP - _PADDING, 1), _WRAPPED, words),
            (right - side, side, _RIGHT, figures),
        ):
            top = _PADDING
            for text, font, colour in lines:
                height = QFontMetrics(font).boundingRect(0, 0, width, 0, flags, text).height()
                texts.append((QRect(left, top, width, height), flags, text, font, colour))
                top += height + 1
        return texts


class CauseList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[Entry] = []
        self.empty_text = ""
        self.setAccessibleName("Causes")
        self.setWordWrap(True)
        self.setItemDelegate(_Painter(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)

    def set_entries(self, entries: Sequence[Entry], empty_text: str) -> None:
        with QSignalBlocker(self):
            self.clear()
        self.entries, self.empty_text = list(entries), empty_text
        for entry in entries:
            item = QListWidgetItem("\n".join([entry.words, entry.detail, entry.amounts, entry.state]))
            item.setToolTip(tip(symbols_in(entry.words)))
            self.addItem(item)
        self.viewport().update()

    def chosen(self) -> list[Group]:
        return [entry.group for place, entry in enumerate(self.entries) if self.item(place).isSelected()]

    def copy(self) -> None:
        lines = [["Cause", "Units and time", "State", "Currency", "Impact"]]
        for entry in self.entries:
            words = [str(as_text(text)) for text in (entry.words, entry.detail, entry.state)]
            for currency, impact in entry.group.impacts.items():
                lines.append([*words, currency, f"{impact:.15g}".replace("nan", "unknown")])
        QApplication.clipboard().setText(cells_as_text(lines))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.entries:
            paint_placeholder(self, self.empty_text)
