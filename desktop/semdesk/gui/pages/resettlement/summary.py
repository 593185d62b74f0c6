"""The expected resettlement, and what qualifies it: the range, what is not counted, and first bills."""

from semdesk.gui.kit.amounts import Amount, AmountsCard
from semdesk.gui.kit.text import tip
from semdesk.gui.pages.resettlement.outlook import Outlook
from semdesk_calc.forecast.ranges import FEWEST_WEEKS
from semdesk_calc.money import money_text
from semdesk_calc.reconcile.runs import run_title


class Summary(AmountsCard):
    def __init__(self) -> None:
        self.total, self.effect = Amount("Expected resettlement"), Amount("Of which, the scenario")
        self.range, self.not_counted, self.first_bills = (
            Amount("Range"),
            Amount("Not counted"),
            Amount("First bills, not yet issued"),
        )
        self._amounts = (self.total, self.effect, self.range, self.not_counted, self.first_bills)
        super().__init__(*self._amounts)
        self.not_counted.setToolTip(tip("Differences with no known cause, which no rerun is sure to mend. Query them."))
        self.first_bills.setToolTip(tip("The shadow of days with no statement. It is no part of the resettlement."))

    def clear(self) -> None:
        for amount in self._amounts:
            amount.say("–")

    def show_outlook(self, outlook: Outlook, currency: str) -> None:
        forecast = outlook.forecast
        incomplete = not forecast.days["complete"].all()
        self.total.show_amounts(
            outlook.change, "No statement to rerun" if forecast.days.empty else "incomplete" * incomplete
        )
        self.total.setToolTip(tip("Some charges cannot be calculated, so no change in them is foreseen." * incomplete))
        if outlook.unknown:
            self.total.say("Unknown", "No charge can be calculated", "warning")
        if forecast.scenario.changes_nothing:
            self.effect.say("–", "No scenario is chosen")
        elif outlook.effect:
            self.effect.show_amounts(outlook.effect)
        else:
            self.effect.say("Nothing", "It moves no issued charge")
        if outlook.not_counted:
            self.not_counted.show_amounts(outlook.not_counted, "no known cause", "warning")
        elif forecast.days.empty or outlook.unknown:
            self.not_counted.say("–")
        else:
            self.not_counted.say("Nothing", "No unexplained difference")
        bills = forecast.first_bills
        sums = {str(key): float(x) for key, x in bills.groupby("currency")["amount"].sum(min_count=1).items()}
        self.first_bills.show_amounts(
            sums, "incomplete" * (not bills["complete"].all()) if sums else "Every day has a statement"
        )
        self._show_range(outlook, currency)

    def _show_range(self, outlook: Outlook, currency: str) -> None:
        """Each run has a range of its own, and two are never added."""
        forecast = outlook.forecast
        reasons = [note.text for note in forecast.notes if note.text.startswith("No range")]
        self.range.setToolTip(tip("\n".join([*map(str, forecast.ranges), *reasons])))
        first = next((one for one in forecast.ranges if one.currency == currency), None)
        self.range.title.setText(f"Range of the {run_title(first.run)} part" if first else "Range")
        if first is None:
            self.range.say(
                "Not given", f"Needs {FEWEST_WEEKS} weeks of past reruns" if reasons else "No rerun is scheduled"
            )
        else:
            low, high = (money_text(round(end), currency).removesuffix(".00") for end in (first.low, first.high))
            self.range.say(f"{low} to {high}", f"Held in {first.held} of {first.tested} past weeks")
