"""The guide from a new workspace to a checked week."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLabel, QPushButton

from semdesk.actions.readiness import Step
from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.text import label
from semdesk.gui.kit.theme import colours, notifier
from semdesk.gui.kit.widgets import Card, button, column, empty_out, row
from semdesk.gui.session import Session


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
            mark = QLabel()
            picture = icon("done", colours().good) if step.done else icon("to_do", colours().faint)
            mark.setPixmap(picture.pixmap(QSize(22, 22), self.devicePixelRatio()))
            mark.setAccessibleName("Done" if step.done else "To do")
            line = row(mark, column(label(step.title), label(step.detail, "muted", wrap=True), gap=1), gap=12)
            line.setStretch(1, 1)
            if not step.done:
                line.addWidget(self._button(step))
            self.body.addLayout(line)
        self.body.addStretch(1)

    def _button(self, step: Step) -> QPushButton:
        if step.key in ("units", "tariffs"):
            return button(f"Edit {step.key}", partial(self._session.navigate, "data", tab=step.key))
        return button(f"Add {step.key}…", partial(self._session.command, "add_files"))
