"""The dispatch side of the page."""

import pandas as pd
from PySide6.QtWidgets import QDoubleSpinBox

from semdesk.actions.demo.trials import dispatch_files
from semdesk.actions.trials.dispatch import DEFAULT_VOLL, DispatchOptions, try_dispatch
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.widgets import Card, Choice, button, row, split
from semdesk.gui.pages.trials.panel import TrialPanel
from semdesk_calc.market_time import period_of
from semdesk_calc.money import money_text
from semdesk_calc.trials.dispatch import DISPATCH_CAVEAT, Dispatch
from semdesk_calc.trials.dispatch_case import DEFAULT_SPREAD, Scenario


def _mw(key: str, title: str) -> Column:
    return Column(f"{key}_mw", title, Kind.NUMBER, "MW", places=1)


def _euro(key: str, title: str, unit: str = "€") -> Column:
    return Column(key, title, Kind.MONEY, unit)


_TIME, _UNIT, _OWN = (
    Column("period_start", "Start", Kind.TIME),
    Column("unit", "Unit"),
    Column("own", "Ours", Kind.FLAG),
)
_PRICE, _SUPPLIER = _euro("price", "Price", "€/MWh"), _euro("supplier_price", "Supplier price", "€/MWh")
_RENT, _NET = _euro("congestion_rent", "Congestion rent"), _euro("net_revenue", "Net revenue")
_VIEWS = {
    "revenue": [
        *(_UNIT, _OWN, Column("energy_mwh", "Energy", Kind.NUMBER, "MWh", 1), _euro("energy_revenue", "For energy")),
        *(_euro("reserve_revenue", "For reserve"), _euro("reserve_charge", "Share of reserve cost"), _NET),
    ],
    "periods": [
        *(_TIME, _SUPPLIER, _mw("supplied", "Supplied"), _mw("shed", "Shed"), _mw("losses", "Losses")),
        *(_mw("largest_infeed", "Largest infeed"), _RENT, _euro("reserve_cost", "Reserve cost")),
    ],
    "units": [_TIME, _UNIT, Column("node", "Node"), _mw("dispatch", "Dispatch"), _PRICE, _NET],
    "nodes": [
        *(_TIME, Column("node", "Node"), _mw("demand", "Fixed demand"), _mw("shed", "Shed")),
        *(_mw("surplus", "Surplus"), _PRICE),
    ],
    "lines": [
        *(_TIME, Column("line", "Line"), _mw("flow", "Flow"), _mw("loss", "Loss")),
        *(Column("congested", "At its limit", Kind.FLAG, tones={"True": "warning"}), _RENT),
    ],
    "reserves": [
        *(_TIME, Column("reserve", "Class"), _mw("required", "Required"), _mw("held", "Held"), _mw("short", "Short")),
        *(_euro("price", "Price", "€/MW an hour"), _euro("cost", "Cost")),
    ],
}
_EMPTY = {"lines": "With no lines given, the system is one node.", "reserves": "No reserve requirement is given."}
_MOST_SERIES = 6


def _spin(name: str, least: float, most: float, value: float, suffix: str, places: int) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=places, minimum=least, maximum=most, suffix=suffix)
    box.setKeyboardTracking(False)
    box.setValue(value)
    box.setAccessibleName(name)
    return box


class DispatchPanel(TrialPanel):
    def __init__(self, page: Page) -> None:
        super().__init__(page, "dispatch", "Try offers in a nodal dispatch", DISPATCH_CAVEAT, dispatch_files)
        self.result: Dispatch | None = None
        self.revenue, self.price = self.headline("Our net revenue, before fuel"), self.headline("Supplier price a MWh")
        self.rent, self.reserve = self.headline("Congestion rent"), self.headline("Cost of reserve")
        self.scenario = Choice("Demand", {f"{each.capitalize()} demand": each for each in Scenario})
        self.scenario.choose(Scenario.MEDIUM)
        self.markup = _spin("Added to our energy prices", -1e4, 1e4, 0, " €/MWh", 2)
        self.spread = _spin("Low and high demand", 0, 50, DEFAULT_SPREAD, " %", 1)
        self.voll = _spin("Value of Lost Load", 1, 1e6, DEFAULT_VOLL, " €/MWh", 0)
        settings = ("Add to our prices", self.markup, "Low and high demand ±", self.spread, "VoLL", self.voll)
        self._run_again = button("Run", self.start, primary=True)
        self.content.insertLayout(1, row(*settings, self._run_again, None, self.scenario))
        self.prices, self.output = Chart("€/MWh"), Chart("MW")
        self.tables = {
            name: Table(columns, filterable=name not in ("revenue", "periods"), empty_text=_EMPTY.get(name, ""))
            for name, columns in _VIEWS.items()
        }
        self._output_card = Card("Our dispatch", self.output)
        titles = {"periods": "Half-hours", "units": "Dispatch", "lines": "Flows"}
        self.add_views(
            {"Charts": split(Card("Prices", self.prices), self._output_card)}
            | {titles.get(name, name.capitalize()): Card("", table) for name, table in self.tables.items()}
        )
        self.scenario.chosen.connect(self._show_scenario)
        for box in (self.markup, self.spread, self.voll):
            box.valueChanged.connect(self.start)

    def start(self) -> None:
        sources = self.sources
        options = DispatchOptions(spread=self.spread.value(), markup=self.markup.value(), voll=self.voll.value())
        self.blank("Not dispatched yet")
        self.page.run("Dispatching", lambda progress: try_dispatch(sources, options, progress), self._show, self.refuse)

    def clear_results(self) -> None:
        self.result = None
        self.prices.clear()
        self.output.clear()
        for name, table in self.tables.items():
            table.set_frame(pd.DataFrame(columns=[column.key for column in _VIEWS[name]]), _VIEWS[name])

    def _show(self, result: Dispatch) -> None:
        self.result = result
        self.show_problems(result.problems)
        self._show_scenario()

    def _show_scenario(self) -> None:
        if self.result is None:
            return
        frames = {name: getattr(self.result, name) for name in _VIEWS}
        frames = {name: frame[frame["scenario"] == self.scenario.value()] for name, frame in frames.items()}
        held = [_mw(name, name.capitalize()) for name in frames["reserves"]["reserve"].unique()]
        for name, table in self.tables.items():
            columns = [*_VIEWS[name][:4], *held, *_VIEWS[name][4:]] if name == "units" else None
            table.set_frame(frames[name].reset_index(drop=True), columns)
        summary = self.result.summary.set_index("scenario")
        for headline, key in (
            *((self.revenue, "own_revenue"), (self.price, "supplier_price")),
            *((self.rent, "congestion_rent"), (self.reserve, "reserve_cost")),
        ):
            texts = {str(name): money_text(value, "EUR") for name, value in summary[key].items()}
            chosen = texts.pop(self.scenario.value())
            headline.show_figure(chosen, ", ".join(f"{name} {text}" for name, text in texts.items()))
        if not self.result.revenue["own"].any():
            self.revenue.show_figure("–", "Mark your units as 'own' in the units table")
        self._draw(frames["periods"], frames["nodes"], frames["units"])

    def _draw(self, periods: pd.DataFrame, nodes: pd.DataFrame, units: pd.DataFrame) -> None:
        self.prices.clear()
        self.output.clear()
        when = [period_of(start) for start in periods["period_start"]]
        if len(nodes) > len(periods):
            by_period = nodes.groupby("period_start")["price"]
            self.prices.steps(when, by_period.max(), "Highest node", 1, dashed=True)
            self.prices.steps(when, by_period.min(), "Lowest node", 2, dashed=True)
        self.prices.steps(when, periods["supplier_price"], "Supplier price")
        own = units[units["own"]]
        shown = own if len(own) else units
        largest = shown["dispatch_mw"].abs().groupby(shown["unit"], sort=False).sum().nlargest(_MOST_SERIES)
        title = "Our dispatch" if len(own) else "Dispatch"
        self._output_card.title.setText(title if shown["unit"].nunique() <= _MOST_SERIES else f"{title}: largest units")
        for colour, unit in enumerate(largest.index):
            self.output.steps(
                when, shown.loc[shown["unit"] == unit, "dispatch_mw"], unit, colour, dashed=colour % 2 == 1
            )
