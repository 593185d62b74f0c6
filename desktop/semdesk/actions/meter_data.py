"""Meter data as it is checked and shown: the user's own figures, or a message that somebody sent."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from semdesk.actions.validating import Verdict, validate_files
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import day_date, day_periods, settlement_day, settlement_days
from semdesk_calc.meter.checks import check_days, check_unit_day
from semdesk_calc.meter.messages import METERED, NIEP, MeterMessage
from semdesk_calc.meter.series import ReadingProblem
from semdesk_calc.meter.unit_days import UnitDay, meter_rows, pick_unit_days, unit_days_of
from semdesk_calc.problems import InputError, Place, Problem, Progress, Severity, errors_in, no_progress
from semdesk_formats.files import InputFile
from semdesk_formats.meter.documents import METER, is_of_kind, valid_root
from semdesk_formats.meter.password import mask_password
from semdesk_formats.meter.xml_reader import read_meter_message
from semdesk_formats.safe_xml import is_xml
from semdesk_formats.text import encoding_of

_VERDICTS = {Severity.ERROR: "Error", Severity.WARNING: "Warning"}


@dataclass(frozen=True)
class MeterData:
    """Meter data by day and unit, with all that is wrong with it."""

    unit_days: tuple[UnitDay, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def valid(self) -> bool:
        return not errors_in(self.problems)

    @cached_property
    def days(self) -> list[date]:
        return sorted({held.day for held in self.unit_days})

    def position_of(self, problem: Problem) -> int | None:
        """Which of `unit_days` a problem is about, if it is about one."""
        if not isinstance(problem, ReadingProblem):
            return None
        # A reading that lies outside its day can only be in a message, which holds one day.
        day = self.days[0] if len(self.days) == 1 else settlement_day(problem.periods[0])
        return self._positions.get((problem.unit, day))

    def problems_at(self, position: int) -> list[ReadingProblem]:
        return self._by_position.get(position, [])

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each of `unit_days`. Its `total` is missing unless every half-hour is there once."""
        rows = []
        for position, held in enumerate(self.unit_days):
            periods, values = day_periods(held.day), [reading.value for reading in held.metered]
            given = [reading.period for reading in held.metered]
            total = sum(values) if given == list(periods) else np.nan
            flows = sum(value for value in values if value > 0), sum(value for value in values if value < 0)
            count = f"{len(set(given).intersection(periods))} of {len(periods)}"
            rows.append((held.day, held.unit, count, total, *flows, _verdict(self.problems_at(position))))
        return pd.DataFrame(rows, columns=["day", "unit", "periods", "total", "generation", "demand", "check"])

    def half_hours(self, position: int) -> pd.DataFrame:
        """Columns `period`, `QM`, `NIEP` and `check`, for every half-hour of a unit's day."""
        held, problems = self.unit_days[position], self.problems_at(position)
        table = pd.DataFrame({"period": day_periods(held.day)})
        for name, readings in ((METERED, held.metered), (NIEP, held.shares)):
            table[name] = table["period"].map({reading.period: reading.value for reading in readings}).astype(float)
        checks = [_verdict(each for each in problems if period in each.periods) for period in table["period"]]
        return table.assign(check=checks)

    @cached_property
    def _positions(self) -> dict[tuple[str, date], int]:
        return {(held.unit, held.day): position for position, held in enumerate(self.unit_days)}

    @cached_property
    def _by_position(self) -> dict[int | None, list[ReadingProblem]]:
        found = defaultdict(list)
        for problem in self.problems:
            if isinstance(problem, ReadingProblem):
                found[self.position_of(problem)].append(problem)
        return found


def _verdict(problems: Iterable[Problem]) -> str:
    severities = {problem.severity for problem in problems}
    return next((word for severity, word in _VERDICTS.items() if severity in severities), "OK")


def meter_days(figures: Figures) -> list[date]:
    """The settlement days for which there is meter data."""
    return [day_date(day) for day in np.unique(settlement_days(meter_rows(figures)["period"].to_numpy()))]


def check_meter_data(
    figures: Figures,
    now: datetime,
    first_day: date | None = None,
    last_day: date | None = None,
    units: Collection[str] = (),
    progress: Progress = no_progress,
) -> MeterData:
    unit_days, problems = pick_unit_days(figures, first_day, last_day, [unit.upper() for unit in units])
    for done, held in enumerate(unit_days):
        progress(done, len(unit_days), f"Checking {held.day}")
        problems += check_unit_day(held)
    return MeterData(tuple(unit_days), tuple(dict.fromkeys([*problems, *check_days(unit_days, now)])))


@dataclass(frozen=True)
class OpenedFile:
    """`message` is there for a file in semdesk's layout that passes its schema. `text` has its password masked."""

    verdict: Verdict
    data: MeterData
    message: MeterMessage | None
    text: str


def open_meter_file(path: Path, pack: Path | None = None) -> OpenedFile:
    file = InputFile.of_path(path)
    if not is_xml(file):
        raise InputError.of("This is not an XML file.", Place(file.name), "To check a table, load it as meter data.")
    (verdict,) = validate_files([path], pack=pack)
    message = None
    if is_of_kind(METER, file):
        # The verdict has already said why a file that cannot be read cannot.
        with suppress(InputError):
            message, _ = read_meter_message(valid_root(METER, file), file.name)
    data = MeterData(tuple(unit_days_of(message)) if message else (), verdict.problems)
    return OpenedFile(verdict, data, message, mask_password(file.read_bytes()).decode(encoding_of(file), "replace"))
