"""Looking after a workspace: choosing its files, reading them again, and mapping unfamiliar names and columns."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import PureWindowsPath

from semdesk.actions.importing import (
    BATCH_FIGURES,
    BATCH_FILES,
    COLUMNS_SECTION,
    NAMES_SECTION,
    FileOutcome,
    ImportResult,
    Status,
    read_copy,
    read_options,
)
from semdesk_calc.figures import ALL_CHARGES, Figures
from semdesk_calc.problems import Cancelled, InputError, Place, Problem, Progress, Severity, no_progress
from semdesk_calc.vocabulary import TERMS, nearest_name
from semdesk_formats.public.five_minute import FIVE_MINUTE_PRICE
from semdesk_formats.reader import ReadOptions
from semdesk_formats.statements.fields import COLUMN_FIELDS, UNKNOWN_COLUMN, field_of, spelling_of
from semdesk_formats.workspace import Origin, ReadFile, StoredFile, Workspace


@dataclass(frozen=True)
class UnknownName:
    """A name that the vocabulary lacks, with how many figures and files bear it."""

    name: str
    figures: int
    files: int
    suggestion: str | None


def find_files(workspace: Workspace, choices: Iterable[str]) -> list[StoredFile]:
    """The files with these numbers, names or patterns. A plain name that fits several files is refused."""
    files = workspace.files()
    chosen: set[int] = set()
    for choice in choices:
        found = _matching(files, choice)
        if not found:
            fix = "List them with 'semdesk workspace files'."
            raise InputError.of(f"The workspace holds no file '{choice}'.", Place(str(workspace.path)), fix)
        chosen.update(file.id for file in found)
    return [file for file in files if file.id in chosen]


def _matching(files: list[StoredFile], choice: str) -> list[StoredFile]:
    if choice.isascii() and choice.isdigit():
        return [file for file in files if str(file.id) == choice]
    wanted = choice.replace("\\", "/").casefold()
    names = [(file, (file.name.replace("\\", "/"), PureWindowsPath(file.name).name)) for file in files]
    exact = [file for file, spellings in names if wanted in map(str.casefold, spellings)]
    if len(exact) > 1:
        numbers = ", ".join(str(file.id) for file in exact)
        raise InputError.of(f"{len(exact)} files are called '{choice}'.", fix=f"Choose by number: {numbers}.")
    return exact or [file for file, spellings in names if any(fnmatchcase(s.casefold(), wanted) for s in spellings)]


def rebuild(
    workspace: Workspace, *, ids: Collection[int] | None = None, progress: Progress = no_progress
) -> ImportResult:
    """Read the imported originals again, or those of `ids`. One that no longer reads keeps its old figures."""
    files = [file for file in workspace.files() if file.origin is Origin.IMPORTED and (ids is None or file.id in ids)]
    options = read_options(workspace)
    outcomes: dict[int, FileOutcome] = {}
    waiting: dict[int, ReadFile] = {}
    cancelled = False
    try:
        for done, file in enumerate(files):
            progress(done, len(files), f"Reading {PureWindowsPath(file.name).name}")
            read, status = _read_again(file, options)
            outcomes[file.id] = FileOutcome(file.name, status, read.problems)
            if status is Status.STORED:
                waiting[file.id] = read
            if len(waiting) >= BATCH_FILES or sum(len(each.figures.rows) for each in waiting.values()) >= BATCH_FIGURES:
                workspace.replace_figures(waiting)
                waiting.clear()
    except Cancelled:
        cancelled = True
    if waiting:
        workspace.replace_figures(waiting)
    for file in workspace.files():
        if file.id in outcomes and outcomes[file.id].status is Status.STORED:
            outcomes[file.id] = FileOutcome(file.name, Status.STORED, file.problems, file)
    return ImportResult(tuple(outcomes.values()), cancelled, again=True)


def _read_again(file: StoredFile, options: ReadOptions) -> tuple[ReadFile, Status]:
    try:
        with file.original.open("rb") as copy:
            fault = "" if hashlib.file_digest(copy, "sha256").hexdigest() == file.sha256 else "has been changed"
    except OSError as error:
        fault = f"cannot be read ({error.strerror or error})"
    if fault:
        fix = "Remove the file from the workspace, and import it again."
        problem = Problem(Severity.ERROR, f"Its kept original, {file.original.name}, {fault}.", Place(file.name), fix)
        return ReadFile(Figures(), file.kind, (problem,)), Status.FAILED
    read, status = read_copy(file.original, file.name, replace(options, timezone=file.timezone))
    return read, Status.STORED if status is Status.STORED else Status.FAILED


def unknown_names(workspace: Workspace) -> list[UnknownName]:
    return [
        UnknownName(name, sum(counts.values()), len(counts), nearest_name(name))
        for name, counts in sorted(workspace.names().items())
        if name not in TERMS and name not in (ALL_CHARGES, FIVE_MINUTE_PRICE)
    ]


def unknown_columns(problems: Iterable[Problem]) -> list[str]:
    """The headings, attributes and elements that the statement reader did not understand."""
    return list(dict.fromkeys(problem.place.column for problem in problems if problem.rule == UNKNOWN_COLUMN))


def map_name(workspace: Workspace, theirs: str, ours: str | None, *, progress: Progress = no_progress) -> ImportResult:
    """Remember that their name is ours, or with None forget it. The files that bear it are read again."""
    theirs, ours = theirs.strip(), ours if ours is None else ours.strip().upper()
    if ours is not None and ours not in (*TERMS, ALL_CHARGES):
        nearest = nearest_name(ours)
        raise InputError.of(f"'{ours}' is not a name that semdesk knows.", fix=f"Is it {nearest}?" if nearest else "")
    before = _remember(workspace, NAMES_SECTION, theirs, ours, str.upper)
    held = workspace.names()
    affected = {theirs.upper(), f"{theirs.upper()}_MW", *before}
    return rebuild(workspace, ids={file for name in affected for file in held.get(name, ())}, progress=progress)


def map_column(
    workspace: Workspace, heading: str, field: str | None, *, progress: Progress = no_progress
) -> ImportResult:
    """Remember which field a heading, attribute or element is, or with None forget it. Every file is read again."""
    if field is not None and field_of(field, {}) is None:
        raise InputError.of(f"'{field}' is not a field.", fix=f"Choose one of: {', '.join(COLUMN_FIELDS)}.")
    _remember(workspace, COLUMNS_SECTION, heading.strip(), field and field.strip().lower(), spelling_of)
    return rebuild(workspace, progress=progress)


def _remember(workspace: Workspace, section: str, key: str, value: str | None, same: Callable[[str], str]) -> list[str]:
    """Gives what the key meant before, under any spelling that is the `same`."""
    if not same(key):
        raise InputError.of(f"'{key}' has no letters or digits, so it cannot be mapped.")
    with workspace.editing(section) as mapping:
        before = [mapping.pop(other) for other in list(mapping) if same(other) == same(key)]
        if value is not None:
            mapping[key] = value
        elif not before:
            raise InputError.of(f"'{key}' is not mapped.", fix="List the mappings with 'semdesk workspace mappings'.")
    return before
