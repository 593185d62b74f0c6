"""A settlement query as one self-contained page, which prints, and pastes into a mail."""

from collections.abc import Sequence
from dataclasses import dataclass

from lxml import etree, html
from lxml.html import HtmlElement
from lxml.html.builder import E

_STYLE = """
body { font: 10.5pt/1.45 "Segoe UI", Arial, sans-serif; color: #1b2430; max-width: 50em; margin: 2em auto; }
h1 { font-size: 18pt; margin-bottom: .3em; } h2 { font-size: 12pt; margin: 1.6em 0 .4em; }
table { border-collapse: collapse; margin: .5em 0; } table.figures { width: 100%; }
th, td { text-align: left; padding: .2em 1em .2em 0; vertical-align: top; }
.figures th, .figures td { border-bottom: 1px solid #d5dae1; } th { font-weight: 600; }
.figures .number { text-align: right; white-space: nowrap; } p { white-space: pre-line; }
.small { color: #566170; font-size: 9pt; margin-top: 2em; }
"""


@dataclass(frozen=True)
class Table:
    """The last `numbers` columns are aligned right."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: int


@dataclass(frozen=True)
class Section:
    title: str
    facts: Sequence[tuple[str, str]]
    body: Sequence[str | Table]


def query_page(opening: Section, items: Sequence[Section], closing: str) -> bytes:
    sections = [*_section(opening, "h1"), *(part for item in items for part in _section(item, "h2"))]
    head = E.head(E.meta(charset="utf-8"), E.title(_text(opening.title)), E.style(_STYLE))
    page = E.html(head, E.body(*sections, E.p(_text(closing), {"class": "small"})), lang="en")
    etree.indent(page)
    content: bytes = html.tostring(page, doctype="<!DOCTYPE html>", encoding="utf-8")
    return content


def _section(section: Section, heading: str) -> list[HtmlElement]:
    facts = E.table(*(E.tr(E.th(label), E.td(_text(value))) for label, value in section.facts if value))
    body = [E.p(_text(part)) if isinstance(part, str) else _table(part) for part in section.body if part]
    return [E(heading, _text(section.title)), facts, *body]


def _table(table: Table) -> HtmlElement:
    def row(tag: str, cells: Sequence[str]) -> HtmlElement:
        first_number = len(cells) - table.numbers
        return E.tr(
            *(E(tag, _text(cell), {"class": "number"} if n >= first_number else {}) for n, cell in enumerate(cells))
        )

    return E.table({"class": "figures"}, row("th", table.headings), *(row("td", cells) for cells in table.rows))


def _text(text: str) -> str:
    """lxml escapes markup, and refuses control characters."""
    return "".join(character if character.isprintable() or character == "\n" else " " for character in text)
