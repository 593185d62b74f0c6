"""Resettlement: what the reruns should pay or take back, why, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QDialog, QLineEdit, QStackedWidget, QTabWidget

from semdesk.actions.charge_views import units_with
from semdesk.actions.scenarios import delete_scenario, load_scenarios, save_scenario
from semdesk.actions.week_check import why_empty
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Card, Choice, EmptyState, button, holding, row, split
from semdesk.gui.pages.resettlement.charge_kinds import DIFFERENCE, MAKE_WHOLE, NET_DEMAND
from semdesk.gui.pages.resettlement.charge_tab import ChargeTab
from semdesk.gui.pages.resettlement.forecast_tab import ForecastTab
from semdesk.gui.pages.resettlement.outlook import Outlook, outlook_of
from semdesk.gui.pages.resettlement.scenario_card import ScenarioCard
from semdesk.gui.pages.resettlement.summary import Summary
from semdesk.gui.pages.resettlement.tables import ExposureCard, PaymentsTab
from semdesk.gui.results import Results
from semdesk.gui.session import Session
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.versions import Versions
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.problems import Problem, Progress, Severity

_ANY_UNIT = Role.TRADER | Role.CMU


@dataclass(frozen=True)
class _Held:
    saved: list[Scenario]
    versions: Versions
    units: dict[Role, list[str]]
    why_nothing: str


class ResettlementPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Resettlement", "The next run less each day's latest. Positive is due to you.")
        self.currency, self._export_button = Choice("Currency of the charts"), button("Export workbook…", self._export)
        self._tools = holding(row(self.currency, self._export_button))
        self.tools.addWidget(self._tools)
        self._tools.hide()
        self.summary, self.scenarios = Summary(), ScenarioCard()
        self.charts, self.exposure, self.payments = ForecastTab(self.currency), ExposureCard(), PaymentsTab()
        self.charges = [ChargeTab(self, kind) for kind in (MAKE_WHOLE, DIFFERENCE, NET_DEMAND)]
        self.notes = ProblemList("Nothing is assumed, and nothing is missing.")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.charts, "Forecast")
        self.tabs.addTab(self.exposure, "Exposure")
        self.tabs.addTab(self.payments, "Payments")
        for tab in self.charges:
            self.tabs.addTab(tab, tab.kind.title)
        self.tabs.addTab(Card("The range, what the forecast lacks, and what it assumes", self.notes), "Notes")
        self._no_forecast, self._results = EmptyState(), QStackedWidget()
        self._results.addWidget(self._no_forecast)
        self._results.addWidget(self.tabs)
        self.body.addWidget(self.summary)
        self.body.addWidget(split(self.scenarios, self._results, sizes=(1, 3)), 1)
        self._outlook: Outlook | None = None
        self._add_files = button("Add files…", partial(session.command, "add_files"), primary=True)
        self._again = button("Try again", self._forecast)
        self.scenarios.changed.connect(self._forecast)
        self.scenarios.save_asked.connect(self.save)
        self.scenarios.delete_asked.connect(self._delete)
        self.currency.chosen.connect(self._show_summary)

    def refresh(self) -> None:
        self._set_current(False)
        self.run("Forecasting", partial(_held_in, self.session.results), self._show_workspace)

    def unsaved(self) -> str:
        return "the scenario" if self.scenarios.is_unsaved else ""

    def save(self) -> None:
        scenario, results = self.scenarios.scenario, self.session.results
        if scenario.changes_nothing or not (name := self._ask_for_name(scenario)):
            return
        taken = name != scenario.name and name.casefold() in (one.name.casefold() for one in self.scenarios.kept)
        if taken and not dialogs.ask(self, f"Replace the scenario “{name}”?", "", "Replace"):
            return
        named = replace(scenario, name=name)

        def store(_: Progress) -> list[Scenario]:
            save_scenario(results.workspace, named)
            return load_scenarios(results.workspace)

        def stored(saved: list[Scenario]) -> None:
            self.scenarios.show_saved(saved)
            self.scenarios.take(replace(self.scenarios.scenario, name=name))
            self.session.say(f"Saved the scenario “{name}”.")

        self.run("Saving the scenario", store, stored, writes=True)

    def _ask_for_name(self, scenario: Scenario) -> str:
        dialog, name = QDialog(self), QLineEdit(scenario.name)
        name.setAccessibleName("Name")
        save = dialogs.close_button(dialog, "Save")
        save.setEnabled(bool(scenario.name))
        name.textChanged.connect(lambda text: save.setEnabled(bool(text.strip())))
        buttons = row(None, button("Cancel", dialog.reject), save)
        dialogs.lay_out(dialog, "Save the scenario", label(f"It has: {scenario}.", wrap=True), "Name", name, buttons)
        dialog.setMinimumWidth(420)
        return name.text().strip() if dialogs.run_once(dialog) else ""

    def _delete(self) -> None:
        name, results = self.scenarios.scenario.name, self.session.results
        if not dialogs.ask(self, f"Delete the scenario “{name}”?", "", "Delete"):
            return

        def delete(_: Progress) -> list[Scenario]:
            delete_scenario(results.workspace, name)
            return load_scenarios(results.workspace)

        def deleted(saved: list[Scenario]) -> None:
            self.scenarios.edit(Scenario())
            self.scenarios.show_saved(saved)

        self.run("Deleting the scenario", delete, deleted, writes=True)

    def _show_workspace(self, held: _Held) -> None:
        self._tools.setHidden(bool(held.why_nothing))
        if held.why_nothing:
            self.show_empty("Nothing to forecast yet", held.why_nothing, self._add_files)
            return
        self.show_content()
        self.scenarios.show_workspace(held.saved, held.versions, held.units[_ANY_UNIT])
        for tab in self.charges:
            tab.show_units(held.units[tab.kind.role])
        self._forecast()

    def _forecast(self) -> None:
        self._set_current(False)
        work = partial(outlook_of, self.session.results, self.scenarios.scenario)
        stopped = partial(self._say, "Stopped", "The forecast was not worked out.")
        self.run("Forecasting", work, self._show, self._show_refusal, key="scenario", stopped=stopped)

    def _set_current(self, current: bool) -> None:
        """Figures that are out of date are greyed, and cannot be exported."""
        for part in (self.summary, self.tabs, self._export_button):
            part.setEnabled(current)

    def _show_refusal(self, problems: Sequence[Problem]) -> None:
        self._say("This scenario cannot be worked out", f"{problems[0].message} {problems[0].fix}")

    def _say(self, title: str, text: str) -> None:
        self._outlook = None
        self.summary.clear()
        self._no_forecast.say(title, text, self._again)
        self._results.setCurrentWidget(self._no_forecast)

    def _show(self, outlook: Outlook) -> None:
        self._outlook, forecast = outlook, outlook.forecast
        self._set_current(True)
        self.currency.fill({f"Charts in {currency}": currency for currency in sorted(outlook.change)})
        self.currency.setVisible(self.currency.count() > 1)
        self._show_summary()
        for view in (self.charts, self.exposure, self.payments):
            view.show_outlook(outlook)
        self.notes.set_problems([*(Problem(Severity.NOTE, str(one)) for one in forecast.ranges), *outlook.notes])
        self._results.setCurrentWidget(self.tabs)
        for tab in self.charges:
            tab.show_scenario(forecast.scenario)

    def _show_summary(self) -> None:
        if self._outlook is not None:
            self.summary.show_outlook(self._outlook, self.currency.value())

    def _export(self) -> None:
        """The workbook of the tab on show."""
        if self._outlook is None:
            return
        forecast, results, tab = self._outlook.forecast, self.session.results, self.tabs.currentWidget()
        kind, scenario = tab.kind.export if isinstance(tab, ChargeTab) else "forecast", forecast.scenario
        if kind != "forecast" and scenario.adjustments:
            detail = "It calculates from your inputs as they are, and you can change them in its cells."
            if not dialogs.ask(self, "This workbook leaves out the scenario's changes to inputs.", detail, "Export"):
                return
        if (path := dialogs.save_file(self, f"Export the {kind} workbook", f"{kind}.xlsx", dialogs.WORKBOOK)) is None:
            return

        def write(progress: Progress) -> object:
            from semdesk.actions.export import export, export_forecast

            loaded = results.loaded(progress)
            if kind == "forecast":
                return export_forecast(forecast, loaded.figures.sources, path)
            return export(kind, loaded, path, on=scenario.on, off=scenario.off, progress=progress)

        self.run("Exporting", write, lambda _: self.session.say(f"Wrote {path.name}.", path), writes=True)


def _held_in(results: Results, progress: Progress) -> _Held:
    loaded, settlement, usual = results.loaded(progress), results.settlement(progress), results.forecast(progress)
    roles = (_ANY_UNIT, MAKE_WHOLE.role, DIFFERENCE.role, NET_DEMAND.role)
    units = {role: units_with(settlement, role) for role in roles}
    nothing = usual.days.empty and usual.first_bills.empty and not units[NET_DEMAND.role]
    return _Held(load_scenarios(results.workspace), settlement.versions, units, why_empty(loaded) if nothing else "")
