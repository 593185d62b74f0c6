"""One small invented statement, and many ways of writing it down."""

from datetime import UTC, date, timedelta
from itertools import groupby
from typing import NamedTuple

from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import IRISH_TIME, day_periods, period_start
from semdesk_formats.files import InputFile
from semdesk_formats.reader import ReadOptions
from semdesk_formats.reading import read_file

WINTER, SUMMER = date(2025, 1, 14), date(2025, 7, 15)
SHORT_DAY, LONG_DAY = date(2025, 3, 30), date(2025, 10, 26)


class Value(NamedTuple):
    unit: str
    name: str
    period: int
    order: int
    band: int
    amount: float


def values_of(day):
    """Every value differs from every other, so one that lands in the wrong place shows."""
    periods = day_periods(day)
    series = [("", "PIMB", BLANK, BLANK), ("GU_1", "QM", BLANK, BLANK), ("GU_1", "CIMB", BLANK, BLANK)]
    series += [("GU_1", "QAO", -1, 2), ("SU_2", "QM", BLANK, BLANK)]
    values = [
        Value(unit, name, period, order, band, 1000 * number + position + 0.125)
        for number, (unit, name, order, band) in enumerate(series)
        for position, period in enumerate(periods)
    ]
    return [*values, Value("SU_2", "QTID", periods[20], 3, BLANK, -7.5)]


def local_start(period):
    return period_start(period).astimezone(IRISH_TIME)


STAMPS = {
    "start with offset": lambda period: local_start(period).isoformat(),
    "end with offset": lambda period: local_start(period + 1).isoformat(),
    "start in Z": lambda period: f"{period_start(period):%Y-%m-%dT%H:%MZ}",
    "local start": lambda period: f"{local_start(period):%Y-%m-%dT%H:%M:%S}",
    "local end": lambda period: f"{local_start(period + 1):%Y-%m-%d %H:%M}",
    "local end by the dial": lambda p: f"{local_start(p).replace(tzinfo=None) + timedelta(minutes=30):%d/%m/%Y %H:%M}",
    "local last second": lambda p: f"{local_start(p).replace(tzinfo=None) + timedelta(seconds=1799):%Y-%m-%dT%H:%M:%S}",
    "local clock alone": lambda period: f"{local_start(period):%H:%M}",
    "UTC start": lambda period: f"{period_start(period).astimezone(UTC):%Y-%m-%dT%H:%M}",
    "UTC end": lambda period: f"{period_start(period + 1):%Y-%m-%dT%H:%M}",
}


def _attributes(**given):
    return "".join(f' {key}="{text}"' for key, text in given.items() if text not in ("", BLANK))


def _elements(**given):
    return "".join(f"<{key}>{text}</{key}>" for key, text in given.items() if text not in ("", BLANK))


def _nested(values, *levels, leaf):
    """Each level is a key and the opening tag for it. A blank key opens nothing."""
    if not levels:
        return "\n".join(map(leaf, values))
    (key, opening), *deeper = levels
    parts = []
    for label, group in groupby(sorted(values, key=key), key):
        inside = _nested(list(group), *deeper, leaf=leaf)
        tag = opening(label)
        parts.append(f"<{tag}>\n{inside}\n</{tag.split()[0]}>" if label != "" else inside)
    return "\n".join(parts)


BY_UNIT = (lambda value: value.unit, lambda unit: f'RESOURCE name="{unit}"')
BY_NAME = (lambda value: value.name, lambda name: f'{"CHARGE" if name[0] == "C" else "DETERMINANT"} name="{name}"')


def _header(day):
    return {"REPORT_TYPE": "SR", "MARKET_NAME": "BALIMB", "SETTLEMENT_DATE": day, "RUN_TYPE": "M4"}


def _value(stamp):
    return lambda v: f"<VALUE{_attributes(datetime=stamp(v.period), order=v.order, band=v.band, amount=v.amount)}/>"


def documented(day, values, stamp):
    detail = _nested(values, BY_UNIT, BY_NAME, leaf=_value(stamp))
    header = f"<REPORT_HEADER{_attributes(**_header(day))}/>"
    return f"<REPORT>\n{header}\n<REPORT_DETAIL>\n{detail}\n</REPORT_DETAIL>\n</REPORT>"


def names_outermost(day, values, stamp):
    return (
        f"<Statement{_attributes(**_header(day))}>{_nested(values, BY_NAME, BY_UNIT, leaf=_value(stamp))}</Statement>"
    )


def times_outermost(day, values, stamp):
    def leaf(v):
        return f"<DETERMINANT{_attributes(name=v.name, order=v.order, band=v.band)}>{v.amount}</DETERMINANT>"

    by_time = (lambda value: value.period, lambda period: f'INTERVAL datetime="{stamp(period)}"')
    return (
        f"<REPORT>{_nested(values, by_time, BY_UNIT, leaf=leaf)}<HEADER>{_elements(**_header(day))}</HEADER></REPORT>"
    )


def flat_lower_case(day, values, stamp):
    rows = [
        _attributes(unit=v.unit.lower(), determinant=v.name.lower(), datetime=stamp(v.period), order=v.order)
        + _attributes(band=v.band, amount=v.amount)
        for v in values
    ]
    header = _attributes(**_header(day)).lower()
    return f"<report{header}>" + "".join(f"<row{row}/>" for row in rows) + "</report>"


def namespaced_elements(day, values, stamp):
    rows = [
        _elements(Amount=v.amount, DateTime=stamp(v.period), Band=v.band, Order=v.order, ResourceName=v.unit)
        + f"<Determinant><Name>{v.name}</Name></Determinant>"
        for v in values
    ]
    body = _elements(**_header(day)) + "\n".join(f"<Record>{row}</Record>" for row in rows)
    body = body.replace("<", "<s:").replace("<s:/", "</s:")
    return f'<s:Report xmlns:s="urn:example:statement" xmlns="urn:example">{body}</s:Report>'


def table(day, values, stamp):
    rows = [[day, "M+4", "BALIMB", "SR", v.unit, v.name, stamp(v.period), v.order, v.band, v.amount] for v in values]
    headings = "Settlement Date,Run Type,Market,Report Type,Resource,Determinant,Datetime,Order,Band,Amount"
    return "\n".join([headings, *(",".join("" if cell == BLANK else str(cell) for cell in row) for row in rows)])


LAYOUTS = [documented, names_outermost, times_outermost, flat_lower_case, namespaced_elements, table]


def write_statements(folder, count, first_day=WINTER):
    """One file for each day, of 241 values."""
    folder.mkdir(parents=True, exist_ok=True)
    days = [first_day + timedelta(days=number) for number in range(count)]
    for day in days:
        (folder / f"{day}.xml").write_text(documented(day, values_of(day), STAMPS["start in Z"]), encoding="utf-8")
    return [folder / f"{day}.xml" for day in days]


def read_text(text, name="statement.xml", **options):
    return read_file(InputFile.of_bytes(name, text.encode() if isinstance(text, str) else text), ReadOptions(**options))


def values_read(reading):
    rows = reading.figures.rows
    return sorted(map(Value._make, zip(*(rows[c] for c in (*Value._fields[:-1], "value")), strict=True)))
