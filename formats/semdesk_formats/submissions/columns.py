"""Columns of a submission's table as lists. Each distinct cell is parsed once; a bad one is a problem and None."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from typing import TypeVar

import numpy as np

from semdesk_calc.market_time import period_of, trading_day
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.submissions.records import COSTS, Origin, Span
from semdesk_formats import cells
from semdesk_formats.cells import Cell
from semdesk_formats.tables import Headings, Row, Table
from semdesk_formats.tables.measures import check_fixed_heading

T = TypeVar("T")
TRIAL_MARK = "trial"
"""An offers table with this column is for the dispatch trial alone."""
_REMARKS = ("note", "notes", "comment", "comments", "step", TRIAL_MARK)
_LONGEST_SPAN = timedelta(days=31)
_OTHER_SPELLINGS = {
    "from": ("start", "start_time"),
    "to": ("end", "end_time"),
    "from_mw": ("start_mw", "mw_from"),
    "to_mw": ("end_mw", "mw_to"),
    "no_load_cost": ("no_load",),
    "shutdown_cost": ("shutdown",),
    **{name: (f"{name}_mw",) for name in ("quantity", "availability", "min_stable", "min_output")},
    **{
        f"start_cost_{warmth}": (f"{warmth}_start", f"{warmth}_start_cost", f"start_{warmth}")
        for warmth in ("hot", "warm", "cold")
    },
}
_RENAMED = {theirs: ours for ours, spellings in _OTHER_SPELLINGS.items() for theirs in spellings}
_LIKE_A_COST = re.compile(r"cost|start.?up|no.?load|shut.?down|(?<![a-z])(hot|warm|cold)(?![a-z])", re.IGNORECASE)


def in_our_words(headings: Headings) -> Headings:
    return Headings(headings.written, _RENAMED)


def values(table: Table, heading: str, parser: Callable[[Cell], T | None], required: bool = False) -> list[T | None]:
    distinct, codes = table.parse(heading, parser)
    if required:
        table.require(heading, np.array([value is None for value in distinct])[codes])
    return [distinct[code] for code in codes.tolist()]


def decimals(table: Table, heading: str, required: bool = False) -> list[Decimal | None]:
    check_fixed_heading(table, heading)
    return values(table, heading, partial(cells.parse_decimal, mark=table.mark_for(heading)), required)


def unit_names(table: Table, heading: str = "unit") -> list[str | None]:
    return values(table, heading, lambda cell: cells.cell_text(cell).upper() or None, required=True)


def origins(table: Table, headings: dict[str, str]) -> list[Origin]:
    """`headings` gives the table's heading for each field."""
    columns = {field: table.place(None, heading).column for field, heading in headings.items()}
    return [Origin(table.file, line, table.sheet, columns) for line in table.lines.tolist()]


def has_columns(table: Table, required: Sequence[str], known: Sequence[str]) -> bool:
    """Also gives the table our headings. Passing over a misspelt cost would turn a Complex offer into a Simple one."""
    table.headings = in_our_words(table.headings)
    if missing := [name for name in required if name not in table.headings]:
        message, fix = f"The table has no column {' or '.join(missing)}.", f"It needs {', '.join(required)}."
        table.problems.append(Problem(Severity.ERROR, message, table.place(), fix))
    lacks_costs = COSTS[0] in known and not missing and not table.headings.first(*COSTS)
    for heading in table.headings.other_than(*known, *_REMARKS):
        near = get_close_matches(heading.lower().replace(" ", "_"), known, n=1)
        fix = f"If it means {near[0]}, head it so." if near else f"The columns read are {', '.join(known)}."
        severity, message = Severity.WARNING, f"The column '{heading}' is not read."
        if lacks_costs and _LIKE_A_COST.search(heading):
            severity, message = Severity.ERROR, f"The column '{heading}' looks like a cost, but is not read."
            fix = f"Costs are headed {', '.join(COSTS)}. If it is only a remark, head it 'note'."
        table.problems.append(Problem(severity, message, table.place(None, heading), fix, "unknown-column"))
    return not missing


def spans(
    table: Table, series: Sequence[Hashable], headings: tuple[str, str] = ("from", "to"), zone: tzinfo | None = None
) -> list[Span | None]:
    """Each row's span. `series` says which rows follow on from each other, which settles the repeated autumn hour."""
    zones = [zone or table.zone_for(heading) for heading in headings]
    for heading in headings:
        table.note_date_order(heading)
    starts, ends = (
        values(table, heading, partial(_instants, zone=zone), required=True)
        for heading, zone in zip(headings, zones, strict=True)
    )
    found: list[Span | None] = [None] * len(table)
    known: dict[tuple[datetime, datetime], Span] = {}
    doubtful: dict[Hashable, dict[int, _Readings]] = defaultdict(dict)
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if not (start and end):
            continue
        if len(start) + len(end) > 2:
            doubtful[series[index], (start if len(start) > 1 else end)[0].year][index] = (start, end)
        elif end[0] - start[0] > _LONGEST_SPAN:
            message = f"This row runs for more than {_LONGEST_SPAN.days} days."
            Row(table, index).error(headings[1], message, "Check the dates. For a default, make a standing offer.")
        else:
            key = start[0], end[0]
            found[index] = known.get(key) or known.setdefault(key, Span(*key))
    for rows in doubtful.values():
        for index, span in _by_row_order(table, headings, rows):
            found[index] = span
    return found


_Readings = tuple[Sequence[datetime], Sequence[datetime]]


def _instants(cell: Cell, zone: tzinfo) -> Sequence[datetime] | None:
    moment = cells.parse_time(cell)
    return None if moment is None else cells.instants(moment, zone) or [cells.to_utc(moment, zone)]


def _by_row_order(table: Table, headings: tuple[str, str], rows: dict[int, _Readings]) -> Iterator[tuple[int, Span]]:
    """A row such as 01:30 to 01:00 shows where the clocks go back. With no such row, either hour could be meant."""
    turns = {index for index, (start, end) in rows.items() if len(start) == len(end) and end[0] <= start[0]}
    turned = False
    for index, (start, end) in rows.items():
        if not turns:
            heading, (first, second) = (headings[0], start) if len(start) > 1 else (headings[1], end)
            fix = f"Write {first:%Y-%m-%dT%H:%MZ} for the first, or {second:%Y-%m-%dT%H:%MZ} for the second."
            Row(table, index).error(heading, "This time happens twice, as the clocks go back.", fix)
        elif index in turns:
            turned = True
            yield index, Span(start[0], end[1])
        else:
            turned = len(start) > 1 and (turned or len(end) == 1)
            yield index, Span(start[-1 if turned else 0], end[-1 if turned else 0])


def by_trading_day(span: Span) -> Iterator[Span]:
    """A span cut at each 23:00, since one file holds one trading day."""
    start = span.start
    while span.end > (edge := Span.of_trading_day(trading_day(period_of(start))).end):
        yield Span(start, edge)
        start = edge
    yield Span(start, span.end)
