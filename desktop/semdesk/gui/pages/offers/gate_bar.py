"""The countdown to the gate, and the clock that it runs against."""

from datetime import datetime, timedelta

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.text import ElidedLabel, day_text, label, restyle
from semdesk.gui.kit.theme import figures_font
from semdesk.gui.kit.widgets import Badge, Card, button, column, row
from semdesk.gui.pages.offers.bench import Bench
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.submissions.gates import Gate, next_gates
from semdesk_calc.submissions.records import clock_text
from semdesk_formats.cells import CellError, parse_time, to_utc

_SOON = timedelta(minutes=15)


class GateBar(Card):
    clock_set = Signal()

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.countdown, self.closes, self.what = label(role="figure"), ElidedLabel(), ElidedLabel(role="muted")
        self.clock, self.is_set = label(), Badge()
        self.countdown.setAccessibleName("Time to the gate")
        for each in (self.countdown, self.clock):
            each.setFont(figures_font(each.font()))
        sending = column("Time of sending, Irish time", self.clock, gap=0)
        set_clock = button("Set the clock…", self._ask)
        whole = row(self.countdown, column(self.closes, self.what, gap=0), self.is_set, sending, set_clock, gap=14)
        whole.setStretch(1, 1)
        self.body.addLayout(whole)
        if layout := self.layout():
            layout.setContentsMargins(14, 7, 14, 7)

    def show_gate(self, own: Gate | None) -> None:
        """The gate of the grid on show or, where it has none, the next for the chosen trading day."""
        now = self._bench.now()
        coming = next_gates(now, self._bench.desk.rulebook)
        gate = own or next((each for each in coming if each.day == self._bench.day), coming[0])
        left, closes, local = gate.closes - now, gate.closes.astimezone(IRISH_TIME), now.astimezone(IRISH_TIME)
        is_open = left > timedelta()
        whose = "This grid's gate" if own else "The day's gate" if gate.day == self._bench.day else "The next gate"
        self.countdown.setText(_left_text(left) if is_open else "Closed")
        restyle(self.countdown, "tone", "bad" if not is_open else "warning" if left <= _SOON else "")
        self.closes.setText(f"{whose} {'closes' if is_open else 'closed'} at {closes:%H:%M} on {day_text(closes)}")
        self.what.setText(f"For {gate.title}")
        self.clock.setText(f"{day_text(local)}, {local:%H:%M:%S}")
        self.is_set.say("" if self._bench.clock_offset is None else "Not the real time", "warning")

    def _ask(self) -> None:
        dialog = ClockDialog(self, self._bench.now())
        if dialogs.run_once(dialog):
            self._bench.clock_offset = dialog.moment - self._bench.page.session.now() if dialog.moment else None
            self.clock_set.emit()


class ClockDialog(QDialog):
    """`moment` is None for the computer's own clock."""

    def __init__(self, parent: QWidget, now: datetime) -> None:
        super().__init__(parent)
        self.moment: datetime | None = None
        self.time, self.fault = QLineEdit(clock_text(now.replace(second=0))), label(role="bad", wrap=True)
        self.time.setAccessibleName("Time of sending")
        self.time.selectAll()
        accept = button("Set", self._set, primary=True)
        accept.setDefault(True)
        advice = "The clock runs on from this time. Gates are checked against it, and saved files are stamped with it."
        buttons = row(button("Use the real time", self.accept), None, button("Cancel", self.reject), accept)
        dialogs.lay_out(
            self, "Set the clock", label(advice, wrap=True), row("Irish time", self.time), self.fault, buttons
        )
        self.setMinimumWidth(420)

    def _set(self) -> None:
        try:
            if (moment := parse_time(self.time.text())) is None:
                raise CellError("No time is given.", "Write it like 2025-01-24 13:00.")
            self.moment = to_utc(moment, IRISH_TIME)
        except CellError as error:
            self.fault.setText(str(error))
        else:
            self.accept()


def _left_text(left: timedelta) -> str:
    minutes, seconds = divmod(left.seconds, 60)
    clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return f"{left.days} d {clock}" if left.days else clock
