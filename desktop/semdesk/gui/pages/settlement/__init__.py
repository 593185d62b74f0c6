"""Shadow settlement: is this week's statement right, and if not, why not?"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from PySide6.QtWidgets import QTabWidget

from semdesk.actions.marks import Marks
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import counted
from semdesk.gui.kit.widgets import Card, Choice, button, holding, row
from semdesk.gui.pages.settlement.agreement import AgreementCard
from semdesk.gui.pages.settlement.charges import WeeksCard
from semdesk.gui.pages.settlement.checked import LATEST, SHADOW_ALONE, Checked, check
from semdesk.gui.pages.settlement.runs_tab import RunsTab
from semdesk.gui.pages.settlement.week_tab import WeekTab
from semdesk.gui.session import Session
from semdesk_calc.engine.scope import Scope
from semdesk_calc.problems import Progress
from semdesk_calc.reconcile.runs import run_title

_THIS_WEEK, _ALL_WEEKS = "The chosen week", "All weeks"


class SettlementPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Shadow settlement", "A difference is shadow less stated. Positive is due to you.")
        self.week, self.chosen_run = Choice("Billing week"), Choice("Run")
        self._export_button = button("Export workbook…", self._export)
        self._choices = holding(row("Week from", self.week, self.chosen_run, self._export_button))
        self.tools.addWidget(self._choices)
        self._choices.hide()
        self.one_week, self.all_weeks, self.runs = WeekTab(self), WeeksCard(), RunsTab(self)
        self.agreement, self.notes = AgreementCard(), ProblemList("Nothing is assumed, and nothing is missing.")
        self._notes_card = Card("What the figures lack and what they assume, in all weeks", self.notes)
        self._notes_card.tools.addWidget(button("Go to Data", partial(session.navigate, "data"), link=True))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.one_week, "Chosen week")
        self.tabs.addTab(self.all_weeks, _ALL_WEEKS)
        self.tabs.addTab(self.runs, "Run against run")
        self.tabs.addTab(self.agreement, "Rule agreement")
        self.tabs.addTab(self._notes_card, "Assumptions and gaps")
        self.body.addWidget(self.tabs)
        self._checked: Checked | None = None
        self._add_files = button("Add files…", partial(session.command, "add_files"), primary=True)
        self.week.chosen.connect(lambda: self.go_to({"week": self.week.value()}, any_run=True))
        self.chosen_run.chosen.connect(self.reload)
        self.all_weeks.opened.connect(partial(self.go_to, any_run=True))
        self.one_week.causes.marked.connect(self._on_marked)

    def refresh(self) -> None:
        self.week.setEnabled(False)
        self._export_button.setEnabled(False)
        self.run("Checking statements", partial(check, self.session.results, self.chosen_run.value()), self._show)

    def go_to(self, target: Mapping[str, object], *, any_run: bool = False) -> None:
        """Other pages speak of each day's latest run."""
        if self._checked is None:
            return
        if self._checked.run != LATEST and not any_run:
            self.chosen_run.choose(LATEST)
            self.reload()
            self.aim_at(target)
            return
        self.week.choose(target.get("week"))
        self.tabs.setCurrentWidget(self.one_week)
        self.one_week.show_week(self._checked, self.week.value(), str(target.get("finding", "")))
        if "unit" in target:
            self.one_week.charges.choose(str(target["unit"]), str(target.get("name", "")))

    def _show(self, checked: Checked) -> None:
        first_time, self._checked = self.week.value() is None, checked
        self._choices.setVisible(bool(checked.weeks))
        self.week.setEnabled(True)
        if not checked.weeks:
            self.show_empty("No week to check yet", checked.why_nothing, self._add_files)
            return
        self.show_content()
        runs = {f"{run_title(run)} run": run for run in checked.runs}
        self.chosen_run.fill({"Latest run": LATEST, **runs, "Shadow alone": SHADOW_ALONE})
        self._fill_weeks(checked)
        if first_time:
            self.week.choose(max(checked.ledger.stated_weeks or checked.weeks))
        chosen = self.one_week.causes.list.chosen()
        self.one_week.show_week(checked, self.week.value(), chosen[0].id if chosen else "")
        self.all_weeks.show_ledger(checked.ledger)
        self.runs.show_runs(checked.runs)
        self.agreement.show_agreement(checked.result.agreement)
        self.notes.set_problems(checked.notes)
        self.tabs.setTabText(self.tabs.indexOf(self._notes_card), f"Assumptions and gaps ({len(checked.notes)})")
        self._export_button.setEnabled(checked.run != SHADOW_ALONE and not checked.result.empty)

    def _fill_weeks(self, checked: Checked) -> None:
        self.week.fill({_week_text(checked, week): week for week in reversed(checked.weeks)})

    def _on_marked(self, marks: Marks) -> None:
        if self._checked is not None:
            self._checked = replace(self._checked, marks=marks)
            self._fill_weeks(self._checked)
        self.session.notify_changed(self, keep_results=True)

    def _export(self) -> None:
        checked, week, results = self._checked, self.week.value(), self.session.results
        if checked is None:
            return
        spans = [_THIS_WEEK] * (week in checked.result.weeks) + [_ALL_WEEKS]
        detail = "The workbook sets stated against shadow, and lists each cause with your marks."
        if (span := dialogs.ask(self, "Export which weeks?", detail, *spans)) is None:
            return
        name = f"reconciliation-{week}.xlsx" if span == _THIS_WEEK else "reconciliation.xlsx"
        if (path := dialogs.save_file(self, "Export the reconciliation", name, dialogs.WORKBOOK)) is None:
            return

        def write(progress: Progress) -> object:
            from semdesk.actions.export import export, export_reconciliation

            if span == _ALL_WEEKS:
                return export_reconciliation(checked.result, checked.marks, path)
            loaded = replace(results.loaded(progress), scope=Scope(week, week + timedelta(days=6)))
            return export("reconciliation", loaded, path, run=checked.run or None, progress=progress)

        self.run("Exporting", write, lambda _: self.session.say(f"Wrote {path.name}.", path), writes=True)


def _week_text(checked: Checked, week: date) -> str:
    groups = [group for group in checked.groups if group.first.week == week]
    day = f"{week.day} {week:%b %Y}"
    if outstanding := sum(bool(checked.marks.outstanding(group.findings)) for group in groups):
        return f"{day}: {counted(outstanding, 'cause')} outstanding"
    if checked.run == SHADOW_ALONE:
        return day
    if groups:
        return f"{day}: all causes closed"
    if week not in checked.ledger.stated_weeks:
        return f"{day}: no statement"
    return f"{day}: {checked.ledger.caution(week) or 'no difference found'}"
