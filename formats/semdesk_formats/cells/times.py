"""Days and times as people write them. A date in figures has its day first, unless it starts with the year."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from semdesk_calc.market_time import FIRST_YEAR, IRISH_TIME, LAST_YEAR
from semdesk_formats.cells.words import Cell, CellError, quoted, value_text

_MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE"),
    *("JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_WEEKDAY = re.compile(r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? ")
_YEAR = r"(?P<year>\d{4}|\d\d(?![:\d]))"
_DATES = [
    re.compile(spelling, re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[A-Z]{3,9})[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)[-/.] ?(?P<month>\d\d?)[-/.] ?{_YEAR}",
        rf"(?P<day>\d\d?)(ST|ND|RD|TH)?[-/. ]*(?P<month>[A-Z]{{3,9}})[-/., ]*{_YEAR}",
        r"(?P<month>[A-Z]{3,9})\.? (?P<day>\d\d?)(ST|ND|RD|TH)?,? (?P<year>\d{4})",
    )
]
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)([:.]?(?P<minute>\d\d)([:.]?(?P<second>\d\d([.,]\d{1,9})?))?)? ?((?P<half>[AP])\.?M\.?)?", re.ASCII
)
_OFFSET = re.compile(r"(UTC|GMT)? ?(?P<sign>[+-])(?P<hours>0?\d|1[0-4])(:?(?P<minutes>[0-5]\d))?", re.ASCII)
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "IST": 1, "BST": 1, "CET": 1, "CEST": 2}
_LOCAL_ZONES = {
    **dict.fromkeys(("IRISH", "IST", "BST", "GMT/IST", "GMT/BST", "EUROPE/DUBLIN", "EUROPE/LONDON"), IRISH_TIME),
    **dict.fromkeys(("CET", "CEST", "CET/CEST"), ZoneInfo("Europe/Brussels")),
}
_USUAL = re.compile(r"\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):\d\d(:\d\d)?Z?", re.ASCII)
ZONED_DAY = re.compile(r"(\d{4}-\d\d-\d\d)(Z|\+0[01]:00)", re.ASCII)
"""XML may give a day the offset of its clocks."""
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_DAY = timedelta(days=1)


def parse_time(cell: Cell) -> datetime | None:
    """Naive unless the cell has an offset. A day alone is its midnight, which is how Excel saves one."""
    return _moment(cell, "a date and time", "Write it like 2019-01-24 13:00, or 2019-01-24T13:00:00Z for UTC.")


def parse_day(cell: Cell) -> date | None:
    fix = "Write it like 2019-01-24."
    moment = _moment(cell, "a day", fix)
    if moment is None:
        return None
    if moment.tzinfo and moment.time() != time():
        moment = moment.astimezone(IRISH_TIME)
    if moment.time() not in (time(), time(23, 59), time(23, 59, 59)):
        raise CellError(f"{quoted(cell)} has a time of day, where a whole day is needed.", fix)
    return moment.date()


def parse_clock(cell: Cell) -> timedelta | None:
    """A time of day as the time since midnight, up to 24:00."""
    if isinstance(cell, float) and 0 <= cell <= 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and timedelta() <= cell <= _DAY:
        return timedelta(seconds=round(cell.total_seconds()))
    text = value_text(cell).upper()
    if not text:
        return None
    found = None if _SERIAL.fullmatch(text) else _CLOCK.fullmatch(text)
    since_midnight = _since_midnight(found) if found else None
    if since_midnight is None:
        raise CellError(f"{quoted(cell)} is not a time of day.", "Write it like 13:30.")
    return since_midnight


def instants(moment: datetime, zone: tzinfo) -> list[datetime]:
    """The UTC times that a clock time can mean: none when clocks go forward, and two when they go back."""
    if moment.tzinfo:
        return [moment.astimezone(UTC)]
    candidates = {moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(found for found in candidates if found.astimezone(zone).replace(tzinfo=None) == moment)


def to_utc(moment: datetime, zone: tzinfo) -> datetime:
    found = instants(moment, zone)
    if not found:
        fix = "If the file's times are UTC, add Z to them or use --timezone UTC."
        raise CellError(f"{moment:%Y-%m-%d %H:%M} does not exist in {zone}: the clocks went forward.", fix)
    if len(found) > 1:
        fix = f"Write {found[0]:%Y-%m-%dT%H:%MZ} for the first, or {found[1]:%Y-%m-%dT%H:%MZ} for the second."
        raise CellError(
            f"{moment:%Y-%m-%d %H:%M} happens twice, as the clocks go back. Which is meant is unclear.", fix
        )
    return found[0]


def could_be_month_first(cell: Cell) -> bool | None:
    """For a date like 01/02/2024, whether it would be another real day read month first. None for other cells."""
    found = _DATES[2].match(cell.strip()) if isinstance(cell, str) else None
    if found is None or int(found["day"]) == int(found["month"]):
        return None
    return int(found["day"]) <= 12


def run_month_first(cells: Iterable[Cell]) -> bool:
    """Whether dates like 03/01, 03/02 and 03/03 follow on from each other only when read month first."""
    matches = (_DATES[2].match(cell.strip()) for cell in cells if isinstance(cell, str))
    dates = {(found["year"], int(found["day"]), int(found["month"])) for found in matches if found}
    seconds = sorted(second for _, _, second in dates)
    in_one_month = len({(year, first) for year, first, _ in dates}) == 1 and min(dates)[1] <= 12
    return in_one_month and len(dates) > 1 and seconds[-1] <= 12 and seconds[-1] - seconds[0] < len(dates)


def zone_named(text: str) -> tzinfo | None:
    """The zone that a heading or a cell names for a whole column of times, if it names one."""
    name = text.strip().upper().removesuffix(" TIME")
    try:
        zone = _LOCAL_ZONES.get(name) or _zone(name)
    except ValueError:
        return None
    return UTC if zone == UTC else zone


def one_zone(cells: Iterable[Cell]) -> tzinfo | None:
    """The zone that a column of zones gives. GMT in winter and IST in summer are both Irish time."""
    names = {value_text(cell).upper() for cell in cells} - {"", "LOCAL"}
    zones = {zone_named(name) for name in names - {"GMT"}}
    if "GMT" in names and zones != {IRISH_TIME}:
        zones.add(UTC)
    if None in zones or len(zones) > 1:
        message = f"{quoted(', '.join(sorted(names)))} is not one time zone that semdesk knows."
        raise CellError(message, "Remove the zone, and give each time its offset, like 2019-01-24T13:00+01:00.")
    return next(iter(zones), None)


def _moment(cell: Cell, wanted: str, fix: str) -> datetime | None:
    text = value_text(cell).upper()
    if not text:
        return None
    try:
        moment = _from_serial(text) if _SERIAL.fullmatch(text) else _from_text(_WEEKDAY.sub("", text))
    except CellError:
        raise
    except (ValueError, OverflowError):
        raise CellError(f"{quoted(cell)} is not {wanted}.", fix) from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise CellError(f"{quoted(cell)} is not between {FIRST_YEAR} and {LAST_YEAR}.", fix)
    return moment


def _from_serial(text: str) -> datetime:
    """Excel's count of days, in a cell that has lost its date format. Five places give the time to a second."""
    seconds = float(text.replace(",", ".")) * 86400
    minute = round(seconds / 60) * 60
    return _EXCEL_EPOCH + timedelta(seconds=minute if abs(seconds - minute) < 5 else round(seconds))


def _from_text(text: str) -> datetime:
    if _USUAL.fullmatch(text):
        return datetime.fromisoformat(text)
    if zoned := ZONED_DAY.fullmatch(text):
        return datetime.fromisoformat(zoned[1])
    found = next(filter(None, (spelling.match(text) for spelling in _DATES)), None)
    if found is None:
        raise ValueError(text)
    midnight = _midnight(found)
    rest = text[found.end() :]
    if not rest:
        return midnight
    clock = _CLOCK.match(rest.lstrip("T ,_"))
    since_midnight = _since_midnight(clock) if clock else None
    if clock is None or since_midnight is None or (rest[0].isdigit() and not found[0].isdigit()):
        raise ValueError(text)
    return (midnight + since_midnight).replace(tzinfo=_zone(clock.string[clock.end() :].strip()))


def _midnight(found: re.Match[str]) -> datetime:
    year, day = int(found["year"]), int(found["day"])
    if len(found["year"]) == 2:
        year += 1900 if year >= FIRST_YEAR % 100 else 2000
    if not found["month"].isdigit():
        return datetime(year, [name.startswith(found["month"]) for name in _MONTHS].index(True) + 1, day)
    month = int(found["month"])
    if found.re is _DATES[2] and day <= 12 < month <= 31:
        raise CellError(f"'{found[0]}' has its month first.", "Write dates day first, or like 2019-01-24.")
    return datetime(year, month, day)


def _since_midnight(found: re.Match[str]) -> timedelta | None:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or (hour > 12 if found["half"] else not found["minute"]):
        return None
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "P" else 0)
    # Adding half-hours down a column in Excel drifts by milliseconds.
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=round(second))
    return since_midnight if since_midnight <= _DAY else None


def _zone(text: str) -> tzinfo | None:
    if not text:
        return None
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    found = _OFFSET.fullmatch(text)
    if found is None:
        raise ValueError(text)
    offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
    return timezone(-offset if found["sign"] == "-" else offset)
