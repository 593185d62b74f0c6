"""Reading small files made in a test, and looking at what came out."""

import io

from openpyxl import Workbook

from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import utc_text
from semdesk_calc.problems import errors_in
from semdesk_formats.files import InputFile
from semdesk_formats.reader import ReadOptions
from semdesk_formats.reading import read_file


def read(content, name="in.csv", **options):
    data = content.encode("utf-8") if isinstance(content, str) else content
    return read_file(InputFile.of_bytes(name, data), ReadOptions(**options))


def held(reading):
    """Values by (unit, UTC time to the minute, name), then order, band and run where a row has them."""
    assert not errors_in(reading.problems), "\n".join(map(str, reading.problems))
    found = {}
    for row in reading.figures.rows.itertuples():
        rest = [part for part in (row.order, row.band, row.run) if part not in (BLANK, "")]
        found[row.unit, utc_text(row.period)[:16], row.name, *rest] = row.value
    assert len(found) == len(reading.figures.rows)
    return found


def refusal(reading):
    """The errors of a file that must give no figures, as the user sees them."""
    assert errors_in(reading.problems)
    assert reading.figures.empty
    return "\n".join(map(str, errors_in(reading.problems)))


def said(reading):
    return "\n".join(f"{problem.severity}: {problem}" for problem in reading.problems)


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
