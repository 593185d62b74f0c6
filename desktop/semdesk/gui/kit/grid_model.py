"""The cells of an editable grid. They are text, as typed, and every change is a named command that can be undone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QIcon, QUndoCommand, QUndoStack

from semdesk.gui.kit.frame_model import (
    ALIGNMENT,
    BACKGROUND,
    DECORATION,
    DISPLAY,
    EDIT,
    FOREGROUND,
    LEFT,
    RIGHT,
    ROOT,
    TOOLTIP,
    Index,
)
from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.problem_list import SEVERITY_TONES
from semdesk.gui.kit.text import glossary, tip
from semdesk.gui.kit.theme import colours
from semdesk_calc.problems import Problem, Severity

Cells = tuple[tuple[str, ...], ...]
_FILLS = {Severity.ERROR: "bad_fill", Severity.WARNING: "warning_fill", Severity.NOTE: "stripe"}


@dataclass(frozen=True)
class GridColumn:
    """`choices` are offered while typing. `help` is the heading's tooltip: a sentence, or a Code symbol."""

    key: str
    title: str
    unit: str = ""
    numeric: bool = False
    choices: Sequence[str] = ()
    read_only: bool = False
    help: str = ""
    width: int = 0
    """In characters. Columns with none share the rest."""
    derive: Callable[[Mapping[str, str]], str] | None = None
    """Makes the column read-only, showing what this gives for the row."""
    shown: Callable[[str], str] | None = None
    """How a cell reads while it is not being edited. Copying gives the text as typed."""
    stacked: bool = False
    """The unit goes beneath the title, so that the column is narrower."""

    @property
    def editable(self) -> bool:
        return not self.read_only and self.derive is None

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def heading_lines(self) -> list[str]:
        return [self.title, f"({self.unit})"] if self.stacked and self.unit else [self.heading]


class _Change(QUndoCommand):
    def __init__(self, model: "GridModel", cells: Cells, name: str) -> None:
        super().__init__(name)
        self._model, self._before, self._after = model, model.cells, cells

    def redo(self) -> None:
        self._model.show(self._after)

    def undo(self) -> None:
        self._model.show(self._before)


class GridModel(QAbstractTableModel):
    """A growable grid shows one blank row after its last, to type into."""

    edited = Signal()

    def __init__(self, columns: Sequence[GridColumn], growable: bool, stack: QUndoStack, parent: QObject) -> None:
        super().__init__(parent)
        self.columns, self.growable, self.stack = list(columns), growable, stack
        self.cells: Cells = ()
        self.problems: dict[tuple[int, str], Problem] = {}
        self._icons: dict[tuple[str, str], QIcon] = {}

    @property
    def blank(self) -> tuple[str, ...]:
        return ("",) * len(self.columns)

    def change(self, cells: Cells, name: str) -> None:
        while self.growable and cells and not any(cells[-1]):
            cells = cells[:-1]
        if cells != self.cells:
            self.stack.push(_Change(self, cells, name))

    def with_texts(self, texts: Mapping[tuple[int, int], str]) -> Cells:
        """The cells with these, by row and column, put in. Any outside the grid or read-only are left out."""
        rows = list(self.cells)
        for (row, at), text in texts.items():
            if at < len(self.columns) and self.columns[at].editable and (self.growable or row < len(rows)):
                rows += [self.blank] * (row + 1 - len(rows))
                rows[row] = (*rows[row][:at], text, *rows[row][at + 1 :])
        return tuple(rows)

    def show(self, cells: Cells) -> None:
        before, after = self.rowCount(), len(cells) + self.growable
        if after > before:
            self.beginInsertRows(ROOT, before, after - 1)
            self.cells += (self.blank,) * (after - before)
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(ROOT, len(cells), len(self.cells) - 1)
            self.cells = self.cells[: len(cells)]
            self.endRemoveRows()
        self.cells = cells
        if after:
            self.dataChanged.emit(self.index(0, 0), self.index(after - 1, len(self.columns) - 1))
        self.edited.emit()

    def text(self, row: int, at: int) -> str:
        if row >= len(self.cells):
            return ""
        if (derive := self.columns[at].derive) is not None:
            return derive({column.key: text for column, text in zip(self.columns, self.cells[row], strict=True)})
        return self.cells[row][at]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.cells) + self.growable

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.columns[index.column()].editable
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if editable else super().flags(index)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        column = self.columns[index.column()]
        if role in (DISPLAY, EDIT):
            text = self.text(index.row(), index.column())
            return column.shown(text) if role == DISPLAY and column.shown else text
        if role == ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        if role == FOREGROUND:
            return None if column.editable else colours().of("muted")
        if (problem := self.problems.get((index.row(), column.key))) is not None:
            return self._mark(problem, role)
        return glossary(self.text(index.row(), index.column())) if role == TOOLTIP else None

    def _mark(self, problem: Problem, role: int) -> Any:
        if role == BACKGROUND:
            return colours().of(_FILLS[problem.severity])
        if role == DECORATION:
            key = (problem.severity.value, colours().of(SEVERITY_TONES[problem.severity]).name())
            if key not in self._icons:
                self._icons[key] = icon(*key)
            return self._icons[key]
        return tip(f"{problem.message} {problem.fix}".strip()) if role == TOOLTIP else None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role != EDIT or not self.flags(index) & Qt.ItemFlag.ItemIsEditable:
            return False
        name = f"edit {self.columns[index.column()].title} in row {index.row() + 1}"
        self.change(self.with_texts({(index.row(), index.column()): str(value).strip()}), name)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(section + 1) if section < len(self.cells) else "+") if role == DISPLAY else None
        if not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == ALIGNMENT:
            return RIGHT if column.numeric else LEFT
        if role == TOOLTIP:
            return glossary(column.help or column.heading)
        return "\n".join(column.heading_lines) if role == DISPLAY else None
