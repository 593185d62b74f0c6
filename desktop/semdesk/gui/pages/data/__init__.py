"""Data: add files, see what is held for each day and run, and keep units, tariffs and names."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QTabWidget

from semdesk.actions.importing import ImportResult, Status
from semdesk.actions.managing import map_column, map_name, rebuild
from semdesk.actions.standing_data import save_rows
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.task_progress import TaskProgress
from semdesk.gui.kit.text import tip
from semdesk.gui.kit.widgets import Banner, Choice, button
from semdesk.gui.pages.data.coverage_tab import CoverageTab
from semdesk.gui.pages.data.files_tab import FilesTab
from semdesk.gui.pages.data.held import Held, load_held
from semdesk.gui.pages.data.names_tab import NamesTab
from semdesk.gui.pages.data.standing_tab import StandingTab
from semdesk.gui.session import Session
from semdesk.gui.workspace_jobs import read_again
from semdesk_calc.problems import Severity

_ZONE_HELP = (
    "How times with no offset are read in the files that you add next. "
    "To change it for a file already held, remove the file and add it again."
)


class DataPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Data", "Drop files, folders or zip archives anywhere on the window.")
        self.zone = Choice("Zone of times", {"Files in Irish time": "", "Files in UTC": "UTC"})
        self.zone.setToolTip(tip(_ZONE_HELP))
        self.zone.chosen.connect(lambda: setattr(session, "timezone", self.zone.value()))
        self.tools.addWidget(self.zone)
        self.tools.addWidget(button("Blank template…", partial(session.command, "template")))
        self.tools.addWidget(button("Add a folder…", partial(session.command, "add_folder")))
        self.tools.addWidget(button("Add files…", partial(session.command, "add_files"), primary=True))
        self.progress = TaskProgress(lambda task: task.key in ("import", "read again"), bar_width=320)
        self.outcome = Banner()
        self.coverage, self.files = CoverageTab(session), FilesTab(self, partial(self._read_again, rebuild))
        self.units, self.tariffs = (StandingTab(of_units=each, save=self.save) for each in (True, False))
        self.names = NamesTab(partial(self._read_again, map_name), partial(self._read_again, map_column))
        self.tabs = QTabWidget()
        for title in ("Coverage", "Files", "Units", "Tariffs", "Names"):
            self.tabs.addTab(getattr(self, title.lower()), title)
        self.notices.addWidget(self.progress)
        self.body.addWidget(self.outcome)
        self.body.addWidget(self.tabs, 1)
        self._outcome_shown: ImportResult | None = None
        self._stored_bytes = 0

    def refresh(self) -> None:
        results, imported = self.session.results, self.session.last_import
        self.run("", lambda p: load_held(results.workspace, results.readiness(p), imported), self._show, key="load")

    def go_to(self, target: Mapping[str, object]) -> None:
        self.tabs.setCurrentWidget(getattr(self, str(target["tab"])))

    def unsaved(self) -> str:
        edited = [name for name in ("units", "tariffs") if getattr(self, name).grid.dirty]
        return f"your changes to the {' and '.join(edited)}" if edited else ""

    def save(self) -> None:
        edited = [tab for tab in (self.units, self.tariffs) if tab.grid.dirty]
        if not edited:
            return
        for tab in edited:
            tab.grid.finish_typing()
        workspace, grids = self.session.results.workspace, [tab.grid.rows() for tab in edited]
        loaded = [entry for tab in edited for entry in tab.loaded]

        def saved(_: object) -> None:
            for tab, rows in zip(edited, grids, strict=True):
                tab.mark_saved(rows)
            self.session.say("Saved. Every page now uses the new values.")
            self.session.notify_changed()

        self.run("Saving", lambda _: save_rows(workspace, loaded, grids), saved, writes=True)

    def _show(self, held: Held) -> None:
        self._stored_bytes = sum(file.size for file in held.files)
        self.coverage.show_coverage(held.readiness.coverage, has_files=bool(held.files))
        self.files.show_files(held.files, self.session.last_import)
        for tab in (self.units, self.tariffs):
            tab.show_entries(held.readiness, held.first_day or self.session.now().date())
        self.names.names.show_spellings(held.names)
        self.names.columns.show_spellings(held.columns)
        self.tabs.setTabText(self.tabs.indexOf(self.files), f"Files ({len(held.files):,})")
        self.tabs.setTabText(self.tabs.indexOf(self.names), f"Names ({held.unmapped})" if held.unmapped else "Names")
        self._show_outcome(self.session.last_import)

    def _show_outcome(self, result: ImportResult | None) -> None:
        is_new, self._outcome_shown = result is not self._outcome_shown, result
        if result is None or not is_new:
            self.outcome.say("")
            return
        failed = result.count(Status.FAILED)
        # A table of offers or bids is left out with only a note, and is no cause for alarm.
        skipped = any(
            problem.severity is not Severity.NOTE
            for outcome in result.outcomes
            if outcome.status is Status.SKIPPED
            for problem in outcome.problems
        )
        self.outcome.say(result.summary, "bad" if failed else "warning" if skipped or result.cancelled else "good")
        if failed and not self.unsaved():
            self.tabs.setCurrentWidget(self.files)

    def _read_again(self, action: Callable[..., ImportResult], *arguments: object) -> None:
        workspace, size, before = self.session.results.workspace, self._stored_bytes, self.session.last_import

        def done(result: ImportResult) -> None:
            self.session.last_import = result
            self.session.notify_changed()
            unread = before and not before.again and before.count(Status.FAILED) + before.count(Status.SKIPPED)
            if action is map_column and unread:
                # A file that could not be read was not kept, and the new meaning may be what it lacked.
                self.session.add_files(self.session.last_paths)

        work = partial(read_again, action, (workspace, *arguments), size)
        self.run("Reading the files again", work, done, key="read again", writes=True)
