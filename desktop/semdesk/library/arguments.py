"""Arguments as people give them: one or several, and days as text or as dates."""

from collections.abc import Iterable
from datetime import date, datetime
from os import PathLike
from pathlib import Path

from semdesk.actions.load import Loaded, load
from semdesk_calc.engine.scope import Scope
from semdesk_calc.problems import InputError

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]
Names = str | Iterable[str]
Day = date | str | None


def load_chosen(
    paths: Paths, first_day: Day, last_day: Day, units: Names, timezone: str | None, *, year_so_far: bool = True
) -> Loaded:
    scope = Scope(_day(first_day), _day(last_day), frozenset(name_list(units)))
    return load(path_list(paths), scope, timezone=timezone, year_so_far=year_so_far)


def path_list(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]


def name_list(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _day(day: Day) -> date | None:
    if not isinstance(day, str):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except ValueError:
        raise InputError.of(f"'{day}' is not a day.", fix="Write it as 2019-01-24.") from None
