"""What the page shows of one scenario, worked out off the GUI thread."""

from dataclasses import dataclass

import pandas as pd

from semdesk.actions.forecast_plots import cash_by_date, material, scenario_effect, undated, waterfall
from semdesk.actions.week_check import notes_as_problems
from semdesk.gui.results import Results
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.problems import Problem, Progress

GROUPINGS = {
    "By week and unit": ("week", "unit"),
    "By week": ("week",),
    "By unit": ("unit",),
    "By week, unit and charge": ("week", "unit", "name"),
}


@dataclass(frozen=True)
class Plots:
    waterfall: pd.DataFrame
    cash: pd.DataFrame
    undated: float

    @property
    def moves(self) -> bool:
        return len(self.waterfall) > 1 or not self.cash.empty


@dataclass(frozen=True)
class Outlook:
    forecast: Forecast
    change: dict[str, float]
    effect: dict[str, float]
    """How much of `change` the scenario brings."""
    not_counted: dict[str, float]
    exposure: dict[tuple[str, ...], pd.DataFrame]
    plots: dict[str, Plots]
    """By currency."""
    notes: list[Problem]

    @property
    def unknown(self) -> bool:
        """Nothing that was issued can be calculated, so that no change would be no news."""
        days = self.forecast.days
        return not (days.empty or days["complete"].any() or material(self.change))


def outlook_of(results: Results, scenario: Scenario, progress: Progress) -> Outlook:
    usual = results.forecast(progress)
    forecast = usual if scenario.changes_nothing else results.baseline(progress).forecast(scenario, progress)
    change = forecast.sums()
    return Outlook(
        forecast,
        change,
        scenario_effect(forecast, usual),
        material(forecast.sums("unexplained")),
        {keys: forecast.by(keys) for keys in GROUPINGS.values()},
        {key: Plots(waterfall(forecast, key), cash_by_date(forecast, key), undated(forecast, key)) for key in change},
        notes_as_problems(forecast.notes),
    )
