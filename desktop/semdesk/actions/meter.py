"""Building one SEM-MDP file for each settlement day."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from pathlib import Path

from semdesk.actions.meter_data import MeterData
from semdesk.actions.meter_files import Built, Document, write_documents
from semdesk_calc.meter.checks import check_password, check_sender, check_unit_day
from semdesk_calc.meter.messages import MeterMessage, Sender
from semdesk_calc.meter.unit_days import UnitDay, by_day
from semdesk_calc.problems import InputError, Place, Progress, errors_in, no_progress
from semdesk_formats.meter.documents import METER
from semdesk_formats.meter.password import MASK
from semdesk_formats.meter.xml_writer import meter_file_name, meter_xml
from semdesk_formats.submissions.documents import Rendered, render
from semdesk_formats.submissions.packs import Pack
from semdesk_formats.workspace import Workspace, is_workspace


def build_meter_files(
    data: MeterData,
    sender: Sender,
    password: str,
    folder: Path,
    *,
    pack: Pack | None = None,
    workspace: Workspace | None = None,
    now: datetime | None = None,
    progress: Progress = no_progress,
) -> Built:
    """With any error, no file at all is written. A workspace keeps a copy of each, with the password masked."""
    refuse_workspace_folder(folder)
    if errors := [*errors_in(data.problems), *check_sender(sender), *check_password(password)]:
        return Built(problems=tuple(errors))
    created = now or datetime.now(UTC)
    documents = []
    for done, (day, unit_days) in enumerate(days := by_day(data.unit_days).items()):
        progress(done, len(days), f"Building {day}")
        message = _message(unit_days, sender, created)
        documents.append(Document(METER.name, meter_file_name(message), day, _render(message, password, pack)))
    return write_documents(documents, folder, workspace, created)


def preview_meter_file(data: MeterData, day: date, sender: Sender, now: datetime, pack: Pack | None = None) -> Rendered:
    """A day's file as it would be built, with a mask for the password."""
    unit_days = by_day(data.unit_days)[day]
    errors = [*check_sender(sender), *errors_in(problem for held in unit_days for problem in check_unit_day(held))]
    return Rendered(b"", b"", tuple(errors), "") if errors else _render(_message(unit_days, sender, now), MASK, pack)


def refuse_workspace_folder(folder: Path) -> None:
    """A workspace gets copied and shared, so the password must never lie in one."""
    resolved = folder.resolve()
    if any(is_workspace(each) for each in (resolved, *resolved.parents)):
        message = "Meter files hold your password, so they cannot be written into a workspace."
        raise InputError.of(message, Place(str(folder)), "Choose a folder outside it.")


def _message(unit_days: Sequence[UnitDay], sender: Sender, created: datetime) -> MeterMessage:
    readings = tuple(reading for held in unit_days for reading in held.readings)
    return MeterMessage(sender, unit_days[0].day, created, readings)


def _render(message: MeterMessage, password: str, pack: Pack | None) -> Rendered:
    return render(METER, meter_xml(message, password), meter_file_name(message), pack)
