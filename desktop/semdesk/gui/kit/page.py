"""What every page has: a title, a body, background work, and states for empty, working and failed."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.tasks import Failed, Task, runner
from semdesk.gui.kit.text import ElidedLabel, label
from semdesk.gui.kit.widgets import GAP, Card, EmptyState, button, column, holding, row
from semdesk.gui.session import Session
from semdesk_calc.problems import Problem, Progress

_Result = TypeVar("_Result")


class Page(QFrame):
    """Fill `body` and `tools`, and override `refresh`. A page is made anew for each workspace that is opened."""

    def __init__(self, session: Session, title: str, subtitle: str = "") -> None:
        super().__init__()
        self.session = session
        self.title, self.subtitle = label(title, "title"), ElidedLabel(subtitle, "muted")
        self.tools, self.body = row(), column(gap=GAP)
        self._content, self._empty, self._problems = holding(self.body), EmptyState(), ProblemList()
        self._failure = Card("This page cannot be worked out yet", self._problems)
        self._failure.tools.addWidget(button("Go to Data", lambda: session.navigate("data")))
        self._failure.tools.addWidget(button("Try again", self.reload, primary=True))
        self._states = QStackedWidget()
        for state in (self._content, self._empty, self._failure):
            self._states.addWidget(state)
        heading = row(column(self.title, self.subtitle, gap=0), self.tools)
        heading.setStretch(0, 1)
        self.notices = column()
        """Beneath the title, and on show whatever the state of the page."""
        whole = column(heading, self.notices, self._states, gap=GAP)
        whole.setStretch(2, 1)
        whole.setContentsMargins(20, 14, 20, 14)
        self.setLayout(whole)
        self._stale, self._refreshing, self._filled, self._waiting = True, False, False, False
        self._target: Mapping[str, object] | None = None
        session.changed.connect(self._on_changed)
        runner().changed.connect(self._reach_target)

    # For a page to override

    def refresh(self) -> None:
        """Load and show the figures. Called when the page is on show and the workspace has changed."""

    def go_to(self, target: Mapping[str, object]) -> None:
        """Show what another page pointed at."""

    def unsaved(self) -> str:
        """What would be lost on closing, in words, such as `the units and tariffs`."""
        return ""

    def save(self) -> None:
        """Save what `unsaved` names."""

    def take_drop(self, paths: Sequence[Path]) -> bool:
        """Say True to keep dropped files from being imported."""
        return False

    # For a page to call

    def run(
        self,
        label: str,
        work: Callable[[Progress], _Result],
        done: Callable[[_Result], object],
        failed: Failed | None = None,
        *,
        key: str = "",
        writes: bool = False,
        stopped: Callable[[], object] | None = None,
    ) -> Task:
        """Do `work` off the GUI thread. It replaces this page's earlier run with the same key, or else label.

        `stopped` is called if the user cancels. Within `refresh`, the page itself says so.
        """
        if not self._refreshing:
            failed = failed or (lambda problems: dialogs.show_problems(self, f"{label} did not finish", problems))
            task = Task(label, work, done, failed=failed, stopped=stopped, owner=self, key=key, writes=writes)
            return runner().start(task)

        def fill(result: _Result) -> None:
            self._content.setEnabled(True)
            if self._waiting:
                self.show_content()
            done(result)

        def fail(problems: Sequence[Problem]) -> None:
            self._content.setEnabled(True)
            if self._waiting:
                self.show_content()
            (failed or self.show_failure)(problems)

        if not self._filled:
            self.show_empty(f"{label or 'Loading'}…", "You can use the other pages meanwhile.")
            self._waiting = True
        elif label and not self.unsaved():
            # The figures on show are out of date until this ends.
            self._content.setEnabled(False)
        return runner().start(Task(label, work, fill, failed=fail, stopped=self._show_stopped, owner=self, key=key))

    def show_content(self) -> None:
        self._show_state(self._content)

    def show_empty(self, title: str, text: str, *buttons: QWidget) -> None:
        self._empty.say(title, text, *buttons)
        self._show_state(self._empty)

    def show_failure(self, problems: Sequence[Problem]) -> None:
        self._problems.set_problems(problems)
        self._show_state(self._failure)

    def reload(self) -> None:
        self._stale, self._refreshing = False, True
        try:
            self.refresh()
        finally:
            self._refreshing = False

    # For the window

    def aim_at(self, target: Mapping[str, object]) -> None:
        self._target = target
        self._reach_target()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.reload()

    def _show_state(self, state: QWidget) -> None:
        self._filled, self._waiting = state is self._content, False
        self._states.setCurrentWidget(state)

    def _show_stopped(self) -> None:
        self._content.setEnabled(True)
        if not self.unsaved():
            again = button("Try again", self.reload, primary=True)
            self.show_empty("Stopped", "The figures for this page were not worked out.", again)

    def _on_changed(self) -> None:
        if self.session.changed_by is not self:
            self._stale = True
            if self.isVisible():
                self.reload()

    def _reach_target(self) -> None:
        if self._target is not None and not self._stale and not runner().of(self):
            target, self._target = self._target, None
            if self._states.currentWidget() is self._content:
                self.go_to(target)
