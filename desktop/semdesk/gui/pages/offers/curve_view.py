"""The picture of a grid: an offer's step curves, a day's levels, or a unit's ramp rates."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from PySide6.QtWidgets import QWidget

from semdesk.actions.offer_plots import Plot
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Choice, column
from semdesk.gui.pages.offers.sheet import COLUMNS
from semdesk_calc.market_time import PERIOD_SECONDS, period_start
from semdesk_calc.submissions.records import Kind, clock_text

_AXES = {
    Kind.OFFER: ("Price (€/MWh)", "Quantity (MW)"),
    Kind.STANDING_OFFER: ("Price (€/MWh)", "Quantity (MW)"),
    Kind.TECHNICAL: ("Ramp rate (MW a minute)", "Output (MW)"),
}


class _LevelChart(Chart):
    """Its lines run between whole minutes, so the pointer reads between their points."""

    def values_at(self, x: float) -> str:
        minute = round(x * PERIOD_SECONDS / 60)
        at = minute * 60 / PERIOD_SECONDS
        levels = {name: np.interp(at, xs, ys, np.nan, np.nan) for name, (xs, ys) in self.series.items()}
        lines = [f"{name}: {level:,.3f} MW" for name, level in levels.items() if np.isfinite(level)]
        return "\n".join([clock_text(period_start(0) + timedelta(minutes=minute)), *lines]) if lines else ""


class CurveView(QWidget):
    """It follows the grid's cursor from one offer to the next."""

    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self._timed = kind not in _AXES
        self.chart = _LevelChart("Level (MW)") if self._timed else Chart(*_AXES[kind])
        self.choice, self.note = Choice("Shown in the chart"), label(role="muted", wrap=True)
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._plots: Sequence[Plot] = ()
        self._drawn: Plot | None = None
        self._partial = False
        whole = column(self.choice, self.chart, self.note, gap=6)
        whole.setStretch(1, 1)
        self.setLayout(whole)
        self.choice.chosen.connect(self._draw)

    def show_plots(self, plots: Sequence[Plot], row: int, *, partial: bool) -> None:
        """With `partial`, some rows could not be read."""
        self._plots, self._partial = plots, partial
        titles = [plot.title for plot in plots]
        numbered = len(set(titles)) < len(titles)
        self.choice.fill({f"{at + 1}. {title}" if numbered else title: at for at, title in enumerate(titles)})
        self.choice.setVisible(bool(plots))
        self.follow(row)

    def follow(self, row: int) -> None:
        self.choice.choose(next((at for at, plot in enumerate(self._plots) if row in plot.rows), None))
        self._draw()

    def _draw(self) -> None:
        plot = self._plots[self.choice.value()] if self._plots else None
        costs = [f"{COLUMNS[name].heading}: {value:,f}" for name, value in plot.costs] if plot else []
        notes = ["   ".join(cost.replace(" ", "\N{NO-BREAK SPACE}") for cost in costs)]
        notes.append("Rows that cannot be read are not drawn." if self._partial else "")
        self.note.setText("\n".join(filter(None, notes)) if plot and plot.traces else "There is nothing to draw yet.")
        self.note.setVisible(bool(self.note.text()))
        if plot != self._drawn:
            self._drawn = plot
            self.chart.clear()
            if plot and plot.traces:
                self._draw_traces(plot)

    def _draw_traces(self, plot: Plot) -> None:
        for trace in plot.traces:
            draw = self.chart.line if self._timed else self.chart.stairs
            draw(trace.x, trace.y, trace.name, trace.series, dashed=trace.earlier)
        if plot.maximum is not None and np.isfinite(plot.maximum):
            (self.chart.level if self._timed else self.chart.mark)(plot.maximum, f"Maximum, {plot.maximum:,.15g} MW")
