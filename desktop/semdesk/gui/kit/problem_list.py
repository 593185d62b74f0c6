"""The list of problems that the command line prints, each with its place and fix."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QAbstractScrollArea, QApplication, QListWidget, QListWidgetItem

from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.theme import colours, notifier
from semdesk_calc.problems import Problem, Severity

SEVERITY_TONES = {Severity.ERROR: "bad", Severity.WARNING: "warning", Severity.NOTE: "muted"}
_MOST_SHOWN = 300


def paint_placeholder(area: QAbstractScrollArea, text: str) -> None:
    """What an empty list or table says."""
    with QPainter(area.viewport()) as painter:
        painter.setPen(colours().of("muted"))
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(area.viewport().rect().adjusted(16, 0, -16, 0), flags, text)


class ProblemList(QListWidget):
    """Errors come first. Ctrl+C copies them all."""

    chosen = Signal(object)

    def __init__(self, empty_text: str = "No problems.") -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.empty_text = empty_text
        self.setAccessibleName("Problems")
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setIconSize(QSize(18, 18))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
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
            lines = (f"{problem.message} {problem.fix}".strip(), str(problem.place))
            item = QListWidgetItem(icons[problem.severity], "\n".join(filter(None, lines)))
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, problem.severity.value)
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
