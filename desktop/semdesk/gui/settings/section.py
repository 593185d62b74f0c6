"""What every tab of the settings dialog has."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit

from semdesk.gui.kit.text import label, restyle
from semdesk.gui.kit.widgets import Card
from semdesk_formats.cells import CellError

_Value = TypeVar("_Value")


class Section(Card):
    """`faults` says what is wrong with the fields as they stand. `check` finds them again after each edit."""

    edited = Signal()

    def __init__(self, introduction: str) -> None:
        super().__init__()
        self.faults: list[str] = []
        self.form = QGridLayout()
        self.form.setContentsMargins(0, 6, 0, 0)
        self.form.setHorizontalSpacing(14)
        self.form.setVerticalSpacing(8)
        self.body.addWidget(label(introduction, "muted", wrap=True))
        self.body.addLayout(self.form)

    def read(self) -> None:
        """Take the values from the fields."""

    def check(self) -> None:
        self.faults = []
        self.read()
        self.edited.emit()

    def field(self, name: str, text: str) -> QLineEdit:
        made = QLineEdit(text)
        made.setAccessibleName(name)
        made.textChanged.connect(self.check)
        return made

    def parsed(self, field: QLineEdit, parse: Callable[[str], _Value]) -> _Value | None:
        """A field that cannot be read is marked, and its fault noted."""
        try:
            value, fault = parse(field.text().strip()), ""
        except CellError as error:
            value, fault = None, f"{error.message} {error.fix}"
        restyle(field, "invalid", bool(fault))
        if fault:
            self.faults.append(f"{field.accessibleName()}: {fault}".strip())
        return value
