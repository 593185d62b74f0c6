"""`semdesk meter ...`: SEM-MDP meter files, and the Net Demand Adjustment transaction."""

import getpass
import os
import sys
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from semdesk.cli.commands.offer import PackOption, print_error_count, problem_objects
from semdesk.cli.options import SUBMIT_PANEL, FirstDay, Format, FormatOption, LastDay, Paths, Timezone, Units
from semdesk.cli.output import EXIT_DIFFERENCES, print_aside, print_json, print_problems, print_table
from semdesk_calc.problems import InputError, Problem, errors_in

if TYPE_CHECKING:
    from semdesk.actions.load import Loaded
    from semdesk.actions.meter_data import MeterData
    from semdesk.actions.meter_files import Built

PASSWORD_VARIABLE = "SEMDESK_MDP_PASSWORD"

Folder = Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write the files.")]


class Run(StrEnum):
    """Table J.1's names for the Initial run and the two timetabled reruns."""

    I4 = "I4"
    M4 = "M4"
    M13 = "M13"


def register(app: typer.Typer) -> None:
    meter = typer.Typer(help="Check and build SEM-MDP meter files and Net Demand Adjustments.", no_args_is_help=True)
    for command in (check, build, nda):
        meter.command()(command)
    app.add_typer(meter, name="meter", rich_help_panel=SUBMIT_PANEL)


def check(
    paths: Paths,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Check QM and NIEP, and list each unit's day in MWh. Exits 1 if a file could not be built from them."""
    data = _meter_data(_load(paths, units, first_day, last_day, timezone))
    days = data.summary.round(3)
    print_problems(data.problems)
    if output is Format.JSON:
        print_json({"valid": data.valid, "days": days, "problems": problem_objects(data.problems)})
    else:
        print_table(days, output)
    if not data.valid:
        print_error_count(data.problems, building=False)
        raise typer.Exit(EXIT_DIFFERENCES)


def build(
    paths: Paths,
    sender: Annotated[str, typer.Option("--sender", metavar="NAME", help="The sender, as registered.")],
    user: Annotated[str, typer.Option("--user", metavar="NAME", help="The user name for the header.")],
    folder: Folder,
    issuer: Annotated[str, typer.Option("--certificate-issuer", metavar="TEXT", help="For the header.")] = "",
    serial: Annotated[str, typer.Option("--certificate-serial", metavar="TEXT", help="For the header.")] = "",
    pack: PackOption = None,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Write one SEM-MDP file for each settlement day, from QM and NIEP. One error and nothing is written.

    The password comes from SEMDESK_MDP_PASSWORD, or else is asked for.
    """
    from semdesk.actions.meter import build_meter_files, refuse_workspace_folder
    from semdesk.actions.meter_files import Built
    from semdesk.actions.offer_settings import chosen_pack
    from semdesk_calc.meter.checks import check_sender
    from semdesk_calc.meter.messages import Sender

    refuse_workspace_folder(folder)
    loaded = _load(paths, units, first_day, last_day, timezone)
    data, schemas = _meter_data(loaded), chosen_pack(loaded.workspace, pack)
    header = Sender(*(text.strip() for text in (sender, user, issuer, serial)))
    problems, built = [*data.problems, *check_sender(header)], Built()
    if not errors_in(problems):
        built = build_meter_files(
            data, header, _password(header.user), folder, pack=schemas, workspace=loaded.workspace
        )
    _report(problems, built, output)


def nda(
    paths: Paths,
    run: Annotated[Run, typer.Option("--run", case_sensitive=False, help="The settlement run; I4 is Initial.")],
    folder: Folder,
    participant: Annotated[
        str, typer.Option("--participant", metavar="NAME", help="For units whose standing data has no PARTICIPANT.")
    ] = "",
    pack: PackOption = None,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Work out Settlement Net Demand, and write the Net Demand Adjustment transaction for each participant and day."""
    from semdesk.actions.meter_adjustments import build_adjustments
    from semdesk.actions.offer_settings import chosen_pack

    loaded = _load(paths, units, first_day, last_day, timezone)
    schemas = chosen_pack(loaded.workspace, pack)
    built = build_adjustments(loaded, run.value, folder, participant=participant.strip(), pack=schemas)
    _report(list(loaded.problems), built, output)


def _load(
    paths: list[Path], units: list[str] | None, first: date | None, last: date | None, zone: str | None
) -> "Loaded":
    from semdesk.actions.importing import folded
    from semdesk.actions.load import load
    from semdesk_calc.engine.scope import Scope

    loaded = load(paths, Scope(first, last, frozenset(unit.upper() for unit in units or ())), timezone=zone)
    return replace(loaded, problems=tuple(folded(loaded.problems)))


def _meter_data(loaded: "Loaded") -> "MeterData":
    from semdesk.actions.meter_data import MeterData, check_meter_data

    scope = loaded.scope
    data = check_meter_data(loaded.figures, datetime.now(UTC), scope.first_day, scope.last_day, scope.units)
    problems = (*loaded.problems, *data.problems)
    if not data.unit_days:
        fix = "Check --unit, --from and --to, or start from 'semdesk template meter'. A statement's QM is never sent."
        raise InputError([*problems, *InputError.of("There is no meter data (QM) of your own.", fix=fix).problems])
    return MeterData(data.unit_days, problems)


def _password(user: str) -> str:
    """Never an option: a command line is kept in the shell's history, and other programs can read it."""
    typed = os.environ.get(PASSWORD_VARIABLE, "")
    if not typed and sys.stdin:
        with suppress(EOFError, OSError):
            asked = sys.stdin.isatty()
            typed = getpass.getpass(f"Password of {user}: ") if asked else sys.stdin.readline().rstrip("\r\n")
    if not typed:
        raise InputError.of("No password was given.", fix=f"Type it when asked, or set {PASSWORD_VARIABLE}.")
    return typed


def _report(earlier: list[Problem], built: "Built", output: Format) -> None:
    import pandas as pd

    problems, files = [*earlier, *built.problems], [str(path) for path in built.files]
    print_problems(problems)
    if output is Format.JSON:
        notices = [built.notice] if files else []
        print_json({"valid": bool(files), "files": files, "problems": problem_objects(problems), "notices": notices})
    elif files:
        print_table(pd.DataFrame({"file": files}), output)
    if not files:
        print_error_count(problems, building=True)
        raise typer.Exit(EXIT_DIFFERENCES)
    print_aside(f"note: {built.notice}")
