"""What was built before: the files that a workspace keeps, and loose ones."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from pathlib import Path

from semdesk_calc.problems import InputError, Place
from semdesk_calc.submissions.differences import Change, changes_between
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_formats.files import InputFile
from semdesk_formats.submissions.readers import BUILT_SUBMISSION, read_built
from semdesk_formats.workspace import BuiltFile, Origin, Workspace


class History:
    """A workspace can keep years of files, so each is read only when its unit and day are asked for."""

    def __init__(self, loose: Iterable[Submission] = (), workspace: Workspace | None = None) -> None:
        self._loose: dict[str, list[Submission]] = defaultdict(list)
        self._kept: dict[str, list[BuiltFile]] = defaultdict(list)
        self._read: dict[int, Submission] = {}
        for submission in (*_imported(workspace), *loose):
            self._loose[submission.unit].append(submission)
        for file in versions(workspace) if workspace else ():
            self._kept[file.unit].append(file)

    @property
    def units(self) -> list[str]:
        return sorted({*self._loose, *self._kept})

    def around(self, unit: str, day: date) -> list[Submission]:
        """A unit's standing offers, its files for a day, and of each kind those of the last day before."""
        kept = self._kept.get(unit, [])
        last: dict[str, date] = {}
        for file in kept:
            if file.day and file.day < day:
                last[file.kind] = max(file.day, last.get(file.kind, file.day))
        wanted = [file for file in kept if file.kind == Kind.STANDING_OFFER or file.day in (day, last.get(file.kind))]
        for file in wanted:
            if file.id not in self._read:
                self._read[file.id] = read_version(file)
        return [*self._loose.get(unit, []), *(self._read[file.id] for file in wanted)]


def _imported(workspace: Workspace | None) -> list[Submission]:
    stored = workspace.files() if workspace else []
    return [
        read_built(InputFile.of_path(file.original, file.name))
        for file in stored
        if file.origin is Origin.IMPORTED and file.kind == BUILT_SUBMISSION
    ]


def versions(workspace: Workspace) -> list[BuiltFile]:
    """The kept submissions in semdesk's own layout, oldest first."""
    kinds = {kind.value for kind in Kind}
    return [file for file in workspace.built_files() if file.kind in kinds]


def built_files(
    workspace: Workspace, units: Collection[str] = (), first_day: date | None = None, last_day: date | None = None
) -> list[BuiltFile]:
    """Every kept file, of whatever kind or layout."""
    wanted = {unit.upper() for unit in units}
    return [
        file
        for file in workspace.built_files()
        if (not wanted or file.unit in wanted)
        and (file.day is None or (first_day or date.min) <= file.day <= (last_day or date.max))
    ]


def read_version(file: BuiltFile) -> Submission:
    return read_built(InputFile.of_path(file.original, file.name))


def version_changes(workspace: Workspace, after: int, before: int | None = None) -> list[Change]:
    """Between two kept files, by id. With no `before`, from the version before it: its own day's, else the last."""
    held = {file.id: file for file in versions(workspace)}
    for number in (after, before):
        if number is not None and number not in held:
            message = f"The workspace keeps no submission in semdesk's layout with the id {number}."
            raise InputError.of(message, Place(str(workspace.path)), "'semdesk offer history' lists the ids.")
    new = held[after]
    if before is None:
        alike = [file for file in held.values() if file.id < after and (file.kind, file.unit) == (new.kind, new.unit)]
        if not alike:
            raise InputError.of(f"This is the first {new.kind} of {new.unit}.", Place(new.name), "Name two ids.")
        before = max(alike, key=lambda file: (file.day == new.day, file.id)).id
    return _changes(read_version(held[before]), read_version(new))


def file_changes(before: Path, after: Path) -> list[Change]:
    return _changes(read_built(InputFile.of_path(before)), read_built(InputFile.of_path(after)))


def _changes(before: Submission, after: Submission) -> list[Change]:
    if before.kind is not after.kind and not (before.availability and after.availability):
        message = f"One file is of the kind {before.kind} and the other {after.kind}, so they cannot be compared."
        raise InputError.of(message, after.origin.at(), "Name two versions of the same kind.")
    return changes_between(before, after)
