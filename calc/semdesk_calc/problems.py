"""Problems are values: a reader or a check returns all it found, each with its place and fix."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Place:
    """Where something stands in a file. `column` is a sheet's letter, or a column's heading."""

    file: str = ""
    line: int | None = None
    sheet: str = ""
    column: str = ""

    def __str__(self) -> str:
        parts = [self.file] if self.file else []
        if self.sheet:
            parts.append(f"sheet {self.sheet}")
        if self.sheet and self.line and self.column.isupper() and len(self.column) <= 3:
            return ", ".join([*parts, f"cell {self.column}{self.line}"])
        if self.line:
            parts.append(f"{'row' if self.sheet else 'line'} {self.line}")
        if self.column:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


@dataclass(frozen=True)
class Problem:
    """`rule` is a stable short name for the check that failed, where one applies."""

    severity: Severity
    message: str
    place: Place = Place()
    fix: str = ""
    rule: str = ""

    def __str__(self) -> str:
        where = f"{self.place}: " if str(self.place) else ""
        rule = f" [{self.rule}]" if self.rule else ""
        return f"{where}{self.message}{' ' + self.fix if self.fix else ''}{rule}"


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity is Severity.ERROR]


class InputError(Exception):
    """Work cannot go on because of the user's input. It carries every problem found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in errors_in(self.problems) or self.problems)

    @classmethod
    def of(cls, message: str, place: Place | None = None, fix: str = "") -> "InputError":
        return cls([Problem(Severity.ERROR, message, place or Place(), fix)])


class Cancelled(Exception):
    """Raised by a progress callback to stop long work. Nothing is left half done."""


Progress = Callable[[int, int, str], None]
"""Called with steps done, steps in all and what is under way. It may raise `Cancelled`."""


def no_progress(done: int, total: int, label: str) -> None:
    """The progress callback for callers that show none."""


def listed(items: Iterable[str], most: int = 100) -> str:
    """`A, B and C`, or `A, B and 7 more`."""
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)
