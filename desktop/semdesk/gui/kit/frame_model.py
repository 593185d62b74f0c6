"""A DataFrame as a read-only Qt model. Only the cells on screen are ever formatted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from semdesk.gui.kit.columns import Column
from semdesk.gui.kit.theme import colours
from semdesk_calc.arrays import Ints

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Plain numbers: Qt asks for seven roles a cell, and looking an enum up costs more than the answer.
DISPLAY, EDIT, TOOLTIP, ALIGNMENT, FOREGROUND, BACKGROUND, DECORATION = (
    int(getattr(Qt.ItemDataRole, f"{name}Role"))
    for name in ("Display", "Edit", "ToolTip", "TextAlignment", "Foreground", "Background", "Decoration")
)
_ANSWERED = (DISPLAY, TOOLTIP, ALIGNMENT, FOREGROUND)


def arrange(frame: pd.DataFrame, columns: Sequence[Column], search: str, sort: tuple[int, bool] | None) -> Ints:
    """The positions of the rows that hold every word of `search`, in order. Missing values sort last either way."""
    kept = np.ones(len(frame), bool)
    if words := search.casefold().split():
        texts = []
        for column in columns:
            if not column.numeric:
                positions, distinct = pd.factorize(frame[column.key])
                texts.append((positions, [*(column.shown(value).casefold() for value in distinct), ""]))
        for word in words:
            found = np.zeros(len(frame), bool)
            for positions, shown in texts:
                found |= np.array([word in text for text in shown])[positions]
            kept &= found
    order = np.flatnonzero(kept)
    if sort is None:
        return order
    column, descending = columns[sort[0]], sort[1]
    keys = column.sort_keys(frame[column.key])[order]
    return order[np.argsort(-keys if descending else keys, kind="stable")]


class FrameModel(QAbstractTableModel):
    """`order` holds the frame's position for each row on show."""

    def __init__(self, columns: Sequence[Column], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.columns = list(columns)
        self.frame = pd.DataFrame(columns=[column.key for column in columns])
        self.order: Ints = np.zeros(0, np.int64)
        self._values: dict[str, Any] = {}

    def show(self, frame: pd.DataFrame, columns: Sequence[Column], order: Ints) -> None:
        keys = {key for column in columns for key in (column.key, column.currency) if key} if len(frame) else set()
        values = {key: frame[key].array for key in keys}
        self.beginResetModel()
        self.frame, self.columns, self.order, self._values = frame, list(columns), order, values
        self.endResetModel()

    def value(self, row: int, key: str) -> Any:
        return self._values[key][self.order[row]]

    def text(self, row: int, position: int) -> str:
        column = self.columns[position]
        currency = str(self.value(row, column.currency)) if column.currency else ""
        return column.shown(self.value(row, column.key), currency)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ANSWERED or not index.isValid():
            return None
        if role == DISPLAY:
            return self.text(index.row(), index.column())
        column = self.columns[index.column()]
        if role == ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        value = self.value(index.row(), column.key)
        if role == TOOLTIP:
            return column.cell_tip(value)
        tone = column.tone(value)
        return colours().of(tone) if tone else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in _ANSWERED or orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        return column.heading if role == DISPLAY else column.heading_tip if role == TOOLTIP else None
