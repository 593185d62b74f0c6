"""All that the window shows of a grid as it is typed: its problems, gate, XML, lines and changes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

import pandas as pd

from semdesk.actions.offer_grids import Grid, check_grid, held_draft, preview
from semdesk.actions.offer_plots import Plot, plots_of, span_text
from semdesk.actions.offers import Checked, Desk, sent_by
from semdesk_calc.problems import Progress, no_progress
from semdesk_calc.submissions.checks import time_errors
from semdesk_calc.submissions.differences import Change, changes_between
from semdesk_calc.submissions.gates import Gate, gate_of
from semdesk_calc.submissions.in_force import InForce, in_force
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_formats.submissions.documents import NOTICE

_IN_FORCE_COLUMNS = ["unit", "day", "offer", "when", "source"]
_SOURCES = {"none": "No offer", "standing": "Standing offer", "re-offer": "Earlier offer"}


@dataclass(frozen=True)
class Review:
    """`gate` is the first that the grid must meet. `changes` is None while its rows cannot all be placed in time."""

    grid: Grid
    checked: Checked
    xml: str
    gate: Gate | None
    plots: list[Plot]
    changes: pd.DataFrame | None
    in_force: pd.DataFrame

    @property
    def late(self) -> bool:
        return any(problem.rule == "gate-closed" for problem in self.checked.problems)


def review_grid(desk: Desk, grid: Grid, unit: str, at: datetime, progress: Progress = no_progress) -> Review:
    """`unit` is the one whose offers in force are listed while the grid is empty."""
    checked = check_grid(desk, grid, at, progress)
    whole = not checked.unreadable and not any(map(time_errors, checked.submissions))
    named = len({draft.unit for draft in checked.submissions}) > 1
    plots: list[Plot] = []
    changes: list[tuple[Submission, Change]] = []
    for draft in checked.submissions:
        progress(0, 0, "")
        held = held_draft(desk, grid.kind, draft.unit, draft.day, sent_by(desk, draft.unit, draft.day, at))
        plots += plots_of(draft, held, desk.standing.of(draft.unit, draft.day), desk.rulebook, named)
        changes += [(draft, change) for change in changes_between(held, draft)] if whole else []
    gates = [gate for each in checked.submissions if (gate := gate_of(each, desk.rulebook))]
    drafts = checked.submissions or (Submission(grid.kind, unit, grid.day),)
    return Review(
        grid,
        checked,
        preview(checked),
        min(gates, key=lambda gate: gate.closes, default=None),
        plots,
        change_table(changes) if whole else None,
        _in_force_table(desk, drafts if grid.kind is Kind.OFFER else (), at),
    )


def schema_notice(desk: Desk, kind: Kind) -> str:
    """What files of a kind are checked against."""
    return desk.pack.notice if desk.pack and kind in desk.pack.kinds else NOTICE


def change_table(changes: Iterable[tuple[Submission, Change]]) -> pd.DataFrame:
    rows = [(each.unit, each.day, change.when, change.item, change.before, change.after) for each, change in changes]
    return pd.DataFrame(rows, columns=["unit", "day", "when", "item", "before", "after"])


def _in_force_table(desk: Desk, drafts: Iterable[Submission], at: datetime) -> pd.DataFrame:
    """As it will be once the drafts are sent."""
    rows = [
        (draft.unit, draft.day, str(run.product), span_text(run.span), _source(run))
        for draft in drafts
        for run in in_force(
            [*sent_by(desk, draft.unit, draft.day, at), replace(draft, sent_at=None)], draft.day, desk.rulebook
        )
    ]
    return pd.DataFrame(rows, columns=_IN_FORCE_COLUMNS)


def _source(run: InForce) -> str:
    return "This grid" if run.submission and run.submission.sent_at is None else _SOURCES[run.source]
