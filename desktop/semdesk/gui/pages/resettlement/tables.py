"""The forecast to the cent: the exposure, and when it is paid."""

import pandas as pd
from PySide6.QtWidgets import QWidget

from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import GAP, Card, Choice, column, split
from semdesk.gui.pages.resettlement.outlook import GROUPINGS, Outlook
from semdesk_calc.forecast.result import CAUSES
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.tolerances import HALF_CENT

_KEYS = {
    "week": Column("week", "Week from", Kind.DAY),
    "unit": Column("unit", "Unit"),
    "name": Column("name", "Charge", Kind.NAME, stretch=True),
}
_INCOMPLETE = "incomplete"
_CAUTION = Column(
    "caution", "Caution", tones={_INCOMPLETE: "warning"}, help="Some of an incomplete amount cannot be calculated."
)


def _money(key: str, title: str) -> Column:
    return Column(key, title, Kind.MONEY, currency="currency", tones={"0.0": "faint"})


def _with_caution(rows: pd.DataFrame, columns: list[Column]) -> tuple[pd.DataFrame, list[Column]]:
    cautions = ["" if complete else _INCOMPLETE for complete in rows["complete"]]
    return rows.assign(caution=cautions), [*columns, *[_CAUTION] * any(cautions)]


class ExposureCard(Card):
    def __init__(self) -> None:
        self.table = Table([], filterable=True, empty_text="No issued amount is expected to change.")
        super().__init__("", self.table)
        self.keys = Choice("Rows", GROUPINGS)
        self.amounts = Choice("Columns", {"Issued and expected": False, "Change by cause": True})
        self.table.tools.addWidget(self.keys)
        self.table.tools.addWidget(self.amounts)
        self._outlook: Outlook | None = None
        self.keys.chosen.connect(self._fill)
        self.amounts.chosen.connect(self._fill)

    def show_outlook(self, outlook: Outlook) -> None:
        self._outlook = outlook
        self._fill()

    def _fill(self) -> None:
        if self._outlook is None:
            return
        keys = self.keys.value()
        rows = self._outlook.exposure[keys]
        moving = rows[[*CAUSES, "unexplained"]].abs() >= HALF_CENT
        rows = rows[moving.any(axis=1) | ~rows["complete"]] if "name" in keys else rows
        rows = rows.iloc[(-rows["change"].abs().round(2)).argsort(kind="stable")]
        if self.amounts.value():
            amounts = [_money(cause, title) for cause, title in CAUSES.items() if moving[cause].any()]
        else:
            amounts = [Column("run", "Latest run"), _money("issued", "Issued"), _money("expected", "Expected")]
        amounts += [
            _money("change", "Change"),
            *[_money("unexplained", "Not counted")] * bool(moving["unexplained"].any()),
        ]
        rows = rows.assign(run=[run_title(run) for run in rows["run"]])
        self.table.set_frame(*_with_caution(rows, [*(_KEYS[key] for key in keys), *amounts]))


class PaymentsTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.reruns = Table(
            [
                Column("date", "Due, estimated", Kind.DAY, missing="no date"),
                Column("run", "Run"),
                Column("first_day", "For the days from", Kind.DAY),
                Column("last_day", "To", Kind.DAY),
                _money("amount", "Change"),
            ],
            empty_text="No rerun is expected to pay or take back anything.",
        )
        self.first_bills = Table([], empty_text="Every loaded day has a statement.")
        bills = Card("First bills", self.first_bills)
        bills.body.insertWidget(
            0, label("For days with no statement yet. They are no part of the resettlement.", "muted")
        )
        self.setLayout(column(split(Card("Reruns", self.reruns), bills, vertical=True, sizes=(4, 3)), gap=GAP))

    def show_outlook(self, outlook: Outlook) -> None:
        timeline = outlook.forecast.timeline
        self.reruns.set_frame(timeline.assign(run=[run_title(run) for run in timeline["run"]]))
        columns = [Column("date", "Due, estimated", Kind.DAY), _KEYS["week"], _money("amount", "Shadow amount")]
        self.first_bills.set_frame(*_with_caution(outlook.forecast.first_bills, columns))
