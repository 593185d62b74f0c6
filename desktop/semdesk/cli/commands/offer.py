"""`semdesk offer ...`: check and build submissions, and see what is in force and what changed."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from semdesk.cli.options import SUBMIT_PANEL, Format, FormatOption, Paths, Timezone, Units, parse_day
from semdesk.cli.output import EXIT_BAD_INPUT, EXIT_DIFFERENCES, print_aside, print_json, print_problems, print_table
from semdesk_calc.problems import InputError, Problem, Severity, errors_in

if TYPE_CHECKING:
    from semdesk.actions.offers import Checked, Desk


def _moment(text: str) -> datetime:
    from semdesk_calc.market_time import IRISH_TIME
    from semdesk_formats.cells import CellError, parse_time, to_utc

    try:
        if moment := parse_time(text):
            return to_utc(moment, IRISH_TIME)
    except CellError as error:
        raise typer.BadParameter(str(error)) from None
    raise typer.BadParameter("Write it like 2019-01-24T13:00.")


At = Annotated[
    datetime | None,
    typer.Option("--at", parser=_moment, metavar="TIME", help="Time of sending; Irish with no offset. Default: now."),
]
RulebookOption = Annotated[
    str | None,
    typer.Option("--rulebook", metavar="RULEBOOK", help="sem (the default), mae, or a TOML file of settings."),
]
PackOption = Annotated[
    Path | None, typer.Option("--pack", metavar="DIR", help="A schema pack with the operator's XSDs.")
]
Technical = Annotated[bool, typer.Option("--technical", help="The units' technical standing data, not the tables.")]
FirstDay = Annotated[date | None, typer.Option("--from", parser=parse_day, metavar="DAY", help="First trading day.")]
LastDay = Annotated[date | None, typer.Option("--to", parser=parse_day, metavar="DAY", help="Last trading day.")]


def register(app: typer.Typer) -> None:
    offer = typer.Typer(
        help="Check and build offers, notifications, availability and standing data.", no_args_is_help=True
    )
    for command in (check, build, in_force, history, diff):
        offer.command()(command)
    app.add_typer(offer, name="offer", rich_help_panel=SUBMIT_PANEL)


def check(
    paths: Paths,
    rulebook: RulebookOption = None,
    at: At = None,
    pack: PackOption = None,
    technical: Technical = False,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Check tables against the rulebook, the standing data and the gate. Exits 1 if one is invalid."""
    from semdesk.actions.offers import check_files, open_desk

    desk = open_desk(paths, rulebook=rulebook, pack=pack, timezone=timezone)
    checked = check_files(desk, at, units=units or (), first_day=first_day, last_day=last_day, technical=technical)
    _report(desk, checked, None, output)


def build(
    paths: Paths,
    folder: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write the files.")] = Path(),
    rulebook: RulebookOption = None,
    at: At = None,
    pack: PackOption = None,
    technical: Technical = False,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Check, then write an XML file for each kind, unit and trading day. One error and nothing is written."""
    from semdesk.actions import offers

    desk = offers.open_desk(paths, rulebook=rulebook, pack=pack, timezone=timezone)
    checked = offers.check_files(
        desk, at, units=units or (), first_day=first_day, last_day=last_day, technical=technical
    )
    _report(desk, checked, offers.build(desk, checked, folder) if checked.valid else [], output)


def in_force(
    paths: Paths,
    rulebook: RulebookOption = None,
    at: At = None,
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    timezone: Timezone = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Which offer is in force in each period. Tables count as sent last."""
    from semdesk.actions.offers import offers_in_force, open_desk

    desk = open_desk(paths, rulebook=rulebook, timezone=timezone)
    if errors_in(desk.problems):
        raise InputError(desk.problems)
    runs, problems = offers_in_force(desk, at, units=units or (), first_day=first_day, last_day=last_day)
    print_problems([*desk.problems, *problems])
    rows = []
    for unit, run in runs:
        sent_at, file = (run.submission.sent_at, run.submission.origin.file) if run.submission else (None, "")
        rows.append((unit, str(run.product), run.span.start, run.span.end, run.source, sent_at, file))
    _print_rows(("unit", "offer", "from", "to", "source", "sent_at", "file"), rows, output)


def history(
    workspace: Annotated[Path, typer.Argument(metavar="WORKSPACE")],
    units: Units = None,
    first_day: FirstDay = None,
    last_day: LastDay = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """The built files that a workspace keeps, each with its time and hash."""
    from semdesk.actions.offer_history import built_files
    from semdesk_formats.workspace import Workspace

    files = built_files(Workspace.open(workspace), units or (), first_day, last_day)
    rows = [(file.id, file.built_at, file.kind, file.unit, file.day, file.name, file.sha256) for file in files]
    _print_rows(("id", "built_at", "kind", "unit", "day", "file", "sha256"), rows, output)


def diff(
    versions: Annotated[list[str], typer.Argument(metavar="OLD.xml NEW.xml | WORKSPACE [OLD_ID] NEW_ID")],
    output: FormatOption = Format.TABLE,
) -> None:
    """What changed between two built files. One id is compared with the version before it. Exits 1 if they differ."""
    from semdesk.actions.offer_history import file_changes, version_changes
    from semdesk_formats.workspace import Workspace, is_workspace

    first, *rest = versions
    if is_workspace(first) and len(rest) in (1, 2) and all(number.isdecimal() for number in rest):
        changes = version_changes(Workspace.open(first), *map(int, reversed(rest)))
    elif len(rest) == 1 and not is_workspace(first):
        changes = file_changes(Path(first), Path(rest[0]))
    else:
        raise typer.BadParameter("Name two files, or a workspace and one or two ids from 'semdesk offer history'.")
    _print_rows(("when", "item", "before", "after"), map(astuple, changes), output)
    raise typer.Exit(EXIT_DIFFERENCES if changes else 0)


def _report(desk: "Desk", checked: "Checked", written: Sequence[Path] | None, output: Format) -> None:
    from semdesk_calc.submissions.gates import gate_of

    print_problems(sorted(checked.problems, key=_errors_last))
    headings = ("kind", "unit", "trading_day", "gate", *(() if written is None else ("file",)))
    rows = []
    for index, submission in enumerate(checked.submissions if checked.valid else ()):
        gate = gate_of(submission, desk.rulebook)
        file = [str(written[index])] if written else []
        rows.append((str(submission.kind), submission.unit, submission.day, gate and gate.closes, *file))
    if output is Format.JSON:
        listed = [dict(zip(headings, row, strict=True)) for row in rows]
        problems = problem_objects(checked.problems)
        print_json({"valid": checked.valid, "submissions": listed, "problems": problems, "notices": checked.notices})
    elif checked.valid:
        _print_rows(headings, rows, output)
    if not checked.valid:
        print_error_count(checked.problems, building=written is not None)
        raise typer.Exit(EXIT_BAD_INPUT if checked.unreadable else EXIT_DIFFERENCES)
    for notice in checked.notices:
        print_aside(f"note: {notice}")


def _errors_last(problem: Problem) -> tuple[bool, str, str, int]:
    """Row by row, and where a long run of warnings cannot push an error off the screen."""
    place = problem.place
    return problem.severity is Severity.ERROR, place.file, place.sheet, place.line or 0


def print_error_count(problems: Iterable[Problem], building: bool) -> None:
    count = len(errors_in(problems))
    print_aside(f"{count} error{'' if count == 1 else 's'}.{' Nothing was written.' if building else ''}")


def problem_objects(problems: Iterable[Problem]) -> list[dict[str, object]]:
    return [
        {"severity": each.severity, "rule": each.rule, **asdict(each.place), "message": each.message, "fix": each.fix}
        for each in problems
    ]


def _print_rows(headings: Sequence[str], rows: Iterable[Sequence[object]], output: Format) -> None:
    """People see Irish time, and scripts UTC."""
    import pandas as pd

    from semdesk_calc.submissions.records import clock_text

    def shown(value: object) -> object:
        if not isinstance(value, datetime):
            return value
        return clock_text(value) if output is Format.TABLE else f"{value:%Y-%m-%dT%H:%M:%SZ}"

    print_table(pd.DataFrame([[shown(value) for value in row] for row in rows], columns=list(headings)), output)
