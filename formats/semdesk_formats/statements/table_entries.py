"""Gathers each value's fields from a statement that was saved as a table."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.problems import Place
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.cells import CellError, parse_day, parse_run, parse_time
from semdesk_formats.cells.times import zone_named
from semdesk_formats.cells.words import MISSING_WORDS, plain_text
from semdesk_formats.reader import ReadOptions
from semdesk_formats.statements.entries import Entries, Texts, disambiguated
from semdesk_formats.statements.fields import CLOCK_FIELDS, Field, field_of, is_market_unit, is_word, preference
from semdesk_formats.statements.stamps import with_midnights
from semdesk_formats.tables import Table
from semdesk_formats.tables.columns import CellColumn
from semdesk_formats.tables.headings import bare_heading

_A_HALF_HOUR = re.compile(r"\d\d?(:\d\d){0,2}")
_IN_A_TITLE: dict[Field, Callable[[str], object]] = {
    **dict.fromkeys((Field.PARTICIPANT, Field.MARKET, Field.REPORT_TYPE, Field.CURRENCY), str),
    **dict.fromkeys((Field.RESOURCE, Field.UNIT), is_market_unit),
    **dict.fromkeys((Field.PUBLISHED, Field.PUBLISHED_DAY), parse_time),
    **{Field.DAY: parse_day, Field.RUN: parse_run, Field.ZONE: zone_named},
}
"""Each with a test of its text, since `Run: Tuesday` in a title is no settlement run."""


@dataclass(frozen=True)
class Layout:
    """`amounts` heads the columns of values. `across` is the field that those headings give, if they give one."""

    headings: dict[Field, str]
    amounts: list[str]
    across: Field | None
    unread: list[str]

    @classmethod
    def of(cls, table: Table, options: ReadOptions) -> "Layout":
        headings: dict[Field, str] = {}
        others = []
        written = dict(zip(table.headings.names, table.headings.written, strict=True))
        for heading in sorted(table.headings, key=lambda heading: (written[heading] == heading, preference(heading))):
            field = field_of(heading, {})
            if field and field not in headings:
                headings[field] = heading
            elif field is not Field.IGNORED:
                others.append(heading)
        named, total = Field.NAME in headings or Field.CHARGE in headings, headings.get(Field.AMOUNT)
        half_hours = [heading for heading in others if _A_HALF_HOUR.fullmatch(heading)]
        if named and len(half_hours) > 1 and not headings.keys() & CLOCK_FIELDS:
            amounts, across = half_hours, Field.PERIOD
        elif named and total:
            return cls(headings, [total], None, others)
        else:
            amounts = [heading for heading in others if is_term(options.name_for(bare_heading(heading)))]
            across = Field.NAME
        unread = [*others, total] if total and amounts else others
        return cls(headings, amounts, across, [heading for heading in unread if heading not in amounts])


def is_term(name: str) -> bool:
    term = TERMS.get(bare_heading(name).upper())
    return term is not None and term.measure is not Measure.TEXT


def table_entries(table: Table, layout: Layout, options: ReadOptions) -> Entries:
    """A wide form, with a column for each name or each half-hour, is stacked into the long."""
    texts = Texts()
    shared: dict[Field, Ints] = {
        field: np.full(len(table), texts.code(text), np.int32) for field, text in _from_title(table, options).items()
    }
    if Field.UNIT in layout.headings and any(map(is_market_unit, _cell_texts(table, layout.headings[Field.UNIT]))):
        shared.pop(Field.RESOURCE, None)
    for field, heading in layout.headings.items():
        if field not in (Field.AMOUNT, Field.IGNORED):
            shared[field] = _text_codes(table, heading, field, texts)
    fields = disambiguated({field: np.tile(codes, len(layout.amounts)) for field, codes in shared.items()}, texts.all())

    def for_each_column(labels: list[str]) -> Ints:
        return np.repeat(texts.codes(labels), len(table))

    units = fields.get(Field.MEASURE, 0)
    fields[Field.MEASURE] = np.where(units, units, for_each_column([table.headings.remark(h) for h in layout.amounts]))
    if layout.across:
        fields[layout.across] = for_each_column([bare_heading(heading) for heading in layout.amounts])
    words = [_word_codes(table, heading, texts) for heading in layout.amounts]
    fields[Field.WORD] = np.concatenate(words)
    amounts: Floats = np.concatenate([table.numbers(h, w == 0) for h, w in zip(layout.amounts, words, strict=True)])
    lines = np.tile(table.lines, len(layout.amounts))
    entries = Entries(Place(table.file, sheet=table.sheet), lines, amounts, fields, texts.all())
    return entries.take(~np.isnan(amounts) | (fields[Field.WORD] != 0)) if layout.across else entries


def _from_title(table: Table, options: ReadOptions) -> dict[Field, str]:
    """The fields above the header, as `Run Type: INIT` in one cell or in two."""
    given: dict[Field, str] = {}
    for row in table.title:
        cells = [text for text in map(plain_text, row) if text]
        for cell, following in zip(cells, [*cells[1:], ""], strict=False):
            label, _, text = cell.partition(":")
            field, text = field_of(label, options.columns), text.strip() or following
            if field is None or field not in _IN_A_TITLE or field_of(text.partition(":")[0], options.columns):
                continue
            with suppress(CellError):
                if _IN_A_TITLE[field](text):
                    given.setdefault(Field.RESOURCE if field is Field.UNIT else field, text)
    return given


def _cell_texts(table: Table, heading: str) -> list[str]:
    return [plain_text(cell) for cell in table.column(heading).coded.cells]


def _word_codes(table: Table, heading: str, texts: Texts) -> Ints:
    column = table.column(heading)
    if not isinstance(column, CellColumn):
        return np.zeros(len(table), np.int32)
    cells = _cell_texts(table, heading)
    codes: Ints = texts.codes([text if is_word(text) and text.upper() not in MISSING_WORDS else "" for text in cells])
    return codes[column.codes]


def _text_codes(table: Table, heading: str, field: Field, texts: Texts) -> Ints:
    column, cells = table.column(heading).coded, _cell_texts(table, heading)
    if field in (*CLOCK_FIELDS, Field.DATE, Field.DAY, Field.TRADING_DAY):
        table.note_date_order(heading)
        table.refuse_month_first(heading)
    if field in (*CLOCK_FIELDS, Field.DATE):
        cells = with_midnights(cells)
    codes: Ints = texts.codes(cells)[column.codes]
    return codes
