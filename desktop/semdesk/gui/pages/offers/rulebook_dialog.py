"""Choosing the rulebook, and changing its limits and times."""

from collections.abc import Mapping

from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import GAP, Card, Choice, button, row
from semdesk_calc.problems import InputError
from semdesk_calc.submissions.rulebooks import RULEBOOKS, SETTINGS, Rulebook, rulebook_named, setting_text


class RulebookDialog(QDialog):
    """`settings` holds those of each rulebook, as text."""

    def __init__(self, parent: QWidget, rulebooks: Mapping[str, Rulebook], chosen: str) -> None:
        super().__init__(parent)
        self.settings = {name: _texts(rulebook) for name, rulebook in rulebooks.items()}
        self.choice = Choice("Rulebook", {rulebook.title: name for name, rulebook in rulebooks.items()})
        self.choice.choose(chosen)
        self.fields: dict[str, QLineEdit] = {}
        self._switches: dict[str, QCheckBox] = {}
        form, limits, self.fault = QGridLayout(), Card(), label(role="bad", wrap=True)
        form.setVerticalSpacing(3)
        form.setHorizontalSpacing(GAP)
        for line, (key, setting) in enumerate(sorted(SETTINGS.items(), key=lambda item: item[1].type is bool)):
            if setting.type is bool:
                switch = self._switches[key] = QCheckBox(setting.title)
                switch.clicked.connect(self._keep)
                form.addWidget(switch, line, 0, 1, 2)
            else:
                field = self.fields[key] = QLineEdit(placeholderText="Not set" if setting.optional else "")
                field.setAccessibleName(setting.title)
                field.setFixedWidth(110)
                field.textEdited.connect(self._keep)
                form.addWidget(label(setting.title), line, 0)
                form.addWidget(field, line, 1)
        limits.body.addLayout(form)
        accept = button("Save", self._accept_if_right, primary=True)
        accept.setDefault(True)
        buttons = row(button("Usual values", self._reset), None, button("Cancel", self.reject), accept)
        dialogs.lay_out(self, "Rulebook", self.choice, limits, self.fault, buttons)
        self.choice.chosen.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        settings = self.settings[self.choice.value()]
        for key, field in self.fields.items():
            field.setText(settings[key])
        for key, switch in self._switches.items():
            switch.setChecked(settings[key] == "true")

    def _keep(self) -> None:
        self.settings[self.choice.value()] = {
            **{key: field.text() for key, field in self.fields.items()},
            **{key: str(switch.isChecked()).lower() for key, switch in self._switches.items()},
        }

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
    return {key: "" if getattr(rulebook, key) is None else setting_text(rulebook, key) for key in SETTINGS}
