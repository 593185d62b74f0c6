"""A low-to-high range from the participant's own past reruns, and how often such a range has held."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.precedence import issues_of
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.tables import stacked
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import billing_weeks
from semdesk_calc.money import money_text
from semdesk_calc.problems import Progress, no_progress
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.reconciling import reconcile
from semdesk_calc.reconcile.run_changes import side_by_side
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.statements import among

FEWEST_WEEKS = 12
_FEWEST_TO_FIT = 8
_RERUNS = {"M4": "INIT", "M13": "M4"}
_COLUMNS = {"run": "str", "currency": "str", "week": "int64", "revision": "float64", "gross": "float64"}


@dataclass(frozen=True)
class Range:
    """For the days whose next run is `run`. Of `tested` past weeks, `held` fell in a range made from earlier ones."""

    run: str
    currency: str
    low: float
    expected: float
    high: float
    weeks: int
    tested: int
    held: int

    def __str__(self) -> str:
        low, high = money_text(self.low, self.currency), money_text(self.high, self.currency)
        return (
            f"{run_title(self.run)} range: {low} to {high}, from {self.weeks} past weeks. "
            f"In a back-test such a range held in {self.held} of {self.tested} weeks."
        )


@dataclass(frozen=True, eq=False)
class History:
    revisions: pd.DataFrame
    """Each week's change in a rerun, less what rule versions caused, and the sizes of its charges added up."""
    weeks_rerun: dict[str, int]


def history_of(figures: Figures, result: Reconciliation, progress: Progress = no_progress) -> History:
    issues, parts, counts = issues_of(figures)[0], [], {}
    settings = (result.versions, Scope(units=result.scope.units), result.tolerances)
    for later, earlier in _RERUNS.items():
        days = {issue.day for issue in issues if issue.run == later} & {i.day for i in issues if i.run == earlier}
        counts[later] = len(np.unique(billing_weeks(np.array(sorted(days), np.int64))))
        if counts[later] >= FEWEST_WEEKS:
            before, after = (reconcile(figures, *settings, run, progress) for run in (earlier, later))
            parts.append(_revisions(before, after).assign(run=later))
    return History(stacked(parts, _COLUMNS), counts)


def _revisions(before: Reconciliation, after: Reconciliation) -> pd.DataFrame:
    """A change of rule is forecast in full and does not come again, so it says nothing of the spread."""
    lines = side_by_side(before, after)
    parts = [lines.assign(revision=lines["later"] - lines["earlier"], gross=lines["earlier"].abs())]
    for result, sign in ((before, -1), (after, 1)):
        moves = result.moves[result.moves["finding"].isin([one.id for one in result.findings if one.mod])]
        moves = moves[moves["billed"].to_numpy() & among(moves, lines, ["unit", "day", "name"])]
        parts.append(moves.assign(revision=sign * moves["amount"], gross=0.0))
    table = pd.concat(parts)
    table = table.assign(week=billing_weeks(table["day"].to_numpy()))
    weeks = table.groupby(["currency", "week"])[["revision", "gross"]].sum().reset_index()
    return weeks[weeks["gross"] > 0]


def ranges_for(days: pd.DataFrame, history: History) -> Iterator[Range | Note]:
    """`days` has `next_run, currency, issued, change`. A note says why there is no range."""
    past = history.revisions
    for run in _RERUNS:
        for currency in sorted(set(days["currency"][days["next_run"] == run])):
            due = days[(days["next_run"] == run) & (days["currency"] == currency)]
            weeks = past[(past["run"] == run) & (past["currency"] == currency)].sort_values("week")
            shares = (weeks["revision"] / weeks["gross"]).to_numpy()
            if len(shares) < FEWEST_WEEKS:
                yield _too_little(run, len(shares) or min(history.weeks_rerun.get(run, 0), FEWEST_WEEKS - 1))
                continue
            expected, gross = float(due["change"].sum()), float(due["issued"].abs().sum())
            low, high = (expected + share * gross for share in _band(shares))
            tests = [(*_band(shares[:week]), shares[week]) for week in range(_FEWEST_TO_FIT, len(shares))]
            held = sum(least - 1e-9 <= share <= most + 1e-9 for least, most, share in tests)
            yield Range(run, currency, low, expected, high, len(shares), len(tests), int(held))


def _band(shares: Floats) -> tuple[float, float]:
    """The 10th to the 90th percentile, widened to take in no revision at all."""
    low, high = np.quantile(shares, 0.1, method="lower"), np.quantile(shares, 0.9, method="higher")
    return min(float(low), 0.0), max(float(high), 0.0)


def _too_little(run: str, weeks: int) -> Note:
    text = (
        f"No range is given for {run_title(run)}: there is too little history. It needs {FEWEST_WEEKS} weeks with "
        f"both {run_title(_RERUNS[run])} and {run_title(run)} statements, and has {weeks}."
    )
    return Note(NoteKind.MISSING, text)
