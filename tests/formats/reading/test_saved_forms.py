"""A table as people save it reads like the clean one, or is refused with its cause."""

from datetime import date, datetime

import pytest

from semdesk_formats.files import InputFile
from semdesk_formats.tables import bulk, find_tables
from support.reading import held, read, refusal, said, workbook

CLEAN = """unit,period_start,name,order,band,value
,2025-07-14T12:00:00Z,PIMB,,,1234.5
GU_1,2025-07-14T12:00:00Z,QM,,,40.125
GU_1,2025-07-14T12:30:00Z,QAB,2,1,-12.5
"""
FIGURES = {
    ("", "2025-07-14T12:00", "PIMB"): 1234.5,
    ("GU_1", "2025-07-14T12:00", "QM"): 40.125,
    ("GU_1", "2025-07-14T12:30", "QAB", 2, 1): -12.5,
}
HEADER, BODY = CLEAN.split("\n", 1)
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "windows with a euro sign": CLEAN.replace("1234.5", "€1234.50").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CONTINENTAL,
    "a point for thousands": "sep=;\n" + CONTINENTAL.replace("1234,5", "1.234,50"),
    "accounting": CLEAN.replace("1234.5", '"€1,234.50"').replace("-12.5", "(12.5)"),
    "day first, Irish time": CLEAN.replace("2025-07-14T12", "14/07/2025 13").replace(":00Z", ""),
    "UTC in the heading": CLEAN.replace("period_start", "Period Start (UTC)").replace("Z", ""),
    "title and empty rows": f"Meter figures, July\n,,,,,\n\n{HEADER}\n\n{BODY},,,,,\n \n",
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "lower case": CLEAN.lower(),
    "upper case": CLEAN.upper(),
    "columns reversed": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
    "all quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.splitlines()),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "two files joined": CLEAN + "\ufeff" + CLEAN,
    "full-width letters": CLEAN.replace("QM", "ＱＭ"),
}


@pytest.fixture(params=["row by row", "in bulk"])
def either_way(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(bulk, "LARGE_BYTES", 0)


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_reads_like_the_clean_file(form, either_way):
    reading = read(FORMS[form], "figures.xml")
    assert held(reading) == FIGURES
    assert "warning" not in said(reading)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("40.125", "40,125", "in.csv, line 3: The row has more cells than the header"),
        ("40.125", '"40,5"', "line 3, column value: '40,5' does not fit the other numbers"),
        ("40.125", "forty", "line 3, column value: 'forty' is not a number"),
        ("40.125", "inf", "line 3, column value: 'inf' is not a number"),
        ("40.125", "#REF!", "line 3, column value: The cell holds the spreadsheet error #REF!"),
        ("40.125", "4\x000", "line 3, column value: '4\\x000' holds a control character"),
        ("40.125", '"40.125', "line 3: A quotation mark opens here"),
        ("QM,,,40.125", "QM,40", "line 3, column order: QM takes no order"),
        ("band,value", "value,value", "More than one column is headed 'value'"),
        ("period_start", "when", "no column headed 'period_start'"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause, either_way):
    assert cause in refusal(read(CLEAN.replace(old, new)))


def test_lines_are_counted_past_titles_gaps_and_cells_of_two_lines(either_way):
    first, second, third = BODY.splitlines()
    plain = read(f"Title\n\n{HEADER}\n{first}\n\n{second}\n,,,,,\n{third}\n")
    assert plain.figures.rows["line"].tolist() == [4, 6, 8]
    broken = read(f'{HEADER},note\n{first},"two\nlines"\n{second}\n{third}\n')
    assert broken.figures.rows["line"].tolist() == [2, 4, 5]


def test_a_large_file_keeps_its_lines_and_lists_a_fault_briefly():
    rows = [f"GU_{number},2025-07-14T12:00:00Z,QM,,,{number}.5" for number in range(4000)]
    figures = read("\n".join([HEADER, *rows])).figures.rows
    assert (figures["value"] == figures["line"] - 1.5).all()
    rows[3000:] = [f"{row}x" for row in rows[3000:]]
    errors = refusal(read("\n".join([HEADER, *rows]))).splitlines()
    assert len(errors) == 11
    assert "line 3002" in errors[0]
    assert "990 rows more" in errors[-1]


def test_what_is_ambiguous_is_refused_or_declared(either_way):
    table = "unit;period_start;QM\nGU_1;2025-07-14 13:00;{}\n"
    assert "could be 1234 or 1.234" in refusal(read(table.format("1,234")))
    assert "could mark thousands" in said(read(table.format("1.234")))
    assert "nothing is converted" in said(read(table.format("£12")))
    assert "'01/02/2025 13:00' are read day first" in said(read(table.format(1).replace("2025-07-14", "01/02/2025")))
    assert "read as Windows-1252" in said(read(table.format("€1").encode("cp1252")))


def test_a_workbook_is_read_on_every_sheet_with_its_date_cells():
    reading = read(
        workbook(
            Prices=[["July"], [], [None, "Period start", "PIMB"], [None, datetime(2025, 7, 14), 80]],
            Example=[["period_start", "PIMB"], [datetime(2025, 7, 14), 999]],
            Jottings=[["ring the operator"]],
            Units=[["unit", "from", "DISPATCHABLE"], ["gu_1", date(2025, 1, 1), True]],
        )
    )
    assert held(reading) == {("", "2025-07-13T23:00", "PIMB"): 80}
    assert str(reading.figures.place(0, reading.figures.rows["line"][0])) == "in.csv, sheet Prices, row 4"
    assert reading.figures.standing[["unit", "value", "source"]].to_numpy().tolist() == [["GU_1", 1, 1]]
    assert said(reading) == "warning: in.csv, sheet Jottings: Skipped: no table that semdesk reads."


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("=20*2", "This formula has no stored result"),
        ("#DIV/0!", "The cell holds the spreadsheet error #DIV/0!"),
        (True, "'True' is not a number"),
        (date(2025, 5, 1), "'2025-05-01' is a date or a time"),
    ],
)
def test_a_cell_that_holds_no_number_is_not_a_blank(cell, cause):
    rows = [["unit", "period_start", "QM"], ["GU_1", "2025-07-14 13:00", 1], ["GU_1", "2025-07-14 13:30", cell]]
    assert f"sheet Meter, cell C3: {cause}" in refusal(read(workbook(Meter=rows)))


def test_a_unit_merged_down_a_column_belongs_to_each_row():
    rows = [["unit", "period_start", "QM"], ["GU_1", "2025-01-14 13:00", 1], [None, "2025-01-14 13:30", 2]]
    reading = read(workbook(lambda book: book["Meter"].merge_cells("A2:A3"), Meter=rows))
    assert held(reading) == {("GU_1", "2025-01-14T13:00", "QM"): 1, ("GU_1", "2025-01-14T13:30", "QM"): 2}


def test_rows_give_exact_values_and_place_their_problems():
    file = InputFile.of_bytes(
        "o.xlsx", workbook(Offers=[["Price (EUR)", "From"], [80.1, "14/07/2025 13:00"], [None, "x"]])
    )
    (table,) = find_tables(file, lambda headings: headings.has("price", "from")).tables
    found = [(row.decimal("price", required=True), row.time("from")) for row in table.rows()]
    assert [tuple(map(str, pair)) for pair in found] == [("80.1", "2025-07-14 12:00:00+00:00"), ("None", "None")]
    assert [str(problem.place) for problem in table.problems] == [f"o.xlsx, sheet Offers, cell {c}3" for c in "AB"]
