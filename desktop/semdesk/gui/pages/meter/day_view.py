"""One unit's day of meter data: as a chart, as half-hours, and as the XML that holds it."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd
from PySide6.QtWidgets import QTabWidget

from semdesk.actions.meter_data import MeterData
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import day_text, named
from semdesk.gui.kit.widgets import Card
from semdesk.gui.kit.xml_view import XmlView
from semdesk_calc.meter.messages import METERED, NIEP
from semdesk_calc.problems import errors_in
from semdesk_formats.submissions.documents import Rendered

CHECK = Column("check", "Check", tones={"OK": "good", "Warning": "warning", "Error": "bad"})
_SHADES = {"Error": "bad", "Warning": "warning"}
_PERIOD = Column("period", "Half-hour from", Kind.PERIOD)
_METERED = Column.of_term(METERED, places=None)
_SHARE = Column.of_term(NIEP, title="Non-interval share (NIEP)")


class DayView(Card):
    def __init__(self) -> None:
        super().__init__("No unit is chosen")
        self.chart, self.shares = Chart("MWh in the half-hour"), Chart("Share, 0 to 1")
        self.half_hours, self.xml = Table([_PERIOD, _METERED, CHECK]), XmlView()
        self.tabs = QTabWidget()
        views = {"Chart": self.chart, "Non-interval share": self.shares, "Half-hours": self.half_hours, "XML": self.xml}
        for title, view in views.items():
            self.tabs.addTab(view, title)
        self.body.addWidget(self.tabs, 1)

    def clear(self, title: str) -> None:
        self.title.setText(title)
        self.chart.clear()
        self.shares.clear()
        self.half_hours.set_frame(pd.DataFrame(columns=["period", METERED, "check"]), [_PERIOD, _METERED, CHECK])

    def show_day(self, data: MeterData, position: int) -> None:
        held, table = data.unit_days[position], data.half_hours(position)
        self.clear(f"{held.unit} on {day_text(held.day)}")
        with_shares = held.supplier or bool(held.shares)
        self.tabs.setTabVisible(self.tabs.indexOf(self.shares), with_shares)
        self.half_hours.set_frame(table, [_PERIOD, _METERED, *([_SHARE] if with_shares else []), CHECK])
        self.chart.bars(table["period"] + 0.5, table[METERED], named(METERED), width=0.82)
        self.chart.level(0)
        self.shares.steps(table["period"], table[NIEP], "Non-interval share (NIEP)", colour=1)
        for chart in (self.chart, self.shares):
            _shade(chart, table["period"].tolist(), table["check"].tolist())
            chart.plot.setXRange(table["period"].min(), table["period"].max() + 1, padding=0.01)

    def show_preview(self, made: Rendered) -> None:
        advice = "".join(f"No XML yet. {each.message} {each.fix}" for each in errors_in(made.problems)[:1])
        self.xml.show_xml(made.content.decode("utf-8", "replace"), advice)


def _shade(chart: Chart, periods: Sequence[int], checks: Sequence[str]) -> None:
    for check, group in groupby(zip(periods, checks, strict=True), lambda pair: pair[1]):
        if check in _SHADES:
            run = [period for period, _ in group]
            chart.shade(run[0], run[-1] + 1, check, _SHADES[check])
