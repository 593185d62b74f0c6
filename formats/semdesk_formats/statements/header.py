"""What identifies a statement, from its own fields or else from its file's name."""

import re
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import UTC, date, datetime, time
from functools import partial

import numpy as np

from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import Problem, Severity
from semdesk_formats.cells import CellError, parse_clock, parse_day, parse_run, parse_time
from semdesk_formats.cells.words import quoted, value_text
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import HEADER_FIELDS, Field

SEMO_FILE_NAME = re.compile(
    r"(?<![A-Z0-9])(?P<report_type>[A-Z]{2})_(?P<participant>\w+?)_(?P<day>\d{8})_(?P<published_day>\d{8})"
    r"_(?P<market>[A-Z]+)_(?P<run>[A-Z]+\+?\d*)(_(?P<published>\d{8}T\d{6}))?",
    re.IGNORECASE | re.ASCII,
)
_RUN_IN_A_NAME = re.compile(
    r"(?<![A-Z0-9])(INDIC(?:ATIVE)?|INIT(?:IAL)?|M\+?4|M\+?13|AH\d*)(?![A-Z0-9])", re.IGNORECASE
)
_NO_RUN = (
    "Neither the statement nor its file's name says which settlement run it is.",
    "Put INDIC, INIT, M4, M13 or AH in the file's name, or in a field called RUN_TYPE. "
    "A table of your own figures is headed unit, period_start, name, value.",
)


@dataclass(frozen=True)
class Header:
    """`published_day` stands in for `published` where no time is given."""

    participant: str = ""
    market: str = ""
    report_type: str = ""
    day: date | None = None
    run: str = ""
    published: datetime | None = None
    published_day: date | None = None

    @property
    def publication(self) -> datetime | None:
        if self.published is None and self.published_day:
            return _in_utc(datetime.combine(self.published_day, time()))
        return self.published


def split_by_header(entries: Entries, file_name: str, problems: list[Problem]) -> list[tuple[Header, Entries]]:
    """Each statement in a file. Most files hold one."""
    named = _from_name(file_name, entries.origin.sheet)
    headers, numbers = entries.interpreted(HEADER_FIELDS, partial(_completed, named))
    distinct = list(dict.fromkeys(headers))
    if len(distinct) > 1:
        spellings = [[number for number, other in enumerate(headers) if other == header] for header in distinct]
        return [(header, entries.take(np.isin(numbers, own))) for header, own in zip(distinct, spellings, strict=True)]
    for part in ("run", "day", "market"):
        stated, in_name = getattr(distinct[0], part), getattr(named, part)
        if in_name and stated != in_name:
            message = f"The file's name gives the {part} as {in_name}, but its content as {stated}. The content wins."
            problems.append(Problem(Severity.WARNING, message, entries.origin))
    return [(distinct[0], entries)]


def _completed(named: Header, texts: dict[Field, str]) -> Header:
    published_day = _day_part(texts[Field.PUBLISHED_DAY])
    published = texts[Field.PUBLISHED] or (texts[Field.PUBLISHED_DAY] if ":" in texts[Field.PUBLISHED_DAY] else "")
    stated = Header(
        value_text(texts[Field.PARTICIPANT]).upper(),
        value_text(texts[Field.MARKET]).upper(),
        value_text(texts[Field.REPORT_TYPE]).upper(),
        parse_day(texts[Field.DAY]) or named.day or _day_part(texts[Field.HEADER_DATE]),
        _run(texts[Field.RUN]),
        _published(published, published_day or named.published_day),
        published_day,
    )
    header = Header(*(getattr(stated, part.name) or getattr(named, part.name) for part in fields(Header)))
    if not header.run:
        raise CellError(*_NO_RUN)
    return header


def _from_name(file_name: str, sheet: str) -> Header:
    if found := SEMO_FILE_NAME.search(file_name):
        with suppress(CellError):
            return Header(
                *(found["participant"].upper(), found["market"].upper(), found["report_type"].upper()),
                *(parse_day(found["day"]), _run(found["run"]), _published(found["published"] or "", None)),
                parse_day(found["published_day"]),
            )
    runs = {_run(run) for run in _RUN_IN_A_NAME.findall(sheet) or _RUN_IN_A_NAME.findall(file_name)}
    return Header(run=runs.pop() if len(runs) == 1 else "")


def _run(text: str) -> str:
    try:
        return parse_run(text) or ""
    except CellError:
        raise CellError(f"{quoted(text)} is not a settlement run.", "Write INDIC, INIT, M4, M13, AH or AH2.") from None


def _day_part(text: str) -> date | None:
    moment = parse_time(text)
    return moment.date() if moment else None


def _published(text: str, day: date | None) -> datetime | None:
    with suppress(CellError):
        if day and (clock := parse_clock(text)) is not None:
            return _in_utc(datetime.combine(day, time()) + clock)
    moment = parse_time(text)
    return _in_utc(moment) if moment else None


def _in_utc(moment: datetime) -> datetime:
    return moment.replace(tzinfo=moment.tzinfo or IRISH_TIME).astimezone(UTC)
