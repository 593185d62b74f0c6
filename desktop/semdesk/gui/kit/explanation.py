"""A figure's formula with its real numbers, above a tree of its inputs down to files and lines."""

import threading
from collections.abc import Iterator, Sequence

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLabel, QStackedWidget, QTreeWidget, QTreeWidgetItem, QWidget

from semdesk.actions.explain import Rest
from semdesk.actions.explanation_rows import Explained, Row
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.clipboard import cells_as_text
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.frame_model import RIGHT
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import GRADES, ElidedLabel, glossary, label, symbols_in, tip
from semdesk.gui.kit.theme import colours, figures_font, notifier
from semdesk.gui.kit.widgets import EmptyState, GradeBadge, button, column, row, scrolling, split
from semdesk_calc.problems import Problem, Progress
from semdesk_calc.vocabulary import title_of
from semdesk_formats.csv_output import as_text

_HEADINGS = ("Figure", "Value", "Paragraph or file")
_FIGURE, _VALUE, _ORIGIN = range(3)
_ROOM_FOR_A_FIGURE = 340
_RULE_COLUMNS = {
    "order": Column("order", "Order", Kind.COUNT, missing=""),
    "band": Column("band", "Band", Kind.COUNT, missing=""),
    "quantity": Column("quantity", "Quantity", Kind.NUMBER, "MWh"),
    "price": Column("price", "Price", Kind.NUMBER, "€/MWh", places=2),
    "exposed": Column("exposed", "Exposed", Kind.NUMBER, "MWh"),
    "TI": Column("TI", "Intraday tracker (TI)", Kind.NUMBER, "MWh"),
    "TB": Column("TB", "Balancing tracker (TB)", Kind.NUMBER, "MWh"),
    **{key: Column(key, key.capitalize(), Kind.MONEY, "€") for key in ("charge", "limit", "charged so far")},
    "condition": Column("condition", "Condition", stretch=True),
}


class _Item(QTreeWidgetItem):
    def __init__(self, shown: Row) -> None:
        origin = ", ".join(filter(None, [shown.short_origin, shown.grade]))
        symbol = f"{shown.part.name} ({shown.key})" if shown.key else shown.part.name
        super().__init__([f"{symbol}: {title_of(shown.part.name)}", shown.value, origin])
        self.row = shown
        self.setTextAlignment(_VALUE, RIGHT)
        self.setToolTip(_FIGURE, glossary(shown.part.name) if not shown.key else tip(self.text(_FIGURE)))
        self.setToolTip(_VALUE, tip(shown.value))
        self.setToolTip(_ORIGIN, tip(f"{origin}\n{GRADES[shown.grade][1]}" if shown.grade else shown.origin))
        if shown.opens:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        self.colour()

    def colour(self) -> None:
        self.setForeground(_VALUE, colours().of("warning" if self.row.missing else "text"))
        self.setForeground(_ORIGIN, colours().of(GRADES[self.row.grade][0] if self.row.grade else "muted"))


class _Tree(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Inputs of the figure")
        self.setHeaderLabels(list(_HEADINGS))
        self.headerItem().setTextAlignment(_VALUE, RIGHT)
        self.setFont(figures_font(self.font()))
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.header().setStretchLastSection(False)
        self.header().setSectionsMovable(False)
        self.header().setSectionResizeMode(_FIGURE, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(_VALUE, QHeaderView.ResizeMode.ResizeToContents)
        notifier().changed.connect(self._colour)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        least = self.fontMetrics().horizontalAdvance("F.11.4, unconfirmed") + 20
        self.setColumnWidth(_ORIGIN, max(least, (self.viewport().width() - _ROOM_FOR_A_FIGURE) // 2))

    def _beneath(self, parent: QTreeWidgetItem, depth: int = 0) -> Iterator[tuple[_Item, int]]:
        for place in range(parent.childCount()):
            if isinstance(item := parent.child(place), _Item):
                yield item, depth
                yield from self._beneath(item, depth + 1)

    def _colour(self) -> None:
        for item, _ in self._beneath(self.invisibleRootItem()):
            item.colour()

    def copy(self) -> None:
        """Every row that has been opened, with its working."""
        lines = [["Level", "Figure", "Value", "From", "Grade", "Formula", "With numbers"]]
        for item, depth in self._beneath(self.invisibleRootItem()):
            cells = (item.text(_FIGURE), item.row.value, item.row.origin, item.row.grade, *item.row.formula)
            lines.append([str(depth + 1), *(str(as_text(cell)) for cell in cells)])
        QApplication.clipboard().setText(cells_as_text(lines))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


class _Working(QWidget):
    """How the chosen row was reached."""

    def __init__(self) -> None:
        super().__init__()
        self.equation, self.where = _selectable(label(role="heading", wrap=True)), ElidedLabel(role="muted")
        self.paragraph, self.grade = label(role="muted"), GradeBadge()
        self.formula = _selectable(label(role="mono", wrap=True))
        self.formula.setObjectName("formula")
        self.notes, self.table = _selectable(label(role="muted", wrap=True)), Table([])
        self.least_sure, self.rests_on = ElidedLabel(role="muted"), button("", self._show_assumed, link=True)
        self._assumed: Sequence[Problem] = ()
        beneath = row(self.least_sure, self.rests_on)
        beneath.setStretch(0, 1)
        source = row(self.where, self.paragraph, self.grade)
        source.setStretch(0, 1)
        self.setLayout(
            column(column(self.equation, source, gap=1), self.formula, self.table, self.notes, beneath, None, gap=5)
        )

    def show_row(self, shown: Row, beside: str = "", whole: Explained | None = None) -> None:
        """`whole` is given for the figure that is being explained, and not for its inputs."""
        self._assumed, weakest = (whole.notes, whole.least_sure) if whole else ((), "")
        self.least_sure.setText(
            f"The least sure rule beneath it is {weakest}." if weakest not in ("", shown.grade) else ""
        )
        self.rests_on.setText(f"Assumptions and gaps ({len(self._assumed)})…")
        self.rests_on.setVisible(bool(self._assumed))
        self.equation.setText(f"{shown.title}{':' if isinstance(shown.part, Rest) else ' ='} {shown.value}")
        self.equation.setToolTip(glossary(shown.part.name))
        self.where.setText(". ".join(filter(None, [shown.where, beside])))
        self.paragraph.setText(f"Code {shown.origin}" if shown.grade else "")
        self.grade.set_grade(shown.grade)
        for part, text in (
            (self.formula, "\n".join(f"= {line}" for line in shown.formula)),
            (self.notes, "\n".join(shown.notes)),
        ):
            part.setText(text)
            part.setToolTip(tip(symbols_in(text)))
            part.setVisible(bool(text))
        self.table.setVisible(shown.table is not None)
        if shown.table is not None:
            self._show_table(shown.table)

    def _show_assumed(self) -> None:
        dialogs.show_problems(self, "What this figure assumes and lacks", self._assumed)

    def _show_table(self, table: pd.DataFrame) -> None:
        view = self.table.view
        self.table.set_frame(table, [_RULE_COLUMNS.get(key, Column(key, key.capitalize())) for key in table.columns])
        around = view.horizontalHeader().sizeHint().height() + view.horizontalScrollBar().sizeHint().height()
        view.setFixedHeight(around + len(table) * view.verticalHeader().defaultSectionSize())


class ExplanationView(QStackedWidget):
    """A row's inputs are worked out when it is first opened."""

    def __init__(self) -> None:
        super().__init__()
        self.working, self.tree, self._nothing = _Working(), _Tree(), EmptyState()
        self._scroll = scrolling(self.working)
        self.addWidget(self._nothing)
        self._panes = split(self._scroll, self.tree, vertical=True)
        self.addWidget(self._panes)
        self._turn, self._beside = threading.Lock(), ""
        self._figure: Explained | None = None
        self.tree.currentItemChanged.connect(self._show_working)
        self.tree.itemExpanded.connect(self._open)

    def say(self, title: str, text: str = "") -> None:
        self.stop()
        self.tree.clear()
        self._nothing.say(title, text)
        self.setCurrentIndex(0)

    def show_explained(self, figure: Explained, turn: threading.Lock, beside: str = "") -> None:
        """`turn` guards the calculation behind it. `beside` is said of the first row, such as what was stated."""
        self.say("")
        self._turn, self._beside, self._figure = turn, beside, figure
        for shown, inputs in figure.rows:
            item = _Item(shown)
            self.tree.addTopLevelItem(item)
            self._fill(item, inputs)
            item.setExpanded(len(figure.rows) == 1)
        self.tree.setCurrentIndex(self.tree.model().index(0, 0))
        self.setCurrentIndex(1)
        self._fit()

    def stop(self) -> None:
        for task in runner().of(self):
            task.drop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Not for each row that is chosen, or the tree would move under the pointer."""
        wanted = max(self.working.heightForWidth(self.width()), self.height() // 3)
        above = min(wanted, self.height() * 3 // 5)
        self._panes.setSizes([above, self.height() - above - self._panes.handleWidth()])

    def _show_working(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, _Item):
            first = item is self.tree.topLevelItem(0)
            self.working.show_row(item.row, self._beside * first, self._figure if first else None)
            self._scroll.verticalScrollBar().setValue(0)

    def _open(self, item: QTreeWidgetItem) -> None:
        if not isinstance(item, _Item) or item.childCount() or not item.row.opens:
            return
        shown, turn = item.row, self._turn

        def inputs(progress: Progress) -> list[Row]:
            with turn:
                return shown.inputs(progress)

        def close() -> None:
            item.setExpanded(False)

        key = str(id(shown))
        runner().start(
            Task("Explaining", inputs, lambda rows: self._fill(item, rows), stopped=close, owner=self, key=key)
        )

    def _fill(self, item: _Item, inputs: Sequence[Row]) -> None:
        item.addChildren([_Item(each) for each in inputs])
        item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.DontShowIndicatorWhenChildless)


def _selectable(text: QLabel) -> QLabel:
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return text
