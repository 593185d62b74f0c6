"""Meter data for tests: a generator and a supplier, each with a whole day."""

from datetime import UTC, date, datetime

from semdesk_calc.figures import Figures, Source, make_rows, make_standing
from semdesk_calc.market_time import day_periods, utc_text
from semdesk_calc.meter.messages import MeterMessage, Reading, Sender
from semdesk_formats.meter.documents import METER
from semdesk_formats.meter.xml_writer import meter_xml
from semdesk_formats.submissions.documents import render

DAY, SHORT_DAY, LONG_DAY = date(2025, 1, 15), date(2025, 3, 30), date(2025, 10, 26)
NOW = datetime(2025, 11, 1, 9, tzinfo=UTC)
SENDER = Sender("MDP_1", "analyst")
PASSWORD = "Tr0ub4dor<&>zq"
PASSWORD_PARTS = (b"Tr0ub4dor", "Tr0ub4dor".encode("utf-16-le"))


def good_rows(day=DAY):
    """(unit, name, period, value). GU_1 rises by 0.125 from 10, SU_1 takes 20.5 with a NIEP of 0.25."""
    periods = day_periods(day)
    return [
        *(("GU_1", "QM", period, 10 + number / 8) for number, period in enumerate(periods)),
        *(("SU_1", "QM", period, -20.5) for period in periods),
        *(("SU_1", "NIEP", period, 0.25) for period in periods),
    ]


def changed(rows, at, value):
    return [(*row[:3], value) if position == at else row for position, row in enumerate(rows)]


def figures_of(rows, source=None, run="", **standing):
    """Each row stands on the line that it would have under a heading. Standing data is `UNIT__NAME=value`."""
    units, names, periods, values = zip(*rows, strict=True)
    table = make_rows(unit=units, name=names, period=periods, value=values, run=run, line=range(2, len(rows) + 2))
    facts = make_standing(
        unit=[key.split("__")[0] for key in standing],
        name=[key.split("__")[1] for key in standing],
        first_day=0,
        value=[float("nan") if isinstance(fact, str) else fact for fact in standing.values()],
        text=[fact if isinstance(fact, str) else "" for fact in standing.values()],
    )
    return Figures(table, facts, sources=(source or Source("meter.csv"),))


def write_rows(path, rows):
    lines = (f"{unit},{utc_text(period)},{name},{value}\n" for unit, name, period, value in rows)
    path.write_text("unit,period_start,name,value\n" + "".join(lines), encoding="utf-8")
    return path


def message_text(rows=None, day=DAY):
    """A message with a right checksum, whatever else is wrong with its rows."""
    message = MeterMessage(SENDER, day, NOW, tuple(Reading(*row) for row in rows or good_rows(day)))
    return render(METER, meter_xml(message, PASSWORD), "meter.xml").content.decode()


def files_with_password(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path for path in files if any(part in path.read_bytes() for part in PASSWORD_PARTS))
