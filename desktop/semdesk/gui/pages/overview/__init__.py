"""Overview: where the participant stands, and what to look at next.

It fills in three steps, so that a large workspace shows its latest week while the rest is worked out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial

import pandas as pd
from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout

from semdesk.actions.demo.offers import OFFER_TIME
from semdesk.actions.marks import load_marks
from semdesk.actions.offer_settings import chosen_rulebook
from semdesk.actions.overview import Lack, OpenDifferences, WeekNet, lacks, latest_week, net_by_week, open_differences
from semdesk.actions.readiness import Step
from semdesk.actions.settle import notes_on
from semdesk.gui.kit.drop_zone import DropZone
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.tasks import runner
from semdesk.gui.kit.text import day_text, tip
from semdesk.gui.kit.widgets import GAP, button, column, holding, row, split
from semdesk.gui.pages.overview.calendar import DatesCard, GateHeadline
from semdesk.gui.pages.overview.causes import CausesCard, causes_frame
from semdesk.gui.pages.overview.headlines import DifferencesHeadline, NetHeadline, ResettlementHeadline
from semdesk.gui.pages.overview.lacking import LackingCard
from semdesk.gui.pages.overview.steps import StepsCard
from semdesk.gui.pages.overview.weeks import WeeksCard
from semdesk.gui.results import Results
from semdesk.gui.session import Session
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import Problem, Progress
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.timetable import Timetable

_CLOCK_MS, _TALL_PIXELS = 5_000, 920
_STOPPED = "Stopped. F5 starts again."


@dataclass(frozen=True)
class _Settled:
    steps: list[Step]
    latest: WeekNet | None
    net: pd.DataFrame
    lacks: list[Lack]
    rulebook: Rulebook
    timetable: Timetable

    def is_done(self, key: str) -> bool:
        return any(step.key == key and step.done for step in self.steps)


@dataclass(frozen=True)
class _Checked:
    differences: OpenDifferences
    causes: pd.DataFrame
    net: pd.DataFrame
    lacks: list[Lack]


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Overview")
        self._clock_offset = OFFER_TIME - session.now() if session.is_sample else timedelta()
        self._settled: _Settled | None = None
        self.tools.addWidget(button("Add files…", partial(session.command, "add_files")))
        self.steps, self.causes, self.weeks = StepsCard(session), CausesCard(session), WeeksCard()
        self.dates, self.lacking = DatesCard(), LackingCard(session)
        self.net = NetHeadline(self._open_week)
        self.differences = DifferencesHeadline("Open differences", self.causes.open_largest)
        self.resettlement = ResettlementHeadline("Expected resettlement", partial(session.navigate, "resettlement"))
        self.resettlement.setToolTip(tip("Open differences with a known cause are part of this. Do not add the two."))
        self.gate = GateHeadline("Next gate", partial(session.navigate, "offers"))
        self._lay_out()
        self.weeks.week_chosen.connect(self._open_week)
        clock = QTimer(self, interval=_CLOCK_MS)
        clock.timeout.connect(self._show_clock)
        clock.start()

    def _lay_out(self) -> None:
        guide = column(self.steps, DropZone(self.session), gap=GAP)
        headlines = row(self.net, self.differences, self.resettlement, self.gate, gap=GAP)
        for position in range(headlines.count()):
            headlines.setStretch(position, 1)
        self._side = row(self.lacking, self.dates, gap=GAP)
        self._side.setStretch(0, 1)
        self._beneath = row(self.weeks, self._side, gap=GAP)
        self._beneath.setStretch(1, 1)
        panes = split(self.causes, holding(self._beneath), vertical=True, sizes=(10, 11))
        figures = column(headlines, panes, gap=GAP)
        for box in (guide, figures):
            box.setStretch(1, 1)
        self._guide, self._figures = holding(guide), holding(figures)
        self.body.addWidget(self._guide)
        self.body.addWidget(self._figures)
        self._figures.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A tall window stacks the two lists, and gives their room to the chart."""
        tall = self.height() > _TALL_PIXELS
        self._side.setDirection(QBoxLayout.Direction.TopToBottom if tall else QBoxLayout.Direction.LeftToRight)
        self._beneath.setStretch(0, 2 if tall else 1)

    def refresh(self) -> None:
        for task in runner().of(self):
            task.drop()
        results = self.session.results
        self.run("Settling", partial(_settle, results), partial(self._show_settled, results))

    def _show_settled(self, results: Results, settled: _Settled) -> None:
        self._settled, latest = settled, settled.latest
        has_statements = settled.is_done("statements")
        self._guide.setVisible(latest is None and not has_statements)
        self._figures.setVisible(self._guide.isHidden())
        self._show_clock()
        if self._figures.isHidden():
            self.steps.show_steps(settled.steps)
            return
        self.net.show_week(latest, has_tariffs=settled.is_done("tariffs"), has_units=settled.is_done("units"))
        self.weeks.show_weeks(settled.net)
        self.lacking.show_lacks(settled.lacks)
        if not has_statements:
            self._say_unchecked("Add statements to see this.")
            return
        self._say_unchecked("Checking the statements…")
        done, failed = partial(self._show_checked, results), self._say_unchecked
        stopped = partial(failed, _STOPPED)
        self.run("Checking", partial(_check, results), done, lambda found: failed(_first(found)), stopped=stopped)

    def _show_checked(self, results: Results, checked: _Checked | None) -> None:
        if checked is None:
            self._say_unchecked("Too little is held to check the statements.")
            return
        self.differences.show_differences(checked.differences)
        self.causes.show_causes(checked.causes)
        self.weeks.show_weeks(checked.net)
        self.lacking.show_lacks(checked.lacks)
        say = partial(self.resettlement.show_figure, "–")
        say("Forecasting…")
        stopped = partial(say, _STOPPED)
        self.run(
            "Forecasting", results.forecast, self._show_forecast, lambda found: say(_first(found)), stopped=stopped
        )

    def _show_forecast(self, forecast: Forecast) -> None:
        self.resettlement.show_forecast(forecast, self._now().date())

    def _say_unchecked(self, text: str) -> None:
        self.causes.say(text)
        for headline in (self.differences, self.resettlement):
            headline.show_figure("–", text)

    def _now(self) -> datetime:
        return (self.session.now() + self._clock_offset).astimezone(IRISH_TIME)

    def _show_clock(self) -> None:
        if self._settled is not None:
            now = self._now()
            self.gate.show_gates(now, self._settled.rulebook)
            self.dates.show_dates(now.date(), self._settled.timetable)
            day = f"In the sample it is {day_text(now)}" if self.session.is_sample else day_text(now)
            self.subtitle.setText(f"{day}. Positive amounts are due to you, and times are Irish.")

    def _open_week(self, week: date | None) -> None:
        self.session.navigate("settlement", **({"week": week} if week else {}))


def _first(problems: Sequence[Problem]) -> str:
    return problems[0].message


def _settle(results: Results, progress: Progress) -> _Settled:
    readiness, settlement = results.readiness(progress), results.settlement(progress)
    timetable = results.loaded(progress).settings.timetable
    # Working days need the holidays, whose package is too slow to import on the GUI thread.
    timetable.bill(date.today())
    net, missing = settlement.net(), lacks(readiness, notes_on(settlement))
    return _Settled(readiness.steps, latest_week(net), net, missing, chosen_rulebook(results.workspace), timetable)


def _check(results: Results, progress: Progress) -> _Checked | None:
    result, settlement = results.reconciliation(progress), results.settlement(progress)
    if not result.findings and not result.lines["checked"].any():
        return None
    marks = load_marks(results.workspace)
    differences = open_differences(result, marks)
    missing = lacks(results.readiness(progress), notes_on(settlement), result.notes)
    return _Checked(
        differences, causes_frame(differences.causes, marks), net_by_week(settlement.net(), result), missing
    )
