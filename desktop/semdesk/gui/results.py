"""Results that several pages show, worked out once for each state of the workspace."""

import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from semdesk_calc.problems import InputError, Progress

if TYPE_CHECKING:
    from semdesk.actions.forecast import Baseline
    from semdesk.actions.load import Loaded
    from semdesk.actions.readiness import Readiness
    from semdesk_calc.forecast.result import Forecast
    from semdesk_calc.reconcile.reconciliation import Reconciliation
    from semdesk_calc.settlement import Settlement
    from semdesk_formats.workspace import Workspace

_Result = TypeVar("_Result")


class Results:
    """Its methods take their time, so call them only from a task."""

    def __init__(self, workspace: "Workspace | None") -> None:
        self._workspace = workspace
        self._held: dict[Hashable, Any] = {}
        self._turns: dict[Hashable, threading.Lock] = {}

    @property
    def workspace(self) -> "Workspace":
        if self._workspace is None:
            raise InputError.of("No workspace is open.", fix="Open or make one from the File menu.")
        return self._workspace

    @property
    def paths(self) -> list[Path]:
        return [] if self._workspace is None else [self._workspace.path]

    def readiness(self, progress: Progress) -> "Readiness":
        from semdesk.actions.readiness import readiness_of

        return self.cached("readiness", lambda _: readiness_of(self.workspace), progress)

    def loaded(self, progress: Progress) -> "Loaded":
        from semdesk.actions.load import load

        return self.cached("loaded", lambda p: load([self.workspace.path], progress=p), progress)

    def settlement(self, progress: Progress) -> "Settlement":
        """Of every day and unit, under the workspace's rule dates, with its totals worked out."""
        from semdesk.actions.settle import settle

        return self.cached("settlement", lambda p: settle(self.loaded(p)).calculate(p), progress)

    def reconciliation(self, progress: Progress) -> "Reconciliation":
        """Of each day's latest run. Marks are not part of it: load them afresh."""
        from semdesk.actions.reconcile import reconcile

        return self.cached("reconciliation", lambda p: reconcile(self.loaded(p), progress=p), progress)

    def baseline(self, progress: Progress) -> "Baseline":
        from semdesk.actions.forecast import baseline

        return self.cached("baseline", lambda p: baseline(self.loaded(p), self.reconciliation(p), p), progress)

    def forecast(self, progress: Progress) -> "Forecast":
        """With no scenario."""
        return self.cached("forecast", lambda p: self.baseline(p).forecast(None, p), progress)

    def cached(self, key: Hashable, compute: Callable[[Progress], _Result], progress: Progress) -> _Result:
        """A second caller waits for the first, and takes over if the first is cancelled."""
        turn = self._turns.setdefault(key, threading.Lock())
        while not turn.acquire(timeout=0.05):
            progress(0, 0, "")
        try:
            if key not in self._held:
                self._held[key] = compute(progress)
            return cast(_Result, self._held[key])
        finally:
            turn.release()
