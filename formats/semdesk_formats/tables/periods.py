"""The half-hour of each row of a table: from its start time, or from a day and a period number."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta, tzinfo
from itertools import groupby, pairwise

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import day_date, first_periods, period_of, period_start, settlement_days
from semdesk_calc.problems import Problem, Severity
from semdesk_formats.cells import Cell, CellError, instants, parse_clock, parse_time, to_utc
from semdesk_formats.tables.headings import Headings
from semdesk_formats.tables.table import ZONE_HEADINGS, Table

_STARTS = ("period_start", "start_time", "start", "timestamp", "datetime")
_TRADING_DAYS = ("trading_day", "trading_date", "trade_date")
_DAYS = ("day", "settlement_day", "settlement_date", "date", *_TRADING_DAYS)
_NUMBERS = ("period", "period_number", "settlement_period", "trading_period")
_ENDS = ("period_end", "end_time", "period_ending", "end")
TIME_HEADINGS = (*_STARTS, *_DAYS, *_NUMBERS, "time", *_ENDS, *ZONE_HEADINGS)
TRADING_DAY_NOTE = "Period 1 of a trading day is taken to start at 23:00 the day before."
_GIVE_STARTS = "Give one figure for each half-hour, stamped with its start under 'period_start'."
_HALF_HOUR_BY_THE_CLOCK = (29, 30, 89, 90, -31, -30)
"""Minutes from a start to its end. An end may be the last second, and the clocks may change between the two."""
_NEIGHBOURS = 6
"""Periods on each side of the repeated hour that show which way a table runs."""


def has_periods(headings: Headings) -> bool:
    return bool(headings.first(*_STARTS, "time", *_ENDS[:3]) or (headings.first(*_DAYS) and headings.first(*_NUMBERS)))


def read_periods(table: Table, series: Sequence[Ints] = ()) -> Ints:
    """Each row's period, or `BLANK` with a problem.

    `series` are the columns that, with the time, tell one figure from another. They let row order settle which of
    the two autumn hours a row means.
    """
    start, day = table.headings.first(*_STARTS, "time"), table.headings.first(*_DAYS)
    number = table.headings.first(*_NUMBERS)
    for heading in filter(None, (start, day)):
        table.refuse_month_first(heading)
    if start is None and day and number:
        return _numbered(table, day, number)
    if start is None or _marks_ends(table, start):
        place = table.place(None, start or table.headings.first(*_ENDS) or "")
        table.problems.append(Problem(Severity.ERROR, "These times are the ends of periods.", place, _GIVE_STARTS))
        return np.full(len(table), BLANK, np.int32)
    if day and day not in _TRADING_DAYS and _holds_clock_times(table, start):
        choices, codes = _from_day_and_clock(table, day, start)
    elif number and _holds_only_days(table, start):
        return _numbered(table, start, number)
    else:
        table.note_date_order(start)
        zone = table.zone_for(start)
        choices, codes = table.parse(start, lambda cell: _choices(parse_time(cell), zone))
    periods: Ints = np.array([found[0] if found else BLANK for found in choices], np.int32)[codes]
    table.require(start, periods == BLANK)
    gaps = np.array([found[-1] - found[0] if found else 0 for found in choices], np.int8)
    if gaps.any():
        _settle_repeated_hour(table, start, periods, gaps[codes], series)
    if len(table) and not table.refused:
        _check_lengths(table, start)
        _question_starts(table, start, periods)
    return periods


def _marks_ends(table: Table, heading: str) -> bool:
    """The heading says so, or a day closes at 24:00."""
    times = table.column(heading).coded.cells
    closes = any(re.search(r"(^|[ T])24:00", cell) if isinstance(cell, str) else cell == timedelta(1) for cell in times)
    return closes or re.search(r"\bend", table.headings.remark(heading), re.IGNORECASE) is not None


def _check_lengths(table: Table, start: str) -> None:
    """An hour's or a day's figure would be taken for that of its first half-hour."""
    end = table.headings.first(*_ENDS)
    if end is None:
        return
    (starts, start_dated), (ends, end_dated) = _minutes(table, start), _minutes(table, end)
    lengths = np.floor(ends - starts)
    if not (start_dated and end_dated):
        lengths = (lengths + 60) % 1440 - 60
    error = CellError("This period is not a half-hour long.", _GIVE_STARTS)
    table.refuse(~np.isin(lengths, _HALF_HOUR_BY_THE_CLOCK) & ~np.isnan(lengths), end, lambda _: error)


def _minutes(table: Table, heading: str) -> tuple[Floats, bool]:
    """Each row's time as its clock shows it, NaN for none, and whether the times have days."""
    column, dated = table.column(heading).coded, not _holds_clock_times(table, heading)
    minutes = np.full(len(column.cells), np.nan)
    for code, cell in enumerate(column.cells):
        with suppress(CellError):
            moment = parse_time(cell) if dated else None
            since = moment.replace(tzinfo=None) - datetime(2000, 1, 1) if moment else parse_clock(cell)
            minutes[code] = np.nan if since is None else since / timedelta(minutes=1)
    return minutes[column.codes], dated


def _question_starts(table: Table, heading: str, periods: Ints) -> None:
    """Times that are valid starts, but that look like whole days or like ends."""
    first, last = int(periods.min()), int(periods.max())
    midnights = first_periods(settlement_days(np.array([first, last]))).tolist()
    if first < last and _holds_only_days(table, heading):
        message = "These are days with no time, so each figure is for only the first half-hour of its day."
        fix = "A value that holds all day belongs in standing data."
    elif "start" not in heading and first < last and midnights == [first - 1, last]:
        message = "The times run from 00:30 to midnight, as the ends of periods would. They are read as starts."
        fix = _GIVE_STARTS
    else:
        return
    table.problems.append(Problem(Severity.WARNING, message, table.place(None, heading), fix))


def _choices(moment: datetime | None, zone: tzinfo) -> list[int]:
    """The one period that starts at a time, or the two of the repeated hour."""
    if moment is None:
        return []
    found = instants(moment, zone) or [to_utc(moment, zone)]
    if found[0].minute % 30 or found[0].second:
        message = f"{moment:%Y-%m-%d %H:%M:%S} is not the start of a half-hour."
        raise CellError(message, _GIVE_STARTS)
    return [period_of(instant) for instant in found]


def _holds_clock_times(table: Table, heading: str) -> bool:
    try:
        return any(parse_clock(cell) is not None for cell in table.column(heading).coded.cells)
    except CellError:
        return False


def _holds_only_days(table: Table, heading: str) -> bool:
    def is_day(cell: Cell) -> bool:
        moment = parse_time(cell)
        return moment is None or (moment.time() == time() and ":" not in str(cell))

    try:
        return all(map(is_day, table.column(heading).coded.cells))
    except CellError:
        return False


def _from_day_and_clock(table: Table, day: str, clock: str) -> tuple[list[list[int] | None], Ints]:
    days = table.days(day)
    table.require(day, days == BLANK)
    clocks, clock_codes = table.parse(clock, parse_clock)
    pairs, codes = np.unique(days.astype(np.int64) * len(clocks) + clock_codes, return_inverse=True)
    choices: list[list[int] | None] = []
    errors: dict[int, CellError] = {}
    for number, clock_code in (divmod(pair, len(clocks)) for pair in pairs.tolist()):
        since_midnight = clocks[clock_code]
        moment = None
        if number != BLANK and since_midnight is not None:
            moment = datetime.combine(day_date(number), time()) + since_midnight
        try:
            choices.append(_choices(moment, table.zone_for(clock)))
        except CellError as error:
            errors[len(choices)] = error
            choices.append(None)
    table.refuse(np.isin(codes, list(errors)), clock, lambda index: errors[int(codes[index])])
    return choices, codes


def _numbered(table: Table, day: str, number: str) -> Ints:
    """Period 1 opens the day: at midnight for a settlement day, and at 23:00 the day before for a trading day."""
    days, numbers = table.days(day), table.wholes(number)
    table.require(day, days == BLANK)
    table.require(number, numbers == BLANK)
    known = (days != BLANK) & (numbers != BLANK)
    firsts, lengths = np.zeros(len(table), np.int64), np.zeros(len(table), np.int64)
    firsts[known] = first_periods(days[known])
    lengths[known] = first_periods(days[known] + 1) - firsts[known]
    beyond = known & ((numbers < 1) | (numbers > lengths))

    def no_such_period(index: int) -> CellError:
        return CellError(f"{day_date(days[index])} has periods 1 to {lengths[index]}, so no period {numbers[index]}.")

    table.refuse(beyond, number, no_such_period)
    if day in _TRADING_DAYS:
        firsts -= 2
        table.remark(Severity.NOTE, known, number, TRADING_DAY_NOTE)
    return np.where(known & ~beyond, firsts + numbers - 1, BLANK).astype(np.int32)


def _settle_repeated_hour(table: Table, heading: str, periods: Ints, gaps: Ints, series: Sequence[Ints]) -> None:
    """Move to the second hour the rows that row order puts there. `periods` has them all in the first."""
    doubtful = gaps > 0
    second = in_second_hour(periods, doubtful, series)

    def unclear(index: int) -> CellError:
        first, later = period_start(periods[index]), period_start(periods[index] + gaps[index])
        message = f"{first.astimezone(table.zone_for(heading)):%Y-%m-%d %H:%M} happens twice, as the clocks go back"
        fix = f"Write {first:%Y-%m-%dT%H:%MZ} for the first, or {later:%Y-%m-%dT%H:%MZ} for the second."
        return CellError(f"{message}, and the order of the rows does not show which is meant.", fix)

    unsettled = doubtful.copy()
    unsettled[list(second)] = False
    table.refuse(unsettled, heading, unclear)
    moved = [index for index, is_second in second.items() if is_second]
    periods[moved] += gaps[moved]
    periods[unsettled] = BLANK


def in_second_hour(periods: Ints, doubtful: Mask, series: Sequence[Ints]) -> dict[int, bool]:
    """For each `doubtful` row that row order settles, whether it is in the second of the two autumn hours."""
    second = _by_own_series(periods, doubtful, series)
    _by_place_in_run(periods, doubtful, second)
    return second


def _by_own_series(periods: Ints, doubtful: Mask, series: Sequence[Ints]) -> dict[int, bool]:
    """Whether a row is in the second hour, for figures given twice in a series that runs forward or backward."""
    near = np.unique(np.unique(periods[doubtful])[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 3))
    indexes = np.flatnonzero(np.isin(periods, near))
    days = (periods[indexes] + 24) // 48
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, *key in zip(indexes.tolist(), days.tolist(), *(part[indexes].tolist() for part in series), strict=True):
        groups[tuple(key)].append(index)
    second: dict[int, bool] = {}
    for rows in groups.values():
        hour = [index for index in rows if doubtful[index]]
        if not hour:
            continue
        opening = periods[hour].min()
        times = [opening if doubtful[index] else periods[index] for index in rows]
        forward = times == sorted(times)
        if not forward and times != sorted(times, reverse=True):
            continue
        if len(hour) == len(rows) and periods[hour[0]] > periods[hour[-1]]:
            forward = False
        for period in set(periods[hour].tolist()):
            twice = [index for index in hour if periods[index] == period]
            if len(twice) == 2:
                second[twice[0]], second[twice[1]] = not forward, forward
    return second


def _by_place_in_run(periods: Ints, doubtful: Mask, second: dict[int, bool]) -> None:
    """A figure given once, such as a trade, takes its hour from the settled rows of its time that stand next to it.

    That holds only in an unbroken run of rows that passes through the four half-hours one after another.
    """
    indexes = np.flatnonzero(doubtful)
    for run in np.split(indexes, np.flatnonzero(np.diff(indexes) > 1) + 1):
        blocks = [list(rows) for _, rows in groupby(run.tolist(), key=lambda index: int(periods[index]))]
        hours = [{second[index] for index in block if index in second} for block in blocks]
        in_turn = all(len(hour) == 1 for hour in hours) and sum(a != b for a, b in pairwise(hours)) == 1
        if len(blocks) == 4 and in_turn:
            for block, (hour,) in zip(blocks, hours, strict=True):
                second.update(dict.fromkeys(block, hour))
