"""The three amounts at the top of the Overview."""

from collections.abc import Callable
from datetime import date

from semdesk.actions.overview import Amounts, WeekNet
from semdesk.gui.kit.widgets import Headline
from semdesk_calc.money import money_text


class _AmountHeadline(Headline):
    def show_amounts(self, amounts: Amounts, note: str, tone: str = "") -> None:
        """Euro leads, with sterling beneath."""
        first, *others = (money_text(amounts[currency], currency) for currency in sorted(amounts))
        self.show_figure(first, note, tone, beside=" ".join(f"and {other}" for other in others))


class NetHeadline(_AmountHeadline):
    def __init__(self, opens: Callable[[date], object]) -> None:
        super().__init__("Net amount, latest week", lambda: opens(self._week))
        self._week = date.min

    def show_week(self, net: WeekNet, *, has_tariffs: bool) -> None:
        self._week = net.week
        lines = [f"Shadow, week from {net.week.day} {net.week:%b %Y}"]
        if not has_tariffs:
            lines.append("Incomplete: tariffs are missing")
        elif not net.complete:
            lines.append("Incomplete: figures are missing")
        self.show_amounts(net.amounts, "\n".join(lines), "warning" if lines[1:] else "")
