"""Where the participant stands: the latest week, open differences, what is lacking, and the dates ahead."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from semdesk.actions.marks import Marks, State
from semdesk.actions.readiness import STREAM_TITLES, Cover, Readiness
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.market_time import billing_week
from semdesk_calc.problems import Problem, Severity, listed
from semdesk_calc.reconcile.findings import Group, grouped, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.timetable import Timetable

Amounts = Mapping[str, float]
"""By currency, since two are never added."""
_WEEKS_UNPAID = 6
"""No run of holidays puts a week's payment off for longer."""


@dataclass(frozen=True)
class WeekNet:
    week: date
    amounts: Amounts
    complete: bool


@dataclass(frozen=True)
class OpenDifferences:
    """The causes that are open or queried, the largest first. `amounts` leaves out those of unknown size."""

    causes: list[Group]
    amounts: Amounts
    queried: int
    unsure: int
    """Causes whose size is unknown or incomplete, or whose rule is in doubt."""
    closed: int
    grown: int
    """Closed causes with more at stake than when they were closed."""
    all_checked: bool


@dataclass(frozen=True)
class Due:
    day: date
    what: str
    week: date
    """The billing week that it is for."""


@dataclass(frozen=True)
class Lack:
    """`remedy` is where it is mended: a set-up step's key, `coverage`, or nothing."""

    problem: Problem
    remedy: str = ""


def latest_week(net: pd.DataFrame) -> WeekNet | None:
    """`net` is a settlement's, by week."""
    if net.empty:
        return None
    rows = net[net["week"] == net["week"].max()]
    amounts = dict(zip(rows["currency"], rows["amount"], strict=True))
    return WeekNet(rows["week"].iloc[0], amounts, bool(rows["complete"].all()))


def open_differences(result: Reconciliation, marks: Marks) -> OpenDifferences:
    outstanding = marks.outstanding(result.findings)
    causes = grouped(outstanding)
    return OpenDifferences(
        causes,
        impacts_of(finding for finding in outstanding if not math.isnan(finding.impact)),
        queried=sum(all(marks.of(one).state is State.QUERIED for one in cause.findings) for cause in causes),
        unsure=sum(bool(caution(cause)) for cause in causes),
        closed=len(result.groups) - len(causes),
        grown=sum(any(map(marks.grown, cause.findings)) for cause in result.groups),
        all_checked=bool(result.lines["checked"].all()),
    )


def caution(cause: Group) -> str:
    """Why a cause's impact cannot be taken as it stands, or nothing."""
    if any(finding.doubtful for finding in cause.findings):
        return "our rule is in doubt"
    return "incomplete" if any(math.isnan(one.impact) or not one.complete for one in cause.findings) else ""


def net_by_week(net: pd.DataFrame, result: Reconciliation) -> pd.DataFrame:
    """`net` with `stated`. Beside a stated sum, the shadow `amount` is that of the same days and charges."""
    if result.lines.empty:
        return net
    both = net.merge(result.totals(["week"])[["week", "currency", "stated", "expected"]], "outer", ["week", "currency"])
    stated = both["stated"].notna()
    return both.assign(amount=both["expected"].where(stated, both["amount"]), complete=both["complete"].eq(True))


def dates_ahead(today: date, timetable: Timetable) -> list[Due]:
    """The next weekly settlement document, and the next payment each way, earliest first. Today counts."""
    weeks = [billing_week(today) - timedelta(weeks=back) for back in range(_WEEKS_UNPAID, -1, -1)]
    bills = {week: timetable.bill(week) for week in weeks}
    kinds = {
        "document": "Settlement document",
        "participant_pays": "Charges fall due",
        "participant_is_paid": "Payments reach you",
    }
    ahead = [
        next(Due(getattr(bill, field), what, week) for week, bill in bills.items() if getattr(bill, field) >= today)
        for field, what in kinds.items()
    ]
    return sorted(ahead, key=lambda due: due.day)


def lacks(readiness: Readiness, notes: Sequence[Note], checking: Sequence[Note] = ()) -> list[Lack]:
    """Warnings are what is missing. Notes are what was assumed, or never set up.

    `notes` are the settlement's. Those from `checking` statements repeat its assumptions, which are left out.
    """
    notes = [*notes, *(note for note in checking if note.kind in (NoteKind.MISSING, NoteKind.WARNING))]
    steps = [
        Lack(Problem(Severity.WARNING, f"{step.title}.", fix=step.detail), step.key)
        for step in readiness.steps
        if not step.done
    ]
    return [*steps, *_gaps(readiness), *map(_noted, notes)]


def _gaps(readiness: Readiness) -> Iterator[Lack]:
    for stream, title in STREAM_TITLES.items():
        days = [day for (each, day), held in readiness.coverage.items() if each == stream and held.cover is Cover.GAP]
        if days:
            named = listed((f"{day.day} {day:%b %Y}" for day in sorted(days, reverse=True)), most=3)
            yield Lack(Problem(Severity.WARNING, f"{title}: nothing is held for {named}."), "coverage")


def _noted(note: Note) -> Lack:
    if note.kind is NoteKind.NOT_SET_UP:
        return Lack(Problem(Severity.NOTE, f"Not set up: {note.text}"))
    severity = Severity.NOTE if note.kind is NoteKind.ASSUMPTION else Severity.WARNING
    return Lack(Problem(severity, note.text), "coverage" if note.kind is NoteKind.MISSING else "")
