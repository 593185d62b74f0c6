"""The files that were saved for a unit, and what changed from one to another."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from semdesk.actions.offer_versions import Comparison, Version, compare, earlier_versions, forget, versions_of
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import day_text, label
from semdesk.gui.kit.widgets import Card, Choice, button, column, row, split
from semdesk.gui.kit.xml_view import XmlView
from semdesk.gui.pages.offers.bench import TITLES, Bench
from semdesk.gui.pages.offers.changes import ChangeTable
from semdesk.gui.pages.offers.curve_view import CurveView
from semdesk_calc.submissions.records import clock_text

_COLUMNS = [
    Column("number", "No.", Kind.COUNT, help="The unit's files, in the order of their times."),
    Column("sent_at", "Saved", Kind.TIME),
    Column("kind", "Kind", stretch=True),
    Column("day", "Trading day", Kind.DAY, help="Standing offers and technical data hold from this day on."),
]
_MOST_TO_COMPARE = 50


class VersionsTab(QWidget):
    copy_asked = Signal(object)
    """With the submission to edit a copy of."""
    forgotten = Signal()

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench, self._run = bench, bench.page.run
        self._versions: Sequence[Version] = ()
        self.table = Table(_COLUMNS, empty_text="No file has been saved for this unit. Save one on another tab.")
        self.against, self.changes, self.xml = Choice("Compared with"), ChangeTable(), XmlView()
        self._buttons = [button("Edit a copy", self._copy), button("It was not sent…", self._forget)]
        self.curves, self.fingerprint = QStackedWidget(), label(role="muted", wrap=True)
        self.fingerprint.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._views: dict[str, CurveView] = {}
        listed, self._changed, tabs = Card("Saved files", self.table), Card("Changes", self.changes), QTabWidget()
        for each in self._buttons:
            listed.tools.addWidget(each)
        self._changed.tools.addLayout(row("Compared with", self.against))
        self._changed.body.addWidget(self.fingerprint)
        tabs.addTab(self.curves, "Chart")
        tabs.addTab(self.xml, "XML")
        self._shown = Card("", tabs)
        self.setLayout(
            column(split(split(listed, self._changed, vertical=True, sizes=(4, 5)), self._shown, sizes=(67, 33)))
        )
        self.table.row_chosen.connect(self._choose)
        self.against.chosen.connect(self._compare)

    def showEvent(self, event: QShowEvent) -> None:
        self.take_desk()

    def take_desk(self) -> None:
        workspace, unit = self._bench.desk.workspace, self._bench.unit
        if workspace and self.isVisible():
            self._run("", lambda _: versions_of(workspace, unit), self._list, key="versions")

    @property
    def _chosen(self) -> Version | None:
        position = self.table.chosen()
        return None if position is None else self._versions[position]

    def _list(self, versions: Sequence[Version]) -> None:
        if versions and versions == self._versions:
            return
        self._versions = versions
        rows = [(len(versions) - at, each.sent_at, TITLES[each.kind], each.day) for at, each in enumerate(versions)]
        self.table.set_frame(pd.DataFrame(rows, columns=[each.key for each in _COLUMNS]))
        for each in (*self._buttons, self._changed, self._shown):
            each.setVisible(bool(versions))
        self.table.choose(0)

    def _choose(self, position: int) -> None:
        version = self._versions[position]
        earlier = earlier_versions(version, self._versions)[:_MOST_TO_COMPARE]
        titles = {
            f"{self._number(each)}: {day_text(each.day)}, saved {clock_text(each.sent_at)}": each for each in earlier
        }
        self.against.fill({})
        self.against.fill({**titles, "Nothing": None})
        self.against.choose(next(iter(titles.values()), None))
        self._compare()

    def _number(self, version: Version) -> int:
        return len(self._versions) - self._versions.index(version)

    def _compare(self) -> None:
        if after := self._chosen:
            desk, before = self._bench.desk, self.against.value()
            self._run("", lambda _: compare(desk, before, after), partial(self._show, after), key="compare")

    def _show(self, version: Version, compared: Comparison) -> None:
        self.changes.show_changes(compared.changes, "The two say the same, where this one says anything.")
        self.xml.show_xml(compared.xml)
        self.fingerprint.setText(f"{version.name}\nSHA-256: {version.sha256}")
        if version.kind not in self._views:
            self._views[version.kind] = CurveView(version.kind, "before")
            self.curves.addWidget(self._views[version.kind])
        self._views[version.kind].show_plots(compared.plots)
        self.curves.setCurrentWidget(self._views[version.kind])

    def _copy(self) -> None:
        if version := self._chosen:
            self._run("", lambda _: version.read(), self.copy_asked.emit, key="copy")

    def _forget(self) -> None:
        version, workspace = self._chosen, self._bench.desk.workspace
        detail = (
            "semdesk takes a saved file as sent. Once removed, it no longer counts as in force or in settlement. "
            "The copy in your folder stays, and so does any standing data that it changed."
        )
        if version and workspace and dialogs.ask(self, f"Remove {version.name} from the workspace?", detail, "Remove"):
            self._run("Removing", lambda _: forget(workspace, version), lambda _: self.forgotten.emit(), writes=True)
