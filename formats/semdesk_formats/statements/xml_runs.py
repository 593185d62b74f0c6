"""A fast path for the bulk of a statement: runs of empty elements that differ only in their attributes' values.

The parser costs several calls into Python for each element. So it is shown only the first of a run, with a mark,
and blank lines for the rest, whose values are cut straight out of the text. A run holds only plain ASCII with
nothing to unescape, and no `>` that could end a comment, so the result is the one that the parser would give.
"""

import re
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from semdesk_formats.safe_xml import Node

MARK = f"run-{secrets.token_hex(4)}"
"""The attribute that numbers a run. No file can hold it by chance."""
_MOST_ATTRIBUTES = 8


def _run_pattern() -> re.Pattern[str]:
    name, value = r"[\w:.-]++", r"[ !#-%'-;=?-~]*+"
    later = range(2, _MOST_ATTRIBUTES + 1)
    first = f'(?P<a1><{name} ++{name}="){value}' + "".join(f'(?:(?P<a{n}>" ++{name}="){value})?+' for n in later)
    like = f"(?P=a1){value}" + "".join(f"(?(a{n})(?P=a{n}){value})" for n in later) + "(?P=end)"
    return re.compile(rf'{first}(?P<end>" *+/>)(?P<rest>(?P<gap>[ \t\n]*+){like}(?:(?P=gap){like})*+)', re.ASCII)


_RUN = _run_pattern()


@dataclass(frozen=True)
class Run:
    """The elements after the first: their attributes' values, row after row, and the line of each."""

    cells: list[str]
    lines: Sequence[int]

    def nodes(self, first: Node) -> Iterator[Node]:
        cells = iter(self.cells)
        for line in self.lines:
            yield Node(first.depth, first.tag, {name: next(cells) for name in first.attributes}, line)


class Runs:
    def __init__(self) -> None:
        self._taken_out: dict[str, tuple[str, int]] = {}
        self._count = 0

    def take_out(self, text: str) -> str:
        """A stretch of XML with each run cut down to its first element. Every other element keeps its line."""
        return _RUN.sub(self._first_alone, text)

    def after(self, first: Node) -> Run:
        """The rest of the run that a marked node opens. This removes the mark."""
        text, step = self._taken_out.pop(first.attributes.pop(MARK))
        cells = text.split('"')[1::2]
        count = len(cells) // len(first.attributes)
        return Run(
            cells, range(first.line + step, first.line + step * count + 1, step) if step else [first.line] * count
        )

    def _first_alone(self, run: re.Match[str]) -> str:
        self._count += 1
        rest = run["rest"]
        self._taken_out[str(self._count)] = (rest, run["gap"].count("\n"))
        opening = run.string[run.start() : run.start("end")]
        return f'{opening}" {MARK}="{self._count}"/>' + "\n" * rest.count("\n")
