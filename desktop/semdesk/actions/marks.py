"""What the user decided about each finding. A mark outlives imports, since a finding's id does."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from semdesk_calc.reconcile.findings import Finding
from semdesk_formats.workspace import Workspace

_SECTION = "marks"


class State(StrEnum):
    OPEN = "open"
    QUERIED = "queried"
    ACCEPTED = "accepted"
    RESOLVED = "resolved"


@dataclass(frozen=True)
class Mark:
    state: State = State.OPEN
    note: str = ""
    day: date | None = None
    impact: float | None = None
    """The finding's impact when it was marked."""


@dataclass(frozen=True)
class Marks:
    by_id: Mapping[str, Mark] = field(default_factory=dict)

    def of(self, finding: Finding) -> Mark:
        return self.by_id.get(finding.id, Mark())

    def outstanding(self, findings: Iterable[Finding]) -> list[Finding]:
        """Those that are open or queried."""
        return [finding for finding in findings if self.of(finding).state in (State.OPEN, State.QUERIED)]

    def grown(self, finding: Finding) -> bool:
        """More is at stake than when it was accepted or resolved."""
        mark = self.of(finding)
        closed = mark.state in (State.ACCEPTED, State.RESOLVED)
        return closed and mark.impact is not None and abs(finding.impact) > abs(mark.impact) + 1

    def state_text(self, findings: Iterable[Finding]) -> str:
        """`open`, or `open, queried` where they differ."""
        states = {self.of(finding).state for finding in findings}
        return ", ".join(state for state in State if state in states)


def load_marks(workspace: Workspace | None) -> Marks:
    kept = workspace.section(_SECTION) if workspace else {}
    return Marks(
        {
            key: Mark(State(mark["state"]), mark["note"], date.fromisoformat(mark["day"]), mark["impact"])
            for key, mark in kept.items()
        }
    )


def mark_findings(workspace: Workspace, findings: Iterable[Finding], state: State, note: str | None = None) -> Marks:
    """With no `note`, each keeps the one that it has."""
    with workspace.editing(_SECTION) as kept:
        for finding in findings:
            kept[finding.id] = {
                "state": state.value,
                "note": kept.get(finding.id, {}).get("note", "") if note is None else note,
                "day": date.today().isoformat(),
                "impact": None if math.isnan(finding.impact) else finding.impact,
            }
    return load_marks(workspace)
