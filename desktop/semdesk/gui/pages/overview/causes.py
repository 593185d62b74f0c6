"""The open differences, by cause. One click opens a cause with its formula."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
from PySide6.QtCore import QModelIndex, Qt

from semdesk.actions.marks import Marks
from semdesk.actions.overview import caution
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.widgets import Card, button
from semdesk.gui.session import Session
from semdesk_calc.reconcile.findings import Group, by_size
from semdesk_calc.reconcile.wording import headline, whom

_MOST, _FEWEST_ROWS = 50, 4
_AROUND_THE_ROWS = 92
"""Pixels that the card's title, headings and margins take."""
_COLUMNS = (
    Column("week", "Week from", Kind.DAY),
    Column("cause", "Cause", stretch=True),
    Column("units", "Units"),
    Column("impact", "Impact", Kind.MONEY, currency="currency", missing="unknown"),
    Column("state", "State", tones={"open": "warning", "queried": "accent"}),
)


def causes_frame(causes: Sequence[Group], marks: Marks) -> pd.DataFrame:
    """A cause that moves both currencies has a row for each."""
    rows: list[dict[str, Any]] = [
        {
            "week": cause.first.week,
            "cause": headline(cause),
            "units": whom(cause.units),
            "impact": impact,
            "currency": currency,
            "state": "; ".join(filter(None, (marks.state_text(cause.findings), caution(cause)))),
            "finding": cause.first.id,
        }
        for cause in causes[:_MOST]
        for currency, impact in cause.impacts.items()
    ]
    return pd.DataFrame(sorted(rows, key=lambda row: by_size(row["impact"])))


class CausesCard(Card):
    def __init__(self, session: Session) -> None:
        self.table = Table(_COLUMNS)
        super().__init__("Largest open differences", self.table)
        self._session = session
        self.tools.addWidget(button("Open Shadow settlement", partial(session.navigate, "settlement"), link=True))
        self.table.view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.table.view.clicked.connect(self._on_click)
        self.table.row_opened.connect(self._open)

    def show_causes(self, causes: pd.DataFrame) -> None:
        self.table.empty_text = "No difference is open."
        self.table.set_frame(causes)
        self._fit_rows()

    def say(self, text: str) -> None:
        self.table.empty_text = text
        self.table.set_frame(pd.DataFrame())
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Room that the rows do not need goes to the cards beneath."""
        row_height = self.table.view.verticalHeader().defaultSectionSize()
        self.setMaximumHeight(_AROUND_THE_ROWS + row_height * max(len(self.table.model.frame), _FEWEST_ROWS))

    def open_largest(self) -> None:
        if len(self.table.model.frame):
            self._open(0)
        else:
            self._session.navigate("settlement")

    def _on_click(self, index: QModelIndex) -> None:
        self._open(int(self.table.model.order[index.row()]))

    def _open(self, position: int) -> None:
        cause = self.table.model.frame.iloc[position]
        self._session.navigate("settlement", week=cause["week"], finding=cause["finding"])
