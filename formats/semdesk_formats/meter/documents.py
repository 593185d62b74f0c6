"""The two messages as kinds of document, for `validate` and schema packs, and as files that give figures."""

from collections.abc import Sequence
from pathlib import Path

from lxml import etree

from semdesk_calc.figures import Figures, Source, SourceKind, make_rows
from semdesk_calc.meter import messages
from semdesk_calc.problems import InputError, Problem
from semdesk_formats.files import InputFile
from semdesk_formats.meter.password import mask_password
from semdesk_formats.meter.xml_reader import read_meter_message, read_nda_transaction
from semdesk_formats.meter.xml_writer import METER_ROOT, NDA_ROOT
from semdesk_formats.reader import FileReader, Reading, ReadOptions
from semdesk_formats.safe_xml import parse_xml, xml_root
from semdesk_formats.submissions.documents import DocumentKind

METER = DocumentKind(
    "meter",
    "SEM-MDP meter message",
    METER_ROOT,
    Path(__file__).with_name("sem_mdp.xsd"),
    lambda root, file: read_meter_message(root, file)[1],
)
NDA = DocumentKind(
    "nda",
    "Net Demand Adjustment transaction",
    NDA_ROOT,
    Path(__file__).with_name("nda.xsd"),
    lambda root, file: read_nda_transaction(root, file)[1],
)


def is_of_kind(kind: DocumentKind, file: InputFile) -> bool:
    return (root := xml_root(file)) is not None and root.tag == kind.root


def valid_root(kind: DocumentKind, file: InputFile) -> etree._Element:
    """The tree of a file that passes its schema. The password is masked first, so no message can quote it."""
    root = parse_xml(InputFile.of_bytes(file.name, mask_password(file.read_bytes())))
    if problems := kind.schema_problems(root, file.name):
        raise InputError(problems)
    return root


def _read_meter(file: InputFile, options: ReadOptions) -> Reading:
    message, problems = read_meter_message(valid_root(METER, file), file.name)
    return _as_figures(message.readings, Source(file.name), problems)


def _read_nda(file: InputFile, options: ReadOptions) -> Reading:
    """It may be one that the user built from their own calculation, so it never counts as the operator's statement."""
    transaction, problems = read_nda_transaction(valid_root(NDA, file), file.name)
    return _as_figures(transaction.readings, Source(file.name, SourceKind.SUBMITTED), problems)


def _as_figures(readings: Sequence[messages.Reading], source: Source, problems: Sequence[Problem]) -> Reading:
    columns = {name: [getattr(each, name) for each in readings] for name in ("unit", "name", "period", "value")}
    rows = make_rows(**columns, line=[each.place.line or 0 for each in readings])
    return Reading(Figures(rows, sources=(source,)), tuple(problems))


METER_READER = FileReader(METER.title, lambda file: is_of_kind(METER, file), _read_meter)
NDA_READER = FileReader(NDA.title, lambda file: is_of_kind(NDA, file), _read_nda)
