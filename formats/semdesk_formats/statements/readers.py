"""The two readers of statements: XML, and a table saved from it."""

import re
from dataclasses import replace
from datetime import tzinfo

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.problems import InputError, Place, Problem, Severity, errors_in
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.cells.words import MISSING_WORDS, plain_text, quoted
from semdesk_formats.files import InputFile
from semdesk_formats.reader import FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.safe_xml import is_xml
from semdesk_formats.statements.entries import Entries, Texts, disambiguated
from semdesk_formats.statements.fields import (
    CLOCK_FIELDS,
    UNKNOWN_COLUMN,
    Field,
    field_of,
    is_word,
    preference,
    spelling_of,
)
from semdesk_formats.statements.header import SEMO_FILE_NAME
from semdesk_formats.statements.interpreting import interpret
from semdesk_formats.statements.names import listing
from semdesk_formats.statements.stamps import with_midnights
from semdesk_formats.statements.xml_entries import XmlEntries
from semdesk_formats.tables import Headings, Table
from semdesk_formats.tables.columns import CellColumn
from semdesk_formats.tables.headings import bare_heading
from semdesk_formats.tables.table import MOST_LISTED
from semdesk_formats.text import head_text

_XML_SIGNS = [
    re.compile(rf"[<\s:]({labels})[\s=>/]", re.IGNORECASE)
    for labels in ("determinant[\\w-]*|charge[\\w-]*", "amount|value", "run.?type", "settlement.?date|market.?name")
]
_TABLE_SIGNS = re.compile("determinant|charge(name|code|type|id|component|$)|amount$|runtype|rotrade")
"""Headings that the product's own tables do not use."""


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
    return _interpreted(entries, file.base_name, options, problems, None)


def _is_statement_table(headings: Headings) -> bool:
    signs = sum(_TABLE_SIGNS.match(spelling_of(heading)) is not None for heading in headings)
    fields = {field_of(heading, {}) for heading in headings}
    named = bool(fields & {Field.NAME, Field.CHARGE}) or any(map(_is_term, headings))
    return signs > 1 or (signs == 1 and named and bool(fields & {*CLOCK_FIELDS, Field.DATE, Field.DAY, Field.RESOURCE}))


def _is_term(name: str) -> bool:
    term = TERMS.get(bare_heading(name).upper())
    return term is not None and term.measure is not Measure.TEXT


def _read_table(table: Table, options: ReadOptions) -> Reading:
    headings: dict[Field, str] = {}
    figures: list[str] = []
    unknown: list[str] = []
    written = dict(zip(table.headings.names, table.headings.written, strict=True))
    for heading in sorted(table.headings, key=lambda heading: (written[heading] == heading, preference(heading))):
        field = field_of(heading, {})
        if field and field not in headings:
            headings[field] = heading
        elif field is not Field.IGNORED:
            (figures if _is_term(options.name_for(bare_heading(heading))) else unknown).append(heading)
    long_form = Field.AMOUNT in headings and (Field.NAME in headings or Field.CHARGE in headings)
    problems = _not_understood(
        [replace(table.place(), column=h) for h in (unknown + figures if long_form else unknown)]
    )
    if not long_form and not figures:
        lacking = "amount" if Field.AMOUNT not in headings else "name"
        fix = f"Map its heading to '{lacking}' with 'semdesk workspace map-column'."
        message = f"This looks like a statement, but no column gives each value's {lacking}."
        raise InputError([*problems, Problem(Severity.ERROR, message, table.place(), fix)])
    entries = _table_entries(table, headings, [headings[Field.AMOUNT]] if long_form else figures, long_form)
    if errors_in(table.problems):
        return Reading(problems=tuple(problems))
    zones = (table.zone_for(headings[field]) for field in CLOCK_FIELDS if field in headings)
    zone = next((zone for zone in zones if zone is not table.zone), None)
    return _interpreted(entries, re.split(r"[/\\]", table.file)[-1], options, problems, zone)


def _table_entries(table: Table, headings: dict[Field, str], amount_headings: list[str], long_form: bool) -> Entries:
    """The wide form, with a column for each name, is stacked into the long."""
    texts = Texts()
    shared: dict[Field, Ints] = {
        field: _text_codes(table, heading, field, texts)
        for field, heading in headings.items()
        if field not in (Field.AMOUNT, Field.IGNORED)
    }
    fields = {field: np.tile(codes, len(amount_headings)) for field, codes in shared.items()}
    fields = disambiguated(fields, texts.all())

    def for_each_column(labels: list[str]) -> Ints:
        return np.repeat(texts.codes(labels), len(table))

    units = fields.get(Field.MEASURE, 0)
    fields[Field.MEASURE] = np.where(units, units, for_each_column([table.headings.remark(h) for h in amount_headings]))
    if not long_form:
        fields[Field.NAME] = for_each_column([bare_heading(heading) for heading in amount_headings])
    words = [_word_codes(table, heading, texts) for heading in amount_headings]
    fields[Field.WORD] = np.concatenate(words)
    amounts: Floats = np.concatenate([table.numbers(h, w == 0) for h, w in zip(amount_headings, words, strict=True)])
    lines = np.tile(table.lines, len(amount_headings))
    entries = Entries(Place(table.file, sheet=table.sheet), lines, amounts, fields, texts.all())
    return entries if long_form else entries.take(~np.isnan(amounts) | (fields[Field.WORD] != 0))


def _word_codes(table: Table, heading: str, texts: Texts) -> Ints:
    column = table.column(heading)
    if not isinstance(column, CellColumn):
        return np.zeros(len(table), np.int32)
    cells = [plain_text(cell) for cell in column.cells]
    codes: Ints = texts.codes([text if is_word(text) and text.upper() not in MISSING_WORDS else "" for text in cells])
    return codes[column.codes]


def _text_codes(table: Table, heading: str, field: Field, texts: Texts) -> Ints:
    column = table.column(heading).coded
    cells = [plain_text(cell) for cell in column.cells]
    if field in (*CLOCK_FIELDS, Field.DATE, Field.DAY):
        table.note_date_order(heading)
    if field in (*CLOCK_FIELDS, Field.DATE):
        cells = with_midnights(cells)
    codes: Ints = texts.codes(cells)[column.codes]
    return codes


def _not_understood(places: list[Place]) -> list[Problem]:
    fix = "If it matters, map it with 'semdesk workspace map-column'."
    problems = [
        Problem(Severity.WARNING, _why_unread(place.column), place, fix, UNKNOWN_COLUMN)
        for place in places[:MOST_LISTED]
    ]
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
    """`zone` is the one that a heading gives."""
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
