"""What a workspace knows about each file."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path

from semdesk_calc.figures import Figures
from semdesk_calc.problems import Place, Problem, Severity


class Origin(StrEnum):
    """Only imported files are read again by a rebuild. The others keep the figures they were saved with."""

    IMPORTED = "imported"
    EDITED = "edited"
    BUILT = "built"


@dataclass(frozen=True)
class StoredFile:
    """`id` gives the order of import. `original` is the kept copy."""

    id: int
    name: str
    original: Path
    sha256: str
    size: int
    stored_at: datetime
    origin: Origin
    timezone: str
    kind: str
    summary: str
    figures: int
    first_day: date | None
    last_day: date | None
    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class BuiltFile:
    """A submission that the user built. `id` is also its id among the stored files."""

    id: int
    name: str
    original: Path
    sha256: str
    kind: str
    unit: str
    day: date | None
    built_at: datetime


@dataclass(frozen=True)
class NewBuilt:
    """A submission to keep. Its `figures`, of kind SUBMITTED, become part of the workspace's."""

    name: str
    content: bytes
    kind: str
    unit: str = ""
    day: date | None = None
    built_at: datetime | None = None
    figures: Figures | None = None


@dataclass(frozen=True)
class StagedFile:
    """A copy inside the workspace's folder that is not yet part of the workspace."""

    name: str
    path: Path
    sha256: str
    size: int


@dataclass(frozen=True)
class ReadFile:
    """What reading gave. `kind` says in words what sort of file it is."""

    figures: Figures
    kind: str
    problems: tuple[Problem, ...] = ()
    timezone: str = ""


def problems_to_json(problems: Iterable[Problem]) -> str:
    return json.dumps([asdict(problem) for problem in problems])


def problems_from_json(text: str) -> tuple[Problem, ...]:
    return tuple(
        Problem(Severity(item["severity"]), item["message"], Place(**item["place"]), item["fix"], item["rule"])
        for item in json.loads(text)
    )
