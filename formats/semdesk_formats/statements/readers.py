"""The two readers of statements: XML, and a table saved from it."""

import re
from dataclasses import replace
from datetime import tzinfo

from semdesk_calc.problems import InputError, Place, Problem, Severity, errors_in
from semdesk_formats.cells.times import zone_named
from semdesk_formats.cells.words import quoted
from semdesk_formats.files import InputFile
from semdesk_formats.reader import FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.safe_xml import is_xml
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import (
    CLOCK_FIELDS,
    UNKNOWN_COLUMN,
    Field,
    field_of,
    spelling_of,
)
from semdesk_formats.statements.header import SEMO_FILE_NAME
from semdesk_formats.statements.interpreting import interpret
from semdesk_formats.statements.names import listing
from semdesk_formats.statements.table_entries import Layout, is_term, table_entries
from semdesk_formats.statements.xml_entries import XmlEntries
from semdesk_formats.tables import Headings, Table
from semdesk_formats.tables.table import MOST_LISTED
from semdesk_formats.text import head_text

_XML_SIGNS = [
    re.compile(rf"[<\s:]({labels})[\s=>/]", re.IGNORECASE)
    for labels in ("determinant[\\w-]*|charge[\\w-]*", "amount|value", "run.?type", "settlement.?date|market.?name")
]
_TABLE_SIGNS = re.compile("determinant|charge(name|code|type|id|component|$)|amount$|runtype|rotrade")
"""Headings that the product's own tables do not use."""
_SIGNS = re.compile("(sign|drcr|crdr|debitcredit|creditdebit)(ind|indicator|flag)?|multiplier|scale")


def _is_statement_xml(file: InputFile) -> bool:
    if not is_xml(file):
        return False
    opening = head_text(file)
    names, amounts, run, day = (sign.search(opening) for sign in _XML_SIGNS)
    return bool((names and (amounts or run)) or (run and day) or SEMO_FILE_NAME.search(file.base_name))


def _read_xml(file: InputFile, options: ReadOptions) -> Reading:
    gatherer = XmlEntries(file, options)
    entries = gatherer.gather()
    problems = _not_understood(
        [Place(file.name, line, column=label) for label, line in gatherer.not_understood.items()]
    )
    return _interpreted(entries, file.base_name, options, problems, gatherer.zone)


def _is_statement_table(headings: Headings) -> bool:
    signs = sum(_TABLE_SIGNS.match(spelling_of(heading)) is not None for heading in headings)
    fields = {field_of(heading, {}) for heading in headings}
    named = bool(fields & {Field.NAME, Field.CHARGE}) or any(map(is_term, headings))
    return signs > 1 or (signs == 1 and named and bool(fields & {*CLOCK_FIELDS, Field.DATE, Field.DAY, Field.RESOURCE}))


def _read_table(table: Table, options: ReadOptions) -> Reading:
    layout = Layout.of(table, options)
    problems = _not_understood([replace(table.place(), column=heading) for heading in layout.unread])
    if not layout.amounts:
        lacking = "amount" if Field.AMOUNT not in layout.headings else "name"
        fix = f"Map its heading to '{lacking}' with 'semdesk workspace map-column'."
        message = f"This looks like a statement, but no column gives each value's {lacking}."
        raise InputError([*problems, Problem(Severity.ERROR, message, table.place(), fix)])
    entries = table_entries(table, layout, options)
    zones = (
        zone_named(table.headings.remark(layout.headings[field])) for field in CLOCK_FIELDS if field in layout.headings
    )
    zone = next(filter(None, zones), None)
    if errors_in(table.problems):
        return Reading(problems=tuple(problems))
    return _interpreted(entries, re.split(r"[/\\]", table.file)[-1], options, problems, zone)


def _not_understood(places: list[Place]) -> list[Problem]:
    fix = "If it matters, map it with 'semdesk workspace map-column'."
    problems = [
        Problem(Severity.WARNING, _why_unread(place.column), place, fix, UNKNOWN_COLUMN)
        for place in places[:MOST_LISTED]
    ]
    if sign := next((place for place in places if _SIGNS.fullmatch(spelling_of(place.column))), None):
        message = f"{quoted(sign.column)} may change the amounts, which would be read as they stand."
        fix = "If payments to you are positive and unscaled, map it to 'ignore' with 'semdesk workspace map-column'."
        raise InputError([*problems, Problem(Severity.ERROR, message, sign, fix)])
    if rest := places[MOST_LISTED:]:
        message = f"Nor are these understood: {listing([place.column for place in rest])}."
        problems.append(Problem(Severity.WARNING, message, replace(rest[0], column="")))
    return problems


def _why_unread(label: str) -> str:
    known = field_of(label, {}) is not None
    return f"{quoted(label)} {'is not read where it stands' if known else 'is not a field that semdesk knows'}."


def _interpreted(
    entries: Entries, name: str, options: ReadOptions, problems: list[Problem], zone: tzinfo | None
) -> Reading:
    """`zone` is the one that a heading or a label gives."""
    if not len(entries):
        if not problems:
            return Reading(problems=(Problem(Severity.WARNING, "The statement holds no values.", entries.origin),))
        fix = "If its amounts have another name, map that to 'amount' with 'semdesk workspace map-column'."
        message = "This looks like a statement, but no values were found in it."
        raise InputError([*problems, Problem(Severity.ERROR, message, entries.origin, fix)])
    try:
        reading = interpret(entries, name, options, zone or (options.zone if options.timezone else None))
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    return Reading(reading.figures, (*problems, *reading.problems))


STATEMENT_XML = FileReader("settlement statement", _is_statement_xml, _read_xml)
STATEMENT_TABLE = TableReader("settlement statement", _is_statement_table, _read_table)
