"""Telling the workspace what an unfamiliar name or column means."""

from collections.abc import Callable, Sequence

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QWidget

from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import label, named
from semdesk.gui.kit.widgets import GAP, Card, button, row
from semdesk.gui.pages.data.held import Spelling
from semdesk_calc.vocabulary import TERMS
from semdesk_formats.statements.fields import COLUMN_FIELDS

Remap = Callable[[str, str | None], object]
"""Takes theirs to ours, or with None forgets it."""
_FIELD_TITLES = {
    "resource": "The unit",
    "name": "The figure's name",
    "charge": "The charge's name",
    "amount": "The amount",
    "unit": "The unit of measure",
    "datetime": "The time",
    "start": "The half-hour's start",
    "end": "The half-hour's end",
    "period": "The half-hour's number",
    "ro_trade": "The reliability option trade",
    "ignore": "Nothing: ignore it",
}


def _picker(name: str, options: Sequence[str]) -> QComboBox:
    """Typing any part of an option finds it."""
    box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=16)
    box.addItems(list(options))
    box.setCurrentIndex(-1)
    box.setAccessibleName(name)
    if (typed := box.lineEdit()) is not None:
        typed.setPlaceholderText("Type to search")
    box.setMinimumContentsLength(12)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    completer = QCompleter(list(options), box)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    box.setCompleter(completer)
    return box


class MappingCard(Card):
    def __init__(self, title: str, hint: str, columns: list[Column], options: dict[str, str], remap: Remap) -> None:
        super().__init__(title)
        self._options = options
        self.table = Table(columns, empty_text=f"No unfamiliar {title.lower()}.")
        self.theirs, self.ours = QLineEdit(placeholderText="As in the file"), _picker("Means", list(options.values()))
        self.theirs.setAccessibleName("As in the file")
        self._map = button("Map", lambda: remap(self.theirs.text().strip(), self._chosen_option()), primary=True)
        self._forget = button("Forget", lambda: remap(self.theirs.text().strip(), None))
        form = row(self.theirs, "means", self.ours, self._map, self._forget)
        form.setStretch(0, 2)
        form.setStretch(2, 3)
        self.body.addWidget(label(hint, "muted", wrap=True))
        self.body.addLayout(form)
        self.body.addWidget(self.table, 1)
        self._spellings: Sequence[Spelling] = ()
        self.table.row_chosen.connect(self._fill_form)
        self.theirs.textChanged.connect(self._enable)
        self.ours.currentTextChanged.connect(self._enable)
        self._enable()

    def show_spellings(self, spellings: Sequence[Spelling]) -> None:
        self._spellings = spellings
        rows = [
            (each.theirs, self._options.get(each.ours, each.ours or "Not mapped"), each.figures) for each in spellings
        ]
        frame = pd.DataFrame(rows, columns=["theirs", "means", "figures"])
        self.theirs.clear()
        self.ours.setCurrentText("")
        self.table.set_frame(frame)
        if rows:
            self.table.choose(0)

    def _fill_form(self, position: int) -> None:
        chosen = self._spellings[position]
        self.theirs.setText(chosen.theirs)
        self.ours.setCurrentText(self._options.get(chosen.ours, ""))
        if (typed := self.ours.lineEdit()) is not None:
            typed.home(False)

    def _chosen_option(self) -> str | None:
        typed = self.ours.currentText().strip().casefold()
        return next((key for key, text in self._options.items() if typed in (key.casefold(), text.casefold())), None)

    def _enable(self) -> None:
        self._map.setEnabled(bool(self.theirs.text().strip()) and self._chosen_option() is not None)
        self._forget.setEnabled(any(each.ours and each.theirs == self.theirs.text() for each in self._spellings))


class NamesTab(QWidget):
    def __init__(self, map_name: Remap, map_column: Remap) -> None:
        super().__init__()
        means = Column("means", "Means", stretch=True, tones={"Not mapped": "warning"})
        self.names = MappingCard(
            "Names",
            "No rule uses a name that semdesk does not know. Say what it means, and its files are read again.",
            [Column("theirs", "In the file"), means, Column("figures", "Figures", Kind.COUNT, missing="")],
            {name: named(name) for name in sorted(TERMS, key=named)},
            map_name,
        )
        self.columns = MappingCard(
            "Columns",
            "A heading, attribute or element of a statement that semdesk does not know. Say what it holds.",
            [Column("theirs", "In the file"), means],
            {field: _FIELD_TITLES.get(field, f"The {field.replace('_', ' ')}") for field in COLUMN_FIELDS},
            map_column,
        )
        both = row(self.names, self.columns, gap=GAP)
        both.setStretch(0, 1)
        both.setStretch(1, 1)
        self.setLayout(both)
