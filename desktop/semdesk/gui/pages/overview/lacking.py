"""What the figures lack, each a click from where it is mended, and what they assume."""

from collections.abc import Sequence

from semdesk.actions.overview import Lack
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import counted
from semdesk.gui.kit.widgets import Badge, Card, button, row
from semdesk.gui.pages.overview.steps import mend
from semdesk.gui.session import Session
from semdesk_calc.problems import Problem, Severity


class LackingCard(Card):
    def __init__(self, session: Session) -> None:
        self.problems = ProblemList("No day, price or tariff is missing.")
        super().__init__("Missing data", self.problems)
        self._remedies: dict[Problem, str] = {}
        self._assumed: list[Problem] = []
        self.state, self.assumptions = Badge(), button("", self._show_assumptions, link=True)
        self.tools.addWidget(self.state)
        self.body.addLayout(row(self.assumptions, None))
        self.problems.chosen.connect(lambda problem: mend(session, self._remedies[problem]))

    def show_lacks(self, lacks: Sequence[Lack]) -> None:
        self._assumed = [lack.problem for lack in lacks if lack.problem.severity is Severity.NOTE]
        self._remedies = {lack.problem: lack.remedy for lack in lacks if lack.problem.severity is not Severity.NOTE}
        missing = len(self._remedies)
        self.problems.set_problems(self._remedies)
        self.state.say(f"{missing} to see to" if missing else "Nothing missing", "warning" if missing else "good")
        self.assumptions.setText(f"The figures rest on {counted(len(self._assumed), 'assumption')}…")
        self.assumptions.setVisible(bool(self._assumed))

    def _show_assumptions(self) -> None:
        dialogs.show_problems(self, "What the figures assume, and what is not set up", self._assumed)
