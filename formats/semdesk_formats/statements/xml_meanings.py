"""What an element's tag, attributes and text mean, given their spelling and the first element of their kind."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.reader import ReadOptions
from semdesk_formats.statements.fields import (
    CLOCK_FIELDS,
    HEADER_FIELDS,
    Field,
    field_of,
    is_market_unit,
    mapped_to,
    preference,
    spelling_of,
)

# On an element that stands for a field, such as RESOURCE, these attributes and children give that field's text.
_IDENTIFIERS = ("name", "code", "id", "number", "no", "num")
_NAMES = (Field.NAME, Field.CHARGE)
_NAMED_IN_PREFERENCE = (*_NAMES, Field.RESOURCE, Field.UNIT)
_CONTROL_FIGURES = re.compile(r"(^|record|row|value|line)count$|totalrecords|checksum|trailer")
"""Tags of numbers that only look like totals of money."""
_ASIDES = re.compile(
    r"(prev|prior(?!ity)|cumulative|[wmy]td).*|.*todate|(vat|tax|average|delta|variance)(amount|total)?"
)
"""Tags of other runs, other spans and taxes, whose amounts would pass for the day's own."""
_PAIRS = ("field", "attribute", "attr", "property", "parameter", "param", "key", "dimension", "column", "cell")


@dataclass(frozen=True)
class Meaning:
    """`slots` gives the field of each attribute, then of the text if there is one. None is not understood."""

    slots: tuple[Field | None, ...]
    implied: dict[Field, str]
    """What the tag says by itself."""
    is_value: bool
    figures: tuple[str, ...] = ()
    """Attributes that are values in their own right, as in `<INTERVAL QM="40" CIMB="-800"/>`."""
    is_pair: bool = False
    """It names a field and gives its text, as in `<FIELD name="RUN_TYPE" value="INIT"/>`."""


def is_header(tag: str) -> bool:
    return "header" in spelling_of(tag)


def is_whole_report(tag: str) -> bool:
    return spelling_of(tag).endswith(("report", "statement"))


def is_aside(tag: str, options: ReadOptions) -> bool:
    """Whether an element is passed over with all that it holds."""
    own = field_of(tag, options.columns)
    return own is Field.IGNORED or (own is None and _ASIDES.fullmatch(spelling_of(tag)) is not None)


def meaning_of(
    tag: str, attributes: Mapping[str, str], has_text: bool, parent_tag: str, options: ReadOptions
) -> Meaning:
    own = field_of(tag, options.columns)
    if own is None and _CONTROL_FIGURES.search(spelling_of(tag)):
        return Meaning((Field.IGNORED,) * (len(attributes) + has_text), {}, False)
    implied = _implied_by(tag, own, options)
    identifier = _identifier(attributes, options)
    slots = [_part_of(tag, attribute, identifier, options) for attribute in attributes]
    if has_text:
        names_a_figure = any(field in _NAMES for field in (*slots, *implied))
        slots.append(Field.AMOUNT if names_a_figure else _part_of(parent_tag, tag, "", options))
    _drop_rivals(slots, list(attributes), identifier, options)
    blank_value = own is Field.AMOUNT and not has_text and Field.SUMMARY not in implied
    figures: tuple[str, ...] = ()
    if Field.AMOUNT not in slots and not has_text:
        unread = [label for label, slot in zip(attributes, slots, strict=True) if slot is None]
        figures = tuple(label for label in unread if _is_figure(label, options))
        slots = [Field.IGNORED if label in figures else slot for label, slot in zip(attributes, slots, strict=True)]
    is_value = Field.AMOUNT in slots or (blank_value and not figures)
    is_pair = spelling_of(tag) in _PAIRS and set(slots) == {Field.NAME, Field.AMOUNT}
    is_pair |= is_value and Field.NAME in slots and is_header(parent_tag)
    return Meaning(tuple(slots), implied, is_value, figures, is_pair)


def _is_figure(label: str, options: ReadOptions) -> bool:
    term = TERMS.get(options.name_for(label))
    return term is not None and term.measure is not Measure.TEXT


def _implied_by(tag: str, own: Field | None, options: ReadOptions) -> dict[Field, str]:
    if own is None and _is_figure(tag, options):
        return {Field.NAME: tag}
    if is_market_unit(tag):
        return {Field.RESOURCE: tag}
    if any(word in spelling_of(tag) for word in ("total", "summary")):
        return {Field.SUMMARY: "yes"}
    return {}


def _identifier(attributes: Mapping[str, str], options: ReadOptions) -> str:
    """Of `name`, `code`, `id` and the like, the one that holds a symbol, and not a description or a serial number."""

    def doubt(label: str) -> tuple[bool, bool, bool, int]:
        text = attributes[label].strip()
        known = is_market_unit(text) or options.name_for(text) in TERMS
        return not known, bool(mapped_to(label, options.columns)), " " in text, _IDENTIFIERS.index(spelling_of(label))

    return min((label for label in attributes if spelling_of(label) in _IDENTIFIERS), key=doubt, default="")


def _drop_rivals(slots: list[Field | None], attributes: list[str], identifier: str, options: ReadOptions) -> None:
    """Of the attributes that stand for one field, only the likeliest is read. One that the user mapped comes first."""

    def rank(position: int) -> tuple[bool, bool, int]:
        label = attributes[position]
        return not mapped_to(label, options.columns), label != identifier, preference(label)

    taken = set()
    for position in [*sorted(range(len(attributes)), key=rank), *range(len(attributes), len(slots))]:
        if slots[position] in taken:
            slots[position] = None
        elif slots[position] is not Field.IGNORED:
            taken.add(slots[position])


def _part_of(owner_tag: str, label: str, identifier: str, options: ReadOptions) -> Field | None:
    """The field of an attribute or a child, which for `name` and the like depends on what it belongs to."""
    owner, field = field_of(owner_tag, options.columns), field_of(label, options.columns)
    spelling, owned = spelling_of(label), owner not in (None, Field.AMOUNT)
    if mapped_to(label, options.columns) and not (owned and label == identifier):
        return field
    if owned:
        if spelling in _IDENTIFIERS:
            return None if identifier not in ("", label) else Field.RESOURCE if owner is Field.UNIT else owner
        if spelling in ("value", "type") and owner not in _NAMED_IN_PREFERENCE and not identifier:
            return owner if spelling == "value" or owner in HEADER_FIELDS else None
    if is_header(owner_tag) or is_whole_report(owner_tag):
        return (
            None if field in CLOCK_FIELDS else {"date": Field.HEADER_DATE, "name": Field.IGNORED}.get(spelling, field)
        )
    return field
