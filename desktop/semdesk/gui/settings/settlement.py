"""The settings that settlement uses: tolerances, the dates of rule versions, and holidays."""

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.text import day_text, label
from semdesk.gui.kit.widgets import button, column, row
from semdesk.gui.settings.section import Section
from semdesk_calc.engine.versions import MODIFICATIONS
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.reconcile.tolerances import TOLERANCE_TITLES, Tolerances
from semdesk_calc.timetable import Timetable
from semdesk_formats.cells import CellError, parse_day, parse_number

_FIELD_WIDTH = 130


class TolerancesSection(Section):
    def __init__(self, tolerances: Tolerances) -> None:
        super().__init__("How far a stated figure may stand from semdesk's, in one half-hour, and still agree.")
        self.value = tolerances
        self.fields = {kind: self.field(title, _plain(tolerances, kind)) for kind, title in TOLERANCE_TITLES.items()}
        for line, (kind, field) in enumerate(self.fields.items()):
            field.setFixedWidth(_FIELD_WIDTH)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            self.form.addWidget(label(TOLERANCE_TITLES[kind]), line, 0)
            self.form.addWidget(field, line, 1)
            self.form.addWidget(label(f"Usually {_plain(Tolerances(), kind)}", "muted"), line, 2)
        self.form.setColumnStretch(2, 1)
        self.rounding = QCheckBox("Also allow whatever a statement's own rounding can explain")
        self.rounding.setChecked(tolerances.allow_for_rounding)
        self.rounding.toggled.connect(self.check)
        self.body.addSpacing(6)
        self.body.addLayout(column(self.rounding, None, row(button("Use the usual values", self._restore), None)))

    def read(self) -> None:
        values = {kind: self.parsed(field, _tolerance) or 0.0 for kind, field in self.fields.items()}
        self.value = Tolerances(**values, allow_for_rounding=self.rounding.isChecked())

    def _restore(self) -> None:
        for kind, field in self.fields.items():
            field.setText(_plain(Tolerances(), kind))
        self.rounding.setChecked(Tolerances().allow_for_rounding)


def _plain(tolerances: Tolerances, kind: str) -> str:
    return np.format_float_positional(float(getattr(tolerances, kind)), trim="-")


def _tolerance(text: str) -> float:
    # The fields show decimal points, so 0.001 is never one.
    number = parse_number(text, "" if "," in text else ".")
    if number is None or number < 0:
        raise CellError("Give a number that is zero or more.")
    return number


class RuleDatesSection(Section):
    def __init__(self, dates: Mapping[str, date | None]) -> None:
        super().__init__(
            "The first settlement day of each modification of the Code. With no day, it is never in force."
        )
        self.value = dict(dates)
        self.fields = {}
        for line, (name, mod) in enumerate(MODIFICATIONS.items()):
            title = f"{name.capitalize()}: {mod.changes}"
            field = self.fields[name] = self.field(title, _iso(dates.get(name, mod.in_force_from)))
            field.setPlaceholderText("Never")
            field.setFixedWidth(_FIELD_WIDTH)
            usual = f"Usually {day_text(mod.in_force_from) if mod.in_force_from else 'never'}. {mod.date_note}"
            self.form.addLayout(column(label(title), label(usual, "muted", wrap=True), gap=1), line, 0)
            self.form.addWidget(field, line, 1)
        self.form.setColumnStretch(0, 1)
        self.form.setVerticalSpacing(14)
        self.body.addLayout(column(None, row(button("Use the usual dates", self._restore), None)))

    def read(self) -> None:
        days = {name: self.parsed(field, parse_day) for name, field in self.fields.items()}
        self.value = {name: day for name, day in days.items() if day != MODIFICATIONS[name].in_force_from}

    def _restore(self) -> None:
        for name, field in self.fields.items():
            field.setText(_iso(MODIFICATIONS[name].in_force_from))


def _iso(day: date | None) -> str:
    return day.isoformat() if day else ""


class HolidaysSection(Section):
    def __init__(self, holidays: Collection[date]) -> None:
        super().__init__(
            "Statements and payments fall on working days. The public holidays of Ireland and Northern Ireland are "
            "known already: add any other day on which the market is closed."
        )
        self.value = frozenset(holidays)
        self.grid = EditGrid([GridColumn("day", "Extra holiday", width=16), GridColumn("read", "", derive=_read_as)])
        self.grid.setAccessibleName("Extra holidays")
        self.grid.load({"day": day.isoformat()} for day in sorted(holidays))
        self.grid.edited.connect(self.check)
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(row(button("Delete rows", self.grid.delete_rows), None))

    def read(self) -> None:
        days, marks = [], {}
        for number, cells in enumerate(self.grid.rows()):
            try:
                days.append(parse_day(cells["day"]))
            except CellError as error:
                marks[number, "day"] = Problem(Severity.ERROR, error.message, fix=error.fix)
                self.faults.append(f"Holidays, row {number + 1}: {error.message} {error.fix}")
        self.grid.set_problems(marks)
        self.value = frozenset(day for day in days if day)


def _read_as(cells: Mapping[str, str]) -> str:
    try:
        day = parse_day(cells["day"])
    except CellError:
        return ""
    if day is None:
        return ""
    return day_text(day) + ("" if Timetable().is_working_day(day) else ", which is no working day anyway")
