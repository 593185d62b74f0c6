"""The forecast at a glance: by cause, by week or unit, and by payment date."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedWidget

from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import GAP, Card, Choice, EmptyState, holding, row, split
from semdesk.gui.pages.resettlement.outlook import Outlook, Plots
from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.forecast.result import CAUSES
from semdesk_calc.money import CURRENCY_SIGNS, money_text
from semdesk_calc.reconcile.tolerances import HALF_CENT

_DUE, _OWED = ("Due to you", 0), ("Due from you", 1)
_AXIS_PIXELS, _WEEK_PIXELS, _DATE_PIXELS, _UNIT_PIXELS = 90, 54, 78, 100
_SHORT_TITLES = {
    CAUSES["rule_versions"]: "Rule\nversions",
    CAUSES["meter_data"]: "Meter\ndata",
    CAUSES["prices"]: "Prices",
    CAUSES["tariffs"]: "Tariffs,\nstrike",
    CAUSES["other_inputs"]: "Other\ninputs",
}


class ForecastTab(QStackedWidget):
    def __init__(self, currency: Choice) -> None:
        super().__init__()
        self.waterfall, self.exposure = Chart("", ""), Chart("", "")
        self.cash, self._undated = Chart("", "Payment date, estimated"), label(role="warning")
        self.by, self._currency = Choice("Exposure by", {"By week": "week", "By unit": "unit"}), currency
        exposure, cash = Card("Exposure", self.exposure), Card("Cash timeline", self.cash)
        exposure.tools.addWidget(self.by)
        cash.tools.addWidget(self._undated)
        charts = row(Card("Waterfall by cause", self.waterfall), exposure, gap=GAP)
        charts.setStretch(0, 1)
        charts.setStretch(1, 1)
        self._nothing = EmptyState()
        self.addWidget(self._nothing)
        self.addWidget(split(holding(charts), cash, vertical=True, sizes=(12, 10)))
        self._outlook: Outlook | None = None
        self._room = 0
        self.by.chosen.connect(self._draw)
        currency.chosen.connect(self._draw)

    def show_outlook(self, outlook: Outlook) -> None:
        self._outlook = outlook
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if (room := self.width() // _WEEK_PIXELS) != self._room:
            self._room = room
            self._draw()

    def _draw(self) -> None:
        outlook, currency = self._outlook, self._currency.value()
        plots = outlook.plots.get(currency) if outlook else None
        if outlook is None or plots is None or not plots.moves:
            self._nothing.say(*_why_no_charts(outlook, currency))
            self.setCurrentIndex(0)
            return
        self.setCurrentIndex(1)
        for chart in (self.waterfall, self.exposure, self.cash):
            chart.clear()
            chart.set_labels(f"Change ({CURRENCY_SIGNS.get(currency, currency)})")
        self._draw_waterfall(plots, currency)
        self._draw_exposure(outlook, currency)
        self._draw_cash(plots, currency)

    def _draw_waterfall(self, plots: Plots, currency: str) -> None:
        steps, chart = plots.waterfall, self.waterfall
        places, amounts, bases = np.arange(len(steps)), steps["amount"].to_numpy(), steps["base"].to_numpy()
        _signed_bars(chart, places[:-1], amounts[:-1], bases[:-1], 0.7)
        chart.bars(places[-1:], amounts[-1:], "Net", 2)
        for place, amount, base in zip(places, amounts, bases, strict=True):
            chart.note(float(place), base + amount, _short(amount, currency), below=amount < 0)
        chart.set_categories([_SHORT_TITLES.get(title, title) for title in steps["title"]])
        chart.plot.setXRange(-0.55, max(len(steps), 3) - 0.45, padding=0)

    def _draw_exposure(self, outlook: Outlook, currency: str) -> None:
        key, chart = self.by.value(), self.exposure
        rows = outlook.exposure[(key,)]
        rows = rows[rows["currency"] == currency]
        room = max((self.width() // 2 - _AXIS_PIXELS) // (_WEEK_PIXELS if key == "week" else _UNIT_PIXELS), 1)
        if key == "week":
            titles, across = [f"{week.day} {week:%b}" for week in rows["week"]], "Billing week from"
        else:
            across = "Unit" if len(rows) <= room else f"The {room} largest of {len(rows)} units"
            rows = rows.iloc[np.argsort(-rows["change"].abs().to_numpy(), kind="stable")[:room]]
            titles = list(rows["unit"])
        places, amounts = np.arange(len(rows)), rows["change"].to_numpy()
        chart.set_labels(f"Change ({CURRENCY_SIGNS.get(currency, currency)})", across)
        _signed_bars(chart, places, amounts, np.zeros(len(rows)), 0.6)
        chart.set_categories(titles)
        _name_some(chart, places, titles, len(rows) / room)
        if len(rows) <= room:
            for place, amount in zip(places, amounts, strict=True):
                chart.note(float(place), amount, _short(amount, currency), below=amount < 0)
        chart.plot.setXRange(-0.6, len(rows) - 0.4, padding=0)

    def _draw_cash(self, plots: Plots, currency: str) -> None:
        cash, chart = plots.cash, self.cash
        self._undated.setText(
            f"{money_text(plots.undated, currency)} needs an ad hoc run, and has no date" if plots.undated else ""
        )
        if cash.empty:
            return
        places, amounts = np.arange(len(cash)), cash["amount"].to_numpy()
        titles = [f"{day.day} {day:%b %y}" for day in cash["date"]]
        room = max((self.width() - _AXIS_PIXELS) // _DATE_PIXELS, 1)
        _signed_bars(chart, places, amounts, np.zeros(len(cash)), 0.4)
        chart.line(places, cash["so_far"], "Running total", 2, points=True)
        chart.set_categories(titles)
        _name_some(chart, places, titles, len(cash) / room)
        if len(cash) <= room:
            for place, amount in zip(places, amounts, strict=True):
                chart.note(float(place), max(amount, 0), _short(amount, currency))
        chart.plot.setXRange(-0.6, len(cash) - 0.4, padding=0)


def _why_no_charts(outlook: Outlook | None, currency: str) -> tuple[str, str]:
    if outlook is None or outlook.forecast.days.empty:
        return "No statement to rerun", "Add statements on the Data page. Payments has the first bills meanwhile."
    if outlook.unknown:
        return "No change can be foreseen", "None of the issued charges can be calculated. Notes says what to add."
    return f"No change is expected in {currency}", "Switch a rule version, or add a change, to see what would move."


def _signed_bars(chart: Chart, places: Ints, amounts: Floats, bases: Floats, width: float) -> None:
    for (name, colour), rows in ((_DUE, amounts >= HALF_CENT), (_OWED, amounts <= -HALF_CENT)):
        if rows.any():
            chart.bars(places[rows], amounts[rows], name, colour, width, bases[rows])


def _name_some(chart: Chart, places: Ints, titles: Sequence[str], crowding: float) -> None:
    """The pointer's tooltip still names every bar."""
    chart.plot.getAxis("bottom").setTicks([list(zip(places, titles, strict=True))[:: max(math.ceil(crowding), 1)]])


def _short(amount: float, currency: str) -> str:
    """To fit a bar. The tables have the cents."""
    sign = ("+" if amount >= 0.5 else "-" if amount <= -0.5 else "") + CURRENCY_SIGNS.get(currency, "")
    for size, letter in ((1e6, "m"), (1e3, "k")):
        if abs(amount) >= size:
            return f"{sign}{abs(amount) / size:,.{int(abs(amount) < 100 * size)}f}{letter}"
    return f"{sign}{abs(amount):.0f}"
