"""A message's header: the form that fills it in, and what it says in a file that was opened."""

from collections.abc import Callable

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit

from semdesk.actions.meter_data import OpenedFile
from semdesk.gui.kit.text import ElidedLabel, counted, day_text, label, restyle
from semdesk.gui.kit.widgets import Card, button, empty_out, row
from semdesk_calc.meter.messages import Sender
from semdesk_calc.submissions.records import clock_text

_BROKEN = "Does not match"
_FIELDS = {
    "name": ("Sender", "Participant name"),
    "user": ("User name", ""),
    "certificate_issuer": ("Certificate", "Issuer (optional)"),
    "certificate_serial": ("Serial", "Optional"),
}


class BuildCard(Card):
    """It remembers everything but the password."""

    edited = Signal()

    def __init__(self, preferences: QSettings, build: Callable[[], object]) -> None:
        super().__init__("Build SEM-MDP files")
        self._preferences = preferences
        self.fields: dict[str, QLineEdit] = {}
        form = QGridLayout()
        for position, (key, (title, hint)) in enumerate(_FIELDS.items()):
            field = self.fields[key] = QLineEdit(str(preferences.value(f"meter/{key}", "")), placeholderText=hint)
            field.setAccessibleName(title)
            field.textEdited.connect(self.edited)
            form.addWidget(label(title, "muted"), position // 2, position % 2 * 2)
            form.addWidget(field, position // 2, position % 2 * 2 + 1)
        self.password = QLineEdit(placeholderText="Only in the files", echoMode=QLineEdit.EchoMode.Password)
        self.password.setAccessibleName("Password")
        self.button = button("Build…", build, primary=True)
        self.password.returnPressed.connect(self.button.click)
        form.addWidget(label("Password", "muted"), 2, 0)
        form.addWidget(self.password, 2, 1)
        form.addLayout(row(None, self.button), 2, 2, 1, 2)
        self.notice = label(role="muted", wrap=True)
        self.body.addLayout(form)
        self.body.addWidget(self.notice)
        self.body.addStretch(1)

    @property
    def header(self) -> Sender:
        return Sender(**{key: field.text().strip() for key, field in self.fields.items()})

    def offer_to_build(self, files: int) -> None:
        self.button.setEnabled(files > 0)
        self.button.setText(f"Build {counted(files, 'file')}…" if files else "Build…")

    def mark_empty(self) -> None:
        required = (self.fields["name"], self.fields["user"], self.password)
        for field in required:
            restyle(field, "invalid", not field.text().strip())
        if empty := [field for field in required if not field.text().strip()]:
            empty[0].setFocus()

    def finish(self) -> None:
        self.password.clear()
        for key, field in self.fields.items():
            self._preferences.setValue(f"meter/{key}", field.text().strip())


class HeaderCard(Card):
    def __init__(self) -> None:
        super().__init__("About this file")
        self._facts, self._notice = QGridLayout(), label(role="muted", wrap=True)
        self._facts.setColumnStretch(1, 1)
        self._facts.setVerticalSpacing(3)
        self.body.addLayout(self._facts)
        self.body.addWidget(self._notice)
        self.body.addStretch(1)

    def show_file(self, opened: OpenedFile) -> None:
        facts = {"Kind": opened.verdict.kind or "Not known"}
        if message := opened.message:
            sender, broken = message.sender, any(each.rule == "meter-checksum" for each in opened.data.problems)
            facts = {
                "Sender": f"{sender.name}, user {sender.user}",
                "Certificate": ", ".join(filter(None, (sender.certificate_issuer, sender.certificate_serial))),
                "Settlement day": day_text(message.day),
                "Created": f"{clock_text(message.created)} Irish time",
                "Checksum": _BROKEN if broken else "Matches",
            }
        empty_out(self._facts)
        for line, (title, text) in enumerate((title, text) for title, text in facts.items() if text):
            self._facts.addWidget(label(title, "muted"), line, 0, Qt.AlignmentFlag.AlignLeft)
            self._facts.addWidget(ElidedLabel(text, "bad" if text == _BROKEN else ""), line, 1)
        self._notice.setText(opened.verdict.notice)
