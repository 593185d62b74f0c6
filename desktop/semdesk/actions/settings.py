"""A workspace's settings for settlement: tolerances, the dates of rule versions, and extra holidays."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import date

import semdesk_calc.rules  # noqa: F401  Declares the modifications.
from semdesk_calc.engine.versions import MODIFICATIONS, Versions, modification_named
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.timetable import Timetable
from semdesk_formats.workspace import Workspace

_SECTION = "settings"


@dataclass(frozen=True)
class Settings:
    tolerances: Tolerances = field(default_factory=Tolerances)
    rule_dates: Mapping[str, date | None] = field(default_factory=dict)
    """The first day of a modification, where it is not the declared one. None is never."""
    holidays: frozenset[date] = frozenset()

    @property
    def versions(self) -> Versions:
        return Versions(dates=self.rule_dates)

    @property
    def timetable(self) -> Timetable:
        return Timetable(self.holidays)


def load_settings(workspace: Workspace | None) -> Settings:
    kept = workspace.section(_SECTION) if workspace else {}
    return Settings(
        Tolerances(**kept.get("tolerances", {})),
        {mod: date.fromisoformat(day) if day else None for mod, day in kept.get("rule_dates", {}).items()},
        frozenset(map(date.fromisoformat, kept.get("holidays", ()))),
    )


def save_settings(workspace: Workspace, settings: Settings) -> None:
    """Only departures from the defaults are kept, so that a corrected default reaches every workspace."""
    usual = asdict(Tolerances())
    dates = {modification_named(mod): day for mod, day in settings.rule_dates.items()}
    with workspace.editing(_SECTION) as kept:
        kept["tolerances"] = {key: value for key, value in asdict(settings.tolerances).items() if value != usual[key]}
        kept["rule_dates"] = {
            mod: day and day.isoformat() for mod, day in dates.items() if day != MODIFICATIONS[mod].in_force_from
        }
        kept["holidays"] = sorted(day.isoformat() for day in settings.holidays)
