import pytest

from semdesk_formats.reading import read_paths
from support.reading import held, read, refusal, said

FIRST, SECOND = "2026-04-19T22:00", "2026-04-19T22:30"
TIMES = f"{FIRST}:00Z;{SECOND}:00Z"
RESULT = f"""Auction;SEM-DA
Publication date time;2026-04-19T10:55:00Z
Market;NI-DA
Index prices;30;GBP
{TIMES}
70,00;79,00
Index prices;30;EUR
{TIMES}
80,50;91,00
Portfolio;MEMBER;GU_1;30;EUR;N
Linear order;TRADER1
{TIMES}
-100,0;0
4001;4002
Block order;TRADER1
{TIMES}
-20,5;3,0
;4003
Bidding level;ROI-EIRGRID-DA
Net position;30
{TIMES}
345,2;365,8
"""
FIGURES = {
    ("", FIRST, "PTDA"): 80.5,
    ("", SECOND, "PTDA"): 91,
    ("GU_1", FIRST, "QTDA"): 60.25,
    ("GU_1", SECOND, "QTDA"): -1.5,
}
FORMS = {
    "as published": RESULT,
    "padded by a spreadsheet": RESULT.replace("\n", ";;;\r\n").encode("utf-16"),
    "commas and points": RESULT.replace(",", ".").replace(";", ","),
    "older labels": RESULT.replace("Auction;", "Area set;").replace("Market;", "Market Area;"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_units_orders_are_summed_halved_and_turned_into_sales(form):
    assert held(read(FORMS[form])) == FIGURES


def test_an_intraday_auction_is_a_numbered_trade():
    found = held(read(RESULT.replace("SEM-DA", "SEM-IDA2").replace("NI-DA", "NI-IDA2")))
    assert found == {(unit, time, name.replace("DA", "ID"), 2): value for (unit, time, name), value in FIGURES.items()}


def test_an_hour_covers_two_half_hours():
    found = held(read(RESULT.replace(";30", ";60").replace(SECOND, "2026-04-19T23:00")))
    assert [value for key, value in found.items() if key[2] == "QTDA"] == [60.25, 60.25, -1.5, -1.5]
    assert found["", "2026-04-19T23:30", "PTDA"] == 91


def test_areas_whose_prices_differ_are_reported():
    reading = read(f"{RESULT}Market;ROI-DA\nIndex prices;30;EUR\n{TIMES}\n80,50;95,00\n")
    assert held(reading)["", SECOND, "PTDA"] == 95
    assert "The price in NI-DA differs from ROI's" in said(reading)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (RESULT.replace("-100,0;0", "-100,0"), "line 13: There are 1 values for 2 times"),
        (RESULT.replace("-100,0", "lots"), "line 13: 'lots' is not a number"),
        (RESULT[: RESULT.index("-100,0")], "line 12: The file ends after this line of times"),
        (RESULT[: RESULT.index("TRADER1")], "line 11: The file ends in the middle of a section"),
        (RESULT.replace("GU_1;30", "GU_1;15"), "only 30 and 60"),
        (RESULT + RESULT, "line 23: A second auction starts here"),
    ],
)
def test_a_damaged_result_is_refused(content, cause):
    assert cause in refusal(read(content))


def test_the_published_day_ahead_result(shared):
    reading = read_paths([shared / "data" / "semopx"])
    trades = reading.figures.rows.query("name == 'QTDA'")
    assert (said(reading), trades["unit"].nunique()) == ("", 379)
    assert trades.groupby("period")["value"].sum().tolist() == pytest.approx([0] * 48, abs=1e-6)
    assert trades["value"][trades["unit"].str.startswith("GU_")].sum() == pytest.approx(80599.65)
    assert held(reading)["", FIRST, "PTDA"] == 182.3
