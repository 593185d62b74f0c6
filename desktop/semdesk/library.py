"""What `import semdesk` offers. Each function does what the command of its name does, and prints nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from semdesk.actions import explain as explaining
from semdesk.actions import importing
from semdesk.actions import settle as settling
from semdesk.actions.explanation_text import explanation_lines
from semdesk.actions.load import Loaded, load
from semdesk.actions.settle import Comparison, Span
from semdesk.actions.show import AsRead, as_read
from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.scope import Scope
from semdesk_calc.explanation import Step
from semdesk_calc.problems import InputError, Problem
from semdesk_calc.settlement import Settlement
from semdesk_formats.reader import ReadOptions
from semdesk_formats.workspace import Workspace

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]
Names = str | Iterable[str]
Day = date | str | None


@dataclass(frozen=True)
class Explanation:
    """`step` is the figure itself, and leads to its inputs. As text it is the tree that `semdesk explain` prints."""

    step: Step
    problems: tuple[Problem, ...]

    def text(self, *, depth: int | None = None, everything: bool = False) -> str:
        tree = explaining.outline(self.step, depth=depth, largest=None if everything else explaining.LARGEST)
        return "\n".join(explanation_lines(tree))

    def __str__(self) -> str:
        return self.text()


class Bill:
    """Each unit's charges. Positive amounts are paid to the participant, and NaN is missing."""

    def __init__(self, settlement: Settlement, problems: tuple[Problem, ...]) -> None:
        self._settlement = settlement
        self.problems = problems
        """What was noted in reading the files."""

    @property
    def notes(self) -> list[Note]:
        """What the amounts assume and lack."""
        return settling.notes_on(self._settlement)

    def totals(self, by: Span = "week", *, exact: bool = False) -> pd.DataFrame:
        """`unit`, `week` or `day`, `name`, `currency`, `amount` to the cent unless `exact`, and `complete`."""
        return self._settlement.totals(by, exact=exact)

    def net(self, by: Names = "week", *, exact: bool = False) -> pd.DataFrame:
        """The charges summed by `currency`, and by any of `unit` and `week` or `day`."""
        return self._settlement.net(_names(by), exact=exact)

    def periods(self, *, every_figure: bool = False) -> pd.DataFrame:
        """The figures table, unrounded: the charges, or every calculated figure."""
        return self._settlement.periods(every_figure=every_figure)

    def columns(self, names: Names) -> pd.DataFrame:
        """A row for each half-hour, and a column for each of these inputs or results."""
        return self._settlement.columns(_names(names))

    def compare(self, mod: str) -> Comparison:
        """The same figures with a rule version off for all days, and on."""
        return settling.compare(self._settlement, mod)


def read(
    paths: Paths, *, first_day: Day = None, last_day: Day = None, units: Names = (), timezone: str | None = None
) -> AsRead:
    """The figures as they were read, each with its file and line."""
    return as_read(_load(paths, first_day, last_day, units, timezone), places=True)


def settle(
    paths: Paths,
    *,
    first_day: Day = None,
    last_day: Day = None,
    units: Names = (),
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> Bill:
    """Work out the charges. `on` and `off` force rule versions for all days."""
    loaded = _load(paths, first_day, last_day, units, timezone)
    return Bill(settling.settle(loaded, _names(on), _names(off)), loaded.problems)


def explain(
    paths: Paths,
    *,
    unit: str,
    name: str,
    at: datetime | str,
    order: int | None = None,
    band: int | None = None,
    on: Names = (),
    off: Names = (),
    timezone: str | None = None,
) -> Explanation:
    """How one figure was reached. A time with no offset is in `timezone`, or else Irish time."""
    moment = explaining.moment_of(at if isinstance(at, str) else at.isoformat(timespec="seconds"), timezone)
    found = explaining.explain(
        _paths(paths), unit, name, moment, order=order, band=band, on=_names(on), off=_names(off), timezone=timezone
    )
    return Explanation(*found)


def import_files(
    workspace: str | PathLike[str], paths: Paths, *, timezone: str | None = None
) -> importing.ImportResult:
    """Store files in a workspace, which is made if need be. A bad file does not stop the rest."""
    ReadOptions(timezone or "")  # Refuses an unknown zone before any folder is made.
    return importing.import_files(Workspace.create(Path(workspace)), _paths(paths), timezone=timezone)


def _load(paths: Paths, first_day: Day, last_day: Day, units: Names, timezone: str | None) -> Loaded:
    return load(_paths(paths), Scope(_day(first_day), _day(last_day), frozenset(_names(units))), timezone=timezone)


def _paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]


def _names(names: Names) -> Sequence[str]:
    return [names] if isinstance(names, str) else list(names)


def _day(day: Day) -> date | None:
    if not isinstance(day, str):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except ValueError:
        raise InputError.of(f"'{day}' is not a day.", fix="Write it as 2019-01-24.") from None
