"""XML from outside: no DTD, so no entities and no network, and a limit on depth."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from xml.parsers import expat

from lxml import etree

from semdesk_calc.problems import InputError, Place
from semdesk_formats.files import HEAD_BYTES, InputFile
from semdesk_formats.text import WINDOWS, encoding_of, head_text, open_text

MAX_DEPTH = 64
MAX_STRETCH = 10_000_000
"""Characters from the start of one element to the start of the next."""
_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")
_CODE_PAGE = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["'](iso-8859-(?:[2-9]|1[3-6])|windows-125\d)["']""", re.I)
_FIX = "If the file was cut short or edited, fetch it again."


@dataclass(slots=True)
class Node:
    """An element. `tag` has no namespace prefix, and `text` is what stands before its first child."""

    depth: int
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""


def is_xml(file: InputFile) -> bool:
    return re.match(r"\s*<[?!A-Za-z_]", head_text(file)) is not None


def first_nodes(file: InputFile) -> list[Node]:
    """The elements at the opening of a file, to recognise it by. A fault is left for the reader to meet."""
    scanner = _Scanner(file.name)
    if is_xml(file):
        with suppress(InputError):
            scanner.feed(_without_declaration(head_text(file)))
    return scanner.nodes


def xml_root(file: InputFile) -> Node | None:
    if is_xml(file):
        with suppress(InputError):
            opening = _without_declaration(head_text(file))
            return next(_scan(file.name, (opening[start : start + 512] for start in range(0, len(opening), 512))), None)
    return None


def scan_xml(file: InputFile, rewrite: Callable[[str], str] = str) -> Iterator[Node]:
    """Every element in document order, without building a tree. A fault raises after good nodes have come.

    Each stretch of the text passes through `rewrite` before it is parsed.
    """
    return _scan(file.name, map(rewrite, _texts(file)))


def parse_xml(file: InputFile, strict: bool = False) -> etree._Element:
    """The whole tree. With `strict`, a wrong encoding label or space before the declaration is a fault."""
    for _ in scan_xml(file):
        pass
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    content = file.read_bytes() if strict else "".join(_texts(file)).encode("utf-8")
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        message = f"The XML is not well formed: {error.msg}."
        raise InputError.of(message, Place(file.name, error.lineno), _FIX) from error


def _texts(file: InputFile) -> Iterator[str]:
    """Editors change a file's encoding and leave its label, so the label counts only for telling code pages apart."""
    label = _CODE_PAGE.match(head_text(file))
    with open_text(file, encoding_of(file, label[1] if label else WINDOWS)) as text:
        read = partial(text.read, HEAD_BYTES)
        yield from chain([_without_declaration(read())], iter(read, ""))


def _without_declaration(opening: str) -> str:
    found = _DECLARATION.match(opening)
    return "\n" * found[0].count("\n") + opening[found.end() :] if found else opening


def _scan(name: str, texts: Iterable[str]) -> Iterator[Node]:
    scanner = _Scanner(name)
    nodes, stretch = scanner.nodes, 0
    for text in texts:
        held = len(nodes)
        try:
            scanner.feed(text)
        except InputError:
            yield from nodes
            raise
        stretch = stretch + len(text) if len(nodes) == held else 0
        if stretch > MAX_STRETCH:
            raise scanner.refusal(f"One element is longer than the limit of {MAX_STRETCH:,} characters.")
        # The last node may have more text to come.
        yield from nodes[:-1]
        del nodes[:-1]
    yield from nodes
    scanner.feed("", final=True)


class _Scanner:
    """Expat rather than lxml, whose line numbers are inexact past 65,535."""

    def __init__(self, name: str) -> None:
        self.nodes: list[Node] = []
        self._name = name
        self._depth = 0
        self._open: Node | None = None
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._doctype

    def feed(self, text: str, final: bool = False) -> None:
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            cause = "it ends too soon" if final else expat.ErrorString(error.code)
            cause = cause.replace("not well-formed (invalid token)", "a character is out of place")
            message = f"The XML is not well formed: {cause}."
            raise InputError.of(message, Place(self._name, error.lineno), _FIX) from error

    def refusal(self, message: str, fix: str = "") -> InputError:
        return InputError.of(message, Place(self._name, self._parser.CurrentLineNumber), fix)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth == MAX_DEPTH:
            raise self.refusal(f"The XML is nested deeper than the limit of {MAX_DEPTH} levels.")
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        self._open = node = Node(self._depth, tag, attributes, self._parser.CurrentLineNumber)
        self.nodes.append(node)
        self._depth += 1

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._open = None

    def _characters(self, text: str) -> None:
        if self._open is not None:
            self._open.text += text

    def _doctype(self, *declaration: object) -> None:
        raise self.refusal("XML with a DTD is refused: its entities are not safe to read.", "Remove the DOCTYPE.")
