"""One billing week: its totals, causes and charges, beside the chosen figure."""

from datetime import date

from PySide6.QtWidgets import QWidget

from semdesk.actions.week_check import BY_CHARGE, BY_WEEK, INCOMPLETE, PART_UNCHECKED, UNCHECKED
from semdesk.gui.kit.amounts import Amount, AmountsCard
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.widgets import GAP, Banner, column, holding, split
from semdesk.gui.pages.settlement.causes import CausesCard
from semdesk.gui.pages.settlement.charges import ChargesCard
from semdesk.gui.pages.settlement.checked import LATEST, SHADOW_ALONE, Checked
from semdesk.gui.pages.settlement.figure_pane import FigurePane
from semdesk_calc.reconcile.runs import run_title

_NO_CAUSE = {
    "": "Every charge agrees with the shadow, within your tolerances.",
    PART_UNCHECKED: "What can be checked agrees with the shadow, within your tolerances.",
    UNCHECKED: "No charge can be checked. Assumptions and gaps says which figures to add.",
}


class WeekTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self.stated, self.shadow, self.difference = Amount("Stated"), Amount("Shadow"), Amount("Difference")
        self.banner, self.causes, self.charges = Banner(), CausesCard(page), ChargesCard()
        self.figure = FigurePane(page)
        lists = split(self.causes, self.charges, vertical=True, sizes=(9, 12))
        left = column(AmountsCard(self.stated, self.shadow, self.difference), self.banner, lists, gap=GAP)
        left.setStretch(2, 1)
        self._left = holding(left)
        self.setLayout(column(split(self._left, self.figure)))
        self.causes.cause_chosen.connect(self.figure.show_cause)
        self.causes.figure_chosen.connect(self.figure.show_figure)
        self.charges.figure_chosen.connect(self.figure.show_figure)
        self.figure.enlarged.connect(self._left.setHidden)

    def show_week(self, checked: Checked, week: date, finding_id: str = "") -> None:
        ledger, stated = checked.ledger, week in checked.ledger.stated_weeks
        groups = [group for group in checked.groups if group.first.week == week]
        self._show_totals(checked, week)
        self.banner.say(*_caveat(checked, week))
        self.causes.show_causes(checked.result, week, groups, checked.marks, _NO_CAUSE.get(ledger.caution(week), ""))
        self.causes.setVisible(stated or bool(groups))
        self.charges.show_week(ledger, week)
        units = list(dict.fromkeys(ledger.of_week(week, BY_CHARGE)["unit"]))
        self.figure.show_week(checked.inspector(week), week, units, stated=stated)
        if groups:
            self.causes.choose(finding_id)
        else:
            self.charges.choose()

    def _show_totals(self, checked: Checked, week: date) -> None:
        ledger = checked.ledger
        rows = ledger.of_week(week, BY_WEEK)
        runs = "/".join(dict.fromkeys(run for text in rows["run"] for run in text.split("/") if run))
        caution = ledger.caution(week)
        self.stated.title.setText(f"Stated, {runs} run" if runs else "Stated")
        self.shadow.title.setText(f"Shadow, {caution}" if caution else "Shadow")
        self.shadow.show_amounts(ledger.sums(week, "expected"), tone="warning" if caution == INCOMPLETE else "")
        if week in ledger.stated_weeks:
            self.stated.show_amounts(ledger.sums(week, "stated"))
            self.difference.show_amounts(ledger.sums(week, "difference"))
        else:
            self.stated.say("–", "Not shown" if checked.run == SHADOW_ALONE else "No statement")
            self.difference.say("–")
        if caution == UNCHECKED:
            self.shadow.say("–", "Inputs or rules are lacking")
            self.difference.say("Unknown", tone="warning")


def _caveat(checked: Checked, week: date) -> tuple[str, str]:
    if week in checked.ledger.partly_stated:
        return "Days, units or charges with no statement are left off both sides. Shadow alone has them.", "warning"
    if week in checked.ledger.stated_weeks or checked.run == SHADOW_ALONE:
        return "", ""
    which = "" if checked.run == LATEST else f"{run_title(checked.run)} "
    return f"No {which}statement is loaded for this week, so this is the shadow alone. Add one to check it.", ""
