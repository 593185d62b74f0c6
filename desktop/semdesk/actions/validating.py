"""Validate finished XML files: the schema, then the business rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from semdesk.actions.load import split_paths
from semdesk.actions.offer_settings import chosen_pack, chosen_rulebook
from semdesk_calc.figures import Figures
from semdesk_calc.problems import InputError, Place, Problem, Severity, errors_in
from semdesk_calc.submissions.checks import file_problems
from semdesk_calc.submissions.rulebooks import RULEBOOKS, Rulebook
from semdesk_calc.submissions.units import StandingData
from semdesk_formats.files import InputFile, walk
from semdesk_formats.meter.password import mask_password
from semdesk_formats.reading import read_file
from semdesk_formats.safe_xml import is_xml, parse_xml
from semdesk_formats.submissions.bids_offers import SUBMISSION_KINDS
from semdesk_formats.submissions.documents import NOTICE, DocumentKind
from semdesk_formats.submissions.kinds import KINDS, kind_of
from semdesk_formats.submissions.packs import Pack
from semdesk_formats.submissions.schema import Schema, line_of
from semdesk_formats.submissions.xml_reader import read_submission


@dataclass(frozen=True)
class Verdict:
    """`kind` says in words what the file is, and `notice` what it was checked against."""

    file: str
    kind: str
    problems: tuple[Problem, ...]
    readable: bool = True
    notice: str = ""

    @property
    def valid(self) -> bool:
        return self.readable and not errors_in(self.problems)


@dataclass(frozen=True)
class _Against:
    schema: Schema | None
    pack: Pack | None
    standing: StandingData
    rulebooks: dict[str, Rulebook]


def validate_files(
    paths: Iterable[Path], *, schema: Path | None = None, pack: Path | None = None, rulebook: str | None = None
) -> list[Verdict]:
    """A standing table or a workspace among the paths gives the units' limits. A file names its own rulebook."""
    workspace, loose = split_paths(paths)
    rulebooks = {name: chosen_rulebook(workspace, name) for name in RULEBOOKS}
    if rulebook:
        rulebooks = dict.fromkeys(RULEBOOKS, chosen_rulebook(workspace, rulebook))
    files, figures, verdicts = _sorted_out(loose)
    if not files and not verdicts:
        raise InputError.of("There is no XML file to validate.", fix="To check a table, use 'semdesk offer check'.")
    standing = StandingData(Figures.join([workspace.standing() if workspace else Figures(), *figures]))
    against = _Against(Schema(schema) if schema else None, chosen_pack(workspace, pack), standing, rulebooks)
    for file in files:
        try:
            verdicts.append(_verdict(file, against))
        except InputError as error:
            verdicts.append(Verdict(file.name, "", error.problems, readable=False))
    return verdicts


def _sorted_out(paths: list[Path]) -> tuple[list[InputFile], list[Figures], list[Verdict]]:
    """The XML files with any password masked, the standing data, and a verdict on each file that is neither."""
    files, figures, verdicts = [], [], []
    for found in walk(paths):
        if isinstance(found, Problem):
            if found.severity is Severity.ERROR:
                verdicts.append(Verdict(found.place.file, "", (found,), readable=False))
            continue
        try:
            if is_xml(found):
                files.append(InputFile.of_bytes(found.name, mask_password(found.read_bytes())))
                continue
            reading = read_file(found)
            if errors_in(reading.problems):
                raise InputError(reading.problems)
            if reading.figures.standing.empty and (Path(found.name) in paths or found.name.lower().endswith(".xml")):
                fix = "To check a table, use 'semdesk offer check'."
                raise InputError.of("This is neither XML nor standing data.", Place(found.name), fix)
            figures.append(reading.figures)
        except InputError as error:
            verdicts.append(Verdict(found.name, "", error.problems, readable=False))
    return files, figures, verdicts


def _verdict(file: InputFile, against: _Against) -> Verdict:
    root = parse_xml(file, strict=True)
    if kind := kind_of(root):
        return _own_verdict(kind, root, file, against)
    schemas = [against.schema] if against.schema else against.pack.schemas_for(root) if against.pack else []
    name = etree.QName(root).localname
    if not schemas:
        message = f"<{name}> does not open any of semdesk's documents: {', '.join(kind.name for kind in KINDS)}."
        raise InputError.of(message, Place(file.name, line_of(root)), "Give its schema with --schema, or a pack.")
    problems, schema = min(((each.problems(root, file.name), each) for each in schemas), key=lambda pair: len(pair[0]))
    notice = f"Checked against {schema.path.name} only: the business rules need semdesk's own layout."
    return Verdict(file.name, name, tuple(problems), notice=notice)


def _own_verdict(kind: DocumentKind, root: etree._Element, file: InputFile, against: _Against) -> Verdict:
    problems, notice = kind.schema_problems(root, file.name), NOTICE
    if not problems:
        problems += _rule_problems(kind, root, file.name, against)
        if against.pack and kind.name in against.pack.kinds:
            problems += against.pack.convert(kind.name, root, file.read_bytes(), file.name)[1]
            notice = against.pack.notice
    if against.schema:
        problems += against.schema.problems(root, file.name)
    return Verdict(file.name, kind.title, tuple(dict.fromkeys(problems)), notice=notice)


def _rule_problems(kind: DocumentKind, root: etree._Element, file: str, against: _Against) -> Iterable[Problem]:
    if kind not in SUBMISSION_KINDS.values():
        return kind.check(root, file)
    submission = read_submission(root, file)
    return file_problems(submission, against.standing, against.rulebooks[submission.rulebook])
