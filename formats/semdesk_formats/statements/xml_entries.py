"""Gathers each value's fields from its own element and its ancestors, however they are nested."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cache, partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.problems import InputError, Place
from semdesk_formats.cells import CellError, parse_number
from semdesk_formats.cells.numbers import LARGEST
from semdesk_formats.cells.times import zone_named
from semdesk_formats.files import InputFile
from semdesk_formats.reader import ReadOptions
from semdesk_formats.safe_xml import MAX_DEPTH, Node, scan_xml
from semdesk_formats.statements.entries import Entries, Texts, disambiguated
from semdesk_formats.statements.fields import CLOCK_FIELDS, HEADER_FIELDS, Field, field_of, is_word
from semdesk_formats.statements.xml_meanings import Meaning, is_aside, meaning_of
from semdesk_formats.statements.xml_runs import MARK, Runs
from semdesk_formats.statements.xml_scopes import DISPUTED, Scope, completed, give, inherited
from semdesk_formats.tables.headings import remark_of

_BLOCK = 50_000
"""Values held as strings before they are turned into codes."""
_MOST_SHAPES = 10_000
_NAMED_BY_TEXT = (Field.RESOURCE, Field.NAME, Field.CHARGE)
_AFTER_THE_LAST = Node(0, "", {}, 0)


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
        self.zone: tzinfo | None = None
        """What a label such as `start_utc` says."""
        self._file, self._options = file, options
        self._runs = Runs()
        self._texts = Texts()
        self._shapes: dict[tuple[Any, ...], _Shape] = {}
        self._scopes = [Scope(0, None, "")]
        self._open = self._scopes[:]
        self._lines: list[int] = []
        self._stretches: list[tuple[int, int, int]] = []
        self._blocks: list[tuple[Ints, Floats, Ints, dict[Field, Ints]]] = []

    def gather(self) -> Entries:
        """A stretch of like values shares every look-up."""
        stretch: Any = None
        cells: list[str] = []
        lines = self._lines
        for node, following in pairwise(chain(self._nodes(), [_AFTER_THE_LAST])):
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

    def _nodes(self) -> Iterator[Node]:
        """Every element but those that are set aside, and what they hold."""
        set_aside, aside_at = cache(partial(is_aside, options=self._options)), MAX_DEPTH
        for node in scan_xml(self._file, self._runs.take_out):
            if node.depth > aside_at:
                continue
            if not set_aside(node.tag):
                aside_at = MAX_DEPTH
                yield node
                continue
            aside_at = node.depth
            if field_of(node.tag, self._options.columns) is None:
                self.not_understood.setdefault(node.tag, node.line)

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
            meaning = meaning_of(node.tag, node.attributes, has_text, parent_tag, self._options)
            self._shapes[key] = _Shape(meaning, len(self._shapes))
            for label, slot in zip([*node.attributes, node.tag], meaning.slots, strict=False):
                if slot is None:
                    self.not_understood.setdefault(label, node.line)
                elif slot in CLOCK_FIELDS:
                    self.zone = zone_named(remark_of(label)) or self.zone
        return self._shapes[key]

    def _open_scope(self, node: Node) -> None:
        parent = self._close_to(node.depth)
        scope = Scope(len(self._scopes), parent, node.tag)
        self._scopes.append(scope)
        self._open.append(scope)
        shape = self._shape(node, False, parent.tag)
        given = [*shape.meaning.implied.items(), *zip(shape.meaning.slots, node.attributes.values(), strict=True)]
        scope.fields = {slot: self._texts.code(text) for slot, text in given if slot and slot is not Field.AMOUNT}
        if node.text.strip() and (own := field_of(node.tag, self._options.columns)) in _NAMED_BY_TEXT:
            scope.fields.setdefault(own, self._texts.code(node.text))
        if Field.AMOUNT in shape.meaning.slots:
            self._stretches.append((len(self._lines), shape.number, scope.number))
            shape.cells += node.attributes.values()
            self._lines.append(node.line)
            scope.holds_values = True
        for label in shape.meaning.figures:
            self._take_text(Node(node.depth + 1, label, {}, node.line, node.attributes[label]))

    def _take_text(self, node: Node) -> None:
        """An element that the file wrote another way: as an attribute, or as a pair of a name and a value."""
        if shape := self._begin_stretch(node, True):
            shape.cells.append(node.text)
            self._lines.append(node.line)

    def _begin_stretch(self, node: Node, has_text: bool) -> _Shape | None:
        """The shape of a childless element that is a value. Any other gives its fields to its parent."""
        if len(self._lines) >= _BLOCK:
            self._end_block()
        scope = self._close_to(node.depth)
        shape = self._shape(node, has_text, scope.tag)
        slots = shape.meaning.slots
        if shape.meaning.figures:
            self._open_scope(node)
            return None
        if not shape.meaning.is_value:
            if node.attributes:
                scope.borrow(node.tag, zip(slots, map(self._texts.code, node.attributes.values()), strict=False))
            if has_text and slots[-1]:
                give(scope.fields, slots[-1], self._texts.code(node.text))
            return None
        if shape.meaning.is_pair:
            given = dict(zip(slots, [*node.attributes.values(), node.text], strict=False))
            self._take_text(Node(node.depth, given[Field.NAME], {}, node.line, given.get(Field.AMOUNT, "")))
            return None
        self._stretches.append((len(self._lines), shape.number, scope.number))
        scope.holds_values = True
        return shape

    def _close_to(self, depth: int) -> Scope:
        """Ends the elements that one at this depth comes after, and gives its parent."""
        while len(self._open) > depth + 1:
            scope, parent = self._open.pop(), self._open[-1]
            if scope.holds_values:
                parent.holds_values = parent.nests_values = True
            else:
                passed_on = [(slot, code) for _, slot, code in scope.lent or () if slot in HEADER_FIELDS]
                parent.borrow(scope.tag, [*scope.fields.items(), *passed_on])
        return self._open[-1]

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
        numbers = self._numbers(amounts, lines, fields)
        fields = disambiguated(fields, self._texts.all())
        self._blocks.append((lines, numbers, np.repeat(scope_numbers, lengths), fields))
        del self._lines[:], self._stretches[:]

    def _numbers(self, amounts: Any, lines: Ints, fields: dict[Field, Ints]) -> Floats:
        """A word in place of a number is added to `fields`."""
        try:
            numbers: Floats = amounts.astype(np.float64)
        except ValueError:
            numbers = np.array([_plain_number(text) for text in amounts])
        for row in np.flatnonzero(~(np.abs(numbers) < LARGEST)):
            try:
                numbers[row] = np.float64(parse_number(amounts[row]))
            except CellError as error:
                if not is_word(amounts[row].strip()):
                    raise InputError.of(error.message, Place(self._file.name, int(lines[row])), error.fix) from None
                if Field.WORD not in fields:
                    fields[Field.WORD] = np.zeros(len(lines), np.int32)
                numbers[row], fields[Field.WORD][row] = np.nan, self._texts.code(amounts[row])
        return numbers

    def _entries(self) -> Entries:
        if not self._blocks:
            return Entries(Place(self._file.name), np.zeros(0, np.int32), np.zeros(0), {}, [""])
        lines, amounts, scopes = (np.concatenate([block[part] for block in self._blocks]) for part in (0, 1, 2))
        own = {
            slot: np.concatenate([block[3].get(slot, np.zeros(len(block[0]), np.int32)) for block in self._blocks])
            for slot in {slot for block in self._blocks for slot in block[3]}
        }
        around = inherited(self._scopes, self._texts.all())
        fields = completed(own, {slot: codes[scopes] for slot, codes in around.items() if slot is not Field.IGNORED})
        for slot in sorted(fields):
            if (disputed := fields[slot] == DISPUTED).any():
                message = f"More than one {slot} stands beside this value, so its own cannot be told."
                fix = "If one of them means something else, map it to 'ignore' with 'semdesk workspace map-column'."
                raise InputError.of(message, Place(self._file.name, int(lines[disputed][0])), fix)
        return Entries(Place(self._file.name), lines, amounts, fields, self._texts.all())


def _plain_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
