"""One charge opened up for a unit and a week, under the scenario: a chart above its table."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QStackedWidget, QWidget

from semdesk.actions.charge_views import UnitView, View, unit_view
from semdesk.actions.explanation_rows import Explained, explained_at
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.columns import Column
from semdesk.gui.kit.explanation import ExplanationView
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.widgets import Banner, Card, Choice, EmptyState, button, row, split
from semdesk_calc.engine.declarations import Role
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.problems import Progress, listed
from semdesk_calc.vocabulary import TERMS


@dataclass(frozen=True)
class ChargeKind:
    title: str
    export: str
    """The workbook that holds the same figures."""
    role: Role
    view: View
    main: Callable[["pd.Series[Any]"], str]
    """The figure that a row is explained by, unless another's cell is chosen."""
    columns: Sequence[Column]
    chart: tuple[str, str, str | None]
    """Its title, and its axes' labels."""
    draw: Callable[[Chart, pd.DataFrame], None]
    listed: Callable[[pd.DataFrame], pd.DataFrame]
    """The table's rows, from the week's."""
    totals: Callable[[pd.DataFrame], str]
    weight: Callable[[pd.DataFrame], "pd.Series[float]"]
    """It opens on the week in which this is largest."""
    no_rows: str
    no_units: str


class ChargeTab(QStackedWidget):
    def __init__(self, page: Page, kind: ChargeKind) -> None:
        super().__init__()
        self._page, self.kind, self._scenario, self._stale = page, kind, Scenario(), False
        self._view: UnitView | None = None
        self._turn = threading.Lock()
        self.unit, self.week = Choice("Unit"), Choice("Billing week")
        self.chart, self.table = Chart(*kind.chart[1:]), Table(kind.columns, empty_text=kind.no_rows)
        above, self._below = Card(kind.chart[0], self.chart), Card("", self.table)
        above.tools.addLayout(row(self.unit, "Week from", self.week))
        self.totals, self._formula = self._below.title, button("Formula…", self._explain)
        self.totals.show()
        self._below.tools.addWidget(self._formula)
        self._nothing, self._again = EmptyState(), button("Try again", self._fetch)
        self.addWidget(self._nothing)
        self.addWidget(split(above, self._below, vertical=True, sizes=(11, 10)))
        self.unit.chosen.connect(self._fetch)
        self.week.chosen.connect(self._fill)
        self.table.row_opened.connect(self._explain)

    def show_units(self, units: Sequence[str]) -> None:
        self.unit.fill({unit: unit for unit in units})

    def show_scenario(self, scenario: Scenario) -> None:
        self._scenario, self._stale = scenario, True
        if self.isVisible():
            self._fetch()
        else:
            self._say("Working it out…", "")

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._fetch()

    def _say(self, title: str, text: str, *buttons: QWidget) -> None:
        self._nothing.say(title, text, *buttons)
        self.setCurrentIndex(0)

    def _fetch(self) -> None:
        self._stale = False
        results, scenario, unit, view = self._page.session.results, self._scenario, self.unit.value(), self.kind.view
        if unit is None:
            self._say(f"{self.kind.title}: no unit has any", self.kind.no_units)
            return
        self._page.run(
            self.kind.title,
            lambda progress: unit_view(results.settlement(progress), scenario, unit, view),
            self._show,
            stopped=lambda: self._say("Stopped", "These figures were not worked out.", self._again),
        )

    def _show(self, view: UnitView) -> None:
        self._view, first_time, rows = view, self.week.value() is None, view.table
        self.week.fill({f"{week.day} {week:%b %Y}": week for week in sorted(set(rows["week"]), reverse=True)})
        if first_time and len(rows):
            self.week.choose(self.kind.weight(rows).abs().groupby(rows["week"]).sum()[::-1].idxmax())
        self.setCurrentIndex(1)
        self._fill()

    def _fill(self) -> None:
        if self._view is None:
            return
        rows = self._view.table[self._view.table["week"] == self.week.value()].reset_index(drop=True)
        shown = self.kind.listed(rows).reset_index(drop=True)
        self.chart.clear()
        self.table.set_frame(shown)
        self.totals.setText(self.kind.totals(rows) if len(rows) else "")
        self._formula.setEnabled(len(shown) > 0)
        if len(rows):
            self.kind.draw(self.chart, rows)

    def _explain(self) -> None:
        """The chosen cell, or else the largest row's main figure."""
        view, rows, turn, index = self._view, self.table.model.frame, self._turn, self.table.view.currentIndex()
        if view is None or rows.empty:
            return
        place = self.table.chosen()
        if place is None:
            place = int(self.kind.weight(rows).abs().fillna(0.0).argmax())
        key = self.kind.columns[index.column()].key if index.isValid() else ""
        name, period = key if key in TERMS else self.kind.main(rows.iloc[place]), int(rows["period"].iloc[place])

        def work(_: Progress) -> Explained:
            with turn:
                return explained_at(view.calculation, view.unit, name, period)

        self._page.run("Explaining", work, self._show_formula)

    def _show_formula(self, figure: Explained) -> None:
        dialog, explanation = QDialog(self), ExplanationView()
        explanation.show_explained(figure, self._turn)
        changes = listed(map(str, self._scenario.adjustments))
        changed = Banner(
            changes and f"The scenario's changes are in these values, and not in the files named: {changes}.", "warning"
        )
        dialogs.lay_out(dialog, "Formula", changed, Card("", explanation), row(None, dialogs.close_button(dialog)))
        dialog.resize(1040, 640)
        dialogs.run_once(dialog)
        explanation.stop()
