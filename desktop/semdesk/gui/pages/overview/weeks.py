"""The net amount of each billing week, as stated and as semdesk settles it."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent

from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.widgets import Card, Choice
from semdesk_calc.money import CURRENCY_SIGNS

_PIXELS_A_WEEK, _AXIS_PIXELS = 58, 130
_BAR, _FEWEST_PLACES = 0.36, 5


class WeeksCard(Card):
    """Shows as many of the latest weeks as can be labelled."""

    week_chosen = Signal(object)

    def __init__(self) -> None:
        self.chart = Chart("Net amount", "Billing week from")
        super().__init__("Net amount by week", self.chart)
        self.currency = Choice("Currency")
        self.tools.addWidget(self.currency)
        self._net = pd.DataFrame(columns=["week", "currency"])
        self._weeks: list[date] = []
        self._room = 0
        self.currency.chosen.connect(self._draw)
        self.chart.clicked.connect(self._choose)

    def show_weeks(self, net: pd.DataFrame) -> None:
        """`week`, `currency`, the shadow `amount`, `complete` and, once it is known, `stated`."""
        self._net = net
        self.currency.fill({currency: currency for currency in sorted(set(net["currency"]))})
        self.currency.setVisible(self.currency.count() > 1)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        room = max((self.width() - _AXIS_PIXELS) // _PIXELS_A_WEEK, 1)
        changed, self._room = room != self._room, room
        if changed and len(self._net):
            self._draw()

    def _draw(self) -> None:
        self.chart.clear()
        held = self._net[self._net["currency"] == self.currency.value()].set_index("week")
        if held.empty:
            return
        first, last = min(held.index), max(held.index)
        count = min((last - first).days // 7 + 1, self._room)
        self._weeks = [last - timedelta(weeks=back) for back in reversed(range(count))]
        shown, places = held.reindex(self._weeks), np.arange(count)
        whole = shown["complete"].eq(True)
        self.chart.set_labels(f"Net amount ({CURRENCY_SIGNS.get(self.currency.value(), self.currency.value())})")
        self.chart.set_categories([f"{week.day} {week:%b}" for week in self._weeks])
        stated = shown["stated"].notna() if "stated" in shown else whole & False
        if stated.any():
            self.chart.bars((places - _BAR / 2)[stated], shown["stated"][stated], "Stated (left)", "faint", _BAR)
            self.chart.bars((places + _BAR / 2)[stated], shown["amount"][stated], "Shadow (right)", 0, _BAR)
        alone = ~stated & shown["amount"].notna()
        name = "Shadow only" if stated.any() else "Shadow"
        for title, colour, rows in ((name, 2 if stated.any() else 0, alone & whole), ("Incomplete", 1, alone & ~whole)):
            if rows.any():
                self.chart.bars(places[rows], shown["amount"][rows], title, colour, _BAR)
        self.chart.plot.setXRange(-0.6, max(count, min(self._room, _FEWEST_PLACES)) - 0.4, padding=0)

    def _choose(self, x: float) -> None:
        if 0 <= round(x) < len(self._weeks):
            self.week_chosen.emit(self._weeks[round(x)])
