"""Opening, making, filling and closing workspaces from the window."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from semdesk.gui import workspace_jobs as jobs
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.preferences import forget_workspace, remember_workspace
from semdesk.gui.session import Session
from semdesk_calc.problems import Problem, Progress, errors_in

if TYPE_CHECKING:
    from semdesk.actions.importing import ImportResult
    from semdesk_formats.workspace import Workspace


class Workspaces(QObject):
    """Loose files and the sample are held in a temporary workspace, which the user may save as a lasting one."""

    failed = Signal(str, object)
    """What could not be done, and the problems."""

    def __init__(self, window: QWidget, session: Session, edits_settled: Callable[[], bool], *, remember: bool) -> None:
        super().__init__(window)
        self._remember = remember
        self._window, self._session, self._edits_settled = window, session, edits_settled
        self._scratch: Path | None = None
        self._as_loaded: object = None
        """The state of a temporary workspace when it held nothing that the user could not open again."""
        self._waiting: list[Path] = []

    @property
    def is_temporary(self) -> bool:
        workspace = self._session.workspace
        return workspace is not None and self._scratch is not None and workspace.path.is_relative_to(self._scratch)

    @property
    def name(self) -> str:
        if self._session.workspace is None:
            return ""
        if self._session.is_sample:
            return "Sample"
        return "Not saved" if self.is_temporary else self._session.workspace.path.name

    def ask_to_open(self) -> None:
        if folder := dialogs.choose_folder(self._window, "Open a workspace, or a folder of files"):
            self.open([folder])

    def ask_to_make(self) -> None:
        if (folder := self._ask_where("New workspace")) and self.may_leave():
            self._start("Making the workspace", lambda _: jobs.make_workspace(folder), self._show)

    def ask_for_files(self) -> None:
        if paths := dialogs.open_files(self._window, "Add files or zip archives"):
            self.add_files(paths)

    def ask_for_folder(self) -> None:
        if folder := dialogs.choose_folder(self._window, "Add every file in a folder"):
            self.add_files([folder])

    def open(self, paths: Sequence[Path]) -> None:
        """A workspace, or loose files. Given both, it opens a temporary copy, and the workspace does not change."""
        if not self.may_leave():
            return
        spare = self._spare_folder()

        def show(opened: "tuple[Workspace, list[Path]]") -> None:
            self._show(opened[0], sample=all(map(jobs.looks_like_sample, paths)))
            if opened[1]:
                self._import(opened[1], first=True)

        self._start("Opening", lambda _: jobs.open_paths(paths, spare), show)

    def open_recent(self, path: Path) -> None:
        if path.is_dir():
            self.open([path])
        elif dialogs.ask(
            self._window, f"{path} is not there.", "It may have moved, or its drive is away.", "Forget it"
        ):
            forget_workspace(path)
            self._session.notify_changed(keep_results=True)

    def try_sample(self) -> None:
        if self.may_leave():
            spare = self._spare_folder()
            self._start(
                "Making the sample", lambda p: jobs.make_sample(spare, p), lambda made: self._show(made, sample=True)
            )

    def add_files(self, paths: Sequence[Path]) -> None:
        if self._session.workspace is None or any(jobs.looks_like_workspace(path) for path in paths):
            self.open(paths)
        elif not self._session.is_sample:
            self._import(paths)
        else:
            apart, together = "Open them apart", "Add to the sample"
            detail = "The sample's invented prices and tariffs would be used with these files."
            answer = dialogs.ask(self._window, "The sample is open.", detail, apart, together)
            if answer == apart:
                self.open(paths)
            elif answer == together:
                self._import(paths)

    def ask_to_save(self) -> bool:
        """Copy the workspace to a folder of the user's choice and go on there. Says whether that was done."""
        if not self._writing_ended() or not self._edits_settled():
            return False
        workspace, folder = self._session.results.workspace, self._ask_where("Save as a workspace")
        if folder is None:
            return False
        self._start("Saving", lambda _: jobs.copy_workspace(workspace, folder), self._show, writes=True)
        runner().wait_for(self)
        return self._session.workspace is not workspace

    def close(self) -> None:
        if self.may_leave():
            self._show(None)

    def may_leave(self) -> bool:
        """Ask about whatever would be lost, and say whether the user wants to go on."""
        if not self._writing_ended() or not self._edits_settled():
            return False
        if not self.is_temporary or jobs.state_of(self._session.results.workspace) == self._as_loaded:
            return True
        detail = "It is temporary. The files, edits and decisions that you added to it go when it closes."
        answer = dialogs.ask(self._window, "Save this workspace?", detail, "Save…", "Don't save")
        return self.ask_to_save() if answer == "Save…" else answer is not None

    def clean_up(self) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _writing_ended(self) -> bool:
        def writing() -> list[Task]:
            return [task for task in runner().running if task.writes]

        if tasks := writing():
            question = f"{tasks[0].label} is still under way."
            answer = dialogs.ask(self._window, question, "What has been stored so far is kept.", "Wait", "Stop it")
            if answer is None:
                return False
            if answer == "Stop it":
                for task in writing():
                    task.cancel()
            runner().wait(until=lambda: not writing())
        return True

    def _import(self, paths: Sequence[Path], *, first: bool = False) -> None:
        """One import runs at a time, so that a later drop is also later in the order of import."""
        if any(task.key == "import" for task in runner().of(self)):
            self._waiting += paths
            self._session.say("These files will be imported next.")
            return
        workspace, zone = self._session.results.workspace, self._session.timezone

        def done(result: "ImportResult") -> None:
            if first:
                self._as_loaded = jobs.state_of(workspace)
            waiting, self._waiting = self._waiting, []
            self._session.last_import = result
            self._session.say(result.summary)
            self._session.notify_changed()
            if waiting and not result.cancelled:
                self._import(waiting)
            elif first and self._session.page_key == "data" and not (result.cancelled or errors_in(result.problems)):
                self._session.navigate("overview")

        self._session.last_import, self._session.last_paths = None, list(paths)
        self._start("Importing", partial(jobs.import_paths, workspace, paths, zone), done, key="import", writes=True)
        self._session.navigate("data")

    def _start(
        self,
        label: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        key: str = "open",
        writes: bool = False,
    ) -> None:
        def failed(problems: Sequence[Problem]) -> None:
            self._waiting = []
            if writes:
                self._session.notify_changed()
            self.failed.emit(f"{label} did not finish", problems)

        runner().start(Task(label, work, done, failed=failed, owner=self, key=key, writes=writes))

    def _show(self, workspace: "Workspace | None", *, sample: bool = False) -> None:
        self._as_loaded = workspace and jobs.state_of(workspace)
        self._session.open(workspace, sample=sample)
        if self._remember and workspace is not None and not self.is_temporary:
            remember_workspace(workspace.path)

    def _ask_where(self, title: str) -> Path | None:
        return dialogs.save_file(self._window, f"{title}: name its folder", "Settlement", "Workspace folder (*)")

    def _spare_folder(self) -> Path:
        self._scratch = self._scratch or Path(tempfile.mkdtemp(prefix="semdesk-")).resolve()
        return Path(tempfile.mkdtemp(dir=self._scratch))
