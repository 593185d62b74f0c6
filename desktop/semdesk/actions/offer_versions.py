"""A unit's files as a workspace keeps them, whether they were built in it or imported."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import pandas as pd

from semdesk.actions.offer_history import versions
from semdesk.actions.offer_plots import Plot, plots_of
from semdesk.actions.offer_review import change_table
from semdesk.actions.offers import Desk
from semdesk_calc.submissions.differences import changes_between
from semdesk_calc.submissions.drafts import moved
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_formats.files import InputFile
from semdesk_formats.submissions.readers import BUILT_SUBMISSION, read_built
from semdesk_formats.text import encoding_of
from semdesk_formats.workspace import Origin, Workspace


@dataclass(frozen=True)
class Version:
    """`id` is that of the stored file."""

    id: int
    name: str
    original: Path
    kind: Kind
    day: date
    sent_at: datetime
    sha256: str

    def read(self) -> Submission:
        return read_built(InputFile.of_path(self.original, self.name))

    def text(self) -> str:
        file = InputFile.of_path(self.original, self.name)
        return file.read_bytes().decode(encoding_of(file), "replace")


def versions_of(workspace: Workspace, unit: str) -> list[Version]:
    """Newest first."""
    found = [
        Version(file.id, file.name, file.original, Kind(file.kind), file.day, file.built_at, file.sha256)
        for file in versions(workspace)
        if file.unit == unit and file.day
    ]
    for file in workspace.files():
        if file.origin is Origin.IMPORTED and file.kind == BUILT_SUBMISSION:
            sent = read_built(InputFile.of_path(file.original, file.name))
            if sent.unit == unit and sent.sent_at:
                name = Path(file.name).name
                found.append(Version(file.id, name, file.original, sent.kind, sent.day, sent.sent_at, file.sha256))
    return sorted(found, key=lambda version: (version.sent_at, version.id), reverse=True)


def earlier_versions(version: Version, held: Sequence[Version]) -> list[Version]:
    """Those of its kind that it can be compared with: its own day's first, then the newest."""
    declarations = {Kind.AVAILABILITY, Kind.REDECLARATION}
    kinds = declarations if version.kind in declarations else {version.kind}
    earlier = [other for other in held[held.index(version) + 1 :] if other.kind in kinds]
    return sorted(earlier, key=lambda other: other.day != version.day)


@dataclass(frozen=True)
class Comparison:
    changes: pd.DataFrame
    plots: list[Plot]
    xml: str


def compare(desk: Desk, before: Version | None, after: Version) -> Comparison:
    """With no version before, the changes are all that the file holds."""
    new = after.read()
    old = before.read() if before else Submission(new.kind, new.unit, new.day)
    changes = change_table((new, change) for change in changes_between(old, new))
    beside = old if new.kind is Kind.STANDING_OFFER else moved(old, new.day)
    plots = plots_of(new, beside, desk.standing.of(new.unit, new.day), desk.rulebook, named=False)
    return Comparison(changes, plots, after.text())


def forget(workspace: Workspace, version: Version) -> None:
    """For a file that was never sent, or was rejected. Its twin in a pack's layout goes with it."""
    twins = [
        file.id
        for file in workspace.built_files()
        if (file.name, file.built_at, file.kind) == (version.name, version.sent_at, f"{version.kind} (pack)")
    ]
    workspace.remove([version.id, *twins])
