"""The picture of a grid: an offer's step curves, a day's levels, or a unit's ramp rates."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import numpy as np
from PySide6.QtWidgets import QWidget

from semdesk.actions.offer_plots import Plot, Trace
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Choice, column, empty_out, row
from semdesk.gui.pages.offers.sheet import COLUMNS
from semdesk_calc.market_time import PERIOD_SECONDS, period_start
from semdesk_calc.submissions.records import Kind, clock_text

_AXES = {
    Kind.OFFER: ("Price (€/MWh)", "Quantity (MW)"),
    Kind.STANDING_OFFER: ("Price (€/MWh)", "Quantity (MW)"),
    Kind.TECHNICAL: ("Ramp rate (MW a minute)", "Output (MW)"),
}
_PARTIAL = "Rows that cannot be read are not drawn."
_NARROWEST_LABELLED = 0.14
"""The share of a curve's width that a step needs for its level to be written on it."""


class _LevelChart(Chart):
    """Its lines run between whole minutes, so the pointer reads between their points."""

    def values_at(self, x: float) -> str:
        minute = round(x * PERIOD_SECONDS / 60)
        at = minute * 60 / PERIOD_SECONDS
        levels = {name: np.interp(at, xs, ys, np.nan, np.nan) for name, (xs, ys) in self.series.items()}
        lines = [f"{name}: {level:,.3f} MW" for name, level in levels.items() if np.isfinite(level)]
        return "\n".join([clock_text(period_start(0) + timedelta(minutes=minute)), *lines]) if lines else ""


class CurveView(QWidget):
    """It follows the grid's cursor from one offer to the next. `earlier` ends the names of the dashed lines."""

    def __init__(self, kind: Kind, earlier: str = "in force") -> None:
        super().__init__()
        self._earlier = earlier
        self._timed, self._of_offers = kind not in _AXES, kind in (Kind.OFFER, Kind.STANDING_OFFER)
        self.chart = _LevelChart("Level (MW)") if self._timed else Chart(*_AXES[kind])
        self.choice, self.note = Choice("Shown in the chart"), label(role="muted", wrap=True)
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._plots: Sequence[Plot] = ()
        self._drawn: Plot | None = None
        self._partial = False
        self._costs = row()
        whole = column(self.choice, self.chart, self._costs, self.note, gap=6)
        whole.setStretch(1, 1)
        self.setLayout(whole)
        self.choice.chosen.connect(self._draw)

    def show_plots(self, plots: Sequence[Plot], row: int = -1, *, partial: bool = False) -> None:
        """With `partial`, some rows could not be read."""
        self._plots, self._partial = plots, partial
        titles = [plot.title for plot in plots]
        numbered = len(set(titles)) < len(titles)
        self.choice.fill({f"{at + 1}. {title}" if numbered else title: at for at, title in enumerate(titles)})
        self.choice.setVisible(len(plots) > 1 or (bool(plots) and self._of_offers))
        self.follow(row)

    def follow(self, row: int) -> None:
        self.choice.choose(next((at for at, plot in enumerate(self._plots) if row in plot.rows), None))
        self._draw()

    def _draw(self) -> None:
        plot = self._plots[self.choice.value()] if self._plots else None
        drawn = bool(plot and plot.traces)
        self.note.setText("There is nothing to draw yet." if not drawn else _PARTIAL if self._partial else "")
        self.note.setVisible(bool(self.note.text()))
        if plot != self._drawn:
            self._drawn = plot
            self.chart.clear()
            self._list_costs(plot.costs if plot else ())
            if plot and plot.traces:
                self._draw_traces(plot)

    def _list_costs(self, costs: Sequence[tuple[str, Decimal]]) -> None:
        empty_out(self._costs)
        for name, value in costs:
            amount = label(f"€{value:,f}{COLUMNS[name].unit.removeprefix('€')}", "heading")
            self._costs.addLayout(column(COLUMNS[name].title, amount, gap=0))

    def _draw_traces(self, plot: Plot) -> None:
        for trace in plot.traces:
            draw = self.chart.line if self._timed else self.chart.stairs
            name = f"{trace.name} {self._earlier}" if trace.earlier else trace.name
            draw(trace.x, trace.y, name, trace.series, dashed=trace.earlier)
            if not self._timed and not trace.earlier:
                self._label_steps(trace, [other for other in plot.traces if not other.earlier])
        if self._timed:
            times = [x for trace in plot.traces for x in trace.x]
            self.chart.plot.setXRange(min(times), max(times), padding=0.01)
        if plot.maximum is not None and np.isfinite(plot.maximum):
            (self.chart.level if self._timed else self.chart.mark)(plot.maximum, f"Maximum, {plot.maximum:,.15g} MW")

    def _label_steps(self, trace: Trace, traces: Sequence[Trace]) -> None:
        """Above the highest line, and beneath any other."""
        for (low, high), level in zip(pairwise(trace.x), trace.y, strict=True):
            if high - low >= (trace.x[-1] - trace.x[0]) * _NARROWEST_LABELLED and np.isfinite(level):
                middle, text = (low + high) / 2, f"{level:,.2f}" if round(level, 2) == level else f"{level:,.15g}"
                below = any(other.level_at(middle) > level for other in traces)
                self.chart.note(middle, level, text, below, trace.series)
