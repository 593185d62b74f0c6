"""What the figures lack, each a click from where it is mended, and what they assume."""

from collections.abc import Sequence

from semdesk.actions.overview import Lack
from semdesk.actions.readiness import Step
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import ElidedLabel, counted, label
from semdesk.gui.kit.theme import notifier
from semdesk.gui.kit.widgets import Badge, Card, button, column, empty_out, holding, row
from semdesk.gui.pages.overview.steps import mend, tick
from semdesk.gui.session import Session
from semdesk_calc.problems import Problem, Severity

_HELD = {
    "statements": "Statements",
    "figures": "Your own figures",
    "prices": "Imbalance prices",
    "units": "Units",
    "tariffs": "Tariffs",
}


class LackingCard(Card):
    """With nothing missing, it says what is held."""

    def __init__(self, session: Session) -> None:
        self.problems = ProblemList()
        super().__init__("Missing data", self.problems)
        self._remedies: dict[Problem, str] = {}
        self._assumed: list[Problem] = []
        self._steps: Sequence[Step] = ()
        self._ticks = column(gap=6)
        self._held = holding(self._ticks)
        self.state, self.assumptions = Badge(), button("", self._show_assumptions, link=True)
        self.tools.addWidget(self.state)
        self.body.addWidget(self._held, 1)
        self.body.addLayout(row(self.assumptions, None))
        self.problems.chosen.connect(lambda problem: mend(session, self._remedies[problem]))
        notifier().changed.connect(self._fill_ticks)

    def show_lacks(self, lacks: Sequence[Lack], steps: Sequence[Step]) -> None:
        self._assumed = [lack.problem for lack in lacks if lack.problem.severity is Severity.NOTE]
        self._remedies = {lack.problem: lack.remedy for lack in lacks if lack.problem.severity is not Severity.NOTE}
        self._steps, missing = steps, len(self._remedies)
        self.problems.set_problems(self._remedies)
        self.problems.setVisible(bool(missing))
        self._held.setVisible(not missing)
        self.state.say(f"{missing} to see to" if missing else "Nothing missing", "warning" if missing else "good")
        self.assumptions.setText(f"The figures rest on {counted(len(self._assumed), 'assumption')}…")
        self.assumptions.setVisible(bool(self._assumed))
        self._fill_ticks()

    def _fill_ticks(self) -> None:
        empty_out(self._ticks)
        for step in self._steps:
            words = column(label(_HELD[step.key]), ElidedLabel(step.detail, "muted"), gap=0)
            line = row(tick(step.done, 18), words, gap=10)
            line.setStretch(1, 1)
            self._ticks.addLayout(line)
        self._ticks.addStretch(1)

    def _show_assumptions(self) -> None:
        dialogs.show_problems(self, "What the figures assume, and what is not set up", self._assumed)
