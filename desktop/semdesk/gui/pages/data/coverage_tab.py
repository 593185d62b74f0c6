"""The coverage grid: a row for each billing week, a column for each run, and a square for each day."""

from datetime import date, timedelta

import pandas as pd
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QToolTip, QWidget

from semdesk.actions.readiness import AD_HOC, STREAM_TITLES, STREAMS, Cover, Coverage, DayCover
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.drop_zone import DropZone
from semdesk.gui.kit.frame_model import Index
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import counted, day_text, tip
from semdesk.gui.kit.theme import colours
from semdesk.gui.kit.widgets import GAP, Card, column, row
from semdesk.gui.session import Session
from semdesk_calc.market_time import billing_week

_KEY = {Cover.HELD: "Held", Cover.PARTLY: "Fewer units or markets", Cover.GAP: "Missing", None: "None yet"}
_MARGIN, _LARGEST_SQUARE = 8, 28
_AROUND_THE_ROWS = 88
"""Pixels that the card's title, headings and margins take."""


def _paint_day(painter: QPainter, square: QRectF, cover: Cover | None, text: str = "") -> None:
    """Filled, outlined, struck out or bare: the shapes differ as well as the colours."""
    fill, edge, ink = {
        Cover.HELD: (colours().button, "", "#ffffff"),
        Cover.PARTLY: (colours().warning_fill, colours().warning, colours().warning),
        Cover.GAP: (colours().bad_fill, colours().bad, colours().bad),
        None: (colours().window, "", colours().faint),
    }[cover]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(QColor(fill))
    painter.setPen(QPen(QColor(edge)) if edge else QPen(Qt.PenStyle.NoPen))
    painter.drawRoundedRect(square, 3, 3)
    painter.setPen(QColor(ink))
    painter.drawText(square, Qt.AlignmentFlag.AlignCenter, "×" if cover is Cover.GAP else text)


def describe(stream: str, day: date, held: DayCover | None) -> str:
    title = f"{STREAM_TITLES[stream]}, {day_text(day)}"
    if held is None or not held.files:
        return f"{title}: {'missing' if held else 'none yet'}."
    parts = [counted(held.files, "file"), *([counted(held.units, "unit")] if held.units else []), *held.markets]
    return f"{title}: {', '.join(parts)}.{' Other days of the week have more.' if held.cover is Cover.PARTLY else ''}"


class _Swatch(QWidget):
    def __init__(self, cover: Cover | None) -> None:
        super().__init__()
        self._cover = cover
        self.setFixedSize(15, 15)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _paint_day(painter, QRectF(0.5, 0.5, 14, 14), self._cover)


class _Days(QStyledItemDelegate):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._model = table.model
        self.coverage: Coverage = {}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if index.column() == 0:
            super().paint(painter, option, index)
            return
        painter.save()
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        for square, key in self._squares(option, index):
            held = self.coverage.get(key)
            _paint_day(painter, square, held.cover if held else None, str(key[1].day))
        painter.restore()

    def helpEvent(self, event: QHelpEvent, view: QAbstractItemView, option: QStyleOptionViewItem, index: Index) -> bool:
        for square, key in self._squares(option, index) if index.column() > 0 else ():
            if square.contains(event.pos()):
                QToolTip.showText(event.globalPos(), tip(describe(*key, self.coverage.get(key))), view)
                return True
        QToolTip.hideText()
        return False

    def _squares(self, option: QStyleOptionViewItem, index: Index) -> list[tuple[QRectF, tuple[str, date]]]:
        cell, stream = QRectF(option.rect), self._model.columns[index.column()].key
        week, step = self._model.value(index.row(), "week"), min((cell.width() - 2 * _MARGIN) / 7, _LARGEST_SQUARE)
        first = QRectF(cell.left() + _MARGIN, cell.center().y() - step / 2 + 1, step - 2, step - 2)
        return [(first.translated(day * step, 0), (stream, week + timedelta(days=day))) for day in range(7)]


class CoverageTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.table = Table([], empty_text="The files hold no half-hourly figures yet.")
        self._days = _Days(self.table)
        view = self.table.view
        view.setItemDelegate(self._days)
        view.setAlternatingRowColors(False)
        view.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        view.verticalHeader().setDefaultSectionSize(_LARGEST_SQUARE + 4)
        self._grid = Card("Days held, by billing week and run", self.table)
        for cover, text in _KEY.items():
            self._grid.tools.addLayout(row(_Swatch(cover), f"{text}  ", gap=5))
        self._drop = DropZone(session)
        whole = column(self._grid, self._drop, gap=GAP)
        whole.setStretch(0, 100)
        whole.setStretch(1, 1)
        self.setLayout(whole)

    def show_coverage(self, coverage: Coverage, *, has_files: bool) -> None:
        weeks = sorted({billing_week(day) for _, day in coverage}, reverse=True)
        streams = [stream for stream in STREAMS if stream != AD_HOC or any(each == AD_HOC for each, _ in coverage)]
        cells = {stream: [_in_words(coverage, stream, week) for week in weeks] for stream in streams}
        columns = [Column(stream, STREAM_TITLES[stream], stretch=True, sized_as="0" * 16) for stream in streams]
        self._days.coverage = coverage
        self.table.set_frame(pd.DataFrame({"week": weeks, **cells}), [Column("week", "Week from", Kind.DAY), *columns])
        self._grid.setVisible(has_files)
        self._share_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_room()

    def _share_room(self) -> None:
        """The invitation to drop files takes whatever room the weeks leave, if it fits there."""
        needed = _AROUND_THE_ROWS + max(self.table.model.rowCount(), 2) * (_LARGEST_SQUARE + 4)
        fits = self._grid.isHidden() or needed + GAP + self._drop.sizeHint().height() <= self.height()
        self._grid.setMaximumHeight(needed if fits else self.maximumHeight())
        self._drop.setVisible(fits)


def _in_words(coverage: Coverage, stream: str, week: date) -> str:
    """What a screen reader says, and a copy holds."""
    days = (coverage.get((stream, week + timedelta(days=day))) for day in range(7))
    return f"{sum(held is not None and held.files > 0 for held in days)} of 7 days"
