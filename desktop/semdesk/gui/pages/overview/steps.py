"""The guide from a new workspace to a checked week."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLabel

from semdesk.actions.readiness import Step
from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.text import label
from semdesk.gui.kit.theme import colours, notifier
from semdesk.gui.kit.widgets import Card, button, column, empty_out, row
from semdesk.gui.session import Session

_DATA_TABS = ("units", "tariffs", "coverage")


def mend(session: Session, remedy: str) -> None:
    """Take the user to where a set-up step is done."""
    if remedy in _DATA_TABS:
        session.navigate("data", tab=remedy)
    elif remedy:
        session.command("add_files")


def _tick(done: bool) -> QLabel:
    mark = QLabel()
    picture = icon("done", colours().good) if done else icon("to_do", colours().faint)
    mark.setPixmap(picture.pixmap(QSize(22, 22), mark.devicePixelRatio()))
    mark.setAccessibleName("Done" if done else "To do")
    return mark


class StepsCard(Card):
    def __init__(self, session: Session) -> None:
        super().__init__("Set up this workspace")
        self._session = session
        self._steps: Sequence[Step] = ()
        self.body.setSpacing(14)
        notifier().changed.connect(self._fill)

    def show_steps(self, steps: Sequence[Step]) -> None:
        self._steps = steps
        self._fill()

    def _fill(self) -> None:
        done = sum(step.done for step in self._steps)
        self.title.setText(f"Set up this workspace: {done} of {len(self._steps)} steps done")
        empty_out(self.body)
        self.body.addSpacing(2)
        for step in self._steps:
            line = row(
                _tick(step.done), column(label(step.title), label(step.detail, "muted", wrap=True), gap=1), gap=12
            )
            line.setStretch(1, 1)
            if not step.done:
                text = f"Edit {step.key}" if step.key in _DATA_TABS else f"Add {step.key}…"
                is_next = step is next(each for each in self._steps if not each.done)
                does = button(text, partial(mend, self._session, step.key), primary=is_next)
                does.setMinimumWidth(self.fontMetrics().horizontalAdvance("Add statements…") + 40)
                line.addWidget(does)
            self.body.addLayout(line)
        self.body.addSpacing(4)
