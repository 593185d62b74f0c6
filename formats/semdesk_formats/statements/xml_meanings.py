"""What an element's tag, attributes and text mean, given only their spelling."""

import re
from dataclasses import dataclass

from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.reader import ReadOptions
from semdesk_formats.statements.fields import CLOCK_FIELDS, HEADER_FIELDS, Field, field_of, spelling_of

# On an element that stands for a field, such as RESOURCE, these attributes and children give that field's text.
_IDENTIFIERS = ("name", "code", "id", "number", "no", "num")
_NAMES = (Field.NAME, Field.CHARGE)
_NAMED_IN_PREFERENCE = (*_NAMES, Field.RESOURCE, Field.UNIT)
_CONTROL_FIGURES = re.compile(r"(^|record|row|value|line)count$|totalrecords|checksum|trailer")
"""Tags of numbers that only look like totals of money."""


@dataclass(frozen=True)
class Meaning:
    """`slots` gives the field of each attribute, then of the text if there is one. None is not understood."""

    slots: tuple[Field | None, ...]
    implied: dict[Field, str]
    """What the tag says by itself."""
    is_value: bool


def is_header(tag: str) -> bool:
    return "header" in spelling_of(tag)


def meaning_of(tag: str, attributes: list[str], has_text: bool, parent_tag: str, options: ReadOptions) -> Meaning:
    own = field_of(tag, options.columns)
    if own is Field.IGNORED or (own is None and _CONTROL_FIGURES.search(spelling_of(tag))):
        return Meaning((Field.IGNORED,) * (len(attributes) + has_text), {}, False)
    implied = _implied_by(tag, own, options)
    slots = [_part_of(tag, attribute, attributes, options) for attribute in attributes]
    if has_text:
        names_a_figure = any(field in _NAMES for field in (*slots, *implied))
        slots.append(Field.AMOUNT if names_a_figure else _part_of(parent_tag, tag, [], options))
    for position, field in enumerate(slots):
        if field is not Field.IGNORED and field in slots[:position]:
            slots[position] = None
    blank_value = own is Field.AMOUNT and not has_text and Field.SUMMARY not in implied
    return Meaning(tuple(slots), implied, Field.AMOUNT in slots or blank_value)


def _implied_by(tag: str, own: Field | None, options: ReadOptions) -> dict[Field, str]:
    term = TERMS.get(options.name_for(tag))
    if own is None and term and term.measure is not Measure.TEXT:
        return {Field.NAME: tag}
    if any(word in spelling_of(tag) for word in ("total", "summary")):
        return {Field.SUMMARY: "yes"}
    return {}


def _part_of(owner_tag: str, label: str, siblings: list[str], options: ReadOptions) -> Field | None:
    """The field of an attribute or a child, which for `name` and the like depends on what it belongs to."""
    owner, field = field_of(owner_tag, options.columns), field_of(label, options.columns)
    spelling = spelling_of(label)
    if owner is not None and owner is not Field.AMOUNT:
        given = [identifier for identifier in _IDENTIFIERS if identifier in map(spelling_of, siblings)]
        if spelling in _IDENTIFIERS and spelling == (given or [spelling])[0]:
            return Field.RESOURCE if owner is Field.UNIT else owner
        if spelling in _IDENTIFIERS:
            return None
        if spelling in ("value", "type") and owner not in _NAMED_IN_PREFERENCE and not given:
            return owner if spelling == "value" or owner in HEADER_FIELDS else None
    if is_header(owner_tag) or spelling_of(owner_tag) in ("report", "statement"):
        return (
            None if field in CLOCK_FIELDS else {"date": Field.HEADER_DATE, "name": Field.IGNORED}.get(spelling, field)
        )
    return field
