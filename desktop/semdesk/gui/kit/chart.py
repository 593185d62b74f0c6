"""A themed chart with labelled axes, a legend, and the values under the pointer."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QToolTip, QWidget

from semdesk.gui.kit.axes import IrishTimeAxis, NumberAxis
from semdesk.gui.kit.text import tip
from semdesk.gui.kit.theme import colours, notifier
from semdesk.gui.kit.widgets import column
from semdesk_calc.arrays import Floats
from semdesk_calc.market_time import irish_text

Colour = int | str
_SMOOTH_POINTS = 3_000
"""Longer series are drawn one pixel wide and unsmoothed, which Qt paints many times faster."""


class _Area(pg.ViewBox):  # type: ignore[misc]
    headroom = 0
    """Pixels kept clear above and below the data, for notes."""

    def suggestPadding(self, axis: int) -> float:
        needed = self.headroom / max(self.height() - 2 * self.headroom, 1) if axis == 1 else 0
        return float(max(super().suggestPadding(axis), min(needed, 0.5)))


class Chart(QWidget):
    """With no `x_label`, x is in period numbers and the axis shows Irish time.

    A colour is a series' number, or a name in the palette. The wheel zooms in time, and a double click shows all.
    """

    clicked = Signal(float)

    def __init__(self, y_label: str, x_label: str | None = None) -> None:
        super().__init__()
        self.series: dict[str, tuple[Floats, Floats]] = {}
        self._timed = x_label is None
        self._labels = {"left": y_label, "bottom": "Irish time" if x_label is None else x_label}
        self._drawings: list[Callable[[], Any]] = []
        self._keys: dict[str, tuple[str, Colour]] = {}
        self._spans: dict[str, tuple[Floats, Floats]] = {}
        self._categories: list[str] = []
        axes = {"left": NumberAxis("left"), "bottom": (IrishTimeAxis if self._timed else NumberAxis)("bottom")}
        self.plot = pg.PlotWidget(axisItems=axes, viewBox=_Area(enableMenu=False), enableMenu=False)
        for axis in axes.values():
            axis.setZValue(-1000)  # Grid lines go behind the bars.
        self.plot.setFrameShape(QLabel.Shape.NoFrame)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMinimumHeight(110)
        self.plot.hideButtons()
        self.plot.setMouseEnabled(x=self._timed, y=False)
        self.plot.getViewBox().setAutoVisible(y=self._timed)
        self.plot.showGrid(x=False, y=True, alpha=0.35)
        self.plot.getPlotItem().layout.setContentsMargins(0, 8, 10, 4)
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.legend.hide()
        whole = column(self.legend, self.plot, gap=2)
        whole.setStretch(1, 1)
        self.setLayout(whole)
        self.plot.scene().sigMouseMoved.connect(self._on_hover)
        self.plot.scene().sigMouseClicked.connect(self._on_click)
        notifier().changed.connect(self._redraw)
        self._redraw()

    def clear(self) -> None:
        self.series, self._drawings, self._keys, self._spans = {}, [], {}, {}
        self.set_categories([])
        self.plot.getViewBox().headroom = 0
        self._redraw()
        self.plot.enableAutoRange()

    def set_labels(self, y_label: str, x_label: str | None = None) -> None:
        self._labels = {"left": y_label, "bottom": self._labels["bottom"] if x_label is None else x_label}
        self._style_axes()

    def set_categories(self, labels: Sequence[str]) -> None:
        """Name the positions 0, 1, 2... along the bottom. A label may have two lines."""
        self._categories = list(labels)
        axis, lines = self.plot.getAxis("bottom"), max((text.count("\n") + 1 for text in labels), default=0)
        axis.setTicks([list(enumerate(labels))] if labels else None)
        lines += bool(self._labels["bottom"])
        axis.setHeight(lines * self.fontMetrics().height() + 14 if labels else None)

    def line(
        self, x: ArrayLike, y: ArrayLike, name: str = "", colour: Colour = 0, dashed: bool = False, points: bool = False
    ) -> None:
        """A missing value leaves a gap."""
        xs, ys = _floats(x), _floats(y)
        self._keep(name, "╍" if dashed else "━", colour, xs, ys)
        self._curve(xs, ys, colour, dashed, points)

    def dots(self, x: ArrayLike, y: ArrayLike, name: str = "", colour: Colour = 0) -> None:
        """Points picked out on another series, which the pointer's tooltip already reads."""
        xs, ys = self.series[name] = _floats(x), _floats(y)
        self._key(name, "●", colour)
        self._draw(lambda: pg.ScatterPlotItem(xs, ys, size=7, brush=colours().of(colour), pen=None))

    def steps(self, periods: ArrayLike, y: ArrayLike, name: str = "", colour: Colour = 0, dashed: bool = False) -> None:
        """One level for each half-hour. Half-hours that are absent or missing leave a gap."""
        starts = _floats(periods)
        self._levels(starts, starts + 1, _floats(y), name, colour, dashed)

    def stairs(self, edges: ArrayLike, y: ArrayLike, name: str = "", colour: Colour = 0, dashed: bool = False) -> None:
        """One level between each two edges, as in an offer curve."""
        bounds = _floats(edges)
        self._levels(bounds[:-1], bounds[1:], _floats(y), name, colour, dashed)

    def bars(
        self,
        x: ArrayLike,
        heights: ArrayLike,
        name: str = "",
        colour: Colour = 0,
        width: float = 0.7,
        base: ArrayLike = 0,
    ) -> None:
        """Bars centred on `x`, which rise or fall from `base`."""
        xs, ys = _floats(x), _floats(heights)
        self._keep(name, "■", colour, xs, ys, (xs - width / 2, xs + width / 2))
        known = np.isfinite(ys)
        if known.any():
            shape = {"x": xs[known], "height": ys[known], "y0": np.broadcast_to(_floats(base), xs.shape)[known]}
            self._draw(lambda: pg.BarGraphItem(**shape, width=width, brush=colours().of(colour), pen=pg.mkPen(None)))

    def level(self, y: float, name: str = "", colour: Colour = "muted") -> None:
        """A dashed line across the chart."""
        self._key(name, "╍", colour)
        self._draw(lambda: pg.InfiniteLine(y, angle=0, pen=_pen(colour, 1, dashed=True)))

    def mark(self, x: float, name: str = "", colour: Colour = "muted") -> None:
        """A dashed line down the chart."""
        self._key(name, "┆", colour)
        self._draw(lambda: pg.InfiniteLine(x, angle=90, pen=_pen(colour, 1, dashed=True)))

    def shade(self, start: float, end: float, name: str = "", colour: Colour = "warning") -> None:
        def region() -> Any:
            fill = colours().of(colour)
            fill.setAlpha(40)
            item = pg.LinearRegionItem((start, end), brush=fill, pen=pg.mkPen(None), movable=False)
            item.setZValue(-10)
            return item

        self._key(name, "░", colour)
        self._draw(region)

    def note(self, x: float, y: float, text: str, below: bool = False, colour: Colour = "text") -> None:
        """Words just above a point, or just below."""
        self.plot.getViewBox().headroom = self.fontMetrics().height() + 8
        self._draw(lambda: _placed(pg.TextItem(text, colours().of(colour), anchor=(0.5, 0 if below else 1)), x, y))

    def values_at(self, x: float) -> str:
        """What the pointer's tooltip says."""
        lines = []
        for name, (starts, ends) in self._spans.items():
            for at in np.flatnonzero((starts <= x) & (x < ends))[:1]:
                value = self.series[name][1][at]
                lines.append(f"{name or self._labels['left']}: {'missing' if np.isnan(value) else f'{value:,.2f}'}")
        if not lines:
            return ""
        if 0 <= round(x) < len(self._categories):
            return "\n".join([self._categories[round(x)].replace("\n", " "), *lines])
        return "\n".join([irish_text(int(x)) if self._timed else f"{self._labels['bottom']}: {x:,.1f}", *lines])

    def _levels(self, starts: Floats, ends: Floats, ys: Floats, name: str, colour: Colour, dashed: bool) -> None:
        self._keep(name, "╍" if dashed else "━", colour, starts, ys, (starts, ends))
        xs, levels = np.column_stack([starts, ends]).ravel(), np.repeat(ys, 2)
        gaps = 2 * (np.flatnonzero(starts[1:] != ends[:-1]) + 1)
        self._curve(np.insert(xs, gaps, xs[gaps]), np.insert(levels, gaps, np.nan), colour, dashed, False)

    def _curve(self, xs: Floats, ys: Floats, colour: Colour, dashed: bool, points: bool) -> None:
        def curve() -> Any:
            smooth = len(xs) <= _SMOOTH_POINTS
            dots = {"symbol": "o", "symbolSize": 7, "symbolBrush": colours().of(colour), "symbolPen": None}
            pen = _pen(colour, 2 if smooth else 1, dashed)
            return pg.PlotDataItem(xs, ys, pen=pen, connect="finite", antialias=smooth, **(dots if points else {}))

        if np.isfinite(ys).any():
            self._draw(curve)

    def _keep(
        self, name: str, sign: str, colour: Colour, xs: Floats, ys: Floats, span: tuple[Floats, Floats] | None = None
    ) -> None:
        self.series[name] = (xs, ys)
        reach = float(np.median(np.abs(np.diff(xs)))) / 2 if span is None and len(xs) > 1 else 0.5
        self._spans[name] = span or (xs - reach, xs + reach)
        self._key(name, sign, colour)

    def _key(self, name: str, sign: str, colour: Colour) -> None:
        if name:
            self._keys[name] = (sign, colour)
            self._write_legend()

    def _draw(self, drawing: Callable[[], Any]) -> None:
        self._drawings.append(drawing)
        self.plot.addItem(drawing())
        self._style_axes()

    def _redraw(self) -> None:
        self.plot.clear()
        self.plot.setBackground(colours().surface)
        for drawing in self._drawings:
            self.plot.addItem(drawing())
        self._style_axes()
        self._write_legend()

    def _style_axes(self) -> None:
        for side, text in self._labels.items():
            axis = self.plot.getAxis(side)
            if axis.style["showValues"] != bool(self._drawings):
                axis.setStyle(showValues=bool(self._drawings))
            if axis.property("shown") != (shown := f"{text}{colours().muted}"):
                axis.setProperty("shown", shown)
                axis.setPen(colours().outline)
                axis.setTextPen(colours().muted)
                axis.setLabel(html.escape(text), color=colours().muted)
                axis.showLabel(bool(text))
        self.setAccessibleName(f"Chart of {self._labels['left']}")

    def _write_legend(self) -> None:
        keys = (
            f'<span style="color:{colours().of(colour).name()}">{sign}</span>&nbsp;'
            + html.escape(name).replace(" ", "&nbsp;")
            for name, (sign, colour) in self._keys.items()
        )
        self.legend.setText(" &nbsp;&nbsp; ".join(keys))
        self.legend.setVisible(bool(self._keys))

    def _on_hover(self, position: QPointF) -> None:
        QToolTip.showText(QCursor.pos(), tip(self.values_at(self.plot.getViewBox().mapSceneToView(position).x())), self)

    def _on_click(self, event: Any) -> None:
        if event.double():
            self.plot.enableAutoRange()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self.plot.getViewBox().mapSceneToView(event.scenePos()).x())


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, np.float64)


def _pen(colour: Colour, width: float, dashed: bool = False) -> Any:
    return pg.mkPen(colours().of(colour), width=width, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


def _placed(item: Any, x: float, y: float) -> Any:
    item.setPos(x, y)
    return item
