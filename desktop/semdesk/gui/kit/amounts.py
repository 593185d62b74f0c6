"""A few amounts side by side in one low card, for a page with no room for headlines."""

import math
from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from semdesk.gui.kit.text import ElidedLabel, label, restyle
from semdesk.gui.kit.widgets import GAP, Card, column, row
from semdesk_calc.money import money_text


class Amount(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title, self.value = ElidedLabel(title, "muted"), label("–", "amount")
        self.note = ElidedLabel(role="muted")
        self.value.setAccessibleName(title)
        self.setLayout(column(self.title, self.value, self.note, None, gap=0))

    def say(self, value: str, note: str = "", tone: str = "") -> None:
        self.value.setText(value)
        self.note.setText(note)
        restyle(self.value, "tone", tone)

    def show_amounts(self, amounts: Mapping[str, float], note: str = "", tone: str = "") -> None:
        """Euro leads, and sterling opens the note."""
        first, *others = [_money(amounts[currency], currency) for currency in sorted(amounts)] or ["–"]
        self.say(first, ", ".join(filter(None, [*(f"and {other}" for other in others), note])), tone)


class AmountsCard(Card):
    def __init__(self, *amounts: Amount) -> None:
        super().__init__()
        line = row(*amounts, gap=GAP)
        for place in range(len(amounts)):
            line.setStretch(place, 1)
        self.body.addLayout(line)


def _money(amount: float, currency: str) -> str:
    return f"{currency} missing" if math.isnan(amount) else money_text(amount, currency)
