"""Gathers each value's fields from its own element and its ancestors, however they are nested."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.problems import InputError, Place
from semdesk_formats.cells import CellError, parse_number
from semdesk_formats.cells.numbers import LARGEST
from semdesk_formats.files import InputFile
from semdesk_formats.reader import ReadOptions
from semdesk_formats.safe_xml import Node, scan_xml
from semdesk_formats.statements.entries import Entries, Texts, disambiguated
from semdesk_formats.statements.fields import HEADER_FIELDS, Field, field_of
from semdesk_formats.statements.xml_meanings import Meaning, is_header, meaning_of
from semdesk_formats.statements.xml_runs import MARK, Runs

_BLOCK = 50_000
"""Values held as strings before they are turned into codes."""
_MOST_SHAPES = 10_000
_AFTER_THE_LAST = Node(0, "", {}, 0)
_DISPUTED = -1
"""The code of a field that one element gives twice, with different texts."""


@dataclass(slots=True)
class _Scope:
    """An element with children, and the fields that it gives to every value inside it."""

    number: int
    parent: "_Scope | None"
    tag: str
    fields: dict[Field, int] = field(default_factory=dict)
    lent: list[tuple[str, Field, int]] | None = None
    """Fields from children that hold no values, with each child's tag."""
    holds_values: bool = False
    nests_values: bool = False
    """Some of its values are grandchildren or deeper."""


@dataclass(slots=True, eq=False)
class _Shape:
    """Elements with one tag and the same attributes. `cells` holds their texts, row after row."""

    meaning: Meaning
    number: int
    cells: list[str] = field(default_factory=list)


class XmlEntries:
    """`not_understood` gives the first line of each attribute or element that stands for no known field."""

    def __init__(self, file: InputFile, options: ReadOptions) -> None:
        self.not_understood: dict[str, int] = {}
        self._file, self._options = file, options
        self._runs = Runs()
        self._texts = Texts()
        self._shapes: dict[tuple[Any, ...], _Shape] = {}
        self._scopes = [_Scope(0, None, "")]
        self._open = self._scopes[:]
        self._lines: list[int] = []
        self._stretches: list[tuple[int, int, int]] = []
        self._blocks: list[tuple[Ints, Floats, Ints, dict[Field, Ints]]] = []

    def gather(self) -> Entries:
        """A stretch of like values shares every look-up."""
        stretch: Any = None
        cells: list[str] = []
        lines = self._lines
        for node, following in pairwise(chain(scan_xml(self._file, self._runs.take_out), [_AFTER_THE_LAST])):
            depth, attributes, text = node.depth, node.attributes, node.text
            if following.depth > depth:
                self._open_scope(node)
                stretch = None
                continue
            if MARK in attributes:
                self._take_run(node)
                stretch = None
                continue
            has_text = text != "" and not text.isspace()
            likeness = (depth, node.tag, has_text, *attributes)
            if likeness != stretch or len(lines) >= _BLOCK:
                shape = self._begin_stretch(node, has_text)
                if shape is None:
                    stretch = None
                    continue
                stretch, cells = likeness, shape.cells
            cells += attributes.values()
            if has_text:
                cells.append(text)
            lines.append(node.line)
        self._close_to(0)
        self._end_block()
        return self._entries()

    def _take_run(self, first: Node) -> None:
        run = self._runs.after(first)
        if shape := self._begin_stretch(first, False):
            shape.cells += [*first.attributes.values(), *run.cells]
            self._lines += [first.line, *run.lines]
        else:
            for node in run.nodes(first):
                self._begin_stretch(node, False)

    def _shape(self, node: Node, has_text: bool, parent_tag: str) -> _Shape:
        key = (node.tag, parent_tag, has_text, *node.attributes)
        if key not in self._shapes:
            if len(self._shapes) == _MOST_SHAPES:
                message = f"The XML has more than the limit of {_MOST_SHAPES:,} different kinds of element."
                raise InputError.of(message, Place(self._file.name, node.line))
            meaning = meaning_of(node.tag, list(node.attributes), has_text, parent_tag, self._options)
            self._shapes[key] = _Shape(meaning, len(self._shapes))
            for label, slot in zip([*node.attributes, node.tag], meaning.slots, strict=False):
                if slot is None:
                    self.not_understood.setdefault(label, node.line)
        return self._shapes[key]

    def _open_scope(self, node: Node) -> None:
        parent = self._close_to(node.depth)
        scope = _Scope(len(self._scopes), parent, node.tag)
        self._scopes.append(scope)
        self._open.append(scope)
        shape = self._shape(node, False, parent.tag)
        given = [*shape.meaning.implied.items(), *zip(shape.meaning.slots, node.attributes.values(), strict=True)]
        scope.fields = {slot: self._texts.code(text) for slot, text in given if slot and slot is not Field.AMOUNT}
        if Field.AMOUNT in shape.meaning.slots:
            self._stretches.append((len(self._lines), shape.number, scope.number))
            shape.cells += node.attributes.values()
            self._lines.append(node.line)
            scope.holds_values = True

    def _begin_stretch(self, node: Node, has_text: bool) -> _Shape | None:
        """The shape of a childless element that is a value. Any other gives its fields to its parent."""
        if len(self._lines) >= _BLOCK:
            self._end_block()
        scope = self._close_to(node.depth)
        shape = self._shape(node, has_text, scope.tag)
        slots = shape.meaning.slots
        if not shape.meaning.is_value:
            if node.attributes:
                self._lend(scope, node.tag, zip(slots, map(self._texts.code, node.attributes.values()), strict=False))
            if has_text and slots[-1]:
                _give(scope.fields, slots[-1], self._texts.code(node.text))
            return None
        if Field.NAME in slots and is_header(scope.tag):
            self._take_header_pair(node, slots, scope)
            return None
        self._stretches.append((len(self._lines), shape.number, scope.number))
        scope.holds_values = True
        return shape

    def _take_header_pair(self, node: Node, slots: Iterable[Field | None], scope: _Scope) -> None:
        """A header field written like `<FIELD name="RUN_TYPE" value="INIT"/>`."""
        given = dict(zip(slots, [*node.attributes.values(), node.text], strict=False))
        if slot := field_of(given[Field.NAME], self._options.columns):
            _give(scope.fields, slot, self._texts.code(given.get(Field.AMOUNT, "")))
        else:
            self.not_understood.setdefault(given[Field.NAME], node.line)

    def _close_to(self, depth: int) -> _Scope:
        """Ends the elements that one at this depth comes after, and gives its parent."""
        while len(self._open) > depth + 1:
            scope, parent = self._open.pop(), self._open[-1]
            if scope.holds_values:
                parent.holds_values = parent.nests_values = True
            else:
                passed_on = [(slot, code) for _, slot, code in scope.lent or () if slot in HEADER_FIELDS]
                self._lend(parent, scope.tag, [*scope.fields.items(), *passed_on])
        return self._open[-1]

    @staticmethod
    def _lend(scope: _Scope, tag: str, given: Iterable[tuple[Field | None, int]]) -> None:
        scope.lent = scope.lent or []
        scope.lent += [(tag, slot, code) for slot, code in given if slot and slot is not Field.SUMMARY]

    def _end_block(self) -> None:
        count = len(self._lines)
        if not count:
            return
        starts, shape_numbers, scope_numbers = np.array(self._stretches).T
        lengths = np.diff(starts, append=count)
        shape_of, lines = np.repeat(shape_numbers, lengths), np.array(self._lines, np.int32)
        amounts = np.full(count, "", object)
        fields: dict[Field, Ints] = {}
        for shape in self._shapes.values():
            if not shape.cells:
                continue
            rows, slots = np.flatnonzero(shape_of == shape.number), shape.meaning.slots
            for slot, text in shape.meaning.implied.items():
                fields.setdefault(slot, np.zeros(count, np.int32))[rows] = self._texts.code(text)
            for position, given in enumerate(slots):
                texts = shape.cells[position :: len(slots)]
                if given is Field.AMOUNT:
                    amounts[rows] = texts
                elif given and given is not Field.IGNORED:
                    fields.setdefault(given, np.zeros(count, np.int32))[rows] = self._texts.codes(texts)
            shape.cells.clear()
        fields = disambiguated(fields, self._texts.all())
        self._blocks.append((lines, self._numbers(amounts, lines), np.repeat(scope_numbers, lengths), fields))
        del self._lines[:], self._stretches[:]

    def _numbers(self, amounts: Any, lines: Ints) -> Floats:
        try:
            numbers: Floats = amounts.astype(np.float64)
        except ValueError:
            numbers = np.array([_plain_number(text) for text in amounts])
        for row in np.flatnonzero(~(np.abs(numbers) < LARGEST)):
            try:
                numbers[row] = np.float64(parse_number(amounts[row]))
            except CellError as error:
                raise InputError.of(error.message, Place(self._file.name, int(lines[row])), error.fix) from None
        return numbers

    def _entries(self) -> Entries:
        if not self._blocks:
            return Entries(Place(self._file.name), np.zeros(0, np.int32), np.zeros(0), {}, [""])
        lines, amounts, scopes = (np.concatenate([block[part] for block in self._blocks]) for part in (0, 1, 2))
        inherited = self._inherited()
        fields = {}
        for slot in {*inherited, *(slot for block in self._blocks for slot in block[3])} - {Field.IGNORED}:
            own = np.concatenate([block[3].get(slot, np.zeros(len(block[0]), np.int32)) for block in self._blocks])
            fields[slot] = np.where(own, own, inherited[slot][scopes]) if slot in inherited else own
            if (disputed := fields[slot] == _DISPUTED).any():
                message = f"More than one {slot} stands beside this value, so its own cannot be told."
                fix = "Put each value in an element with its own fields."
                raise InputError.of(message, Place(self._file.name, int(lines[disputed][0])), fix)
        return Entries(Place(self._file.name), lines, amounts, fields, self._texts.all())

    def _inherited(self) -> dict[Field, Ints]:
        """For each field, its code in each scope: the scope's own, or else the nearest ancestor's."""
        # A RESOURCE that happens to be empty says nothing about the market-wide values beside it.
        holders = {scope.tag for scope in self._scopes if scope.holds_values}
        codes: dict[Field, Ints] = {}
        for scope in self._scopes:
            lent: dict[Field, int] = {}
            for tag, slot, code in scope.lent or ():
                if tag not in holders and (slot in HEADER_FIELDS or is_header(tag) or not scope.nests_values):
                    _give(lent, slot, code)
            for slot, code in (lent | scope.fields).items():
                if slot not in codes:
                    codes[slot] = np.zeros(len(self._scopes), np.int32)
                codes[slot][scope.number] = code
        codes = disambiguated(codes, self._texts.all())
        parents = np.array([scope.parent.number if scope.parent else 0 for scope in self._scopes])
        while parents.any():
            codes = {slot: np.where(own, own, own[parents]) for slot, own in codes.items()}
            parents = parents[parents]
        return codes


def _give(fields: dict[Field, int], slot: Field, code: int) -> None:
    if code and fields.setdefault(slot, code) != code:
        fields[slot] = _DISPUTED


def _plain_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
