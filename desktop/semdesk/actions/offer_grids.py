"""Submissions as grids of text for the window: start one, check it as it is typed, and save it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path

from semdesk.actions.offers import Checked, Desk, build, check_drafts, sent_by
from semdesk_calc.problems import InputError, Problem
from semdesk_calc.submissions import drafts
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_calc.submissions.technical import standing_with, technical_draft
from semdesk_formats.submissions.grids import grid_headings, grid_rows, read_grid


class Start(StrEnum):
    IN_FORCE = "What is in force"
    LAST_DAY = "The last day built"
    STANDING = "The standing offer"


STARTS = {
    Kind.OFFER: (Start.IN_FORCE, Start.LAST_DAY, Start.STANDING),
    Kind.STANDING_OFFER: (Start.IN_FORCE,),
    Kind.NOTIFICATION: (Start.IN_FORCE, Start.LAST_DAY),
    Kind.AVAILABILITY: (Start.IN_FORCE, Start.LAST_DAY),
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

    def cell_of(self, problem: Problem) -> tuple[int, int | None] | None:
        """The row and column, from 0. No column means the whole row, and None a problem that lies elsewhere."""
        place = problem.place
        if place.file or not place.line:
            return None
        return place.line - 1, self.headings.index(place.column) if place.column in self.headings else None


def blank_grid(desk: Desk, kind: Kind, day: date) -> Grid:
    return Grid(kind, day, grid_headings(kind, desk.rulebook))


def start_grid(desk: Desk, kind: Kind, unit: str, day: date, start: Start, at: datetime) -> Grid:
    """Raises `InputError` where there is nothing of the sort to start from."""
    sent = sent_by(desk, unit, day, at)
    if start is Start.STANDING:
        sent = [each for each in sent if each.kind is Kind.STANDING_OFFER]
    source = day
    if start is Start.LAST_DAY:
        source = max((each.day for each in sent if each.kind is kind and each.day < day), default=date.min)
    draft = Submission(kind, unit, day) if source == date.min else _held(desk, kind, unit, source, sent)
    grid = blank_grid(desk, kind, day)
    if rows := grid_rows([drafts.moved(draft, day)], grid.headings):
        return replace(grid, rows=rows)
    message = f"{start}: there is no {kind.replace('-', ' ')} of {unit} to start from."
    raise InputError.of(message, fix="Type the rows, or paste them from Excel.")


def _held(desk: Desk, kind: Kind, unit: str, day: date, sent: Sequence[Submission]) -> Submission:
    draft, data = Submission(kind, unit, day), desk.standing.of(unit, day)
    if kind is Kind.OFFER:
        return replace(draft, offers=tuple(drafts.offers_in_force(sent, day, desk.rulebook)))
    if kind is Kind.STANDING_OFFER:
        return replace(draft, offers=drafts.standing_offers(sent))
    if kind is Kind.NOTIFICATION:
        return replace(draft, lines=tuple(drafts.lines_in_force(sent, day)))
    if kind is Kind.TECHNICAL:
        return technical_draft(data, day)
    return replace(
        draft, availability=tuple(drafts.availability_in_force(sent, day) or drafts.full_availability(data, day))
    )


def grids_of(desk: Desk, day: date) -> Iterator[Grid]:
    """The tables that the desk was opened with, as a grid for each kind that they hold."""
    for kind in STARTS:
        kinds = (kind, Kind.REDECLARATION) if kind is Kind.AVAILABILITY else (kind,)
        if held := [draft for draft in desk.drafts if draft.kind in kinds]:
            headings = grid_headings(kind, desk.rulebook, held)
            yield Grid(kind, day if kind is Kind.STANDING_OFFER else held[0].day, headings, grid_rows(held, headings))


def check_grid(desk: Desk, grid: Grid, at: datetime) -> Checked:
    """Blank rows are passed over. It touches no file once the unit's history has been read."""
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
