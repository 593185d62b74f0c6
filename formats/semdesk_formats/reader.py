"""What a reader is given and what it gives back. A reader recognises a file by its content, then reads it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, available_timezones

from semdesk_calc.figures import Figures
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_formats.files import InputFile

if TYPE_CHECKING:
    from semdesk_formats.tables import Headings, Table


@dataclass(frozen=True)
class ReadOptions:
    """`timezone` is that of times with no offset, blank for Irish. `names` and `columns` map a file's onto ours."""

    timezone: str = ""
    names: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _zone_named(self.timezone)

    @property
    def zone(self) -> ZoneInfo:
        return _zone_named(self.timezone)

    def name_for(self, written: str) -> str:
        """The product's name for a figure. A mapping in the same letter case comes first: `qAA` is not `QAA`."""
        name = written.strip()
        if name not in self.names:
            name = next((theirs for theirs in self.names if theirs.upper() == name.upper()), name)
        return self.names.get(name, name).upper()


@dataclass(frozen=True)
class Reading:
    """`kind` says in words what sort of file it was. It is blank for one that no reader knew."""

    figures: Figures = field(default_factory=Figures)
    problems: tuple[Problem, ...] = ()
    kind: str = ""


@dataclass(frozen=True)
class FileReader:
    kind: str
    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile, ReadOptions], Reading]


@dataclass(frozen=True)
class TableReader:
    """Reads each CSV file or sheet whose headings it recognises."""

    kind: str
    recognises: Callable[["Headings"], bool]
    read: Callable[["Table", ReadOptions], Reading]


def used_by(command: str) -> Callable[["Table | InputFile", ReadOptions], Reading]:
    """The `read` of something that holds no figures, because another command reads it."""

    def pass_over(found: "Table | InputFile", options: ReadOptions) -> Reading:
        place = Place(found.name) if isinstance(found, InputFile) else Place(found.file, sheet=found.sheet)
        return Reading(problems=(Problem(Severity.NOTE, f"Holds no figures: it is for '{command}'.", place),))

    return pass_over


@cache
def _zone_named(name: str) -> ZoneInfo:
    if not name:
        return IRISH_TIME
    for known in available_timezones():
        if known.lower() == name.strip().lower():
            return ZoneInfo(known)
    raise InputError.of(f"'{name}' is not a time zone.", fix="Give a name such as UTC or Europe/Dublin.")


DEFAULT_OPTIONS = ReadOptions()
