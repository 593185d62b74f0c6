"""An editable grid that behaves like a sheet: type, paste from Excel, undo, and see bad cells marked."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QEvent, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QResizeEvent, QUndoStack
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.clipboard import cells_as_text, pasted_cells
from semdesk.gui.kit.frame_model import EDIT, LEFT, RIGHT, Index
from semdesk.gui.kit.grid_model import Cells, GridColumn, GridModel
from semdesk.gui.kit.text import counted, restyle
from semdesk.gui.kit.theme import figures_font
from semdesk_calc.problems import Problem, Severity
from semdesk_formats.csv_output import as_text

__all__ = ["EditGrid", "GridColumn"]
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Editors(QStyledItemDelegate):
    """Knows the cell being typed in, so that checks can see each key stroke."""

    typed = Signal()
    entered = Signal()

    def __init__(self, columns: Sequence[GridColumn], parent: QWidget) -> None:
        super().__init__(parent)
        self._columns = columns
        self.open: tuple[QLineEdit, QPersistentModelIndex] | None = None

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, column = QLineEdit(parent), self._columns[index.column()]
        editor.setAlignment(RIGHT if column.numeric else LEFT)
        if column.choices:
            completer = QCompleter(list(column.choices), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
        editor.textEdited.connect(self.typed)
        self.open = (editor, QPersistentModelIndex(index))
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENTER:
            self.entered.emit()
            return True
        return super().eventFilter(editor, event)

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        area = option.rect
        if self._columns[index.column()].shown:
            # The text to edit may be longer than the text on show.
            area.setWidth(max(area.width(), editor.fontMetrics().horizontalAdvance(f"{index.data(EDIT)}000")))
        editor.setGeometry(area)

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if self.open and self.open[0] is editor:
            abandoned = self.open[0].text().strip() != index.data(EDIT)
            self.open = None
            if abandoned:
                self.typed.emit()
        super().destroyEditor(editor, index)


class EditGrid(QTableView):
    """Rows go in and out as dictionaries from column key to text."""

    edited = Signal()
    """Any change to what `rows` gives, down to a key stroke."""

    def __init__(
        self, columns: Sequence[GridColumn], *, growable: bool = True, undo_stack: QUndoStack | None = None
    ) -> None:
        super().__init__()
        self.columns = list(columns)
        self.undo_stack = QUndoStack(self) if undo_stack is None else undo_stack
        self.cells = GridModel(columns, growable, self.undo_stack, self)
        self._editors = _Editors(self.columns, self)
        self.setModel(self.cells)
        self.setItemDelegate(self._editors)
        self.setFont(figures_font(self.font()))
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        self.cells.edited.connect(self.edited)
        self._editors.typed.connect(self.edited)
        self._editors.entered.connect(self._move_down)

    def load(self, rows: Iterable[Mapping[str, str]]) -> None:
        """Start afresh from saved rows, with nothing to undo."""
        self.reset()
        self.undo_stack.clear()
        self.cells.show(self._as_cells(rows))

    def replace(self, rows: Iterable[Mapping[str, str]], name: str) -> None:
        """Change every row in one step, which the Edit menu offers to undo by `name`."""
        self.finish_typing()
        self.cells.change(self._as_cells(rows), name)

    def rows(self) -> list[dict[str, str]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, cells, strict=True)) for cells in self._with_typing()]

    def as_sheet(self) -> list[list[str]]:
        """Every row under the headings, safe to open in a spreadsheet."""
        return [[column.heading for column in self.columns], *(list(map(_safe, row)) for row in self._with_typing())]

    @property
    def dirty(self) -> bool:
        return not self.undo_stack.isClean() or self._with_typing() != self.cells.cells

    def mark_saved(self) -> None:
        self.undo_stack.setClean()

    def finish_typing(self) -> None:
        if self._editors.open:
            editor = self._editors.open[0]
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def set_problems(self, problems: Mapping[tuple[int, str], Problem]) -> None:
        """Mark cells, by row number from 0 and column key."""
        self.cells.problems = dict(problems)
        # `dataChanged` would make an open editor forget what has been typed.
        self.viewport().update()
        if self._editors.open:
            editor, index = self._editors.open
            problem = problems.get((index.row(), self.columns[index.column()].key))
            restyle(editor, "invalid", problem is not None and problem.severity is Severity.ERROR)

    def go_to(self, row: int, key: str) -> None:
        self.setCurrentIndex(self.cells.index(row, [column.key for column in self.columns].index(key)))
        self.setFocus()

    def copy(self) -> None:
        rows, positions = self._selection()
        texts = ([_safe(self.cells.text(row, at)) for at in positions] for row in rows)
        QApplication.clipboard().setText(cells_as_text(texts))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """A block goes in at the selection's corner, without its headings. One cell fills the selection."""
        block, (rows, positions) = pasted_cells(), self._selection()
        top, left = rows.start, positions.start
        if len(block) > 1 and self._are_headings(block[0], left):
            block = block[1:]
        if len(block) == 1 and len(block[0]) == 1:
            block = [block[0] * max(len(positions), 1)] * max(len(rows), 1)
        texts = {(top + r, left + c): text for r, cells in enumerate(block) for c, text in enumerate(cells)}
        last_row = float("inf") if self.cells.growable else len(self.cells.cells)
        if any(text and (at >= len(self.columns) or row >= last_row) for (row, at), text in texts.items()):
            self._refuse_paste(len(block), max(map(len, block)))
        else:
            self.cells.change(self.cells.with_texts(texts), f"paste {counted(len(block), 'row')}")

    def clear_cells(self) -> None:
        rows, positions = self._selection()
        self.cells.change(self.cells.with_texts({(row, at): "" for row in rows for at in positions}), "clear cells")

    def insert_row(self) -> None:
        at, cells = self._selection()[0].start, self.cells.cells
        self.cells.change((*cells[:at], self.cells.blank, *cells[at:]), "insert a row")

    def delete_rows(self) -> None:
        self.finish_typing()
        rows, cells = self._selection()[0], self.cells.cells
        self.cells.change(cells[: rows.start] + cells[rows.stop :], f"delete {counted(len(rows), 'row')}")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        commands = {
            **{keys.Copy: self.copy, keys.Cut: self.cut, keys.Paste: self.paste, keys.Delete: self.clear_cells},
            **{keys.Undo: self.undo_stack.undo, keys.Redo: self.undo_stack.redo},
        }
        if command := next((command for key, command in commands.items() if event.matches(key)), None):
            command()
        elif event.key() in _ENTER:
            self._move_down()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        commands = {"Cut": self.cut, "Copy": self.copy, "Paste": self.paste}
        if self.cells.growable:
            commands |= {"Insert a row": self.insert_row, "Delete rows": self.delete_rows}
        for text, command in commands.items():
            menu.addAction(text, command)
        menu.popup(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def fit_columns(self) -> None:
        """Call this after hiding or showing a column."""
        width_of = self.fontMetrics().horizontalAdvance
        widths = {
            at: max(*map(width_of, column.heading_lines), width_of("0") * (column.width or 6)) + 20
            for at, column in enumerate(self.columns)
            if not self.isColumnHidden(at)
        }
        sharing = [at for at in widths if not self.columns[at].width] or list(widths)
        extra = max(self.viewport().width() - sum(widths.values()), 0) // max(len(sharing), 1)
        for at, width in widths.items():
            self.setColumnWidth(at, width + extra * (at in sharing))

    def _move_down(self) -> None:
        self.finish_typing()
        self.setCurrentIndex(self.moveCursor(QTableView.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))

    def _as_cells(self, rows: Iterable[Mapping[str, str]]) -> Cells:
        return tuple(tuple(row.get(column.key, "") for column in self.columns) for row in rows)

    def _with_typing(self) -> Cells:
        if not self._editors.open or not self._editors.open[0].isModified():
            return self.cells.cells
        editor, index = self._editors.open
        return self.cells.with_texts({(index.row(), index.column()): editor.text().strip()})

    def _selection(self) -> tuple[range, range]:
        selection = self.selectionModel().selection()
        spans = [selection.at(at) for at in range(selection.count())]
        if not spans:
            row, at = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
            return range(row, row + self.currentIndex().isValid()), range(at, at + self.currentIndex().isValid())
        rows = range(min(span.top() for span in spans), max(span.bottom() for span in spans) + 1)
        return rows, range(min(span.left() for span in spans), max(span.right() for span in spans) + 1)

    def _are_headings(self, cells: Sequence[str], left: int) -> bool:
        names = ({name.casefold() for name in (each.key, each.title, each.heading)} for each in self.columns[left:])
        return all(cell.casefold() in known for cell, known in zip(cells, names, strict=False))

    def _refuse_paste(self, rows: int, columns: int) -> None:
        message = f"The copied cells, {counted(rows, 'row')} by {counted(columns, 'column')}, do not fit here."
        fix = "Choose the first cell that they belong in, or copy fewer."
        dialogs.show_problems(self, "Nothing was pasted", [Problem(Severity.ERROR, message, fix=fix)])


def _safe(text: str) -> str:
    is_number = not text.lstrip("+-").strip("0123456789.,")
    return text if is_number else str(as_text(text))
