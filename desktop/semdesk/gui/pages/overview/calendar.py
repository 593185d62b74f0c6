"""What comes next by the clock: the gate, and the dates of the weekly bill."""

from datetime import date, datetime

from semdesk.actions.overview import dates_ahead
from semdesk.gui.kit.text import ElidedLabel, counted, label
from semdesk.gui.kit.widgets import Card, Headline, column
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.submissions.gates import next_gates
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.timetable import Timetable

_DATES = 3


class GateHeadline(Headline):
    def show_gates(self, now: datetime, rulebook: Rulebook) -> None:
        """The next half-hour's gate, above that of the next whole trading day."""
        half_hour, *days = sorted(next_gates(now, rulebook), key=lambda gate: gate.delivery)
        closes, starts = (moment.astimezone(IRISH_TIME) for moment in (half_hour.closes, half_hour.delivery))
        minutes = int((half_hour.closes - now).total_seconds() // 60)
        lines = [f"For the half-hour from {starts:%H:%M}"]
        for gate in days:
            local = gate.closes.astimezone(IRISH_TIME)
            lines.append(f"For all of {_short(gate.day)}: {local:%a %H:%M}")
        left = f"in {counted(minutes, 'minute')}" if minutes else "in under a minute"
        self.show_figure(f"{closes:%H:%M}", "\n".join(lines), beside=left)


class DatesCard(Card):
    def __init__(self) -> None:
        super().__init__("Next billing dates")
        self.lines = [(label(role="strong"), ElidedLabel(), ElidedLabel(role="muted")) for _ in range(_DATES)]
        for day, what, week in self.lines:
            self.body.addLayout(column(day, what, week, gap=0))
        self.body.addStretch(1)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("For the week from 30 May") + 44)

    def show_dates(self, today: date, timetable: Timetable) -> None:
        ahead = dates_ahead(today, timetable)
        for (day, what, week), due in zip(self.lines, ahead, strict=True):
            day.setText(_short(due.day))
            what.setText(due.what)
            week.setText(f"For the week from {due.week.day} {due.week:%b}")


def _short(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
