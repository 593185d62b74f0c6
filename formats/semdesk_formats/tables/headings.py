"""A table's headings, matched whatever their case, spacing and punctuation."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache

from semdesk_formats.cells.words import Cell, plain_text

MAX_TITLE_ROWS = 50
"""A header is looked for in this many rows that are not empty."""
_REMARK = re.compile(r"(?<=.)(?:[(\[]([^()\[\]]*)[)\]]|[ _-]((?i:UTC|GMT))|(?<=[a-z])(UTC|Utc))$")


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]", "", bare_heading(heading)).casefold()


def bare_heading(heading: str) -> str:
    return _REMARK.sub("", heading).strip()


def remark_of(heading: str) -> str:
    """What stands in brackets after a heading, or the UTC of `start_utc`."""
    found = _REMARK.search(heading)
    return "".join(found.groups("")).strip() if found else ""


class Headings:
    """`Period Start (UTC)` is the heading `period_start`, with the remark `UTC`."""

    def __init__(self, cells: Iterable[Cell], renamed: Mapping[str, str] | None = None) -> None:
        self.written = [plain_text(cell) for cell in cells]
        ours = {heading_key(theirs): name for theirs, name in (renamed or {}).items()}
        self.names = [ours.get(heading_key(heading), heading) for heading in self.written]
        self._positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.names):
            if name:
                self._positions.setdefault(heading_key(name), []).append(position)
        for key, positions in self._positions.items():
            # A time given both on the clock and in UTC is one column, and UTC has no repeated hour.
            in_utc = [position for position in positions if remark_of(self.written[position]).upper() == "UTC"]
            self._positions[key] = in_utc or positions

    def __iter__(self) -> Iterator[str]:
        return (self.names[positions[0]] for positions in self._positions.values())

    def __contains__(self, heading: str) -> bool:
        return heading_key(heading) in self._positions

    def has(self, *headings: str) -> bool:
        return all(heading in self for heading in headings)

    def first(self, *headings: str) -> str | None:
        return next((heading for heading in headings if heading in self), None)

    def positions(self, heading: str) -> list[int]:
        return self._positions.get(heading_key(heading), [])

    def remark(self, heading: str) -> str:
        return next((remark_of(self.written[position]) for position in self.positions(heading)), "")

    def other_than(self, *headings: str) -> list[str]:
        known = {heading_key(heading) for heading in headings}
        return [heading for heading in self if heading_key(heading) not in known]


Recogniser = Callable[[Headings], bool]
