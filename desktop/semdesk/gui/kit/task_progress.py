"""A task's progress, with its Cancel button."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QProgressBar

from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import ElidedLabel
from semdesk.gui.kit.widgets import button, row

_BAR_STEPS = 1000


class TaskProgress(QFrame):
    """Follows the tasks that `wanted` picks, and is hidden while there is none."""

    def __init__(self, wanted: Callable[[Task], bool], bar_width: int = 160) -> None:
        super().__init__()
        self._wanted = wanted
        self.activity = ElidedLabel(role="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(bar_width)
        self.cancel = button("Cancel", self._cancel, link=True)
        whole = row(self.activity, self.bar, self.cancel)
        whole.setStretch(0, 1)
        self.setLayout(whole)
        self.hide()
        runner().changed.connect(self._follow)

    def _task(self) -> Task | None:
        """Work that changes the workspace matters most, and then the latest."""
        tasks = [task for task in runner().running if not task.stale and self._wanted(task)]
        return max(reversed(tasks), key=lambda task: task.writes, default=None)

    def _follow(self) -> None:
        task = self._task()
        self.setVisible(task is not None and self.parent() is not None)
        if task is None:
            return
        done, total, step = task.step
        self.activity.setText("Stopping…" if task.cancelled else f"{task.label}: {step}" if step else f"{task.label}…")
        self.cancel.setEnabled(not task.cancelled)
        self.bar.setRange(0, _BAR_STEPS if total else 0)
        self.bar.setValue(_BAR_STEPS * done // total if total else 0)

    def _cancel(self) -> None:
        if task := self._task():
            task.cancel()
            self._follow()
