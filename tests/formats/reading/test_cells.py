from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semdesk_calc.market_time import IRISH_TIME
from semdesk_formats import cells
from semdesk_formats.cells import CellError


@pytest.mark.parametrize(
    ("cell", "mark", "expected"),
    [
        ("1,234.50", "", "1234.50"),
        ("1.234,50", "", "1234.50"),
        ("1\u202f234,5", "", "1234.5"),
        ("1'234.5", "", "1234.5"),
        ("1,234,567", "", "1234567"),
        ("0,985", "", "0.985"),
        ("1,234", ".", "1234"),
        ("1,234", ",", "1.234"),
        ("1.234", ",", "1234"),
        ("1.234", "", "1.234"),
        ("(12.5)", "", "-12.5"),
        ("€(1,200.00)", "", "-1200.00"),
        ("-€80", "", "-80"),
        (" 80 EUR ", "", "80"),
        ("−3", "", "-3"),
        ("12.5-", "", "-12.5"),
        ("+.5", "", "0.5"),
        ("1.5E-03", "", "0.0015"),
        ("98.5%", "", "0.985"),
        ('="007"', "", "7"),
        ("４０．５", "", "40.5"),
        (0.1 + 0.2, ",", "0.3"),
    ],
)
def test_a_number_is_exact_in_any_spelling(cell, mark, expected):
    assert str(cells.parse_decimal(cell, mark)) == expected
    assert cells.parse_number(cell, mark) == pytest.approx(float(Decimal(expected)), rel=1e-15)


@pytest.mark.parametrize("cell", ["", "  ", None, "NULL", "n/a", "NaN"])
def test_a_blank_is_missing_and_never_zero(cell):
    assert cells.parse_number(cell) is None


@pytest.mark.parametrize(
    ("cell", "mark", "cause"),
    [
        ("1,234", "", "could be 1234 or 1.234"),
        ("12,5", ".", "decimal point"),
        ("12.5", ",", "decimal comma"),
        ("-", "", "zero or missing"),
        ("#DIV/0!", "", "spreadsheet error"),
        ("#N/A", "", "spreadsheet error"),
        ("1e99", "", "too large"),
        (date(2025, 5, 1), "", "a date or a time"),
        *(
            (text, "", "not a number")
            for text in ("inf", "1,23,4", "1.2.3", "(-5)", "1_000", "10²", "$5", "1 2", "5 MW")
        ),
    ],
)
def test_a_doubtful_number_is_refused_with_its_cause(cell, mark, cause):
    with pytest.raises(CellError, match=cause):
        cells.parse_number(cell, mark)


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-07-02 13:30", "2025/7/2 13:30:00", "02/07/2025 13:30", "2.7.25 13.30", "02-Jul-2025 1:30 pm"),
        *("Wednesday, 2nd July 2025 13:30", "Jul 2, 2025 1:30:00 PM", "20250702T1330", "202507021330", "45840.5625"),
        *("2025-07-02T12:30:00Z", "2025-07-02 12:30 UTC", "2025-07-02T14:30:00.000+02:00", "2025-07-02 13:30 IST"),
        *(datetime(2025, 7, 2, 13, 29, 59, 997000), 45840.5625),
    ],
)
def test_a_time_is_irish_unless_it_has_an_offset(cell):
    assert cells.to_utc(cells.parse_time(cell), IRISH_TIME) == datetime(2025, 7, 2, 12, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("07/13/2025 10:00", "month first"),
        ("2025-02-30 10:00", "not a date and time"),
        ("2025-07-02 25:00", "not a date and time"),
        ("2025-07-021", "not a date and time"),
        ("2025-07-02 10:00 PST", "not a date and time"),
        ("0225-07-02 10:00", "between 1990 and 2100"),
        ("2025-03-30 01:30", "does not exist"),
        ("2025-10-26 01:30", "happens twice"),
    ],
)
def test_a_doubtful_time_is_refused_with_its_cause(cell, cause):
    with pytest.raises(CellError, match=cause):
        cells.to_utc(cells.parse_time(cell), IRISH_TIME)


def test_the_ends_of_a_day():
    assert cells.parse_time("2025-07-02 24:00") == cells.parse_time("2025-07-03") == datetime(2025, 7, 3)
    assert cells.parse_clock("24:00") == timedelta(days=1)
    assert cells.parse_clock("12:30 AM") == cells.parse_clock(time(0, 30)) == timedelta(minutes=30)
    assert cells.parse_day("2025-07-01T23:00:00Z") == date(2025, 7, 2)
    with pytest.raises(CellError, match="time of day"):
        cells.parse_day("2025-07-02 13:00")


def test_flags_and_runs():
    assert [cells.parse_flag(cell) for cell in ("Y", "no", "TRUE", 0.0, "")] == [True, False, True, False, None]
    runs = ("Initial", "m+4", "M 13", "Ad hoc 2", "indic", "")
    assert [cells.parse_run(cell) for cell in runs] == ["INIT", "M4", "M13", "AH2", "INDIC", None]
    with pytest.raises(CellError, match="not a settlement run"):
        cells.parse_run("M5")


@settings(max_examples=300)
@given(st.text("0123456789.,-+:/ TZe()%€'Jan", max_size=24) | st.text(max_size=8) | st.floats())
def test_any_cell_gives_a_value_or_a_cell_error(cell):
    parsers = {
        cells.parse_decimal: Decimal,
        cells.parse_whole: int,
        cells.parse_time: datetime,
        cells.parse_day: date,
        cells.parse_clock: timedelta,
    }
    for parser, kind in parsers.items():
        try:
            assert isinstance(parser(cell), kind | None)
        except CellError as error:
            assert error.message
