"""The chosen figure: its half-hours on a chart, and one of them explained."""

import math
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from semdesk.actions.figure_week import FigureWeek, Inspector
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.explanation import ExplanationView
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.tasks import runner
from semdesk.gui.kit.text import glossary, named, tip, unit_of
from semdesk.gui.kit.widgets import Card, Choice, button, column, split
from semdesk_calc.market_time import IRISH_TIME, irish_text, period_start
from semdesk_calc.money import CURRENCY_SIGNS
from semdesk_calc.reconcile.findings import Group
from semdesk_calc.reconcile.wording import value_text
from semdesk_calc.vocabulary import TERMS, Measure

_DAY = 48


class FigurePane(QWidget):
    enlarged = Signal(bool)

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self.unit, self.name, self.period = Choice("Unit of the figure"), Choice("Figure"), Choice("Half-hour")
        self.name.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.name.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.chart, self.explanation = Chart(""), ExplanationView()
        self._above, below = Card("", self.chart), Card("Formula", self.explanation)
        self._above.tools.addWidget(self.unit)
        self._above.tools.addWidget(self.name, 1)
        self._enlarge = button("Enlarge", self._toggle, link=True)
        for tool in (self._enlarge, self.period):
            below.tools.addWidget(tool)
        self.setLayout(column(split(self._above, below, vertical=True, sizes=(9, 11))))
        self.period.setToolTip(tip("Choose a half-hour here, or click one on the chart."))
        self._inspector: Inspector | None = None
        self._week, self._stated = date.min, False
        self._view: FigureWeek | None = None
        self._cause: Group | None = None
        self.unit.chosen.connect(self._choose_unit)
        self.name.chosen.connect(self._choose_name)
        self.period.chosen.connect(lambda: self._explain(self.period.value()))
        self.chart.clicked.connect(lambda x: self._explain(math.floor(x)))

    def show_week(self, inspector: Inspector, week: date, units: Sequence[str], *, stated: bool) -> None:
        self._inspector, self._week, self._stated = inspector, week, stated
        self.unit.fill({unit: unit for unit in units if unit})
        self.clear()

    def clear(self) -> None:
        for task in runner().of(self._page):
            if task.key == "figure":
                task.drop()
        self._view = self._cause = None
        self.chart.clear()
        self.name.fill({})
        self.period.fill({})
        self.explanation.say("No figure is chosen", "Choose a cause, a unit or a charge to see its formula.")

    def show_cause(self, cause: Group) -> None:
        if cause is not self._cause:
            self._fetch(lambda inspector: inspector.cause(cause.first), cause)

    def show_figure(self, unit: str, name: str, period: int | None = None, *, keep_zoom: bool = False) -> None:
        week = self._week
        self._fetch(lambda inspector: inspector.figure(unit, name, week, period), keep_zoom=keep_zoom)

    def _choose_unit(self) -> None:
        unit, name, week = self.unit.value(), self.name.value() or "", self._week
        self._fetch(lambda inspector: inspector.figure(unit, inspector.nearest_name(unit, name, week), week))

    def _choose_name(self) -> None:
        if self._view is not None:
            self.show_figure(self._view.unit, self.name.value())

    def _explain(self, period: int) -> None:
        if self._view is not None and period in self._view.periods:
            self.show_figure(self._view.unit, self._view.name, period, keep_zoom=True)

    def _fetch(
        self, work: Callable[[Inspector], FigureWeek], cause: Group | None = None, *, keep_zoom: bool = False
    ) -> None:
        if (inspector := self._inspector) is None:
            return
        self._cause = cause

        def show(view: FigureWeek) -> None:
            self._view = view
            self._show_choices(view)
            self._draw(view, keep_zoom=keep_zoom)
            self._show_formula(view, inspector)

        self._page.run("Explaining", lambda _: work(inspector), show, key="figure", stopped=self.clear)

    def _show_choices(self, view: FigureWeek) -> None:
        self.unit.choose(view.unit)
        self.name.fill({named(name): name for name in dict.fromkeys([*view.names, view.name])})
        self.name.choose(view.name)
        self.name.setToolTip(glossary(view.name))
        self.period.fill({_half_hour_text(period): period for period in view.periods.tolist()})
        self.period.choose(view.explained.period if view.explained else None)
        self.period.setEnabled(len(view.periods) > 0)

    def _draw(self, view: FigureWeek, *, keep_zoom: bool) -> None:
        chart, zoom = self.chart, self.chart.plot.viewRange()[0]
        chart.clear()
        money = view.name in TERMS and TERMS[view.name].measure is Measure.MONEY
        measure = CURRENCY_SIGNS.get(view.currency, "") if money else unit_of(view.name)
        chart.set_labels(f"Amount ({measure})" if money else measure or "Value")
        if not len(view.periods):
            return
        if TERMS[view.name].weekly:
            self._draw_weekly(view, measure)
            return
        if self._stated and not np.isnan(view.stated).all():
            chart.steps(view.periods, view.stated, "Stated", 1)
        if not np.isnan(view.expected).all():
            chart.steps(view.periods, view.expected, "Shadow", 0)
        if self._stated and view.differs.any():
            chart.dots(view.periods[view.differs] + 0.5, view.stated[view.differs], "Stated otherwise", 1)
        if view.explained:
            chart.mark(view.explained.period + 0.5, "Explained below")
        levels = {level for level in (*view.expected, *view.stated) if not math.isnan(level)}
        if len(levels) == 1:
            # One level alone gives the axis no scale.
            chart.plot.setYRange(*sorted((0.0, 1.3 * levels.pop() or 1.0)))
        if keep_zoom:
            chart.plot.setXRange(*zoom, padding=0)
        elif self._cause is not None:
            first = min(one.period for one in self._cause.findings)
            last = max(one.last_period for one in self._cause.findings)
            if last - first < _DAY:
                chart.shade(first, last + 1)
                chart.plot.setXRange(first - _DAY // 3, last + _DAY // 3, padding=0)

    def _draw_weekly(self, view: FigureWeek, currency_sign: str) -> None:
        """One amount for the whole week, which would be a speck on its first half-hour."""
        self.chart.set_labels(f"Whole week ({currency_sign})")
        sides = [("Stated", 1, view.stated[0])] * self._stated + [("Shadow", 0, view.expected[0])]
        for name, colour, amount in sides:
            if not math.isnan(amount):
                self.chart.stairs([view.periods[0], view.periods[-1] + 1], [amount], name, colour, name == "Stated")
        self.chart.level(0)

    def _show_formula(self, view: FigureWeek, inspector: Inspector) -> None:
        if view.explained is None:
            self.explanation.say("No formula", view.why_not)
            return
        stated, rows = view.stated_at(view.explained.period), view.explained.rows
        comparable = self._stated and len(rows) == 1 and rows[0][0].part.name == view.name and not math.isnan(stated)
        beside = f"Stated {value_text(view.name, stated, view.currency)}" if comparable else ""
        if comparable and TERMS[view.name].billed and not rows[0][0].grade:
            beside = "Taken as stated, unchecked"
        self.explanation.show_explained(view.explained, inspector.turn, beside)

    def _toggle(self) -> None:
        larger = not self._above.isHidden()
        self._above.setHidden(larger)
        self._enlarge.setText("Back to the week" if larger else "Enlarge")
        self.enlarged.emit(larger)


def _half_hour_text(period: int) -> str:
    local = period_start(period).astimezone(IRISH_TIME)
    return f"{local:%a} {local.day} {local:%b} {irish_text(period).split(' ', 1)[1]}"
