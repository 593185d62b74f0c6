"""The three amounts at the top of the Overview."""

from collections.abc import Callable
from datetime import date

from semdesk.actions.overview import Amounts, OpenDifferences, WeekNet
from semdesk.gui.kit.text import counted, day_text
from semdesk.gui.kit.widgets import Headline
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.money import money_text


class _AmountHeadline(Headline):
    def show_amounts(self, amounts: Amounts, note: str, tone: str = "") -> None:
        """Euro leads, with sterling beneath."""
        first, *others = (money_text(amounts[currency], currency) for currency in sorted(amounts))
        self.show_figure(first, note, tone, beside=" ".join(f"and {other}" for other in others))


class NetHeadline(_AmountHeadline):
    def __init__(self, opens: Callable[[date | None], object]) -> None:
        super().__init__("Net amount, latest week", lambda: opens(self._week))
        self._week: date | None = None

    def show_week(self, net: WeekNet | None, *, has_tariffs: bool, has_units: bool) -> None:
        self._week = net.week if net else None
        if net is None:
            self.show_figure("–", "Add your own figures and prices to see this.")
            return
        lines = [f"Shadow, week from {net.week.day} {net.week:%b %Y}"]
        if not has_tariffs:
            lines.append("Incomplete: tariffs are missing")
        elif not net.complete:
            lines.append("Incomplete: figures are missing")
        if not has_units:
            lines.append("Units' currencies are assumed")
        self.show_amounts(net.amounts, "\n".join(lines), "warning" if lines[1:] else "")


class DifferencesHeadline(_AmountHeadline):
    def show_differences(self, differences: OpenDifferences) -> None:
        causes, doubts = len(differences.causes), []
        if differences.grown:
            doubts.append(f"{counted(differences.grown, 'closed cause')} grew")
        if differences.unsure:
            doubts.append(f"{differences.unsure} of uncertain size")
        if not differences.all_checked:
            doubts.append("Some charges are unchecked")
        if not causes:
            note = f"{counted(differences.closed, 'cause')} closed" if differences.closed else "No difference found"
            self.show_figure("None", "\n".join([note, *doubts]), "" if doubts else "good")
            return
        note = f"Net of {counted(causes, 'cause')}" + (
            f", {differences.queried} queried" if differences.queried else ""
        )
        if differences.amounts:
            self.show_amounts(differences.amounts, "\n".join([note, *doubts]))
        else:
            self.show_figure("Unknown", "\n".join([counted(causes, "cause"), *doubts]), "warning")


class ResettlementHeadline(_AmountHeadline):
    def show_forecast(self, forecast: Forecast, today: date) -> None:
        if forecast.days.empty:
            self.show_figure("–", "No statement has charges to rerun")
            return
        if not forecast.days["complete"].any() and not forecast.days["change"].any():
            self.show_figure("–", "Too little is held to foresee a change")
            return
        ahead = [day for day in forecast.timeline["date"].dropna() if day >= today]
        lines = [f"First due about {day_text(min(ahead))}" if ahead else "From the next rerun of each day"]
        if not forecast.days["complete"].all():
            lines.append("Some charges cannot be foreseen")
        self.show_amounts(forecast.sums(), "\n".join(lines))
