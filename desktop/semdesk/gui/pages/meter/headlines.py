"""The figures across the top of the Meter data page."""

from PySide6.QtWidgets import QWidget

from semdesk.actions.meter_data import MeterData
from semdesk.gui.kit.text import counted, day_text
from semdesk.gui.kit.widgets import GAP, Headline, row
from semdesk_calc.problems import Severity, errors_in


class Headlines(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.checks, self.coverage = Headline("Checks"), Headline("Meter data")
        self.generation, self.demand = Headline("Generation"), Headline("Demand")
        whole = row(gap=GAP)
        for headline in (self.checks, self.coverage, self.generation, self.demand):
            whole.addWidget(headline, 1)
        self.setLayout(whole)

    def show_data(self, data: MeterData, *, of_message: bool) -> None:
        errors = len(errors_in(data.problems))
        warnings = sum(problem.severity is Severity.WARNING for problem in data.problems)
        passed, failed = ("Valid", "The file is not valid") if of_message else ("Ready", "Nothing can be built yet")
        if errors:
            self.checks.show_figure(counted(errors, "error"), failed, "bad")
        elif warnings:
            self.checks.show_figure(counted(warnings, "warning"), f"{passed}, but look at the problems", "warning")
        else:
            self.checks.show_figure(passed, "No errors or warnings", "good")
        summary, days = data.summary, data.days
        if summary.empty:
            for headline in (self.coverage, self.generation, self.demand):
                headline.show_figure("–", "Nothing was read")
            return
        span = day_text(days[0]) if len(days) == 1 else f"{counted(len(days), 'day')} to {day_text(days[-1])}"
        self.coverage.show_figure(counted(summary["unit"].nunique(), "unit"), span)
        for headline, key, sign in ((self.generation, "generation", "positive"), (self.demand, "demand", "negative")):
            if summary["total"].isna().any():
                headline.show_figure("Incomplete", "Half-hours are missing or repeated", "warning")
            else:
                headline.show_figure(f"{summary[key].sum():,.3f} MWh", f"Sum of the {sign} quantities")
