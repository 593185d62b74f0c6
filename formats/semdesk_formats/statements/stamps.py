"""When each value applies, as the statement writes it."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial

from semdesk_calc.arrays import Ints
from semdesk_calc.market_time import day_periods, period_start
from semdesk_formats.cells import CellError, parse_clock, parse_day, parse_time
from semdesk_formats.cells.words import quoted, value_text
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import CLOCK_FIELDS, Field


@dataclass(frozen=True)
class Stamp:
    """A `moment` in a half-hour, or else a whole `day`. `ends` is None unless the field says which edge it marks."""

    moment: datetime | None = None
    ends: bool | None = None
    day: date | None = None


def read_stamps(entries: Entries, day: date | None) -> tuple[list[Stamp], Ints]:
    """The distinct stamps, and each entry's index into them. `day` is the statement's."""
    dates_have_times = False
    if entries.has(Field.DATE) and not any(map(entries.has, CLOCK_FIELDS)):
        moments, _ = entries.interpreted([Field.DATE], lambda texts: _moment(texts[Field.DATE]))
        dates_have_times = len({moment.time() for moment in moments if moment}) > 1
    return entries.interpreted([*CLOCK_FIELDS, Field.DATE], partial(_stamp, day, dates_have_times))


def with_midnights(texts: list[str]) -> list[str]:
    """Excel saves midnight as a day alone. That is what one means among times, unless midnight is also spelt out."""
    moments = {}
    for text in texts:
        with suppress(CellError):
            if moment := _moment(text):
                moments[text] = moment
    clocks = {moment.time() for text, moment in moments.items() if not _is_day_alone(text)}
    if not clocks or time() in clocks:
        return texts
    return [moments[text].isoformat() if _is_day_alone(text) else text for text in texts]


def _is_day_alone(text: str) -> bool:
    with suppress(CellError):
        moment = _moment(text)
        return moment is not None and moment.time() == time() and ":" not in text and "T0" not in text.upper()
    return False


def _stamp(statement_day: date | None, dates_have_times: bool, texts: dict[Field, str]) -> Stamp:
    if dates_have_times:
        texts[Field.TIME] = texts.pop(Field.DATE)
    day = parse_day(texts[Field.DATE]) or statement_day
    for field in CLOCK_FIELDS:
        text = texts[field] and value_text(texts[field])
        if not text:
            continue
        if field is Field.PERIOD and text.isdecimal() and len(text) < 4:
            return _numbered(_required(day), int(text))
        if _is_day_alone(text):
            day = parse_day(text)
        else:
            return _timed(text, day, {Field.START: False, Field.END: True}.get(field))
    return Stamp(day=_required(day))


def _timed(text: str, day: date | None, ends: bool | None) -> Stamp:
    clock = _clock(text)
    moment = _moment(text) if clock is None else datetime.combine(_required(day), time()) + clock
    if moment is None:
        raise CellError(f"{quoted(text)} is not a time.")
    if moment.minute % 30 == 29 and ends is not False:
        return Stamp(moment.replace(second=0) + timedelta(minutes=1), ends=True)
    if clock == timedelta() and ends:
        moment += timedelta(days=1)
    return Stamp(moment, ends)


def _numbered(day: date, number: int) -> Stamp:
    periods = day_periods(day)
    if not 1 <= number <= len(periods):
        raise CellError(f"{day} has periods 1 to {len(periods)}, so no period {number}.")
    return Stamp(period_start(periods[number - 1]), ends=False)


def _required(day: date | None) -> date:
    if day is None:
        raise CellError("This value has no date, and the statement no settlement date.", "Add a SETTLEMENT_DATE field.")
    return day


def _clock(text: str) -> timedelta | None:
    try:
        return parse_clock(text) if len(text) < 12 else None
    except CellError:
        return None


@lru_cache(maxsize=1024)
def _moment(text: str) -> datetime | None:
    return parse_time(text)
