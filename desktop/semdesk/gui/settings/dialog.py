"""The dialog: a tab for each kind of setting. All but the theme belong to the open workspace."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from semdesk.actions.offer_settings import pack_path, save_pack
from semdesk.actions.settings import Settings, load_settings, save_settings
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import label
from semdesk.gui.kit.theme import THEMES, apply_theme
from semdesk.gui.kit.widgets import Banner, Choice, button, column, row
from semdesk.gui.session import Session
from semdesk.gui.settings.pack import PackSection
from semdesk.gui.settings.section import Section
from semdesk.gui.settings.settlement import HolidaysSection, RuleDatesSection, TolerancesSection
from semdesk_formats.workspace import Workspace


@dataclass(frozen=True)
class _Kept:
    settings: Settings
    pack: Path | None


def open_settings(parent: QWidget, session: Session) -> None:
    workspace, loaded = session.workspace, list[_Kept]()
    runner().start(Task("Opening the settings", lambda _: _load(workspace), loaded.append, owner=parent))
    runner().wait_for(parent)
    if loaded:
        dialogs.run_once(SettingsDialog(parent, session, loaded[0]))


def _load(workspace: Workspace | None) -> _Kept:
    return _Kept(load_settings(workspace), pack_path(workspace))


def _store(workspace: Workspace, before: _Kept, after: _Kept) -> None:
    # The pack goes first: it alone can be refused, and then nothing has changed.
    if after.pack != before.pack:
        save_pack(workspace, after.pack)
    if after.settings != before.settings:
        save_settings(workspace, after.settings)


class SettingsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, kept: _Kept) -> None:
        super().__init__(parent)
        self._session, self._kept = session, kept
        self.tolerances = TolerancesSection(kept.settings.tolerances)
        self.rule_dates = RuleDatesSection(kept.settings.rule_dates)
        self.holidays = HolidaysSection(kept.settings.holidays)
        self.pack = PackSection(kept.pack)
        self.theme = Choice("Theme", {title: name for name, title in THEMES.items()})
        self.theme.choose(session.preferences.value("theme"))
        self._theme_before = self.theme.value()
        appearance = Section("This is yours alone, whichever workspace is open.")
        appearance.body.addLayout(column(row(label("Theme"), self.theme, None), None))
        self._sections = {
            "Tolerances": self.tolerances,
            "Rule dates": self.rule_dates,
            "Holidays": self.holidays,
            "Schema pack": self.pack,
            "Appearance": appearance,
        }
        self.tabs, self.fault = QTabWidget(), Banner()
        for title, section in self._sections.items():
            usable = session.workspace is not None or section is appearance
            self.tabs.setTabEnabled(self.tabs.addTab(section, title), usable)
            section.edited.connect(self._show_faults)
        where = "Kept in the workspace, so the command line uses them too."
        if session.workspace is None:
            where = "Open a workspace to change the other settings."
            self.tabs.setCurrentWidget(appearance)
        self._save = button("Save", self._save_all, primary=True)
        self._save.setDefault(True)
        dialogs.lay_out(
            self, "Settings", self.tabs, self.fault, row(where, None, self._save, button("Cancel", self.close))
        )
        self.resize(680, 400)

    def reject(self) -> None:
        edited = self._edited() != self._kept or self._faults()
        if not edited or dialogs.ask(self, "Leave without saving?", "The settings stay as they were.", "Leave"):
            super().reject()

    def _faults(self) -> list[str]:
        return [fault for section in self._sections.values() for fault in section.faults]

    def _show_faults(self) -> None:
        self.fault.say(next(iter(self._faults()), ""), "bad")
        self._save.setEnabled(not self._faults())

    def _edited(self) -> _Kept:
        settings = replace(
            self._kept.settings,
            tolerances=self.tolerances.value,
            rule_dates=self.rule_dates.value,
            holidays=self.holidays.value,
        )
        return _Kept(settings, self.pack.value)

    def _save_all(self) -> None:
        workspace, before, after = self._session.workspace, self._kept, self._edited()
        if workspace is None or after == before:
            self._finish()
            return

        def saved(_: object) -> None:
            self._session.say("Saved. Every page now uses the new settings.")
            self._session.notify_changed()
            self._finish()

        task = Task(
            "Saving the settings",
            lambda _: _store(workspace, before, after),
            saved,
            failed=lambda problems: dialogs.show_problems(self, "The settings were not saved", problems),
            owner=self,
            writes=True,
        )
        runner().start(task)
        runner().wait_for(self)

    def _finish(self) -> None:
        if self.theme.value() != self._theme_before:
            self._session.preferences.setValue("theme", self.theme.value())
            apply_theme(self.theme.value())
        self.accept()
