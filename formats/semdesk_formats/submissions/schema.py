"""Validating against an XSD. lxml decides, because it is fast; xmlschema is loaded only to word the errors."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from lxml import etree

from semdesk_calc.problems import InputError, Place, Problem, Severity, listed
from semdesk_formats.files import InputFile
from semdesk_formats.safe_xml import parse_xml

_XS = "{http://www.w3.org/2001/XMLSchema}"
_REFERENCES = tuple(_XS + name for name in ("import", "include", "redefine", "override"))
_BASE = "semdesk:/"
"""libxml2 sees the files only under this made-up scheme, which it cannot fetch for itself."""


def file_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        message = f"Cannot read the file: {error.strerror or error}."
        raise InputError.of(message, Place(str(path)), "Check its name and folder.") from error


def parse_file(path: Path) -> etree._Element:
    return parse_xml(InputFile.of_bytes(str(path), file_bytes(path)))


def line_of(element: etree._Element) -> int | None:
    line: object = element.sourceline
    return line if isinstance(line, int) else None


def inside(folder: Path, base: Path, location: str, place: Place) -> Path:
    """A relative location, which must stay within the folder even through links."""
    relative = location.replace("\\", "/")
    if not urlsplit(relative).scheme and not relative.startswith("/") and "\0" not in relative:
        path = (base / relative).resolve()
        if path.is_relative_to(folder):
            return path
    message = f"'{location}' lies outside the folder {folder}, and nothing outside it is read."
    raise InputError.of(message, place, "Copy that file into the folder, and name it by its relative path.")


class _HeldFiles(etree.Resolver):
    def __init__(self, files: dict[str, bytes]) -> None:
        super().__init__()
        self._files = files

    def resolve(self, url: str, public_id: str, context: object) -> Any:  # type: ignore[override]
        return self.resolve_string(self._files.get(url, b"<refused/>"), context, base_url=url)


class Schema:
    """An XSD whose imports resolve only inside `folder`, by default its own."""

    def __init__(self, path: Path, folder: Path | None = None) -> None:
        self.path = path.resolve()
        self._folder = (folder or self.path.parent).resolve()
        self._urls: dict[Path, str] = {}
        self._files: dict[str, bytes] = {}
        self.roots: set[str] = set()
        """The elements that it allows at the top of a document."""
        url = self._gather(self.path, "")
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        parser.resolvers.add(_HeldFiles(self._files))
        try:
            self._compiled = etree.XMLSchema(etree.fromstring(self._files[url], parser, base_url=url))
        except etree.XMLSchemaParseError as error:
            message = f"This is not a usable XML Schema 1.0: {error}"
            raise InputError.of(message, Place(str(path)), "Check that the file and its imports are whole.") from error

    def _gather(self, path: Path, namespace: str) -> str:
        """Read a file and all that it refers to, and point each reference at the copy in memory."""
        if path not in self._urls:
            url = self._urls[path] = f"{_BASE}{len(self._urls)}.xsd"
            root = parse_file(path)
            namespace = root.get("targetNamespace", namespace)
            prefix = f"{{{namespace}}}" if namespace else ""
            self.roots |= {prefix + element.get("name", "") for element in root.iterchildren(f"{_XS}element")}
            for reference in root.iterchildren(*_REFERENCES):
                if location := unquote(reference.get("schemaLocation", "")):
                    target = inside(self._folder, path.parent, location, Place(str(path), line_of(reference)))
                    inherited = "" if reference.tag == f"{_XS}import" else namespace
                    reference.set("schemaLocation", self._gather(target, inherited))
            self._files[url] = etree.tostring(root)
        return self._urls[path]

    def problems(self, root: etree._Element, file: str) -> list[Problem]:
        """Every way in which a document breaks the schema, each with its line."""
        if self._compiled.validate(root):
            return []
        if root.tag not in self.roots:
            wanted = listed((f"<{name}>" for name in sorted(self.roots)), most=5) or "nothing"
            message = f"The document opens with <{root.tag}>, but {self.path.name} describes {wanted}."
            return [_problem(Place(file, line_of(root)), message, "Check the schema, and the document's namespace.")]
        log: Any = self._compiled.error_log
        plain = [_problem(Place(file, entry.line or None), entry.message, "Correct it there.") for entry in log]
        return list(self._worded(root, file)) or plain

    @cached_property
    def _wordy(self) -> Any:
        import xmlschema

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return xmlschema.XMLSchema(
                    self.path.as_uri(), base_url=self._folder.as_uri(), allow="sandbox", defuse="always"
                )
            except xmlschema.XMLSchemaException:
                return None

    def _worded(self, root: etree._Element, file: str) -> Iterator[Problem]:
        from semdesk_formats.submissions.schema_wording import wording

        if self._wordy is not None:
            for error in self._wordy.iter_errors(root, use_location_hints=False):
                element, message, fix = wording(error)
                yield _problem(Place(file, line_of(root if element is None else element)), message, fix)


def _problem(place: Place, message: str, fix: str) -> Problem:
    return Problem(Severity.ERROR, message, place, fix, "schema")
