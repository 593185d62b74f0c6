"""Run against run: what a rerun changed, and why."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from semdesk.actions.forecast_plots import material
from semdesk.actions.reconcile import compare_runs
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import GAP, Card, Choice, EmptyState, button, column, row, split
from semdesk.gui.pages.settlement.cause_list import CauseList, Entry
from semdesk_calc.problems import Progress
from semdesk_calc.reconcile.run_changes import RunChanges
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.reconcile.wording import impacts_text


class RunsTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._stale = page, True
        self.earlier, self.later, self.total = Choice("Earlier run"), Choice("Later run"), label(role="heading")
        self.causes, self.charges = CauseList(), Table([], empty_text="No charge changed.")
        self.unexplained = label(role="warning", wrap=True)
        why = Card("Why it changed", self.causes)
        why.body.addWidget(self.unexplained)
        self._nothing, self._states = EmptyState(), QStackedWidget()
        self._states.addWidget(self._nothing)
        self._states.addWidget(split(why, Card("Charges that changed", self.charges), vertical=True, sizes=(4, 5)))
        self._again = button("Try again", self._compare)
        choices = row("From", self.earlier, "to", self.later, self.total, None)
        self.setLayout(column(choices, self._states, gap=GAP))
        self.earlier.chosen.connect(self._compare)
        self.later.chosen.connect(self._compare)

    def show_runs(self, runs: list[str]) -> None:
        first_time = self.later.count() < 2
        for choice, usual in ((self.earlier, runs[-2:-1]), (self.later, runs[-1:])):
            choice.fill({run_title(run): run for run in runs})
            choice.setEnabled(len(runs) > 1)
            if first_time and usual:
                choice.choose(usual[0])
        self._stale = True
        if self.isVisible():
            self._compare()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._compare()

    def _compare(self) -> None:
        self._stale = False
        if self.later.count() < 2:
            self._say("There is no rerun to compare", "Add a second run of the same days, such as M+4 beside Initial.")
            return
        results, runs = self._page.session.results, (self.earlier.value(), self.later.value())

        def compare(progress: Progress) -> RunChanges:
            return results.cached(runs, lambda p: compare_runs(results.loaded(p), *runs, progress=p), progress)

        self._say("Comparing the runs…", "")
        self._page.run(
            "Comparing runs",
            compare,
            self._show,
            lambda problems: self._say(problems[0].message, problems[0].fix or "Choose two other runs."),
            stopped=lambda: self._say("Stopped", "The runs were not compared.", self._again),
        )

    def _say(self, title: str, text: str, *buttons: QWidget) -> None:
        self.total.setText("")
        self._nothing.say(title, text, *buttons)
        self._states.setCurrentIndex(0)

    def _show(self, changes: RunChanges) -> None:
        earlier, later = run_title(changes.earlier), run_title(changes.later)
        change = impacts_text(material(changes.totals) or changes.totals)
        self.total.setText(f"the bill changed by {change}, on the days that have both")
        self.causes.set_entries(
            [
                Entry(group, f"New in {later}", "warning") if is_new else Entry(group, f"In {earlier} only", "muted")
                for group, is_new in changes.groups
            ],
            "No cause of change was found.",
        )
        left = material(changes.unexplained)
        self.unexplained.setText(f"No cause is known for {impacts_text(left)} of the change.")
        self.unexplained.setVisible(bool(left))
        amounts = {"earlier": earlier, "later": later, "change": "Change"}
        columns = [
            Column("week", "Week from", Kind.DAY),
            Column("unit", "Unit"),
            Column("name", "Charge", Kind.NAME, stretch=True),
        ]
        columns += [Column(key, title, Kind.MONEY, currency="currency") for key, title in amounts.items()]
        self.charges.set_frame(changes.charges[changes.charges["change"].abs() >= HALF_CENT], columns)
        self._states.setCurrentIndex(1)
