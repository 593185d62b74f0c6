"""What the library's functions give back."""

from dataclasses import dataclass, field

import pandas as pd

from semdesk.actions import explain as explaining
from semdesk.actions import settle as settling
from semdesk.actions.explanation_text import explanation_lines
from semdesk.actions.settle import Comparison, Span
from semdesk.library.arguments import Names, name_list
from semdesk_calc.engine.notes import Note
from semdesk_calc.explanation import Step
from semdesk_calc.forecast.ranges import Range
from semdesk_calc.problems import Problem
from semdesk_calc.settlement import Settlement


@dataclass(frozen=True)
class Explanation:
    """`step` is the figure itself, and leads to its inputs. As text it is the tree that `semdesk explain` prints."""

    step: Step
    problems: tuple[Problem, ...]

    def text(self, *, depth: int | None = None, everything: bool = False) -> str:
        tree = explaining.outline(self.step, depth=depth, largest=None if everything else explaining.LARGEST)
        return "\n".join(explanation_lines(tree))

    def __str__(self) -> str:
        return self.text()


class Bill:
    """Each unit's charges. Positive amounts are paid to the participant, and NaN is missing."""

    def __init__(self, settlement: Settlement, problems: tuple[Problem, ...]) -> None:
        self._settlement = settlement
        self.problems = problems
        """What was noted in reading the files."""

    @property
    def notes(self) -> list[Note]:
        """What the amounts assume and lack."""
        return settling.notes_on(self._settlement)

    def totals(self, by: Span = "week", *, exact: bool = False) -> pd.DataFrame:
        """`unit`, `week` or `day`, `name`, `currency`, `amount` to the cent unless `exact`, and `complete`."""
        return self._settlement.totals(by, exact=exact)

    def net(self, by: Names = "week", *, exact: bool = False) -> pd.DataFrame:
        """The charges summed by `currency`, and by any of `unit` and `week` or `day`."""
        return self._settlement.net(name_list(by), exact=exact)

    def periods(self, *, every_figure: bool = False) -> pd.DataFrame:
        """The figures table, unrounded: the charges, or every calculated figure."""
        return self._settlement.periods(every_figure=every_figure)

    def columns(self, names: Names) -> pd.DataFrame:
        """A row for each half-hour, and a column for each of these inputs or results."""
        return self._settlement.columns(name_list(names))

    def compare(self, mod: str) -> Comparison:
        """The same figures with a rule version off for all days, and on."""
        return settling.compare(self._settlement, mod)


@dataclass(frozen=True, eq=False)
class StatementCheck:
    """Statements against the shadow settlement. An impact is expected minus stated: positive is due to you."""

    findings: pd.DataFrame
    totals: pd.DataFrame = field(repr=False)
    agreement: pd.DataFrame = field(repr=False)
    within_tolerance: dict[str, float]
    notes: list[Note] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Resettlement:
    """What the reruns are expected to change. `totals` are by currency, and positive is due to you."""

    totals: dict[str, float]
    rows: pd.DataFrame = field(repr=False)
    timeline: pd.DataFrame = field(repr=False)
    first_bills: pd.DataFrame = field(repr=False)
    ranges: list[Range] = field(repr=False)
    notes: list[Note] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
