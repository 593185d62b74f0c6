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

    def show_week(self, net: WeekNet) -> None:
        self._week = net.week
        note = f"Shadow settlement of the week from {net.week.day} {net.week:%b %Y}"
        self.show_amounts(
            net.amounts, note if net.complete else f"Incomplete. {note}", "" if net.complete else "warning"
        )
