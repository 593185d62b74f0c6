"""The fields that a value takes from the elements around it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_formats.statements.entries import disambiguated
from semdesk_formats.statements.fields import CLOCK_FIELDS, HEADER_FIELDS, Field, spelling_of
from semdesk_formats.statements.stamps import is_day_alone
from semdesk_formats.statements.xml_meanings import is_header, is_whole_report

DISPUTED = -1
"""The code of a field that one element gives twice, with different texts."""


@dataclass(slots=True)
class Scope:
    """An element with children, and the fields that it gives to every value inside it."""

    number: int
    parent: "Scope | None"
    tag: str
    fields: dict[Field, int] = field(default_factory=dict)
    lent: list[tuple[str, Field, int]] | None = None
    """Fields from children that hold no values, with each child's tag."""
    holds_values: bool = False
    nests_values: bool = False
    """Some of its values are grandchildren or deeper."""

    def borrow(self, tag: str, given: Iterable[tuple[Field | None, int]]) -> None:
        self.lent = self.lent or []
        self.lent += [(tag, slot, code) for slot, code in given if slot and slot is not Field.SUMMARY]

    @property
    def spans_units(self) -> bool:
        is_root = self.parent is None or self.parent.parent is None
        return is_root or is_whole_report(self.tag) or "detail" in spelling_of(self.tag)


def give(fields: dict[Field, int], slot: Field, code: int) -> None:
    if code and fields.setdefault(slot, code) != code:
        fields[slot] = DISPUTED


def inherited(scopes: Sequence[Scope], texts: list[str]) -> dict[Field, Ints]:
    """For each field, its code in each scope: the scope's own, or else the nearest ancestor's."""
    holders = {scope.tag for scope in scopes if scope.holds_values}
    codes: dict[Field, Ints] = {}
    for scope in scopes:
        for slot, code in (_borrowed(scope, holders) | scope.fields).items():
            if slot not in codes:
                codes[slot] = np.zeros(len(scopes), np.int32)
            codes[slot][scope.number] = code
    if Field.TIME in codes:
        times = codes[Field.TIME]
        days = np.isin(times, [code for code in np.unique(times[times > 0]) if is_day_alone(texts[code])])
        codes[Field.DATE] = np.where(days, times, codes.get(Field.DATE, 0))
    codes = disambiguated(codes, texts)
    parents = np.array([scope.parent.number if scope.parent else 0 for scope in scopes])
    while parents.any():
        codes = completed(codes, {slot: own[parents] for slot, own in codes.items()})
        parents = parents[parents]
    return codes


def completed(inner: dict[Field, Ints], outer: dict[Field, Ints]) -> dict[Field, Ints]:
    """The nearest of each field. A time counts as one field however it is given, so a value's own hides a day's."""
    timed = np.logical_or.reduce([inner[slot] != 0 for slot in CLOCK_FIELDS if slot in inner])
    fields = dict(inner)
    for slot, codes in outer.items():
        around = np.where(timed, 0, codes) if slot in CLOCK_FIELDS else codes
        fields[slot] = np.where(inner[slot], inner[slot], around) if slot in inner else around
    return fields


def _borrowed(scope: Scope, holders: set[str]) -> dict[Field, int]:
    """A RESOURCE that happens to be empty says nothing about the market-wide values beside it."""
    fields: dict[Field, int] = {}
    for tag, slot, code in scope.lent or ():
        names_its_unit = slot in (Field.RESOURCE, Field.UNIT) and not scope.spans_units
        if tag not in holders and (slot in HEADER_FIELDS or is_header(tag) or not scope.nests_values or names_its_unit):
            give(fields, slot, code)
    return fields
