"""The Offers page: offers, notifications, availability and technical data, from a grid to a checked file."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QTabWidget

from semdesk.actions.demo.offers import OFFER_TIME
from semdesk.actions.offer_grids import STARTS, Grid, copy_for, offering_units, open_tables
from semdesk.actions.offer_review import schema_notice
from semdesk.actions.offer_settings import chosen_rulebook, save_rulebook
from semdesk.actions.offers import Desk, open_desk
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.text import ElidedLabel, day_text
from semdesk.gui.kit.widgets import Choice, button, holding, row
from semdesk.gui.pages.offers.bench import TITLES, Bench
from semdesk.gui.pages.offers.editor import Editor
from semdesk.gui.pages.offers.gate_bar import GateBar
from semdesk.gui.pages.offers.rulebook_dialog import RulebookDialog
from semdesk.gui.pages.offers.saving import Saver, named
from semdesk.gui.pages.offers.versions_tab import VersionsTab
from semdesk.gui.session import Session
from semdesk_calc.market_time import period_of, trading_day
from semdesk_calc.problems import Problem, Progress, Severity
from semdesk_calc.submissions.gates import first_open_day
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_calc.submissions.rulebooks import RULEBOOKS, Rulebook

_DAYS_AHEAD = 19
_TICK_MS = 250
_TABLES = (".csv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class OffersPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Offers")
        # The sample's weeks are long past, and its offers with them.
        self.bench = Bench(self, clock_offset=OFFER_TIME - session.now() if session.is_sample else None)
        self._day_was_chosen = False
        self._checked_at: datetime | None = None
        self.unit, self.day = Choice("Unit"), Choice("Trading day")
        self.gate_bar, self.tabs, self.versions = GateBar(self.bench), QTabWidget(), VersionsTab(self.bench)
        self.editors = {kind: Editor(kind, self.bench) for kind in STARTS}
        self._saver, self.notice = Saver(self.bench, self._workspace_changed), ElidedLabel(role="muted")
        rulebook = button("Rulebook…", self._load_rulebooks)
        self._choices = holding(row("Unit", self.unit, "Trading day", self.day, rulebook))
        self._choices.hide()
        self.tools.addWidget(self._choices)
        for kind, editor in self.editors.items():
            self.tabs.addTab(editor, TITLES[kind])
            editor.reviewed.connect(self._show_gate_and_edits)
            editor.save_asked.connect(partial(self._saver.save, [editor]))
            editor.table_asked.connect(self._ask_for_tables)
        self.tabs.addTab(self.versions, "Versions")
        foot = row(self.notice, self._saver.link)
        foot.setStretch(0, 1)
        self.body.setSpacing(6)
        self.body.addWidget(self.gate_bar)
        self.body.addWidget(self.tabs, 1)
        self.body.addLayout(foot)
        self._connect()

    def _connect(self) -> None:
        self.unit.chosen.connect(self._choose)
        self.day.chosen.connect(self._choose)
        self.tabs.currentChanged.connect(self._show_gate_and_edits)
        self.gate_bar.clock_set.connect(self._share)
        self.versions.copy_asked.connect(self._edit_copy)
        self.versions.forgotten.connect(self._allow_saving_again)
        self.versions.forgotten.connect(self._workspace_changed)
        timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(self._tick)
        timer.start()

    @property
    def editor(self) -> Editor | None:
        """The one on show."""
        return shown if isinstance(shown := self.tabs.currentWidget(), Editor) else None

    def refresh(self) -> None:
        paths, now = self.session.paths, self.bench.now()

        def read(_: Progress) -> tuple[Desk, list[str]]:
            desk = open_desk(paths)
            return desk, offering_units(desk, first_open_day(now, desk.rulebook))

        self.run("", read, lambda made: self._take_desk(*made), key="desk")

    def unsaved(self) -> str:
        return named(self._edited())

    def save(self) -> None:
        """A saved file counts as sent, so a tab that is out of sight is never saved unasked."""
        edited, shown = self._edited(), self.editor
        if edited and edited != [shown]:
            answers = ["Save", *(["Only this tab"] if shown in edited else [])]
            answer = dialogs.ask(self, f"Build the files for {named(edited)}?", "Each counts as sent.", *answers)
            self._saver.save([each for each in edited if answer == "Save" or (answer and each is shown)])
        elif shown and shown.can_save:
            self._saver.save([shown])

    def take_drop(self, paths: Sequence[Path]) -> bool:
        """Tables of offers, notifications or availability go into the grids. All else is imported."""
        if wanted := bool(self.bench.unit) and all(path.suffix.lower() in _TABLES for path in paths):
            self._open_tables(paths, dropped=True)
        return wanted

    def _edited(self) -> list[Editor]:
        return [editor for editor in self.editors.values() if editor.sheet.dirty]

    def _take_desk(self, desk: Desk, units: Sequence[str]) -> None:
        if _built_to(desk) != _built_to(self.bench.desk):
            self._allow_saving_again()
        self.bench.desk = desk
        self.subtitle.setText(f"Rulebook: {desk.rulebook.title}")
        if self.bench.unit not in units and self._edited():
            units = [*units, self.bench.unit]
        self._choices.setVisible(bool(units))
        self.unit.fill({unit: unit for unit in units})
        self.bench.unit = self.unit.value() or ""
        if units:
            self._share()
            self.show_content()
        else:
            add = button("Add units", lambda: self.session.navigate("data", tab="units"), primary=True)
            text = "Give each unit its participant name (PARTICIPANT) and its maximum generation (MAX_MW) under Data."
            self.show_empty("No unit to offer yet", text, add)

    def _allow_saving_again(self) -> None:
        for editor in self.editors.values():
            editor.allow_saving_again()

    def _share(self) -> None:
        """Tell every tab that the workspace or the clock has changed."""
        bench = self.bench
        if not self._day_was_chosen and not self._edited() and not self._saver.has_saved:
            bench.day = first_open_day(bench.now(), bench.desk.rulebook)
        self._list_days()
        for editor in self.editors.values():
            editor.take_desk()
        self.versions.take_desk()
        self._show_gate_and_edits()

    def _list_days(self) -> None:
        today = trading_day(period_of(self.bench.now()))
        ahead = self.bench.desk.rulebook.opens_days or _DAYS_AHEAD
        days = sorted({self.bench.day, *(today + timedelta(days=count) for count in range(ahead + 1))})
        notes = {today: " (today)", today + timedelta(days=1): " (tomorrow)"}
        self.day.fill({day_text(day) + notes.get(day, ""): day for day in days})
        self.day.choose(self.bench.day)

    def _choose(self) -> None:
        unit, day = self.unit.value(), self.day.value()
        if self._saver.settle([editor for editor in self._concerned(unit) if editor.sheet.dirty]):
            self._move_to(unit, day)
        self.unit.choose(self.bench.unit)
        self.day.choose(self.bench.day)

    def _concerned(self, unit: str) -> list[Editor]:
        """A standing offer belongs to no one day."""
        other_unit = unit != self.bench.unit
        return [editor for kind, editor in self.editors.items() if other_unit or kind is not Kind.STANDING_OFFER]

    def _move_to(self, unit: str, day: date) -> None:
        editors = self._concerned(unit)
        self._day_was_chosen |= day != self.bench.day
        self.bench.unit, self.bench.day = unit, day
        self._list_days()
        for editor in editors:
            editor.begin()
        self.versions.take_desk()
        self._show_gate_and_edits()

    def _tick(self) -> None:
        if not self.isVisible() or not self.bench.unit:
            return
        self._show_gate_and_edits()
        minute = self.bench.now().replace(second=0)
        # Gates close on whole minutes.
        if minute != self._checked_at and self.editor:
            self._checked_at = minute
            if not self.day.view().isVisible():
                self._list_days()
            self.editor.check()

    def _show_gate_and_edits(self) -> None:
        shown = self.editor
        self.gate_bar.show_gate(shown.review.gate if shown and shown.review else None)
        notice = schema_notice(self.bench.desk, shown.kind) if shown else "A saved file counts as sent."
        self.notice.setText(f"{notice} semdesk sends nothing: you upload the file.")
        for at, (kind, editor) in enumerate(self.editors.items()):
            if self.tabs.tabText(at) != (title := TITLES[kind] + (" •" if editor.sheet.dirty else "")):
                self.tabs.setTabText(at, title)

    def _workspace_changed(self) -> None:
        self.session.notify_changed(by=self)
        self.reload()

    def _ask_for_tables(self) -> None:
        if paths := dialogs.open_files(self, "Start from a table", dialogs.TABLES):
            self._open_tables(paths, dropped=False)

    def _open_tables(self, paths: Sequence[Path], *, dropped: bool) -> None:
        def show(opened: tuple[list[Grid], Sequence[Problem]]) -> None:
            grids, problems = opened
            if grids:
                self._put(grids)
                if warnings := [problem for problem in problems if problem.severity is not Severity.NOTE]:
                    dialogs.show_problems(self, "Not everything was read", warnings)
            elif dropped:
                self.session.add_files(paths)
            else:
                dialogs.show_problems(self, "No table of offers, notifications or availability was found", problems)

        desk, day = self.bench.desk, self.bench.day
        self.run("Reading the table", lambda _: open_tables(paths, desk, day), show)

    def _edit_copy(self, sent: Submission) -> None:
        self._put([copy_for(self.bench.desk, sent, self.bench.day)])

    def _put(self, grids: Sequence[Grid]) -> None:
        """What a grid held before is one Undo away."""
        if not self._edited() and grids[0].day != self.bench.day:
            self._move_to(self.bench.unit, grids[0].day)
        for grid in grids:
            self.editors[grid.kind].put(grid)
        if not self.editor or self.editor.kind not in {grid.kind for grid in grids}:
            self.tabs.setCurrentWidget(self.editors[grids[0].kind])

    def _load_rulebooks(self) -> None:
        workspace = self.session.workspace
        self.run(
            "",
            lambda _: {name: chosen_rulebook(workspace, name) for name in RULEBOOKS},
            self._edit_rulebooks,
            key="rules",
        )

    def _edit_rulebooks(self, rulebooks: dict[str, Rulebook]) -> None:
        dialog, workspace = (
            RulebookDialog(self, rulebooks, self.bench.desk.rulebook.name),
            self.session.results.workspace,
        )
        if dialogs.run_once(dialog):
            chosen, settings = dialog.choice.value(), dialog.settings
            # The one that is saved last becomes the workspace's own.
            names = sorted(settings, key=lambda name: name == chosen)
            self.run(
                "Saving the rulebook",
                lambda _: [save_rulebook(workspace, name, settings[name]) for name in names],
                lambda _: self._workspace_changed(),
                writes=True,
            )


def _built_to(desk: Desk) -> tuple[Rulebook, Path | None]:
    return desk.rulebook, desk.pack.file if desk.pack else None
