"""However a statement is arranged, it gives the same figures."""

import io
import random
import re
from datetime import UTC, date, datetime

import openpyxl
import pytest

from semdesk_calc.figures import Figures, Source, SourceKind, make_rows, make_totals
from semdesk_calc.market_time import day_number, day_periods, period_of
from semdesk_calc.problems import Severity, errors_in
from semdesk_formats.reading import read_paths
from semdesk_formats.statements.writer import write_statement
from support.statements import (
    LAYOUTS,
    LONG_DAY,
    SHORT_DAY,
    STAMPS,
    SUMMER,
    WINTER,
    documented,
    local_start,
    read_text,
    table,
    times_outermost,
    values_of,
    values_read,
)


def assert_reads_as(reading, values):
    assert [problem for problem in reading.problems if problem.severity is not Severity.NOTE] == []
    assert values_read(reading) == sorted(values)
    assert set(reading.figures.rows["run"]) == {"M4"}
    assert [(s.kind, s.market, s.report_type) for s in reading.figures.sources] == [("statement", "BALIMB", "SR")]


@pytest.mark.parametrize("stamp", ["start with offset", "local end"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_figures_on_a_50_period_day(layout, stamp):
    values = values_of(LONG_DAY)
    assert_reads_as(read_text(layout(LONG_DAY, values, STAMPS[stamp])), values)


@pytest.mark.parametrize("day", [WINTER, SUMMER, SHORT_DAY, LONG_DAY])
@pytest.mark.parametrize("stamp", STAMPS)
def test_every_way_of_stamping_gives_the_same_figures(day, stamp):
    assert_reads_as(read_text(documented(day, values_of(day), STAMPS[stamp])), values_of(day))


@pytest.mark.parametrize(
    ("stamp", "said"),
    [("end with offset", "period ends"), ("local start", "period starts in Irish time"), ("UTC end", "ends in UTC")],
)
def test_the_reader_says_how_it_read_the_times(stamp, said):
    (note,) = read_text(documented(SUMMER, values_of(SUMMER), STAMPS[stamp])).problems
    assert note.severity is Severity.NOTE
    assert said in note.message


def test_period_numbers_count_from_midnight():
    first = day_periods(LONG_DAY).start
    text = documented(LONG_DAY, values_of(LONG_DAY), lambda period: period - first + 1).replace("datetime=", "period=")
    assert_reads_as(read_text(text), values_of(LONG_DAY))
    (error,) = read_text(text.replace(str(LONG_DAY), str(SUMMER))).problems
    assert "no period 49" in error.message


def test_too_little_of_a_day_is_an_assumption_that_the_user_can_settle():
    values = [value for value in values_of(SUMMER) if value.name == "QTID"]
    text = documented(SUMMER, values, STAMPS["UTC end"])
    (warning,) = read_text(text).problems
    assert warning.severity is Severity.WARNING
    assert "assumed to be period starts in Irish time" in warning.message
    assert_reads_as(read_text(text, timezone="UTC", columns={"datetime": "end"}), values)


def test_a_lone_value_in_the_repeated_hour_is_refused_unless_its_neighbours_place_it():
    values = values_of(LONG_DAY)
    values.append(values[-1]._replace(period=day_periods(LONG_DAY)[4]))
    reading = read_text(documented(LONG_DAY, values, STAMPS["local start"]))
    assert reading.figures.empty
    assert "happens twice" in errors_in(reading.problems)[0].message
    assert_reads_as(read_text(times_outermost(LONG_DAY, values, STAMPS["local start"])), values)


@pytest.mark.parametrize("stamp", ["start with offset", "end with offset"])
def test_a_statement_of_a_trading_day_is_not_shifted_to_fit(stamp):
    values = [value._replace(period=value.period - 2) for value in values_of(WINTER)]
    reading = read_text(documented(WINTER, values, STAMPS[stamp]))
    assert values_read(reading) == sorted(values)
    assert any("outside 2025-01-14" in problem.message for problem in reading.problems)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", [documented, table])
def test_other_encodings(layout, encoding):
    text = layout(WINTER, values_of(WINTER), STAMPS["local start"]).replace("\n", "\r\n")
    assert_reads_as(read_text(text.encode(encoding)), values_of(WINTER))


def test_a_workbook_with_a_title_date_cells_and_a_column_for_each_name():
    values = [value for value in values_of(SUMMER) if value.unit == "GU_1" and value.name != "QAO"]
    book = openpyxl.Workbook()
    book.active.title = "M+4"
    book.active.append(["Statement, as downloaded"])
    book.active.append(["Resource", "Market Name", "Report Type", "Time", "QM (MW)", "CIMB", "Run Type"])
    for metered, charge in zip(values[:48], values[48:], strict=True):
        moment = local_start(metered.period).replace(tzinfo=None)
        book.active.append(["GU_1", "BALIMB", "SR", moment, metered.amount * 2, charge.amount])
    book.save(saved := io.BytesIO())
    reading = read_text(saved.getvalue(), "week.xlsx")
    assert_reads_as(reading, values)
    assert reading.figures.sources[0].sheet == "M+4"


def test_a_table_of_several_days_and_runs_is_several_statements():
    days = [WINTER, SUMMER]
    first, second = (table(day, values_of(day), STAMPS["local end"]) for day in days)
    reading = read_text(f"{first}\n{second.replace('M+4', 'Initial')}")
    assert values_read(reading) == sorted(values_of(WINTER) + values_of(SUMMER))
    assert set(zip(reading.figures.rows["source"], reading.figures.rows["run"], strict=True)) == {
        (0, "M4"),
        (1, "INIT"),
    }


def test_unfamiliar_columns_are_named_and_read_once_mapped():
    text = table(WINTER, values_of(WINTER), STAMPS["local start"]).replace("Amount", "Suim").replace("Band", "Banda")
    *unknown, error = read_text(text).problems
    assert [problem.place.column for problem in unknown] == ["Banda", "Suim"]
    assert "no column gives each value's amount" in error.message
    assert_reads_as(read_text(text, columns={"suim": "amount", "BANDA": "band"}), values_of(WINTER))


def test_lines_are_exact_in_a_file_longer_than_one_block():
    values = [value._replace(unit=f"GU_{unit}") for unit in range(1400) for value in values_of(WINTER)[48:96]]
    values = [value._replace(amount=number + 0.5) for number, value in enumerate(values)]
    text = documented(WINTER, values, STAMPS["start in Z"])
    reading = read_text(text)
    assert_reads_as(reading, values)
    lines, rows = text.splitlines(), reading.figures.rows
    assert all(f'"{value}"' in lines[line - 1] for line, value in zip(rows["line"], rows["value"], strict=True))


def test_what_the_writer_writes_reads_back():
    values, published = values_of(LONG_DAY), datetime(2025, 11, 3, 9, 30, tzinfo=UTC)
    columns = dict(zip(("unit", "name", "period", "order", "band", "value"), zip(*values, strict=True), strict=True))
    totals = make_totals(unit=["GU_1", ""], day=day_number(LONG_DAY), name=["CIMB", "TOTAL"], value=[1.5, 2.5])
    given = Figures(make_rows(**columns), totals=totals, sources=(Source(""),))
    name, content = write_statement(given, LONG_DAY, run="M4", participant="PT_1", published=published)
    reading = read_text(content, name)
    assert_reads_as(reading, values)
    assert reading.figures.sources == (Source(name, SourceKind.STATEMENT, "", published, "PT_1", "BALIMB", "SR"),)
    assert reading.figures.totals[["unit", "name", "value"]].to_numpy().tolist() == [
        ["GU_1", "CIMB", 1.5],
        ["", "TOTAL", 2.5],
    ]


def test_the_scarcity_week_reads_whole(shared):
    folder = shared / "cases" / "scarcity_week" / "statements"
    reading = read_paths([folder])
    rows = reading.figures.rows
    assert {problem.severity for problem in reading.problems} == {Severity.NOTE}
    assert len(rows) == sum(path.read_text(encoding="utf-8").count("<VALUE") for path in folder.iterdir())
    mistyped = rows[(rows["name"] == "PIMB") & (rows["period"] == period_of(datetime(2019, 1, 24, 13, 30, tzinfo=UTC)))]
    assert mistyped[["unit", "value", "run"]].to_numpy().tolist() == [["", 1090.45, "INIT"]]
    assert set(rows.loc[rows["name"] == "CFC", "period"]) == {day_periods(date(2019, 1, 20)).start}
    assert {source.participant for source in reading.figures.sources} == {"PT_490000"}


def damaged(text, chance):
    """Cut short, with a stretch lost or doubled, or with words swapped about."""
    start = chance.randrange(len(text))
    end = start + chance.randrange(200)
    words = re.split(r'([<>"=, \n])', text)
    odd = [
        "",
        "1e999",
        "nan",
        "-",
        "0000-00-00",
        "2100-12-31T24:00",
        "24:00",
        "99",
        "TOTAL",
        "CFC",
        "date",
        "unit",
        "MW",
    ]
    for _ in range(chance.randint(1, 4)):
        words[chance.randrange(0, len(words), 2)] = chance.choice(chance.choice([odd, words[::2]]))
    lines = text.splitlines()
    chance.shuffle(lines)
    cuts = [text[:start], text[:start] + text[end:], text[:end] + text[start:], "\n".join(lines)]
    return chance.choice([*cuts, *["".join(words)] * 6])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_cut_and_scrambled_input_gives_figures_or_problems(layout):
    chance = random.Random(layout.__name__)
    values = [value for value in values_of(LONG_DAY) if value.period < day_periods(LONG_DAY)[7]]
    outcomes = set()
    for _ in range(60):
        reading = read_text(damaged(layout(LONG_DAY, values, chance.choice(list(STAMPS.values()))), chance))
        assert reading.problems if reading.figures.empty else not errors_in(reading.problems)
        assert reading.figures.rows["value"].abs().lt(1e15).all()
        outcomes.add(reading.figures.empty)
    assert outcomes == {True, False}


@pytest.mark.parametrize("gap", ["", "\n", "\n\n\t"])
def test_the_fast_path_agrees_with_the_parser(gap):
    """Single quotes keep an element off the fast path."""
    text = documented(WINTER, values_of(WINTER), STAMPS["start in Z"]).replace("\n", gap)
    run = '<VALUE start="2025-01-14T01:00Z" amount="1"/><VALUE start="2025-01-14T02:00Z" amount="&#50;"/>'
    hidden = f'<!-- {run * 2}<X a="1"/><X a="-->"/><DETERMINANT name="PSTR">{run}</DETERMINANT>'
    text = text.replace("</REPORT_DETAIL>", f"{hidden}</REPORT_DETAIL>")
    fast, slow = read_text(text), read_text(text.replace('"', "'"))
    assert len(fast.figures.rows) == 243
    assert fast.figures.rows.equals(slow.figures.rows)
