"""SEMO's public reports. The XML, the website's CSV and the API's JSON all become one table, read one way."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_formats.cells import Cell, CellError, parse_time, to_utc
from semdesk_formats.files import InputFile
from semdesk_formats.public.reports import REPORTS, Report
from semdesk_formats.reader import FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.safe_xml import Node, scan_xml, xml_root
from semdesk_formats.tables import Headings, Table
from semdesk_formats.tables.columns import CellColumn
from semdesk_formats.tables.headings import heading_key
from semdesk_formats.text import encoding_of, head_text, open_text

_EXPORT_CUT = range(4990, 5001)
"""The number of rows at which the website's exports stop."""
_ITEMS = re.compile(r'\A\s*\[(?=\s*\{)|"items"\s*:\s*\[', re.IGNORECASE)
_BETWEEN_ITEMS = re.compile(r"[\s,]*")

Record = tuple[int, Mapping[str, Cell]]


def _report_headed(headings: Headings) -> Report | None:
    return next((report for report in REPORTS if headings.has(*report.fields)), None)


def _read_export(table: Table, options: ReadOptions) -> Reading:
    report = _report_headed(table.headings)
    assert report is not None
    if len(table) in _EXPORT_CUT:
        message = "SEMO's website stops an export near 5,000 rows, so the last day here may be incomplete."
        table.problems.append(Problem(Severity.WARNING, message, table.place(len(table) - 1), "Export fewer days."))
    return _read(report, table)


def _read(report: Report, table: Table, published: datetime | None = None) -> Reading:
    table.zone = UTC
    figures = report.read(table)
    sources = tuple(replace(source, published=published) for source in figures.sources)
    return Reading(replace(figures, sources=sources), kind=f"SEMO {report.title}")


def _read_records(file: InputFile, report: Report, records: Sequence[Record], published: datetime | None) -> Reading:
    if not records:
        return Reading(kind=f"SEMO {report.title}")
    wanted = {heading_key(field): field for field in (*report.fields, *report.also)}
    written = {field for _, fields in records for field in fields}
    spellings = {field: sorted(name for name in written if heading_key(name) == key) for key, field in wanted.items()}
    held = {field: names for field, names in spellings.items() if names}
    columns = [CellColumn.of(_field(fields, names) for _, fields in records) for names in held.values()]
    table = Table(file.name, Headings(held), columns, np.array([line for line, _ in records], np.int32))
    if lacking := [field for field in report.needed if field not in held]:
        raise InputError.of(f"The rows of this {report.title} have no {' or '.join(lacking)}.", table.place(0))
    reading = _read(report, table, published)
    return replace(reading, problems=tuple(table.problems))


def _field(fields: Mapping[str, Cell], names: list[str]) -> Cell:
    return fields.get(names[0]) if len(names) == 1 else next(filter(None, map(fields.get, names)), None)


def _is_report_xml(file: InputFile) -> bool:
    root = xml_root(file)
    return root is not None and root.tag.lower() == "outbounddata"


def _read_xml(file: InputFile, options: ReadOptions) -> Reading:
    nodes = scan_xml(file)
    header = {name.lower(): value.strip() for name, value in next(nodes).attributes.items()}
    dataset = header.get("datasetname", "")
    report = next((report for report in REPORTS if re.fullmatch(report.dataset, dataset, re.IGNORECASE)), None)
    if report is None:
        message = f"Skipped: semdesk has no use for SEMO's report '{dataset}'."
        return Reading(problems=(Problem(Severity.WARNING, message, Place(file.name)),))
    published = None
    with suppress(CellError):
        moment = parse_time(header.get("publishtime"))
        published = moment and to_utc(moment, UTC)
    return _read_records(file, report, _xml_records(nodes), published)


def _xml_records(nodes: Iterator[Node]) -> list[Record]:
    """A row's values are its attributes, or in some reports its child elements."""
    rows: list[Node] = []
    for node in nodes:
        if node.depth == 1:
            rows.append(node)
        else:
            rows[-1].attributes[node.tag] = node.text
    return [(row.line, row.attributes) for row in rows]


def _is_report_json(file: InputFile) -> bool:
    text = head_text(file)
    return text.lstrip().startswith(("{", "[")) and bool(_ITEMS.search(text) and _report_in_json(text))


def _report_in_json(text: str) -> Report | None:
    return _report_headed(Headings(set(re.findall(r'"(\w+)"\s*:', text))))


def _read_json(file: InputFile, options: ReadOptions) -> Reading:
    with open_text(file, encoding_of(file)) as stream:
        text = stream.read()
    try:
        json.loads(text)
        records = list(_json_records(file, text))
    except json.JSONDecodeError as error:
        message = f"The JSON is not well formed: {error.msg}."
        raise InputError.of(message, Place(file.name, error.lineno), "If it was cut short, fetch it again.") from error
    except (RecursionError, ValueError) as error:
        raise InputError.of("The JSON is nested too deeply, or holds an absurd number.", Place(file.name)) from error
    report = _report_in_json(head_text(file))
    assert report is not None
    reading = _read_records(file, report, records, None)
    pages = re.search(r'"totalPages"\s*:\s*(\d{1,9})', text)
    if pages and int(pages[1]) > 1:
        note = Problem(Severity.NOTE, f"This is one page of {pages[1]}.", Place(file.name), "Load the others too.")
        return replace(reading, problems=(*reading.problems, note))
    return reading


def _json_records(file: InputFile, text: str) -> Iterator[Record]:
    """The items one by one, since parsing the whole document loses their lines."""
    decoder, opening = json.JSONDecoder(), _ITEMS.search(text)
    position, counted, line = opening.end() if opening else len(text), 0, 1
    while (gap := _BETWEEN_ITEMS.match(text, position)) and text[gap.end() : gap.end() + 1] not in ("]", ""):
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        item, position = decoder.raw_decode(text, gap.end())
        if not isinstance(item, dict):
            raise InputError.of("This item is not a row of named fields.", Place(file.name, line))
        yield line, {name: value if type(value) in (float, type(None)) else str(value) for name, value in item.items()}


SEMO_XML = FileReader("SEMO report", _is_report_xml, _read_xml)
SEMO_JSON = FileReader("SEMO report", _is_report_json, _read_json)
SEMO_TABLE = TableReader("SEMO report", lambda headings: _report_headed(headings) is not None, _read_export)
