"""Long work off the GUI thread, with progress and Cancel."""

import gc
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QTimer, Signal

from semdesk_calc.problems import Cancelled, InputError, Problem, Progress

Failed = Callable[[Sequence[Problem]], object]
_TICK_MS = 100


class Task:
    """`work` runs on its own thread. One of `done`, `failed` and `stopped` is then called on the GUI thread.

    The result of work that `writes` is always delivered. Any other is dropped once it is cancelled or stale.
    """

    def __init__(
        self,
        label: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        *,
        failed: Failed | None = None,
        stopped: Callable[[], object] | None = None,
        owner: object = None,
        key: str = "",
        writes: bool = False,
    ) -> None:
        self.label, self.owner, self.key, self.writes = label, owner, key or label, writes
        self.step = (0, 0, "")
        """The last progress reported: steps done, steps in all, and what is under way."""
        self.cancelled = self.stale = False
        self._work, self._done, self._failed, self._stopped = work, done, failed, stopped
        self._result: Any = None
        self._error: BaseException | None = None

    def cancel(self) -> None:
        self.cancelled = True

    def drop(self) -> None:
        """Nobody wants the result any more."""
        if not self.writes:
            self.cancelled = self.stale = True

    def work(self) -> None:
        try:
            self._result = self._work(self._report)
        except BaseException as error:  # `deliver` raises it again on the GUI thread.
            self._error = error

    def _report(self, done: int, total: int, label: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.step = (done, total, label)

    def deliver(self) -> None:
        if self.stale:
            return
        if isinstance(self._error, Cancelled) or (self.cancelled and not self.writes):
            if self._stopped:
                self._stopped()
        elif isinstance(self._error, InputError) and self._failed:
            self._failed(self._error.problems)
        elif self._error is not None:
            if self._stopped:
                self._stopped()
            raise self._error
        else:
            self._done(self._result)


class Runner(QObject):
    """Starts tasks, and knows which are under way."""

    changed = Signal()
    """A task began or ended, or may have made progress."""
    _ended = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.running: list[Task] = []
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def start(self, task: Task) -> Task:
        """An owner's earlier task with the same key is dropped."""
        for other in self.of(task.owner):
            if other.key == task.key:
                other.drop()
        # A collection on a worker thread would destroy widgets there, which crashes Qt. `_tick` collects instead.
        gc.disable()
        self.running.append(task)
        self._ticker.start()
        threading.Thread(target=self._work, args=(task,), name=task.label, daemon=True).start()
        self.changed.emit()
        return task

    def of(self, owner: object) -> list[Task]:
        return [task for task in self.running if task.owner is owner and not task.stale]

    def drop_all(self) -> None:
        for task in self.running:
            task.drop()

    def wait(self, until: Callable[[], bool] | None = None) -> None:
        """Keep the window painting, but deaf to the user, until no task is left or `until` holds."""
        quiet = QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
        QCoreApplication.processEvents(quiet)
        while self.running and not (until and until()):
            QCoreApplication.processEvents(quiet | QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            QCoreApplication.processEvents(quiet)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def wait_for(self, owner: object) -> None:
        self.wait(until=lambda: not self.of(owner))

    def _work(self, task: Task) -> None:
        task.work()
        self._ended.emit(task)

    def _tick(self) -> None:
        gc.collect(1)
        self.changed.emit()

    def _finish(self, task: Task) -> None:
        self.running.remove(task)
        if not self.running:
            self._ticker.stop()
            gc.enable()
        try:
            task.deliver()
        finally:
            self.changed.emit()


@cache
def runner() -> Runner:
    return Runner()
