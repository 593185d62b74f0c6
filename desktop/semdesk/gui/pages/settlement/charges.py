"""Stated against shadow in tables: one week by unit and charge, and every week."""

from dataclasses import replace
from datetime import date

import pandas as pd
from PySide6.QtCore import Signal

from semdesk.actions.week_check import BY_CHARGE, BY_UNIT, BY_WEEK, INCOMPLETE, Ledger
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Card, Choice

_KEYS = {
    "week": Column("week", "Week from", Kind.DAY),
    "unit": Column("unit", "Unit", missing=""),
    "name": Column("name", "Charge", Kind.NAME, stretch=True),
}
_STATED = Column("stated", "Stated", Kind.MONEY, currency="currency", missing="no statement")
_SHADOW = Column("expected", "Shadow", Kind.MONEY, currency="currency")
_DIFFERENCE = Column("difference", "Difference", Kind.MONEY, currency="currency", missing="–", tones={"0.0": "faint"})
_STAR = Column("star", "", tones={"*": "warning"}, sized_as="***")


class ChargesCard(Card):
    """A row for each unit, or for each charge of one."""

    figure_chosen = Signal(str, str)

    def __init__(self) -> None:
        self.table = Table([], empty_text="No charge can be worked out for this week.")
        super().__init__("", self.table)
        self.title.show()
        self.unit, self.footnote = Choice("Unit"), label(role="warning", wrap=True)
        self.tools.addWidget(self.unit)
        self.body.addWidget(self.footnote)
        self._units = self._charges = pd.DataFrame()
        self._stated = False
        self.unit.chosen.connect(self._choose_unit)
        self.table.row_chosen.connect(self._announce)
        self.table.row_opened.connect(self._open)

    def show_week(self, ledger: Ledger, week: date) -> None:
        self._units, self._charges = ledger.of_week(week, BY_UNIT), ledger.of_week(week, BY_CHARGE)
        self._stated = week in ledger.stated_weeks
        units = dict.fromkeys(self._charges["unit"])
        self.unit.fill({"All units": None} | {unit or "No unit": unit for unit in units})
        self._fill()

    def choose(self, unit: str | None = None, name: str | None = None) -> None:
        """With no name, the charge that differs most, or else the largest."""
        if unit is not None:
            self.unit.choose(unit)
            self._fill()
        rows = self.table.model.frame
        if len(rows):
            names = list(rows.get("name", ()))
            self.table.choose(names.index(name) if name in names else _most_telling(rows))

    def _choose_unit(self) -> None:
        self._fill()
        if self.unit.value() is not None:
            self.choose()

    def _fill(self) -> None:
        unit = self.unit.value()
        rows = self._units if unit is None else self._charges[self._charges["unit"] == unit].reset_index(drop=True)
        first = replace(_KEYS["unit"], stretch=True) if unit is None else _KEYS["name"]
        amounts = [_STATED, _SHADOW, _DIFFERENCE] if self._stated else [_SHADOW]
        starred = rows["caution"] != ""
        self.table.set_frame(
            rows.assign(star=starred.map({True: "*", False: ""})), [first, *amounts, *[_STAR] * bool(starred.any())]
        )
        self.title.setText(
            f"{'Stated against shadow' if self._stated else 'Shadow'}, by {'unit' if unit is None else 'charge'}"
        )
        self.footnote.setText(
            "* Incomplete: some of its inputs are missing."
            if (rows["caution"] == INCOMPLETE).any()
            else "* Some or all of it cannot be checked, and counts in the totals as stated."
        )
        self.footnote.setVisible(bool(starred.any()))

    def _announce(self, place: int) -> None:
        row = self.table.model.frame.iloc[place]
        charges = self._charges[self._charges["unit"] == row["unit"]]
        self.figure_chosen.emit(
            row["unit"], row["name"] if "name" in row else charges["name"].iloc[_most_telling(charges)]
        )

    def _open(self, place: int) -> None:
        if self.unit.value() is None:
            self.choose(self.table.model.frame["unit"].iloc[place])


def _most_telling(rows: pd.DataFrame) -> int:
    differences = rows["difference"].abs().fillna(0.0)
    return int((differences if differences.max() > 0 else rows["expected"].abs().fillna(0.0)).argmax())


class WeeksCard(Card):
    opened = Signal(object)
    """With the row's `week`, and its `unit` and `name` if it has them."""

    def __init__(self) -> None:
        self.table = Table([], filterable=True)
        super().__init__("", self.table)
        self.keys = Choice(
            "Rows", {"By week": BY_WEEK, "By week and unit": BY_UNIT, "By week, unit and charge": BY_CHARGE}
        )
        self.keys.choose(BY_UNIT)
        self.table.tools.addWidget(label("Double-click a row to open it", "muted"))
        self.table.tools.addWidget(self.keys)
        self._ledger: Ledger | None = None
        self.keys.chosen.connect(self._fill)
        self.table.row_opened.connect(self._open)

    def show_ledger(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._fill()

    def _fill(self) -> None:
        if self._ledger is not None:
            keys = self.keys.value()
            rows = self._ledger.tables[keys].sort_values("week", ascending=False, kind="stable", ignore_index=True)
            caution = Column("caution", "Caution", tones=dict.fromkeys(rows["caution"], "warning"))
            columns = [*(_KEYS[key] for key in keys), Column("run", "Run"), _STATED, _SHADOW, _DIFFERENCE, caution]
            self.table.set_frame(rows, columns)

    def _open(self, place: int) -> None:
        self.opened.emit({key: self.table.model.frame[key].iloc[place] for key in self.keys.value()})
