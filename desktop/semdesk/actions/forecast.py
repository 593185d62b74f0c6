"""Forecast resettlement from what is loaded."""

from dataclasses import dataclass

from semdesk.actions.load import Loaded
from semdesk.actions.reconcile import reconcile
from semdesk.actions.settle import why_nothing
from semdesk_calc.forecast import forecasting
from semdesk_calc.forecast.ranges import History, history_of
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.problems import InputError, Progress, no_progress
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.timetable import Timetable


@dataclass(frozen=True)
class Baseline:
    """The slow part of a forecast, which every scenario shares."""

    reconciliation: Reconciliation
    history: History
    timetable: Timetable

    def forecast(self, scenario: Scenario | None = None, progress: Progress = no_progress) -> Forecast:
        return forecasting.forecast(self.reconciliation, self.history, scenario, self.timetable, progress)


def baseline(loaded: Loaded, result: Reconciliation | None = None, progress: Progress = no_progress) -> Baseline:
    """`result` is a reconciliation of each day's latest run, if one is at hand."""
    result = result or reconcile(loaded, progress=progress)
    return Baseline(result, history_of(loaded.figures, result, progress), loaded.settings.timetable)


def forecast(loaded: Loaded, scenario: Scenario | None = None, progress: Progress = no_progress) -> Forecast:
    return baseline(loaded, progress=progress).forecast(scenario, progress)


def require_figures(result: Forecast, loaded: Loaded) -> Forecast:
    """Nothing to go on must never read as nothing to pay."""
    if result.days.empty and result.first_bills.empty:
        raise InputError.of(why_nothing(loaded).replace("Nothing to settle", "Nothing to forecast"))
    return result
