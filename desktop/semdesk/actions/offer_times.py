"""A grid's times in short. A trading day runs from 23:00 to 23:00, so within it a clock time needs no date."""

import re
from datetime import date, timedelta

from semdesk_calc.submissions.records import WEEKDAYS

_SHORT = re.compile(r"(?:([a-z]{3}) +)?([01]?\d|2[0-3]):([0-5]\d)(?::00)?", re.IGNORECASE)
_FULL = re.compile(r"(\d{4}-\d\d-\d\d) (\d\d:\d\d)")
_DAY_STARTS = "23:00"


def in_full(text: str, day: date, *, end: bool) -> str:
    """`7:30` or `Wed 07:30` with its date. Any other text is left for the table's reader to judge."""
    if not (found := _SHORT.fullmatch(text)):
        return text
    weekday, clock, eve = found[1], f"{int(found[2]):02}:{found[3]}", day - timedelta(days=1)
    if weekday:
        return next((f"{each} {clock}" for each in (eve, day) if WEEKDAYS[each.weekday()] == weekday.title()), text)
    on_the_eve = clock > _DAY_STARTS or (clock == _DAY_STARTS and not end)
    return f"{eve if on_the_eve else day} {clock}"


def in_short(text: str, day: date) -> str:
    """Only on the trading day's own two dates, so that a wrong date stays in plain sight."""
    weekdays = {str(each): WEEKDAYS[each.weekday()] for each in (day - timedelta(days=1), day)}
    found = _FULL.fullmatch(text)
    return f"{weekdays[found[1]]} {found[2]}" if found and found[1] in weekdays else text
