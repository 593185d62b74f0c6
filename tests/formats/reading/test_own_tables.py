from datetime import date

import pytest

from semdesk.actions.template import save_template
from semdesk_calc.figures import BLANK, OPEN_ENDED, Figures, SourceKind
from semdesk_calc.market_time import day_number
from semdesk_calc.problems import InputError, Severity, errors_in
from semdesk_formats.reading import read_paths
from semdesk_formats.repeats import conflicts_between_files
from support.reading import held, read, refusal, said
from support.workbooks import filled_template

LONG = "unit,period_start,name,order,band,value,run\n"
STANDING = "unit,from,to,name,order,value\n"
AT = "2025-01-14T13:00"


def test_the_wide_form_reads_like_the_long():
    wide = read(f"unit,period_start,QM (MWh),qd,Under test,notes\nGU_1,{AT},40,,yes,checked\n")
    long = read(f"{LONG}GU_1,{AT},QM,,,40,\nGU_1,{AT},QD,,,,\nGU_1,{AT},UNDER_TEST,,,Y,\n")
    assert held(wide) == held(long) == {("GU_1", AT, "QM"): 40, ("GU_1", AT, "UNDER_TEST"): 1}
    assert said(long) == "note: in.csv, line 3, column value: The value is blank in 1 row: missing, not zero."
    assert [source.kind for source in long.figures.sources] == [SourceKind.OWN]


def test_a_run_marks_a_figure_as_stated_and_an_order_may_be_negative():
    reading = read(f"{LONG}GU_1,{AT},QM,,,40,\nGU_1,{AT},QM,,,41,M+4\nGU_1,{AT},QAO,-3,0,5,initial\n")
    assert held(reading) == {
        ("GU_1", AT, "QM"): 40,
        ("GU_1", AT, "QM", "M4"): 41,
        ("GU_1", AT, "QAO", -3, 0, "INIT"): 5,
    }


def test_an_unknown_name_is_kept_and_reported_unless_it_is_mapped():
    table = f"Site,period_start,name,value\nGU_1,{AT},QFNP,40\n"
    unmapped = read(table, columns={"site": "unit"})
    assert held(unmapped) == {("GU_1", AT, "QFNP"): 40}
    assert "'QFNP' is not a name that semdesk knows" in said(unmapped)
    assert "Is it QFPN?" in said(unmapped)
    assert held(read(table, columns={"site": "unit"}, names={"qfnp": "QD"})) == {("GU_1", AT, "QD"): 40}


def test_a_quantity_with_no_unit_is_questioned():
    assert "it would apply to every unit" in said(read(f"period_start,QM\n{AT},40\n"))
    assert said(read(f"period_start,PIMB\n{AT},40\n")) == ""


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"GU_1,{AT},QAO,1,1,-5,", "column value: QAO cannot be negative"),
        (f"GU_1,{AT},QAB,1,1,5,", "column value: QAB cannot be positive"),
        (f"GU_1,{AT},QTID,,,5,", "column order: QTID needs an order"),
        (f"GU_1,{AT},QAO,1,,5,", "column band: QAO needs a band"),
        (f"GU_1,{AT},QTID,1,1,5,", "column band: QTID takes no band"),
        (f"GU_1,{AT},QTID,1.5,,5,", "column order: '1.5' is not a whole number"),
        (f"GU_1,{AT},UNDER_TEST,,,2,", "column value: UNDER_TEST is a flag"),
        (f"GU_1,{AT},QM,,,Y,", "column value: 'Y' is not a number"),
        (f"GU_1,{AT},TYPE,,,generator,", "column value: TYPE is standing data"),
        (f"GU_1,{AT},QM,,,40,5", "column run: '5' is not a settlement run"),
        (f"GU_1,{AT},,,,40,", "column name: 'name' is blank"),
        ("GU_1,,QM,,,40,", "column period_start: 'period_start' is blank"),
        ("GU_1,2025-01-14 13:15,QM,,,4,", "column period_start: 2025-01-14 13:15:00 is not the start of a half-hour"),
        ("GU_1,2025-03-30 01:00,QM,,,4,", "column period_start: 2025-03-30 01:00 does not exist in Europe/Dublin"),
    ],
)
def test_a_bad_figure_gives_one_error_at_its_cell(row, cause):
    (error,) = refusal(read(f"{LONG}{row}\n")).splitlines()
    assert error.startswith(f"in.csv, line 2, {cause}")


def test_a_heading_in_the_wrong_measure_is_refused():
    assert "The heading says MW, but QM must be given as MWh" in refusal(read(f"unit,period_start,QM (MW)\nG,{AT},4\n"))


def test_what_a_heading_says_or_lacks_is_heeded():
    assert "The heading says kWh" in refusal(read(f"unit,period_start,name,value (kWh)\nGU_1,{AT},QM,4\n"))
    assert held(read("period_start (CET),PIMB\n2025-01-14 14:00,4\n")) == {("", AT, "PIMB"): 4}
    assert "line 2: A cell under no heading is not read" in said(read(f"unit,period_start,,QD\nGU_1,{AT},4,5\n"))


def test_a_repeat_is_harmless_unless_its_value_differs():
    rows = f"{LONG}GU_1,{AT},QM,,,40,\nGU_1,{AT},QD,,,7,\ngu_1,{AT}Z,qm,,,{{}},\n"
    assert held(read(rows.format("40.0"))) == {("GU_1", AT, "QM"): 40, ("GU_1", AT, "QD"): 7}
    assert "line 4: QM for GU_1 at 2025-01-14 13:00 is 41 here, but 40 at line 2." in refusal(read(rows.format(41)))


def test_only_the_users_own_files_can_conflict_with_each_other():
    def conflicts(*contents):
        parts = [read(content, f"{number}.csv").figures for number, content in enumerate(contents)]
        return [str(problem) for problem in conflicts_between_files(Figures.join(parts))]

    own, public = f"period_start,PIMB\n{AT},{{}}\n", f"StartTime,ImbalanceSettlementPrice\n{AT},99\n"
    assert conflicts(own.format(80), public, own.format(80)) == []
    (conflict,) = conflicts(own.format(80), public, own.format(81))
    assert conflict.startswith(
        "2.csv, line 2: PIMB for the market at 2025-01-14 13:00 is 81 here, but 80 at 0.csv, line 2"
    )
    (conflict,) = conflicts(*(f"{STANDING}GU_1,2025-01-01,,CURRENCY,,{currency}\n" for currency in ("EUR", "GBP")))
    assert "is GBP here, but EUR" in conflict


def test_the_timezone_applies_only_to_times_with_no_offset():
    table = "period_start,PIMB\n2025-07-14 13:00,1\n2025-07-14T15:00+01:00,2\n"
    assert list(held(read(table, timezone="utc"))) == [("", f"2025-07-14T{hour}:00", "PIMB") for hour in (13, 14)]
    with pytest.raises(InputError, match="not a time zone"):
        read(table, timezone="../Dublin")


def times_of(table):
    return {value: time for (_, time, *_), value in held(read(table)).items()}


def test_a_day_with_a_period_number_or_a_clock_time():
    numbered = "{},period,PIMB\n26/10/2025,1,1\n26/10/2025,50,2\n"
    assert times_of(numbered.format("day")) == {1: "2025-10-25T23:00", 2: "2025-10-26T23:30"}
    assert times_of(numbered.format("Trading day")) == {1: "2025-10-25T22:00", 2: "2025-10-26T22:30"}
    assert times_of("date,time,PIMB\n14/07/2025,00:30,1\n") == {1: "2025-07-13T23:30"}
    assert "2025-03-30 has periods 1 to 46, so no period 47" in refusal(read("day,period,PIMB\n2025-03-30,47,1\n"))


AUTUMN = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
AUTUMN_UTC = ["2025-10-25T23:30", *(f"2025-10-26T0{clock}" for clock in ("0:00", "0:30", "1:00", "1:30", "2:00"))]
AUTUMN_ROWS = [f"GU_1,2025-10-26 {clock},QM,,,{number},\n" for number, clock in enumerate(AUTUMN)]


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (5, 4, 3, 2, 1, 0), (0, 1, 3, 2, 4, 5)])
def test_row_order_settles_the_repeated_autumn_hour(order):
    assert times_of(LONG + "".join(AUTUMN_ROWS[number] for number in order)) == dict(enumerate(AUTUMN_UTC))


def test_a_lone_trade_in_the_autumn_hour_follows_the_rows_around_it():
    rows = [*AUTUMN_ROWS[:4], "GU_1,2025-10-26 01:00,QTID,1,,99,\n", *AUTUMN_ROWS[4:]]
    assert times_of(LONG + "".join(rows))[99] == "2025-10-26T01:00"


@pytest.mark.parametrize("order", [(0, 1, 2, 5), (3, 5, 0, 1, 4, 2)])
def test_the_autumn_hour_is_refused_where_row_order_cannot_settle_it(order):
    errors = refusal(read(LONG + "".join(AUTUMN_ROWS[number] for number in order)))
    assert "Write 2025-10-26T00:00Z for the first, or 2025-10-26T01:00Z for the second." in errors


def test_standing_data_in_both_forms():
    long = read(f"{STANDING}du_1,01/10/2025,,type,,Demand side\ndu_1,01/10/2025,,FCLAF,,98.5%\n").figures.standing
    wide = read("Unit,From,Type,FCLAF\nDU_1,2025-10-01,demand_side,0.985\n").figures.standing
    start = day_number(date(2025, 10, 1))
    for standing in (long, wide):
        assert standing.fillna({"value": -1}).iloc[:, :7].to_numpy().tolist() == [
            ["DU_1", start, OPEN_ENDED, "TYPE", BLANK, -1, "demand_side"],
            ["DU_1", start, OPEN_ENDED, "FCLAF", BLANK, 0.985, ""],
        ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("GU_1,2025-02-01,2025-01-31,FCLAF,,1", "'to' is before 'from'"),
        ("GU_1,,,FCLAF,,1", "'from' is blank"),
        ("GU_1,2025-02-01,,TYPE,,windmill", "'windmill' is not a choice for TYPE"),
        ("GU_1,2025-02-01,,FCLAF,,high", "'high' is not a number"),
        ("GU_1,2025-02-01,,QAO,1,5", "QAO belongs to a half-hour"),
    ],
)
def test_bad_standing_data_is_refused(row, cause):
    assert cause in refusal(read(f"{STANDING}{row}\n"))


@pytest.mark.parametrize(("kind", "rows", "standing"), [("figures", 7, 0), ("standing", 0, 6), ("make-whole", 20, 6)])
def test_a_filled_template_reads_cleanly_and_a_blank_one_holds_nothing(kind, rows, standing, tmp_path):
    reading = read_paths([filled_template(kind, tmp_path / "filled.xlsx")])
    assert (said(reading), len(reading.figures.rows), len(reading.figures.standing)) == ("", rows, standing)
    save_template(kind, tmp_path / "blank.xlsx")
    assert said(read_paths([tmp_path / "blank.xlsx"])).endswith("The file holds no figures.")


def test_the_sample_reads_cleanly(demo_folder):
    reading = read_paths([demo_folder])
    assert not errors_in(reading.problems)
    # One statement has a charge that no rule checks, on purpose.
    warned = {p.place.file for p in reading.problems if p.severity is Severity.WARNING and "CMANADJ" not in p.message}
    assert not [file for file in warned if not file.endswith((".txt", ".md"))]
    assert {"PIMB", "QM", "QAO"} <= set(reading.figures.rows["name"])


@pytest.mark.parametrize(("case", "rows", "standing"), [("scarcity_week", 16061 + 336, 43), ("net_demand", 800, 14)])
def test_every_line_of_the_worked_cases_is_read(shared, case, rows, standing):
    reading = read_paths([shared / "cases" / case / "inputs"])
    assert (said(reading), len(reading.figures.rows), len(reading.figures.standing)) == ("", rows, standing)
