"""A week's causes, and what the user does about them: mark, query, look closer."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Signal
from PySide6.QtGui import QResizeEvent

from semdesk.actions.marks import Marks, State, mark_findings
from semdesk.actions.query import write_query
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.text import counted
from semdesk.gui.kit.widgets import Card, button
from semdesk.gui.pages.settlement.cause_dialogs import (
    MovedTable,
    ask_for_mark,
    ask_for_query,
    findings_in,
    show_details,
)
from semdesk.gui.pages.settlement.cause_list import CauseList, Entry
from semdesk_calc.problems import Problem, Progress
from semdesk_calc.reconcile.findings import Group
from semdesk_calc.reconcile.reconciliation import Reconciliation

_TONES = {State.OPEN: "warning", State.QUERIED: "accent", State.ACCEPTED: "good", State.RESOLVED: "good"}
_ROOM_FOR_MOVES, _FEW_CAUSES = 330, 3
_WEB_PAGE = "Web page (*.html)"


class CausesCard(Card):
    cause_chosen = Signal(object)
    figure_chosen = Signal(str, str)
    marked = Signal(object)
    """With the workspace's marks as they now stand."""

    def __init__(self, page: Page) -> None:
        self.list = CauseList()
        super().__init__("Causes", self.list)
        self._page, self._marks, self._draft, self._week = page, Marks(), "", date.min
        self._result: Reconciliation | None = None
        self.moved = MovedTable()
        self.body.addWidget(self.moved, 1)
        self.moved.row_chosen.connect(self._announce_moved)
        self._buttons = [
            button("Details…", self._show_details),
            button("Mark…", self._mark),
            button("Write query…", self._query, primary=True),
        ]
        for each in self._buttons:
            self.tools.addWidget(each)
        self.list.currentRowChanged.connect(self._announce)
        self.list.itemClicked.connect(lambda item: self._announce(self.list.row(item)))
        self.list.itemActivated.connect(self._show_details)
        self.list.itemSelectionChanged.connect(self._enable)

    def show_causes(
        self, result: Reconciliation, week: date, groups: Sequence[Group], marks: Marks, empty_text: str
    ) -> None:
        self._result, self._week, self._marks = result, week, marks
        self.title.setText(f"{counted(len(groups), 'cause')}, by impact" if groups else "Causes")
        self.list.set_entries([self._entry(group) for group in groups], empty_text)
        self._use_spare_room()
        self._enable()

    def choose(self, finding_id: str) -> None:
        """The cause that holds this finding, or else the largest."""
        held = [{entry.group.id, *(one.id for one in entry.group.findings)} for entry in self.list.entries]
        place = next((place for place, ids in enumerate(held) if finding_id in ids), 0)
        self._select([place])
        self._announce(place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._use_spare_room()

    def _use_spare_room(self) -> None:
        self.moved.setVisible(self.height() >= _ROOM_FOR_MOVES and 0 < self.list.count() <= _FEW_CAUSES)

    def _select(self, places: Sequence[int]) -> None:
        with QSignalBlocker(self.list):
            self.list.clearSelection()
            for place in reversed(places):
                self.list.setCurrentRow(place, QItemSelectionModel.SelectionFlag.Select)
        self._enable()

    def _entry(self, group: Group) -> Entry:
        marks = self._marks
        state, first = marks.state_text(group.findings).capitalize(), marks.of(group.first)
        if any(map(marks.grown, group.findings)):
            return Entry(group, f"{state}, but grew", "warning", first.note)
        return Entry(group, state, _TONES[first.state], first.note)

    def _announce(self, place: int) -> None:
        if self._result is not None and 0 <= place < len(self.list.entries):
            group = self.list.entries[place].group
            self.moved.show_cause(self._result, group)
            self.cause_chosen.emit(group)

    def _announce_moved(self, place: int) -> None:
        moves = self.moved.model.frame
        self.figure_chosen.emit(moves["unit"].iloc[place], moves["name"].iloc[place])

    def _enable(self) -> None:
        for each in self._buttons:
            each.setEnabled(bool(self.list.selectedItems()))

    def _show_details(self) -> None:
        if self._result is not None and self.list.currentRow() >= 0:
            show_details(self, self._result, self.list.entries[self.list.currentRow()].group, self._marks)

    def _mark(self) -> None:
        groups, results = self.list.chosen(), self._page.session.results
        if answer := ask_for_mark(self, groups, self._marks):
            findings = findings_in(groups)
            self._page.run(
                "Marking", lambda _: mark_findings(results.workspace, findings, *answer), self._show_marks, writes=True
            )

    def _show_marks(self, marks: Marks) -> None:
        self._marks, places = marks, sorted(index.row() for index in self.list.selectedIndexes())
        self.list.set_entries([self._entry(entry.group) for entry in self.list.entries], self.list.empty_text)
        self._select(places)
        self.marked.emit(marks)

    def _query(self) -> None:
        groups, result, results = self.list.chosen(), self._result, self._page.session.results
        if result is None or (answer := ask_for_query(self, groups, self._draft)) is None:
            return
        # Kept until the page is written, so that a failure loses none of the user's words.
        message, also_mark = answer
        self._draft = message
        if (path := dialogs.save_file(self, "Save the query", f"query-{self._week}.html", _WEB_PAGE)) is None:
            return

        def write(progress: Progress) -> tuple[list[Problem], Marks | None]:
            findings, timetable = findings_in(groups), results.loaded(progress).settings.timetable
            cautions = write_query(result, findings, path, message=message, timetable=timetable)
            return cautions, mark_findings(results.workspace, findings, State.QUERIED) if also_mark else None

        def written(outcome: tuple[list[Problem], Marks | None]) -> None:
            self._draft, (cautions, marks) = "", outcome
            self._page.session.say(f"Wrote {path.name}.", path)
            if marks is not None:
                self._show_marks(marks)
            if cautions:
                dialogs.show_problems(self, f"{path.name} is written. Before you send it:", cautions)

        self._page.run("Writing the query", write, written, writes=True)
