"""Choosing the rulebook, and changing its limits and times."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Card, Choice, button, row
from semdesk_calc.problems import InputError
from semdesk_calc.submissions.rulebooks import RULEBOOKS, SETTINGS, Rulebook, rulebook_named, setting_text


class RulebookDialog(QDialog):
    """`settings` holds those of each rulebook, as text."""

    def __init__(self, parent: QWidget, rulebooks: Mapping[str, Rulebook], chosen: str) -> None:
        super().__init__(parent)
        self.settings = {name: _texts(rulebook) for name, rulebook in rulebooks.items()}
        self.choice = Choice("Rulebook", {rulebook.title: name for name, rulebook in rulebooks.items()})
        self.choice.choose(chosen)
        self.fields, self.fault = {key: QLineEdit() for key in SETTINGS}, label(role="bad", wrap=True)
        form, limits = QGridLayout(), Card()
        form.setVerticalSpacing(3)
        for line, (key, field) in enumerate(self.fields.items()):
            field.setAccessibleName(SETTINGS[key].title)
            field.setFixedWidth(110)
            field.textEdited.connect(self._keep)
            form.addWidget(label(SETTINGS[key].title), line, 0)
            form.addWidget(field, line, 1)
        limits.body.addLayout(form)
        accept = button("Save", self._accept_if_right, primary=True)
        accept.setDefault(True)
        buttons = row(button("Usual values", self._reset), None, button("Cancel", self.reject), accept)
        dialogs.lay_out(self, "Rulebook", self.choice, limits, self.fault, buttons)
        self.choice.chosen.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        for key, text in self.settings[self.choice.value()].items():
            self.fields[key].setText(text)

    def _keep(self) -> None:
        self.settings[self.choice.value()] = {key: field.text() for key, field in self.fields.items()}

    def _reset(self) -> None:
        self.settings[self.choice.value()] = _texts(RULEBOOKS[self.choice.value()])
        self._fill()

    def _accept_if_right(self) -> None:
        for name, settings in self.settings.items():
            try:
                rulebook_named(name, settings)
            except InputError as error:
                self.choice.choose(name)
                self._fill()
                self.fault.setText("\n".join(map(str, error.problems)))
                return
        self.accept()


def _texts(rulebook: Rulebook) -> dict[str, str]:
    return {key: setting_text(rulebook, key) for key in SETTINGS}
