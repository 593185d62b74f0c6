"""A statement's values with their fields, still as text. XML and tables are both brought to this form."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.problems import InputError, Place
from semdesk_formats.cells import CellError
from semdesk_formats.statements.fields import Field, is_market_unit
from semdesk_formats.statements.measures import names_a_resource

T = TypeVar("T")


class Texts:
    """Numbers each distinct text, so that each is interpreted once. Code 0 is blank."""

    def __init__(self) -> None:
        self._codes = {"": 0}

    def code(self, text: str) -> int:
        return self._codes.setdefault(text.strip(), len(self._codes))

    def codes(self, texts: Sequence[str]) -> Ints:
        positions, distinct = pd.factorize(np.array(texts, object))
        codes: Ints = np.array([self.code(text) for text in distinct], np.int32)[positions]
        return codes

    def all(self) -> list[str]:
        return list(self._codes)


@dataclass(frozen=True)
class Entries:
    """One item for each value, in the order of the file. `fields` holds codes of `texts`. A blank amount is NaN."""

    origin: Place
    lines: Ints
    amounts: Floats
    fields: dict[Field, Ints]
    texts: list[str]

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, index: int) -> Place:
        return replace(self.origin, line=int(self.lines[index]))

    def has(self, field: Field) -> bool:
        return field in self.fields and bool(self.fields[field].any())

    def take(self, chosen: Any) -> "Entries":
        fields = {field: codes[chosen] for field, codes in self.fields.items()}
        return Entries(self.origin, self.lines[chosen], self.amounts[chosen], fields, self.texts)

    def interpreted(self, fields: Iterable[Field], interpret: Callable[[dict[Field, str]], T]) -> tuple[list[T], Ints]:
        """The meaning of each distinct combination of these fields, and each entry's index into them."""
        held = {field: self.fields[field] for field in fields if field in self.fields}
        numbers, firsts = group_numbers(list(held.values()), len(self))
        meanings = []
        for first in firsts.tolist():
            try:
                meanings.append(interpret(defaultdict(str, {f: self.texts[codes[first]] for f, codes in held.items()})))
            except CellError as error:
                raise InputError.of(error.message, self.place(first), error.fix) from None
        return meanings, numbers


def group_numbers(columns: Sequence[Ints], length: int) -> tuple[Ints, Ints]:
    """Numbers the distinct rows of some columns in order of appearance. Also gives the position of each one's first."""
    keys, span = np.zeros(length, np.int64), 1
    for column in columns if length else ():
        low, high = int(column.min()), int(column.max())
        if span * (high - low + 1) >= 2**62:
            keys, span = pd.factorize(keys)[0], length
        if high > low:
            keys, span = keys * (high - low + 1) + (column.astype(np.int64) - low), span * (high - low + 1)
    numbers = pd.factorize(keys)[0]
    return numbers, np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def disambiguated(fields: dict[Field, Ints], texts: list[str]) -> dict[Field, Ints]:
    """A charge gives a name, and a `unit` a resource (like GU_400010) or a measure, where nothing else does.

    A name like GU_400010 is a resource, whatever its element is called.
    """
    fields = dict(fields)
    if Field.NAME in fields:
        names, resources = fields[Field.NAME], fields.get(Field.RESOURCE, 0)
        if units_named := [code for code in pd.unique(names) if code > 0 and is_market_unit(texts[code])]:
            is_unit = np.isin(names, units_named)
            fields[Field.RESOURCE] = np.where(is_unit & (resources == 0), names, resources)
            fields[Field.NAME] = np.where(is_unit, 0, names)
    if Field.CHARGE in fields:
        named = fields.get(Field.NAME, 0)
        fields[Field.NAME] = np.where(named, named, fields[Field.CHARGE])
    if Field.UNIT in fields:
        units, resources, measures = fields.pop(Field.UNIT), fields.get(Field.RESOURCE, 0), fields.get(Field.MEASURE, 0)
        is_resource = np.isin(units, [code for code in pd.unique(units) if code > 0 and names_a_resource(texts[code])])
        fields[Field.RESOURCE] = np.where(is_resource & (resources == 0), units, resources)
        fields[Field.MEASURE] = np.where(~is_resource & (measures == 0), units, measures)
    return fields
