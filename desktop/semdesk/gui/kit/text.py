"""Words on screen. Qt guesses that text is markup unless told otherwise, so users' text goes through these."""

import html
import re
from datetime import date

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from semdesk_calc.vocabulary import TERMS, Measure

GRADES = {
    "published": ("good", "The rule's own text or equation is published."),
    "derived": ("accent", "Rebuilt from published terms and prose."),
    "unconfirmed": ("warning", "From general knowledge of the Code, and not checked against its text."),
}
"""Each grade's tone and meaning."""
_NO_UNIT = (Measure.TEXT, Measure.FACTOR, Measure.RANK, Measure.MONEY)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Roles: title, heading, strong, figure, muted, mono, good, warning, bad."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


class ElidedLabel(QLabel):
    """One line that ends in an ellipsis where it does not fit, and then has all of it in its tooltip."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        fits = self.fontMetrics().horizontalAdvance(self.text()) <= area.width()
        cut = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        self.setToolTip("" if fits else tip(self.text()))
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), self.text() if fits else cut)


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_role(widget: QWidget, role: str) -> None:
    restyle(widget, "role", role)


def tip(text: str) -> str:
    """Any text as a tooltip that shows it letter for letter."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def named(name: str) -> str:
    """`Metered quantity (QM)`. A name outside the vocabulary stays as it is."""
    return f"{TERMS[name].title} ({name})" if name in TERMS else name


def unit_of(name: str) -> str:
    """A figure's unit for a heading. Money has none here: it is in the currency of the unit that it belongs to."""
    if name not in TERMS or TERMS[name].measure in _NO_UNIT:
        return ""
    return TERMS[name].measure.value.removesuffix(" tariff").replace("EUR", "€")


def glossary(name: str) -> str:
    """The tooltip for a Code symbol, or for any text that may hold some."""
    if name not in TERMS:
        return tip(f"{name}\n{symbols_in(name)}".strip())
    term = TERMS[name]
    lines = [f"{name}: {term.title}"]
    if term.measure is Measure.MONEY:
        sign = "Charges are positive." if term.part_a else "Payments to you are positive, charges negative."
        lines.append(f"In the unit's currency. {sign}" if term.billed else "In the unit's currency.")
    elif unit_of(name):
        lines.append(f"Unit: {unit_of(name)}")
    if term.default is not None:
        lines.append(f"Taken as {term.default:g} where no file gives it.")
    return tip("\n".join(lines))


def symbols_in(text: str) -> str:
    """A line for each Code symbol in a sentence, with its meaning."""
    names = dict.fromkeys(word for word in re.findall(r"\w+", text) if word in TERMS)
    return "\n".join(f"{name}: {TERMS[name].title}" for name in names)


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
