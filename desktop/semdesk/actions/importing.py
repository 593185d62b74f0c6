"""Importing files into a workspace. Each file is stored whole or not at all, and a bad one does not stop the rest."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path, PureWindowsPath

from semdesk_calc.problems import Cancelled, InputError, Place, Problem, Progress, Severity, errors_in, no_progress
from semdesk_formats.files import InputFile, walk
from semdesk_formats.reader import ReadOptions
from semdesk_formats.reading import read_file
from semdesk_formats.submissions.readers import BUILT_SUBMISSION, TABLE_KINDS
from semdesk_formats.workspace import CannotStore, Origin, ReadFile, StagedFile, StoredFile, Workspace

NAMES_SECTION, COLUMNS_SECTION = "statement_names", "statement_columns"
BATCH_FIGURES, BATCH_FILES = 500_000, 500
"""Files are stored together up to these limits: fewer transactions, in memory that does not grow."""


class Status(StrEnum):
    STORED = "stored"
    HELD = "held already"
    SKIPPED = "skipped"
    FAILED = "failed"


@dataclass(frozen=True)
class FileOutcome:
    name: str
    status: Status
    problems: tuple[Problem, ...] = ()
    stored: StoredFile | None = None


@dataclass(frozen=True)
class ImportResult:
    """`again` marks files that were read again from their kept originals."""

    outcomes: tuple[FileOutcome, ...]
    cancelled: bool = False
    again: bool = False

    def count(self, status: Status) -> int:
        return sum(outcome.status is status for outcome in self.outcomes)

    @property
    def problems(self) -> list[Problem]:
        return [problem for outcome in self.outcomes for problem in outcome.problems]

    @property
    def summary(self) -> str:
        stored = self.count(Status.STORED)
        files = f"{stored:,} file{'' if stored == 1 else 's'}"
        endings = {
            Status.HELD: "held already",
            Status.SKIPPED: "skipped",
            Status.FAILED: "could not be read, and left as before" if self.again else "could not be read",
        }
        sentences = [f"Read {files} again." if self.again else f"Stored {files}."]
        sentences += [f"{self.count(status):,} {ending}." for status, ending in endings.items() if self.count(status)]
        return " ".join([*sentences, *(["Stopped before the end."] if self.cancelled else [])])


def read_options(workspace: Workspace, timezone: str | None = None) -> ReadOptions:
    """How to read files for this workspace: with the names and columns that its user has mapped."""
    return ReadOptions(timezone or "", workspace.section(NAMES_SECTION), workspace.section(COLUMNS_SECTION))


def import_files(
    workspace: Workspace,
    paths: Iterable[Path | str],
    *,
    timezone: str | None = None,
    progress: Progress = no_progress,
) -> ImportResult:
    """If `progress` raises `Cancelled`, the files read so far are stored. Only an unwritable workspace raises."""
    paths = list(paths)
    total = 0 if progress is no_progress else sum(1 for _ in walk(paths))
    job = _Import(workspace, read_options(workspace, timezone))
    cancelled = False
    try:
        try:
            for done, found in enumerate(walk(paths)):
                progress(done, total, "" if isinstance(found, Problem) else f"Reading {found.base_name}")
                job.take(found)
        except Cancelled:
            cancelled = True
        job.store_waiting()
    finally:
        job.discard_waiting()
    return ImportResult(tuple(job.outcomes), cancelled)


def read_copy(copy: Path, name: str, options: ReadOptions) -> tuple[ReadFile, Status]:
    """Figures always come from the workspace's own copy, so the two cannot disagree."""
    reading = read_file(InputFile.of_path(copy, name), options)
    read = ReadFile(reading.figures, reading.kind, reading.problems, options.timezone)
    if errors_in(reading.problems):
        return read, Status.FAILED
    # Offers are read from their kept originals, so they are of use without figures.
    for_offers = any(kind in reading.kind for kind in (BUILT_SUBMISSION, *TABLE_KINDS))
    return read, Status.STORED if for_offers or not reading.figures.empty else Status.SKIPPED


def folded(problems: Iterable[Problem]) -> Iterator[Problem]:
    """A note or a warning that many files share is given once, with a count. Every error and skipped file is named."""
    alike: dict[object, list[Problem]] = {}
    for problem in problems:
        shared = problem.rule and problem.severity is not Severity.ERROR
        alike.setdefault((problem.rule, problem.message) if shared else problem, []).append(problem)
    for first, *others in alike.values():
        more = len({other.place.file for other in others} - {first.place.file})
        yield replace(first, message=f"{first.message} (Likewise in {more:,} more.)") if more else first


class _Import:
    def __init__(self, workspace: Workspace, options: ReadOptions) -> None:
        self.outcomes: list[FileOutcome] = []
        self._workspace, self._options = workspace, options
        self._held = {
            (file.sha256, PureWindowsPath(file.name).name): file.timezone
            for file in workspace.files()
            if file.origin is Origin.IMPORTED
        }
        self._waiting: dict[int, tuple[StagedFile, ReadFile]] = {}

    def take(self, found: InputFile | Problem) -> None:
        if isinstance(found, Problem):
            status = Status.FAILED if found.severity is Severity.ERROR else Status.SKIPPED
            self.outcomes.append(FileOutcome(found.place.file, status, (found,)))
            return
        try:
            with found.open() as content:
                staged = self._workspace.stage(found.name, content)
        except CannotStore:
            raise
        except InputError as error:
            self.outcomes.append(FileOutcome(found.name, Status.FAILED, error.problems))
            return
        position = len(self.outcomes)
        try:
            self.outcomes.append(self._read(staged, found.base_name))
        finally:
            if position not in self._waiting:
                self._workspace.unstage(staged)
        figures = sum(len(read.figures.rows) for _, read in self._waiting.values())
        if figures >= BATCH_FIGURES or len(self._waiting) >= BATCH_FILES:
            self.store_waiting()

    def _read(self, staged: StagedFile, base_name: str) -> FileOutcome:
        zone = self._held.get((staged.sha256, base_name))
        if zone is not None:
            return FileOutcome(staged.name, Status.HELD, self._on_other_zone(staged.name, zone))
        read, status = read_copy(staged.path, staged.name, self._options)
        if status is Status.STORED:
            self._waiting[len(self.outcomes)] = (staged, read)
        return FileOutcome(staged.name, status, read.problems)

    def _on_other_zone(self, name: str, zone: str) -> tuple[Problem, ...]:
        if not self._options.timezone or ReadOptions(zone).zone is self._options.zone:
            return ()
        message = f"The file is held already, read in {zone or 'Irish time'}."
        fix = "To read it in another time zone, remove it and import it again."
        return (Problem(Severity.WARNING, message, Place(name), fix, "held-in-other-zone"),)

    def store_waiting(self) -> None:
        if not self._waiting:
            return
        for position, stored in zip(self._waiting, self._workspace.add(list(self._waiting.values())), strict=True):
            name = self.outcomes[position].name
            outcome = FileOutcome(name, Status.STORED, stored.problems, stored) if stored else None
            self.outcomes[position] = outcome or FileOutcome(name, Status.HELD)
        self._waiting.clear()

    def discard_waiting(self) -> None:
        for staged, _ in self._waiting.values():
            self._workspace.unstage(staged)
