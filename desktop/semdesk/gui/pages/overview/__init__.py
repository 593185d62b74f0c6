"""Overview: where the participant stands, and what to look at next."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import pandas as pd
from PySide6.QtCore import QTimer

from semdesk.actions.demo.offers import OFFER_TIME
from semdesk.actions.offer_settings import chosen_rulebook
from semdesk.actions.overview import Lack, lacks, latest_week
from semdesk.actions.readiness import Step
from semdesk.actions.settle import notes_on
from semdesk.gui.kit.drop_zone import DropZone
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.text import day_text
from semdesk.gui.kit.widgets import GAP, button, column, holding, row, split
from semdesk.gui.pages.overview.calendar import DatesCard, GateHeadline
from semdesk.gui.pages.overview.headlines import NetHeadline
from semdesk.gui.pages.overview.lacking import LackingCard
from semdesk.gui.pages.overview.steps import StepsCard
from semdesk.gui.pages.overview.weeks import WeeksCard
from semdesk.gui.results import Results
from semdesk.gui.session import Session
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import Progress
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.timetable import Timetable

_CLOCK_MS = 5_000


@dataclass(frozen=True)
class _Settled:
    steps: list[Step]
    net: pd.DataFrame
    lacks: list[Lack]
    rulebook: Rulebook
    timetable: Timetable


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Overview")
        self._clock_offset = OFFER_TIME - session.now() if session.is_sample else timedelta()
        self.tools.addWidget(button("Add files…", partial(session.command, "add_files")))
        self.steps = StepsCard(session)
        guide = column(self.steps, DropZone(session), gap=GAP)
        guide.setStretch(1, 1)
        self._guide = holding(guide)
        self.net = NetHeadline(self._open_week)
        self.gate = GateHeadline("Next gate", partial(session.navigate, "offers"))
        self.weeks, self.dates, self.lacking = WeeksCard(), DatesCard(), LackingCard(session)
        left = split(self.weeks, vertical=True)
        right = column(self.dates, self.lacking, gap=GAP)
        right.setStretch(1, 1)
        figures = column(row(self.net, self.gate, gap=GAP), split(left, holding(right), sizes=(5, 3)), gap=GAP)
        figures.setStretch(1, 1)
        self._figures = holding(figures)
        self.body.addWidget(self._guide)
        self.body.addWidget(self._figures)
        self._settled: _Settled | None = None
        self.weeks.week_chosen.connect(self._open_week)
        clock = QTimer(self, interval=_CLOCK_MS)
        clock.timeout.connect(self._show_clock)
        clock.start()

    def refresh(self) -> None:
        self.run("Settling", partial(_settle, self.session.results), self._show)

    def _show(self, settled: _Settled) -> None:
        self._settled, latest = settled, latest_week(settled.net)
        self._guide.setVisible(latest is None)
        self._figures.setVisible(latest is not None)
        self.steps.show_steps(settled.steps)
        self._show_clock()
        if latest is None:
            return
        self.net.show_week(latest, has_tariffs=any(step.key == "tariffs" and step.done for step in settled.steps))
        self.weeks.show_weeks(settled.net)
        self.lacking.show_lacks(settled.lacks, settled.steps)

    def _show_clock(self) -> None:
        if self._settled is not None:
            now = self.session.now() + self._clock_offset
            today = now.astimezone(IRISH_TIME).date()
            self.gate.show_gates(now, self._settled.rulebook)
            self.dates.show_dates(today, self._settled.timetable)
            day = f"In the sample it is {day_text(today)}" if self.session.is_sample else day_text(today)
            self.subtitle.setText(f"{day}. Positive amounts are due to you, and times are Irish.")

    def _open_week(self, week: date) -> None:
        self.session.navigate("settlement", week=week)


def _settle(results: Results, progress: Progress) -> _Settled:
    readiness, settlement = results.readiness(progress), results.settlement(progress)
    timetable = results.loaded(progress).settings.timetable
    # Working days need the holidays, whose package is slow to import.
    timetable.bill(date.today())
    return _Settled(
        readiness.steps,
        settlement.net(),
        lacks(readiness, notes_on(settlement)),
        chosen_rulebook(results.workspace),
        timetable,
    )
