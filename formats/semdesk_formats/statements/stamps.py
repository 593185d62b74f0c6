"""When each value applies, as the statement writes it."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial

from semdesk_calc.arrays import Ints
from semdesk_calc.market_time import day_periods, period_start, trading_day_periods
from semdesk_formats.cells import CellError, parse_clock, parse_day, parse_time
from semdesk_formats.cells.times import ZONED_DAY
from semdesk_formats.cells.words import quoted, value_text
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import CLOCK_FIELDS, Field


@dataclass(frozen=True)
class Stamp:
    """A `moment` in a half-hour, or else a whole `day`. `ends` is None unless the field says which edge it marks."""

    moment: datetime | None = None
    ends: bool | None = None
    day: date | None = None
    several_days: bool = False


def read_stamps(entries: Entries, day: date | None) -> tuple[list[Stamp], Ints]:
    """The distinct stamps, and each entry's index into them. `day` is the statement's."""
    dates_have_times = False
    if entries.has(Field.DATE) and not any(map(entries.has, CLOCK_FIELDS)):
        moments, _ = entries.interpreted([Field.DATE], lambda texts: _moment(texts[Field.DATE]))
        dates_have_times = len({moment.time() for moment in moments if moment}) > 1
    return entries.interpreted([*CLOCK_FIELDS, Field.DATE, Field.TRADING_DAY], partial(_stamp, day, dates_have_times))


def with_midnights(texts: list[str]) -> list[str]:
    """Excel saves midnight as a day alone. That is what one means among times, unless midnight is also spelt out."""
    moments = {}
    for text in texts:
        with suppress(CellError):
            if moment := _moment(text):
                moments[text] = moment
    clocks = {moment.time() for text, moment in moments.items() if not is_day_alone(text)}
    if not clocks or time() in clocks:
        return texts
    return [moments[text].isoformat() if is_day_alone(text) else text for text in texts]


def is_day_alone(text: str) -> bool:
    with suppress(CellError):
        moment = _moment(text)
        has_clock = (":" in text or "T0" in text.upper()) and not ZONED_DAY.fullmatch(text)
        return moment is not None and moment.time() == time() and not has_clock
    return False


def _stamp(statement_day: date | None, dates_have_times: bool, texts: dict[Field, str]) -> Stamp:
    if dates_have_times:
        texts[Field.TIME] = texts.pop(Field.DATE)
    day, trading_day = parse_day(texts[Field.DATE]) or statement_day, parse_day(texts[Field.TRADING_DAY])
    if longer := _longer_span(texts, day):
        if not (texts[Field.PERIOD] or texts[Field.TIME]):
            return longer
        day, texts[Field.START], texts[Field.END] = longer.day, "", ""
    for field in CLOCK_FIELDS:
        text = texts[field] and value_text(texts[field])
        if not text:
            continue
        if field is Field.PERIOD and text.isdecimal() and len(text) < 4:
            return _numbered(trading_day or _required(day), int(text), trading_day is not None)
        if is_day_alone(text):
            day = parse_day(text)
        else:
            return _timed(text, day, {Field.START: False, Field.END: True}.get(field))
    return Stamp(day=_required(day or trading_day))


def _longer_span(texts: dict[Field, str], day: date | None) -> Stamp | None:
    """The stamp of a value whose start and end are not those of one half-hour."""
    given = [value_text(texts[field]) for field in (Field.START, Field.END) if texts[field]]
    if len(given) < 2 or not all(given):
        return None
    start, end = (_timed(text, day, ends).moment for text, ends in zip(given, (False, True), strict=True))
    if start is None or end is None or (start.tzinfo is None) != (end.tzinfo is None):
        return None
    hours = (end - start) / timedelta(hours=1) + (24 if all(map(is_day_alone, given)) and start == end else 0)
    # Local times run an hour short or long as the clocks change.
    changing = start.tzinfo is None and start.hour < 2 and len(day_periods(start.date())) != 48
    if hours <= (1.5 if changing else 0.5):
        return None
    if hours < 23:
        message = f"This value runs from {given[0]} to {given[1]}, which is neither a half-hour nor a day."
        raise CellError(message, "A statement gives one value for each half-hour.")
    if hours <= 25:
        return Stamp(day=(start + (end - start) / 2).date())
    return Stamp(day=day or (start + timedelta(hours=12)).date(), several_days=not texts[Field.DATE])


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


def _numbered(day: date, number: int, trading: bool) -> Stamp:
    periods = trading_day_periods(day) if trading else day_periods(day)
    if not 1 <= number <= len(periods):
        raise CellError(f"{day} has periods 1 to {len(periods)}, so no period {number}.")
    return Stamp(period_start(periods[number - 1]), ends=False)


def _required(day: date | None) -> date:
    if day is None:
        fix = "Add a SETTLEMENT_DATE field. If this is a row of totals, delete it."
        raise CellError("This value has no date, and the statement no settlement date.", fix)
    return day


def _clock(text: str) -> timedelta | None:
    try:
        return parse_clock(text) if len(text) < 12 else None
    except CellError:
        return None


@lru_cache(maxsize=1024)
def _moment(text: str) -> datetime | None:
    return parse_time(text)
