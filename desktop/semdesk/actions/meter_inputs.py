"""What the Meter data page builds from: a workspace's meter data, or tables with the workspace's standing data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from semdesk.actions.meter_data import MeterData, check_meter_data, meter_days
from semdesk.actions.offer_settings import chosen_pack
from semdesk_calc.figures import Figures
from semdesk_calc.meter.unit_days import NAMES
from semdesk_calc.problems import InputError, Problem, Progress, errors_in, no_progress
from semdesk_formats.meter.documents import METER
from semdesk_formats.reading import read_paths
from semdesk_formats.submissions.documents import NOTICE
from semdesk_formats.submissions.packs import Pack
from semdesk_formats.workspace import Workspace


@dataclass(frozen=True)
class MeterInputs:
    """`problems` are those met in reading."""

    figures: Figures
    days: list[date]
    problems: tuple[Problem, ...]
    pack: Pack | None

    @property
    def notice(self) -> str:
        return self.pack.notice if self.pack and METER.name in self.pack.kinds else NOTICE

    def check(self, now: datetime, first_day: date, last_day: date, progress: Progress = no_progress) -> MeterData:
        data = check_meter_data(self.figures, now, first_day, last_day, progress=progress)
        return replace(data, problems=(*self.problems, *data.problems))


def load_meter_inputs(
    workspace: Workspace | None, files: Sequence[Path] = (), progress: Progress = no_progress
) -> MeterInputs:
    """Files take the place of the workspace's meter data, and are refused if they hold none."""
    pack = chosen_pack(workspace)
    if not files:
        figures = workspace.figures(names=NAMES) if workspace else Figures()
        return MeterInputs(figures, meter_days(figures), (), pack)
    reading = read_paths(files, progress=progress)
    if errors_in(reading.problems):
        raise InputError(reading.problems)
    figures = Figures.join([workspace.standing() if workspace else Figures(), reading.figures])
    if not (days := meter_days(figures)):
        fix = "A table needs the columns unit, period_start, QM and, for a supplier, NIEP."
        raise InputError([*reading.problems, *InputError.of("No meter data was found.", fix=fix).problems])
    return MeterInputs(figures, days, reading.problems, pack)
