"""Check and build submissions: offers, notifications, availability and technical standing data."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from semdesk.actions.load import split_paths
from semdesk.actions.offer_history import History
from semdesk.actions.offer_settings import chosen_pack, chosen_rulebook
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import period_of, trading_day
from semdesk_calc.problems import InputError, Place, Problem, Severity, errors_in
from semdesk_calc.submissions.checks import prepare, without_absences
from semdesk_calc.submissions.gates import first_open_day
from semdesk_calc.submissions.in_force import InForce, coverage_problems, in_force
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.settlement import submitted_figures
from semdesk_calc.submissions.technical import technical_draft
from semdesk_calc.submissions.units import StandingData
from semdesk_formats.atomic import write_atomically, write_refused
from semdesk_formats.files import InputFile
from semdesk_formats.reader import ReadOptions
from semdesk_formats.submissions.bids_offers import SUBMISSION_KINDS
from semdesk_formats.submissions.documents import Rendered, render
from semdesk_formats.submissions.inputs import read_inputs, read_tables
from semdesk_formats.submissions.packs import Pack
from semdesk_formats.submissions.readers import TABLE_KINDS
from semdesk_formats.submissions.xml_writer import file_name, submission_xml
from semdesk_formats.workspace import NewBuilt, Workspace

_MOST_DAYS = 366


@dataclass(frozen=True)
class Desk:
    """All that a check needs, loaded once. `drafts` and `problems` come from the loose files."""

    standing: StandingData
    history: History
    rulebook: Rulebook
    pack: Pack | None = None
    workspace: Workspace | None = None
    drafts: tuple[Submission, ...] = ()
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Document:
    name: str
    submission: Submission
    rendered: Rendered


@dataclass(frozen=True)
class Checked:
    """`documents` are ready to write. There are none if anything has an error."""

    submissions: tuple[Submission, ...]
    documents: tuple[Document, ...]
    problems: tuple[Problem, ...]
    unreadable: bool = False

    @property
    def valid(self) -> bool:
        return bool(self.documents)

    @property
    def notices(self) -> list[str]:
        return list(dict.fromkeys(document.rendered.notice for document in self.documents))


def open_desk(
    paths: Iterable[Path], *, rulebook: str | None = None, pack: Path | None = None, timezone: str | None = None
) -> Desk:
    """Tables are drafts. Built XML, loose or in the workspace, is what was sent before."""
    workspace, loose = split_paths(paths)
    rules, schemas = chosen_rulebook(workspace, rulebook), chosen_pack(workspace, pack)
    read = read_inputs(loose, ReadOptions(timezone or ""))
    standing = StandingData(Figures.join([workspace.standing() if workspace else Figures(), read.figures]))
    return Desk(standing, History(read.built, workspace), rules, schemas, workspace, read.drafts, read.problems)


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def check_files(
    desk: Desk,
    at: datetime | None = None,
    *,
    units: Collection[str] = (),
    first_day: date | None = None,
    last_day: date | None = None,
    technical: bool = False,
) -> Checked:
    """Check the tables that were named, or with `technical` the standing data as it is on `first_day`."""
    at, wanted = at or now(), [unit.upper() for unit in units]
    if technical:
        day = first_day or first_open_day(at, desk.rulebook)
        held = [desk.standing.of(unit, day) for unit in dict.fromkeys(wanted or desk.standing.units)]
        drafts = [technical_draft(unit, day) for unit in held if wanted or unit.get("MAX_MW")]
        nothing = f"No unit has a MAX_MW on {day}.", "Start from 'semdesk template technical'."
    else:
        desk = desk if desk.drafts else _with_imported_tables(desk)
        drafts = [
            draft
            for draft in desk.drafts
            if (not wanted or draft.unit in wanted)
            and (draft.kind is Kind.STANDING_OFFER or (first_day or date.min) <= draft.day <= (last_day or date.max))
        ]
        nothing = _why_nothing(desk)
    if not drafts and not errors_in(desk.problems):
        raise InputError([*desk.problems, *InputError.of(nothing[0], fix=nothing[1]).problems])
    problems = list(desk.problems)
    if first_day or last_day:
        message = "--from and --to do not delay or end a standing offer: it applies from the first gate still open."
        fix = "To start it later, send it later."
        standing = [draft for draft in drafts if draft.kind is Kind.STANDING_OFFER]
        problems += [Problem(Severity.WARNING, message, Place(draft.origin.file), fix) for draft in standing]
    return check_drafts(desk, drafts, at, problems)


def _with_imported_tables(desk: Desk) -> Desk:
    """A workspace's own tables are used only when no loose one is named, so old ones never get in the way."""
    stored = desk.workspace.files() if desk.workspace and not errors_in(desk.problems) else []
    tables = [file for file in stored if any(kind in file.kind for kind in TABLE_KINDS)]
    read = read_tables((InputFile.of_path(file.original, file.name), ReadOptions(file.timezone)) for file in tables)
    return replace(desk, drafts=read.drafts, problems=(*desk.problems, *read.problems))


def _why_nothing(desk: Desk) -> tuple[str, str]:
    if desk.drafts:
        return "The tables hold nothing for the chosen units and trading days.", "Check --unit, --from and --to."
    return "No table of offers, notifications or availability with any rows was found.", (
        "Fill in 'semdesk template offers', whose sheet 'Example' is never read. "
        "For standing data add --technical; for XML use 'semdesk validate'."
    )


def check_drafts(desk: Desk, drafts: Sequence[Submission], at: datetime, read: Iterable[Problem] = ()) -> Checked:
    """The rules, then the schemas. `read` are the problems met in reading the drafts."""
    at, problems = at.replace(microsecond=0), list(read)
    unreadable, open_day = bool(errors_in(problems)), first_open_day(at, desk.rulebook)
    days = {(draft.unit, open_day if draft.kind is Kind.STANDING_OFFER else draft.day) for draft in drafts}
    history = {id(sent): sent for unit, day in sorted(days) for sent in desk.history.around(unit, day)}
    submissions, found = prepare(drafts, desk.standing, history.values(), desk.rulebook, at)
    problems += without_absences(found) if unreadable else found
    documents = [] if errors_in(problems) else [_document(submission, desk.pack) for submission in submissions]
    problems += [problem for document in documents for problem in document.rendered.problems]
    ready = () if errors_in(problems) else tuple(documents)
    return Checked(tuple(submissions), ready, tuple(dict.fromkeys(problems)), unreadable)


def _document(submission: Submission, pack: Pack | None) -> Document:
    name = file_name(submission)
    return Document(name, submission, render(SUBMISSION_KINDS[submission.kind], submission_xml(submission), name, pack))


def build(desk: Desk, checked: Checked, folder: Path) -> list[Path]:
    """Write every document, or none, and keep them in the desk's workspace. An earlier file is never replaced."""
    if not checked.valid:
        raise InputError(checked.problems)
    paths: list[Path] = []
    written: list[Path] = []
    try:
        for document in checked.documents:
            paths.append(path := _free_path(folder / document.name, document.rendered.content))
            if not path.exists():
                write_atomically(path, document.rendered.content)
                written.append(path)
        if desk.workspace:
            pairs = zip(checked.documents, paths, strict=True)
            desk.workspace.keep_all_built([kept for document, path in pairs for kept in _to_keep(document, path.name)])
    except BaseException:
        for path in written:
            with suppress(OSError):
                path.unlink()
        raise
    return paths


def _free_path(wanted: Path, content: bytes) -> Path:
    path, version = wanted, 1
    try:
        while path.exists() and path.read_bytes() != content:
            version += 1
            path = wanted.with_stem(f"{wanted.stem}_{version}")
    except OSError as error:
        raise write_refused(path, error) from error
    return path


def _to_keep(document: Document, name: str) -> list[NewBuilt]:
    """Beside a file in a pack's layout goes its twin in ours, which is the one that can be read back."""
    submission, rendered = document.submission, document.rendered
    own = NewBuilt(
        name,
        rendered.own_content,
        submission.kind.value,
        submission.unit,
        submission.day,
        submission.sent_at,
        submitted_figures(submission, name),
    )
    if rendered.content == rendered.own_content:
        return [own]
    return [own, replace(own, content=rendered.content, kind=f"{own.kind} (pack)", figures=None)]


def offers_in_force(
    desk: Desk,
    at: datetime | None = None,
    *,
    units: Collection[str] = (),
    first_day: date | None = None,
    last_day: date | None = None,
) -> tuple[list[tuple[str, InForce]], list[Problem]]:
    """Each unit's runs of periods as they stand `at`, with the desk's drafts on top, and the warnings they draw."""
    at, drafts = at or now(), [draft for draft in desk.drafts if draft.offers]
    days = _days([draft.day for draft in drafts if draft.kind is Kind.OFFER], at, first_day, last_day)
    found: list[tuple[str, InForce]] = []
    problems: list[Problem] = []
    for unit in sorted({unit.upper() for unit in units} or {*desk.history.units, *(draft.unit for draft in drafts)}):
        for day in days:
            known = [*sent_by(desk, unit, day, at), *(draft for draft in drafts if draft.unit == unit)]
            runs = in_force(known, day, desk.rulebook)
            found += [(unit, run) for run in runs]
            problems += coverage_problems(unit, runs, desk.rulebook, at, Place())
    return found, list(dict.fromkeys(problems))


def sent_by(desk: Desk, unit: str, day: date, at: datetime) -> list[Submission]:
    held = desk.history.around(unit, day)
    return [sent for sent in held if sent.sent_at and sent.sent_at <= at and sent.rulebook == desk.rulebook.name]


def _days(drafted: Sequence[date], at: datetime, first: date | None, last: date | None) -> list[date]:
    usual = drafted or [trading_day(period_of(at))]
    start = first or last or min(usual)
    count = ((last or first or max(usual)) - start).days + 1
    if not 0 < count <= _MOST_DAYS:
        raise InputError.of(f"The days must run forward, for {_MOST_DAYS} at most.", fix="Check --from and --to.")
    return [start + timedelta(days=day) for day in range(count)]
