"""An editable grid of standing data: the units' own, or the market's tariffs."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

from PySide6.QtWidgets import QWidget

from semdesk.actions.readiness import Readiness
from semdesk.actions.standing_data import STANDING_NAMES, Entry, as_row, check_rows, rows_to_fill
from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import ElidedLabel, counted, unit_of
from semdesk.gui.kit.widgets import GAP, Badge, Card, button, column, row
from semdesk_calc.problems import Problem, errors_in
from semdesk_calc.vocabulary import TERMS, TEXT_CHOICES

_CHOICES = [choice for choices in TEXT_CHOICES.values() for choice in choices]


def _meaning(cells: Mapping[str, str]) -> str:
    name = cells["name"].upper()
    if name not in TERMS:
        return ""
    return f"{TERMS[name].title} ({unit_of(name)})" if unit_of(name) else TERMS[name].title


_UNIT = GridColumn("unit", "Unit", width=13, help="A unit, a Capacity Market Unit, or a jurisdiction.")
_COLUMNS = (
    GridColumn("from", "From", width=12, help="The first settlement day. The latest that covers a day wins."),
    GridColumn("to", "To", width=12, help="The last settlement day. Leave it blank for no end."),
    GridColumn("name", "Name", choices=STANDING_NAMES, width=20),
    GridColumn("order", "Order", numeric=True, width=6, help="Only for a contract, or a band of a ramp rate."),
    GridColumn("value", "Value", numeric=True, choices=_CHOICES, width=15),
    GridColumn("meaning", "Meaning", derive=_meaning),
)


class StandingTab(QWidget):
    def __init__(self, *, of_units: bool, save: Callable[[], object]) -> None:
        super().__init__()
        self._of_units = of_units
        self.loaded: list[Entry] = []
        self._wanted: list[tuple[str, str]] = []
        self._first_day = date.today()
        self.grid = EditGrid([_UNIT, *_COLUMNS] if of_units else _COLUMNS)
        self.grid.setAccessibleName("Units" if of_units else "Tariffs")
        self.problems = ProblemList()
        self.problems.setMaximumHeight(self.fontMetrics().height() * 7)
        self._state = Badge()
        self._fill = button("Add rows for what is missing", self._add_missing)
        self._save = button("Save", save, primary=True)
        hint = "Type in the last row, or paste from Excel. To change a value from a day on, add a row."
        tools = row(ElidedLabel(hint, "muted"), self._state, self._fill, button("Delete rows", self.grid.delete_rows))
        tools.addWidget(self._save)
        tools.setStretch(0, 1)
        card = Card()
        card.body.addLayout(tools)
        card.body.addWidget(self.grid, 1)
        card.body.addWidget(self.problems)
        self.setLayout(column(card, gap=GAP))
        self.grid.edited.connect(self._check)
        self.grid.undo_stack.cleanChanged.connect(self._check)
        self.problems.chosen.connect(self._go_to_problem)

    def show_entries(self, readiness: Readiness, first_day: date) -> None:
        """Unsaved edits stay as they are."""
        self._wanted = [pair for pair in readiness.standing_wanted if bool(pair[0]) == self._of_units]
        self._first_day = first_day
        mine = [entry for entry in readiness.standing if bool(entry.unit) == self._of_units]
        if not self.grid.dirty:
            if set(mine) != set(check_rows(self.grid.rows())[0]):
                self.grid.load(as_row(entry) for entry in mine)
            self.loaded = mine
        self._check()

    def mark_saved(self, rows: Sequence[Mapping[str, str]]) -> None:
        """Whatever was typed while `rows` were being saved is still to save."""
        self.loaded = check_rows(rows)[0]
        if self.grid.rows() == rows:
            self.grid.mark_saved()
        else:
            self.grid.undo_stack.resetClean()

    def _missing_rows(self) -> list[dict[str, str]]:
        return rows_to_fill(self._wanted, self.grid.rows(), self._first_day)

    def _add_missing(self) -> None:
        rows, added = self.grid.rows(), self._missing_rows()
        self.grid.replace([*rows, *added], f"add {counted(len(added), 'row')}")
        self.grid.go_to(len(rows), "value")

    def _check(self) -> None:
        marks = check_rows(self.grid.rows())[1]
        self.grid.set_problems(marks)
        self.problems.set_problems(marks.values())
        self.problems.setVisible(bool(marks))
        if errors := errors_in(marks.values()):
            self._state.say(f"{counted(len(errors), 'cell')} to mend", "bad")
        else:
            self._state.say("Not saved" if self.grid.dirty else "", "warning")
        self._save.setEnabled(self.grid.dirty)
        self._fill.setVisible(bool(self._missing_rows()))

    def _go_to_problem(self, chosen: Problem) -> None:
        for cell, problem in self.grid.cells.problems.items():
            if problem == chosen:
                self.grid.go_to(*cell)
