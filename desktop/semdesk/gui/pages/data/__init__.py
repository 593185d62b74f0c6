"""Data: add files, see what is held for each day and run, and keep units, tariffs and names."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QTabWidget

from semdesk.actions.readiness import Coverage, coverage_of
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.task_progress import TaskProgress
from semdesk.gui.kit.widgets import Banner, button
from semdesk.gui.pages.data.coverage_tab import CoverageTab
from semdesk.gui.pages.data.files_tab import FilesTab
from semdesk.gui.session import Session
from semdesk_calc.problems import errors_in
from semdesk_formats.workspace import StoredFile, Workspace


@dataclass(frozen=True)
class _Held:
    files: list[StoredFile]
    coverage: Coverage


class DataPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Data", "Drop files, folders or zip archives anywhere on the window.")
        self.tools.addWidget(button("Blank template…", partial(session.command, "template")))
        self.tools.addWidget(button("Add a folder…", partial(session.command, "add_folder")))
        self.tools.addWidget(button("Add files…", partial(session.command, "add_files"), primary=True))
        self.progress = TaskProgress(lambda task: task.key == "import", bar_width=320)
        self.outcome = Banner()
        self.coverage, self.files = CoverageTab(session), FilesTab(self)
        self._tabs = {"coverage": self.coverage, "files": self.files}
        self.tabs = QTabWidget()
        for tab, title in zip(self._tabs.values(), ("Coverage", "Files"), strict=True):
            self.tabs.addTab(tab, title)
        self.notices.addWidget(self.progress)
        self.body.addWidget(self.outcome)
        self.body.addWidget(self.tabs, 1)
        self._import_shown: object = None

    def refresh(self) -> None:
        workspace = self.session.results.workspace
        self.run("", lambda _: _load(workspace), self._show, key="load")

    def go_to(self, target: Mapping[str, object]) -> None:
        self.tabs.setCurrentWidget(self._tabs[str(target.get("tab", "coverage"))])

    def _show(self, held: _Held) -> None:
        imported = self.session.last_import
        self.coverage.show_coverage(held.coverage, has_files=bool(held.files))
        self.files.show_files(held.files, imported)
        self.tabs.setTabText(1, f"Files ({len(held.files):,})" if held.files else "Files")
        if imported is None or imported is self._import_shown:
            self.outcome.say("")
        else:
            left_out = any(each.stored is None and each.problems for each in imported.outcomes)
            tone = "bad" if errors_in(imported.problems) else "warning" if left_out or imported.cancelled else "good"
            self.outcome.say(imported.summary, tone)
            if tone == "bad" or left_out:
                self.tabs.setCurrentWidget(self.files)
        self._import_shown = imported


def _load(workspace: Workspace) -> _Held:
    return _Held(workspace.files(), coverage_of(workspace))
