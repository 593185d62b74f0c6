"""A read-only table that stays smooth at a million rows: sort, filter, and copy for Excel."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd
from PySide6.QtCore import QItemSelectionModel, QModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from semdesk.gui.kit.clipboard import cells_as_text
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.frame_model import FrameModel, Index, arrange
from semdesk.gui.kit.problem_list import paint_placeholder
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import counted, label
from semdesk.gui.kit.theme import figures_font
from semdesk.gui.kit.widgets import column, row
from semdesk_calc.arrays import Ints
from semdesk_calc.problems import Progress, no_progress

_Result = TypeVar("_Result")
_ROWS_AT_ONCE = 5_000
"""More rows than this are sorted, filtered and copied off the GUI thread."""
_PADDING, _WIDEST, _NARROWEST_TEXT = 20, 380, 110


class _Names(QStyledItemDelegate):
    """A name that does not fit loses the end of its words, and keeps its symbol."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        words, bracket, symbol = option.text.rpartition(" (")
        room = option.rect.width() - _PADDING - option.fontMetrics.horizontalAdvance(bracket + symbol)
        if bracket and option.fontMetrics.horizontalAdvance(words) > room + 2:
            option.text = option.fontMetrics.elidedText(words, Qt.TextElideMode.ElideRight, room) + bracket + symbol


class _View(QTableView):
    def __init__(self, table: "Table") -> None:
        super().__init__()
        self._table = table
        self.setModel(table.model)
        self.setFont(figures_font(self.font()))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        # Sharing the view's selection, the header would look at every selected row each time it paints.
        header.setSelectionModel(QItemSelectionModel(table.model, header))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setTextElideMode(Qt.TextElideMode.ElideRight)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        self._natural: list[int] = []
        self._names, self._plain = _Names(self), self.itemDelegate()

    def measure(self) -> None:
        """Find each column's width from its heading and a sample of its rows."""
        model, metrics = self._table.model, self.fontMetrics()
        sample = np.unique(np.linspace(0, len(model.order) - 1, min(len(model.order), 40)).astype(int)).tolist()
        self._natural = []
        for position, each in enumerate(model.columns):
            self.setItemDelegateForColumn(position, self._names if each.kind is Kind.NAME else self._plain)
            texts = [each.heading, each.sized_as, *self._extremes(each), *(model.text(at, position) for at in sample)]
            self._natural.append(min(max(map(metrics.horizontalAdvance, texts)) + _PADDING, _WIDEST))
        self._fit()

    def _extremes(self, each: Column) -> list[str]:
        """The longest numbers, which must never be cut short, even if a filter hides them for now."""
        frame = self._table.model.frame
        if not each.numeric or not len(frame):
            return []
        values = each.sort_keys(frame[each.key])
        return [each.shown(end.reduce(values), "EUR" if each.currency else "") for end in (np.fmin, np.fmax)]

    def _fit(self) -> None:
        columns, widths = self._table.model.columns, list(self._natural)
        if len(widths) != len(columns) or not widths:
            return
        spare = self.viewport().width() - sum(widths)
        stretched = [at for at, each in enumerate(columns) if each.stretch]
        for at in (sharing := stretched or (list(range(len(columns))) if spare > 0 else [])):
            widths[at] = max(widths[at] + spare // len(sharing), min(widths[at], _NARROWEST_TEXT))
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def copy(self) -> None:
        self._table.copy()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy with headings", self.copy)
        menu.addAction("Select all", self.selectAll)
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self._table.model.order):
            filtered = len(self._table.model.frame) > 0
            paint_placeholder(self, "No row matches the filter." if filtered else self._table.empty_text)


class Table(QWidget):
    """Signals and methods speak of a row by its position in the frame, however the user has sorted it."""

    row_chosen = Signal(int)
    row_opened = Signal(int)
    """A double click, or Enter."""

    def __init__(self, columns: Sequence[Column], *, filterable: bool = False, empty_text: str = "") -> None:
        super().__init__()
        self.empty_text = empty_text or "Nothing to show."
        self.model = FrameModel(columns, self)
        self.view = _View(self)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.filter.setMaximumWidth(260)
        self.count = label(role="muted")
        self.tools = row(self.filter, self.count, None)
        self.setLayout(column(self.tools, self.view))
        if not filterable:
            self.filter.hide()
            self.count.hide()
        self._wanted: int | None = None
        self._frame, self._columns = self.model.frame, list(columns)
        self.view.measure()
        self.filter.textChanged.connect(self._rearrange)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._rearrange)
        self.view.selectionModel().currentRowChanged.connect(self._on_current)
        self.view.activated.connect(self._on_activated)

    def set_frame(self, frame: pd.DataFrame, columns: Sequence[Column] | None = None) -> None:
        """The user's sort and filter stay, unless the columns change."""
        if columns is not None and [each.key for each in columns] != [each.key for each in self._columns]:
            with QSignalBlocker(self.view.horizontalHeader()):
                self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._frame, self._columns, self._wanted = frame, list(columns or self._columns), None
        for task in runner().of(self):
            task.drop()
        plain = not self.filter.text() and self._sort() is None
        self._show(np.arange(len(frame) if plain else 0))
        if not plain:
            self._arrange()
        self.view.measure()

    def chosen(self) -> int | None:
        index = self.view.currentIndex()
        return int(self.model.order[index.row()]) if index.isValid() else None

    def chosen_all(self) -> list[int]:
        return [int(position) for position in self._selected()]

    def choose(self, position: int) -> None:
        self._wanted = position
        for at in np.flatnonzero(self.model.order == position):
            self.view.setCurrentIndex(self.model.index(int(at), 0))

    def copy(self) -> None:
        """The selected rows, or all of them, under their headings."""
        positions = self._selected() if self.view.selectionModel().hasSelection() else self.model.order
        frame, columns = self._frame, self._columns
        self._do("Copying", len(positions), lambda p: _copied(frame.iloc[positions], columns, p), self._put)

    def _put(self, text: str) -> None:
        QApplication.clipboard().setText(text)

    def _selected(self) -> Ints:
        picked = np.zeros(len(self.model.order), bool)
        selection = self.view.selectionModel().selection()
        for at in range(selection.count()):
            picked[selection.at(at).top() : selection.at(at).bottom() + 1] = True
        return self.model.order[picked]

    def _sort(self) -> tuple[int, bool] | None:
        header = self.view.horizontalHeader()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return (at, descending) if 0 <= (at := header.sortIndicatorSection()) < len(self._columns) else None

    def _rearrange(self) -> None:
        self._wanted = self.chosen()
        self._arrange()

    def _arrange(self) -> None:
        frame, columns, search, sort = self._frame, self._columns, self.filter.text(), self._sort()
        if len(frame):
            self._do("Sorting", len(frame), lambda _: arrange(frame, columns, search, sort), self._show)

    def _do(self, name: str, rows: int, work: Callable[[Progress], _Result], done: Callable[[_Result], None]) -> None:
        if rows > _ROWS_AT_ONCE:
            runner().start(Task(name, work, done, owner=self))
        else:
            done(work(no_progress))

    def _show(self, order: Ints) -> None:
        self.model.show(self._frame, self._columns, order)
        whole = counted(len(self._frame), "row")
        self.count.setText(whole if len(order) == len(self._frame) else f"{len(order):,} of {whole}")
        if self._wanted is not None:
            self.view.setAutoScroll(False)
            self.choose(self._wanted)
            self.view.setAutoScroll(True)

    def _on_current(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(int(self.model.order[index.row()]))

    def _on_activated(self, index: QModelIndex) -> None:
        self.row_opened.emit(int(self.model.order[index.row()]))


def _copied(frame: pd.DataFrame, columns: Sequence[Column], progress: Progress) -> str:
    # Copied amounts carry no sign of their currency, so it comes along as a column.
    currencies = {each.currency for each in columns if each.currency} - {each.key for each in columns}
    columns = [*columns, *(Column(key, "Currency") for key in sorted(currencies))]
    parts = [cells_as_text([[each.heading for each in columns]])]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        progress(start, len(frame), "")
        part = frame.iloc[start : start + _ROWS_AT_ONCE]
        parts.append(cells_as_text(zip(*(map(each.copied, part[each.key]) for each in columns), strict=True)))
    return "".join(parts)
