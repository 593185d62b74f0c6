"""The workspace's files, and those that the last import left out, each with its problems."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import PurePath

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from semdesk.actions.importing import ImportResult, Status
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import counted
from semdesk.gui.kit.widgets import Card, button, column, split
from semdesk_calc.problems import Problem, Severity
from semdesk_formats.workspace import StoredFile

_TONES = {"Not read": "bad", "Skipped": "warning", "Errors": "bad", "Warnings": "warning", "Stored": "good"}
_COLUMNS = (
    Column("name", "File"),
    Column("status", "Status", tones=_TONES),
    Column("kind", "Kind", stretch=True),
    Column("summary", "Holds"),
    Column("first_day", "From", Kind.DAY),
    Column("last_day", "To", Kind.DAY),
    Column("figures", "Figures", Kind.COUNT, missing=""),
)


class FilesTab(QWidget):
    def __init__(self, page: Page, read_again: Callable[[], object]) -> None:
        super().__init__()
        self._page = page
        self._rows: list[tuple[StoredFile | None, Sequence[Problem]]] = []
        self.table = Table(_COLUMNS, filterable=True, empty_text="No files yet. Drop some here, or choose Add files.")
        self.table.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.problems = ProblemList("Choose a file to see its problems.")
        self._problems_card = Card("Problems", self.problems)
        self._original = button("Show the kept copy", self._show_original)
        self._remove = button("Remove", self._ask_to_remove)
        self.table.tools.addWidget(button("Read all again", read_again))
        self.table.tools.addWidget(self._original)
        self.table.tools.addWidget(self._remove)
        self.setLayout(column(split(Card("", self.table), self._problems_card, vertical=True, sizes=(5, 2))))
        self.table.view.selectionModel().selectionChanged.connect(self._show_chosen)
        self._show_chosen()

    def show_files(self, files: Sequence[StoredFile], imported: ImportResult | None) -> None:
        """Files that need a look come first, and then the latest."""
        listed: list[tuple[dict[str, object], StoredFile | None, Sequence[Problem]]] = [
            (_described(file), file, file.problems) for file in reversed(files)
        ]
        for outcome in imported.outcomes if imported else ():
            if status := {Status.FAILED: "Not read", Status.SKIPPED: "Skipped"}.get(outcome.status):
                listed.append(({"name": PurePath(outcome.name).name, "status": status}, None, outcome.problems))
        listed.sort(key=lambda each: list(_TONES).index(str(each[0]["status"])))
        self._rows = [(file, problems) for _, file, problems in listed]
        self.table.set_frame(pd.DataFrame([cells for cells, _, _ in listed], columns=[each.key for each in _COLUMNS]))
        if listed:
            self.table.choose(0)
        self._show_chosen()

    def _chosen_files(self) -> list[StoredFile]:
        return [file for position in self.table.chosen_all() if (file := self._rows[position][0])]

    def _show_chosen(self) -> None:
        positions = self.table.chosen_all()
        problems = [problem for position in positions for problem in self._rows[position][1]]
        name = (
            self.table.model.frame["name"].iloc[positions[0]]
            if len(positions) == 1
            else counted(len(positions), "file")
        )
        counts = Counter(problem.severity for problem in problems)
        found = ", ".join(counted(counts[severity], severity) for severity in Severity if counts[severity])
        self._problems_card.title.setText(f"{name}: {found or 'no problems'}" if positions else "Problems")
        self.problems.empty_text = "Everything was read." if positions else "Choose a file to see its problems."
        self.problems.set_problems(problems)
        self._remove.setEnabled(bool(self._chosen_files()))
        self._original.setEnabled(len(self._chosen_files()) == 1)

    def _show_original(self) -> None:
        dialogs.show_in_folder(self._chosen_files()[0].original)

    def _ask_to_remove(self) -> None:
        files, session = self._chosen_files(), self._page.session
        what = files[0].name if len(files) == 1 else counted(len(files), "file")
        detail = (
            "The figures and the kept copy leave the workspace. This cannot be undone, but you can add a file again."
        )
        if dialogs.ask(self, f"Remove {what}?", detail, "Remove"):
            workspace = session.results.workspace

            def removed(_: object) -> None:
                session.say(f"Removed {what}.")
                session.notify_changed()

            self._page.run("Removing", lambda _: workspace.remove([file.id for file in files]), removed, writes=True)


def _described(file: StoredFile) -> dict[str, object]:
    severities = {problem.severity for problem in file.problems}
    status = "Errors" if Severity.ERROR in severities else "Warnings" if Severity.WARNING in severities else "Stored"
    cells = {key: getattr(file, key) for key in ("summary", "first_day", "last_day", "figures")}
    return {"name": PurePath(file.name).name, "status": status, "kind": file.kind[:1].upper() + file.kind[1:], **cells}
