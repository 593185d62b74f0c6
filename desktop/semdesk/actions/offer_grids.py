"""Submissions as grids of text for the window: start one, check it as it is typed, and save it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from threading import Lock

from semdesk.actions.offers import Checked, Desk, build, check_drafts, check_files, sent_by
from semdesk_calc.problems import InputError, Problem, Progress, errors_in, no_progress
from semdesk_calc.submissions import drafts
from semdesk_calc.submissions.checks import time_errors
from semdesk_calc.submissions.open_part import open_part
from semdesk_calc.submissions.records import CURVES, Kind, Span, Submission, clock_text
from semdesk_calc.submissions.rulebooks import SEM
from semdesk_calc.submissions.technical import standing_with, technical_draft
from semdesk_formats.atomic import write_atomically
from semdesk_formats.csv_output import as_text
from semdesk_formats.submissions.grids import grid_headings, grid_rows, read_grid
from semdesk_formats.submissions.inputs import read_inputs

_NUMBER = re.compile(r"[+-]?[\d.,]+")
_one_at_a_time = Lock()
"""Each key stroke asks for a check, and a compiled schema serves one thread at a time."""


class Start(StrEnum):
    IN_FORCE = "What is in force"
    LAST_DAY = "Yesterday's, or the last sent"
    STANDING = "The standing offer"
    IMPORTED = "The imported table"
    LIMITS = "The unit's limits"


STARTS = {
    Kind.OFFER: (Start.IN_FORCE, Start.LAST_DAY, Start.STANDING, Start.IMPORTED),
    Kind.STANDING_OFFER: (Start.IN_FORCE, Start.IMPORTED),
    Kind.NOTIFICATION: (Start.IN_FORCE, Start.LAST_DAY, Start.IMPORTED),
    Kind.AVAILABILITY: (Start.IN_FORCE, Start.LAST_DAY, Start.IMPORTED, Start.LIMITS),
    Kind.TECHNICAL: (Start.IN_FORCE,),
}
"""The kinds of grid, and what each can start from. An availability row with a reason is a re-declaration."""


@dataclass(frozen=True)
class Grid:
    """`day` is the trading day that it was started for, and that from which technical data holds."""

    kind: Kind
    day: date
    headings: tuple[str, ...]
    rows: Sequence[Sequence[str]] = ()
    source: str = field(default="", compare=False)
    """Where the rows came from, to follow the words "started from"."""

    def cell_of(self, problem: Problem) -> tuple[int, int | None] | None:
        """The row and column, from 0. No column means the whole row, and None a problem that lies elsewhere."""
        place = problem.place
        if place.file or not place.line:
            return None
        return place.line - 1, self.headings.index(place.column) if place.column in self.headings else None


def blank_grid(desk: Desk, kind: Kind, day: date) -> Grid:
    return Grid(kind, day, grid_headings(kind, desk.rulebook))


def first_grid(desk: Desk, kind: Kind, unit: str, day: date, at: datetime) -> Grid:
    """What a grid opens with. Never another day's rows: only the user can say that those still hold."""
    for start in STARTS[kind]:
        if start not in (Start.LAST_DAY, Start.STANDING):
            with suppress(InputError):
                return start_grid(desk, kind, unit, day, start, at)
    return blank_grid(desk, kind, day)


def start_grid(desk: Desk, kind: Kind, unit: str, day: date, start: Start, at: datetime) -> Grid:
    """Without the part whose gate has closed. Raises `InputError` where there is nothing of the sort to start from."""
    if start is Start.IMPORTED:
        whole = _imported_grid(desk, kind, unit, day, at)
    else:
        whole, draft = blank_grid(desk, kind, day), _starting_draft(desk, kind, unit, day, start, at)
        source = (
            f"the {kind} of {draft.day:%a} {draft.day.day} {draft.day:%b %Y}" if draft.day != day else start.lower()
        )
        whole = replace(whole, rows=grid_rows([drafts.moved(draft, day)], whole.headings), source=source)
    if not whole.rows:
        message = f"{start}: there is no {kind.replace('-', ' ')} of {unit} to start from."
        raise InputError.of(message, fix="Choose another trading day, type the rows, or paste them from Excel.")
    still_open = without_closed(desk, whole, at)
    if still_open.rows and still_open != whole:
        return replace(still_open, source=f"{whole.source}, less what is closed")
    return whole


def _starting_draft(desk: Desk, kind: Kind, unit: str, day: date, start: Start, at: datetime) -> Submission:
    nothing, sent = Submission(kind, unit, day), sent_by(desk, unit, day, at)
    if start is Start.LIMITS:
        return replace(nothing, availability=tuple(drafts.full_availability(desk.standing.of(unit, day), day)))
    if start is Start.STANDING:
        sent = [each for each in sent if each.kind is Kind.STANDING_OFFER]
    if start is Start.LAST_DAY:
        last = max((each.day for each in sent if each.kind is kind and each.day < day), default=None)
        return held_draft(desk, kind, unit, last, sent) if last else nothing
    return held_draft(desk, kind, unit, day, sent)


def _imported_grid(desk: Desk, kind: Kind, unit: str, day: date, at: datetime) -> Grid:
    checked = Checked((), (), ())
    with _one_at_a_time, suppress(InputError):
        checked = check_files(desk, at, units=[unit], first_day=day, last_day=day)
    if checked.unreadable:
        raise InputError(checked.problems)
    found = (each for each in grids_of(replace(desk, drafts=checked.submissions), day) if each.kind is kind)
    return replace(next(found, blank_grid(desk, kind, day)), source=Start.IMPORTED.lower())


def held_draft(desk: Desk, kind: Kind, unit: str, day: date, sent: Sequence[Submission]) -> Submission:
    """What those files leave in force, as one draft."""
    draft, data = Submission(kind, unit, day), desk.standing.of(unit, day)
    if kind is Kind.OFFER:
        return replace(draft, offers=tuple(drafts.offers_in_force(sent, day, desk.rulebook)))
    if kind is Kind.STANDING_OFFER:
        return replace(draft, offers=drafts.standing_offers(sent))
    if kind is Kind.NOTIFICATION:
        return replace(draft, lines=tuple(drafts.lines_in_force(sent, day)))
    if kind is Kind.TECHNICAL:
        return technical_draft(data, day)
    return replace(draft, availability=tuple(drafts.availability_in_force(sent, day)))


def offering_units(desk: Desk, day: date) -> list[str]:
    """The units that have sent something, and then the others that have a capacity."""
    limits = ("MAX_MW", "REGISTERED_MW", "MAX_DEMAND_MW")
    able = [unit for unit in desk.standing.units if desk.standing.of(unit, day).first_held(*limits)]
    return list(dict.fromkeys([*desk.history.units, *able]))


def every_heading(kind: Kind) -> tuple[str, ...]:
    """The columns of a kind's table, under any rulebook."""
    return grid_headings(kind, replace(SEM, curves=CURVES))


def new_row(kind: Kind, unit: str, day: date, above: Mapping[str, str] | None = None) -> dict[str, str]:
    """What goes without saying in a row: another step of the curve above, or the time that follows on from it."""
    span = Span.of_trading_day(day)
    row = {"unit": unit, "from": clock_text(span.start), "to": clock_text(span.end)}
    if kind is Kind.STANDING_OFFER:
        row |= {"days": "all", "from": "00:00", "to": "24:00"}
    sources = {name: name for name in ("unit", "days", "from", "to", "curve", "type")}
    if kind in (Kind.NOTIFICATION, Kind.AVAILABILITY):
        sources = {"unit": "unit", "from": "to", "from_mw": "to_mw"}
    row |= {name: above[source] for name, source in sources.items() if above and above.get(source)}
    return {name: text for name, text in row.items() if name in every_heading(kind)}


def without_closed(desk: Desk, grid: Grid, at: datetime) -> Grid:
    """Only what can still be sent. A grid with nothing closed, or one that cannot be read whole, stays as it is."""
    checked = check_grid(desk, grid, at)
    late = any(problem.rule == "gate-closed" for problem in checked.problems)
    if not late or checked.unreadable or any(map(time_errors, checked.submissions)):
        return grid
    marked = {
        (each.unit, each.day) for each in read_grid(grid.kind, grid.headings, grid.rows, grid.day)[0] if each.change
    }
    parts = (open_part(each, desk.rulebook, at) for each in checked.submissions)
    kept = [replace(part, change=(part.unit, part.day) in marked) for part in parts]
    return replace(grid, rows=grid_rows(kept, grid.headings))


def open_tables(paths: Sequence[Path], desk: Desk, day: date) -> tuple[list[Grid], Sequence[Problem]]:
    """A grid for each kind of table in some files, and the warnings. A bad cell refuses all: its row would be lost."""
    read = read_inputs(paths)
    if any(read.drafts or problem.place.line for problem in errors_in(read.problems)):
        raise InputError(read.problems)
    source = ", ".join(path.name for path in paths)
    return [replace(grid, source=source) for grid in grids_of(replace(desk, drafts=read.drafts), day)], read.problems


def save_table(grid: Grid, path: Path) -> None:
    """The rows as they were typed, right or wrong, in a CSV file."""
    stream = io.StringIO()
    cells = ([cell if _NUMBER.fullmatch(cell) else as_text(cell) for cell in row] for row in grid.rows)
    csv.writer(stream).writerows([grid.headings, *cells])
    write_atomically(path, stream.getvalue().encode("utf-8-sig"))


def grids_of(desk: Desk, day: date) -> Iterator[Grid]:
    """The tables that the desk was opened with, as a grid for each kind that they hold."""
    for kind in STARTS:
        kinds = (kind, Kind.REDECLARATION) if kind is Kind.AVAILABILITY else (kind,)
        if held := [draft for draft in desk.drafts if draft.kind in kinds]:
            headings = grid_headings(kind, desk.rulebook, held)
            yield Grid(kind, day if kind is Kind.STANDING_OFFER else held[0].day, headings, grid_rows(held, headings))


def copy_for(desk: Desk, sent: Submission, day: date) -> Grid:
    """An earlier file's rows, at the same clock times on a trading day."""
    draft = replace(sent, change=False)
    draft = draft if sent.kind is Kind.STANDING_OFFER else drafts.moved(draft, day)
    return replace(next(grids_of(replace(desk, drafts=(draft,)), day)), source="a saved file")


def check_grid(desk: Desk, grid: Grid, at: datetime, progress: Progress = no_progress) -> Checked:
    """Blank rows are passed over. It touches no file once the unit's history has been read."""
    with _one_at_a_time:
        progress(0, 0, "")
        found, problems = read_grid(grid.kind, grid.headings, grid.rows, grid.day)
        return check_drafts(desk, found, at, problems)


def preview(checked: Checked) -> str:
    """The XML exactly as it would be written, or nothing while there is an error."""
    return "\n".join(document.rendered.content.decode("utf-8", "replace") for document in checked.documents)


def save_grid(desk: Desk, grid: Grid, at: datetime, folder: Path) -> list[Path]:
    """Check again, then build. Technical data also becomes the workspace's standing data. Open the desk anew after."""
    checked = check_grid(desk, grid, at)
    if not checked.submissions and not checked.problems:
        raise InputError.of("The grid is empty.", fix="Type some rows, or paste them from Excel.")
    paths = build(desk, checked, folder)
    if desk.workspace and grid.kind is Kind.TECHNICAL:
        desk.workspace.save_standing(standing_with(desk.workspace.standing().standing, checked.submissions))
    return paths
