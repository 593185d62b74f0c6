"""Schema packs: a folder with the operator's XSDs, and stylesheets from semdesk's layout to theirs."""

import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_formats.files import InputFile
from semdesk_formats.safe_xml import parse_xml
from semdesk_formats.submissions.schema import Schema, file_bytes, inside, line_of, parse_file

PACK_FILE = "pack.toml"

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_OTHER_FILES = (f"{_XSL}include", f"{_XSL}import", f"{_XSL}document", "{http://exslt.org/common}document")
_DOCUMENT_CALL = re.compile(r"(?<![\w.-])document\s*\(")


@dataclass(frozen=True)
class PackEntry:
    schema: Schema
    stylesheet: etree.XSLT | None
    stylesheet_path: Path | None


@dataclass(frozen=True)
class Pack:
    name: str
    file: Path
    kinds: dict[str, PackEntry]

    @property
    def notice(self) -> str:
        return f"Checked against the schema pack '{self.name}'."

    def convert(self, kind: str, root: etree._Element, own: bytes, file: str) -> tuple[bytes, list[Problem]]:
        """A document in the pack's layout, with each way in which it breaks the pack's schema."""
        entry = self.kinds[kind]
        if entry.stylesheet is None:
            return own, entry.schema.problems(root, file)
        place, name = Place(str(entry.stylesheet_path)), f"{file} in the pack's layout"
        try:
            content = bytes(entry.stylesheet(root.getroottree()))
            return content, entry.schema.problems(parse_xml(InputFile.of_bytes(name, content), strict=True), name)
        except etree.XSLTApplyError as error:
            message, fix = f"The stylesheet stopped on {file}: {error}", "Correct the data or the stylesheet."
        except InputError as error:
            message, fix = f"The stylesheet gave no usable XML: {error}", "Make it write one element, with no DTD."
        return b"", [Problem(Severity.ERROR, message, place, fix, "pack-stylesheet")]

    def schemas_for(self, root: etree._Element) -> list[Schema]:
        """The schemas that a file already in the pack's layout could belong to."""
        return [entry.schema for entry in self.kinds.values() if root.tag in entry.schema.roots]


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file_bytes(path).decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        fix = "Save it as UTF-8, with text in quotes and / in paths."
        raise InputError.of(f"This is not a readable TOML file: {error}.", Place(str(path)), fix) from error


def read_pack(path: Path, known_kinds: Collection[str]) -> Pack:
    """`path` is the pack's folder or its TOML file."""
    file = (path / PACK_FILE if path.is_dir() else path).resolve()
    tables = read_toml(file)
    name = str(tables.pop("name", file.parent.name))
    fix = 'Start each entry with its kind in brackets, then give xsd = "FILE" and, if need be, xslt = "FILE".'
    if not tables:
        raise InputError.of("The pack names no schema.", Place(str(file)), fix)
    schemas: dict[Path, Schema] = {}
    kinds = {}
    for kind, table in tables.items():
        if kind not in known_kinds:
            message = f"The pack names '{kind}', which is not a kind of message."
            raise InputError.of(message, Place(str(file)), f"Choose from {', '.join(known_kinds)}.")
        if not isinstance(table, dict) or set(table) - {"xslt"} != {"xsd"}:
            raise InputError.of(f"The entry for {kind} is not understood.", Place(str(file)), fix)
        paths = {key: inside(file.parent, file.parent, str(value), Place(str(file))) for key, value in table.items()}
        xsd, xslt = paths["xsd"], paths.get("xslt")
        schemas[xsd] = schemas.get(xsd) or Schema(xsd, file.parent)
        kinds[kind] = PackEntry(schemas[xsd], _stylesheet(xslt) if xslt else None, xslt)
    return Pack(name, file, kinds)


def _stylesheet(path: Path) -> etree.XSLT:
    """Access control stops a running stylesheet, but not what one includes as it is compiled."""
    root = parse_file(path)
    for element in root.iter("*"):
        if element.tag in _OTHER_FILES or any(_DOCUMENT_CALL.search(str(value)) for value in element.values()):
            message = "The stylesheet reaches for another file or address, which is refused."
            raise InputError.of(message, Place(str(path), line_of(element)), "Put all that it needs in this one file.")
    try:
        return etree.XSLT(root, access_control=etree.XSLTAccessControl.DENY_ALL)  # type: ignore[attr-defined]
    except etree.XSLTParseError as error:
        message = f"This is not a usable XSLT 1.0 stylesheet: {error}"
        raise InputError.of(message, Place(str(path)), "Correct the stylesheet.") from error
