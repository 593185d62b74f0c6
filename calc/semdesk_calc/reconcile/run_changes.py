"""Run against run: what changed, and why.

Both runs are reconciled against the later run's inputs. What the earlier one gets wrong is then what the rerun mended.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from semdesk_calc.engine.precedence import in_force, name_mask
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.tables import dates
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import Figures, SourceKind, make_rows
from semdesk_calc.market_time import billing_weeks, day_number
from semdesk_calc.problems import InputError, Progress, no_progress
from semdesk_calc.reconcile.findings import Finding, Group, by_size, grouped
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.reconciling import reconcile
from semdesk_calc.reconcile.runs import as_of, run_title
from semdesk_calc.reconcile.statements import among
from semdesk_calc.reconcile.tolerances import HALF_CENT, Tolerances
from semdesk_calc.settlement import in_reading_order
from semdesk_calc.vocabulary import CHARGES, TERMS

_DAY = ["unit", "day"]


@dataclass(frozen=True, eq=False)
class RunChanges:
    """A change is the later run less the earlier, on the days that have both. Amounts are unrounded."""

    earlier: str
    later: str
    charges: pd.DataFrame
    """`unit, week, name, currency, earlier, later, change`"""
    mended: list[Finding]
    """What the earlier run had and the later has not. `expected` is the later run's, and `impact` is the change."""
    new: list[Finding]
    """What the later run has and the earlier had not. `impact` is the change."""
    unexplained: dict[str, float]
    """By currency: the change in charges that cannot be calculated, and what is within the tolerances."""

    @property
    def totals(self) -> dict[str, float]:
        return {str(key): float(value) for key, value in self.charges.groupby("currency")["change"].sum().items()}

    @property
    def groups(self) -> list[tuple[Group, bool]]:
        """The largest first, each with whether it is new in the later run."""
        both = [
            (group, is_new) for found, is_new in ((self.mended, False), (self.new, True)) for group in grouped(found)
        ]
        return sorted(both, key=lambda pair: min(map(by_size, pair[0].impacts.values())))


def run_changes(
    figures: Figures,
    earlier: str,
    later: str,
    versions: Versions | None = None,
    scope: Scope | None = None,
    tolerances: Tolerances | None = None,
    progress: Progress = no_progress,
) -> RunChanges:
    if earlier == later:
        raise InputError.of(f"Both runs are {run_title(later)}.", fix="Choose two runs that differ.")
    with_inputs = Figures.join([figures, _inputs_as_own(figures, later)])
    before, after = (reconcile(with_inputs, versions, scope, tolerances, run, progress) for run in (earlier, later))
    lines = side_by_side(before, after)
    if lines.empty:
        raise InputError.of(f"No day has both runs, {run_title(earlier)} and {run_title(later)}.")
    was, now = _on_days(before, lines), _on_days(after, lines)
    mended = [replace(one, impact=one.impact - (now[key].impact if key in now else 0.0)) for key, one in was.items()]
    mended = [one for one in mended if one.id not in now or abs(one.impact) > HALF_CENT]
    new = [replace(one, impact=-one.impact) for key, one in now.items() if key not in was]
    lines = lines.assign(week=billing_weeks(lines["day"].to_numpy()), change=lines["later"] - lines["earlier"])
    sums = lines.groupby(["unit", "week", "name", "currency"], as_index=False)[["earlier", "later", "change"]].sum()
    charges = in_reading_order(pd.DataFrame(sums), ["unit", "week"])
    left = {str(currency): float(change) for currency, change in lines.groupby("currency")["change"].sum().items()}
    for finding in (*mended, *new):
        left[finding.currency] = left.get(finding.currency, 0.0) - finding.impact
    return RunChanges(earlier, later, charges.assign(week=dates(charges["week"])), mended, new, left)


def side_by_side(before: Reconciliation, after: Reconciliation) -> pd.DataFrame:
    """`unit, day, name, currency, earlier, later` where both runs speak. A run may leave its zeros out."""
    key = [*_DAY, "name", "currency"]
    one, other = (side.lines[side.lines["stated"].notna()][[*key, "stated"]] for side in (before, after))
    both = one.rename(columns={"stated": "earlier"}).merge(other.rename(columns={"stated": "later"}), "outer", key)
    both = both[among(both, one, _DAY) & among(both, other, _DAY)]
    # A charge that one run never gives is on a statement of which only the other run is loaded.
    in_both = both["name"].isin(one["name"]) & both["name"].isin(other["name"])
    return both[in_both | ~both["name"].isin(CHARGES)].fillna({"earlier": 0.0, "later": 0.0})


def _inputs_as_own(figures: Figures, run: str) -> Figures:
    """Joined last, they win over the user's own."""
    held = in_force(as_of(figures, run))
    rows = held.rows[(held.rows["run"] == run).to_numpy() & name_mask(held.rows, set(TERMS) - set(CHARGES))]
    sources = tuple(replace(source, kind=SourceKind.OWN) for source in held.sources)
    return Figures(make_rows(**{str(column): rows[column] for column in rows if column != "run"}), sources=sources)


def _on_days(result: Reconciliation, lines: pd.DataFrame) -> dict[str, Finding]:
    moves = result.moves[result.moves["billed"].to_numpy() & among(result.moves, lines, [*_DAY, "name"])]
    impacts = moves.groupby(["finding"])["amount"].sum().to_dict()
    days = set(np.unique(lines["day"]).tolist())
    return {
        finding.id: replace(finding, impact=impacts.get(finding.id, 0.0))
        for finding in result.findings
        if not finding.market and (finding.id in impacts or (day_number(finding.day) in days and not finding.impact))
    }
