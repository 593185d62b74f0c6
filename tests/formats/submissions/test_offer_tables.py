from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from openpyxl import load_workbook

from semdesk.actions.offers import check_files, open_desk
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.problems import errors_in
from semdesk_calc.submissions.records import Kind, OfferType, Span
from semdesk_formats.reading import read_paths
from semdesk_formats.submissions.inputs import read_inputs
from support.submissions import COMPLEX, DAY, FLAT, SIMPLE, availability, checked, lines, offers, standing_offers, write
from support.workbooks import filled_template

TEMPLATE_TIME = datetime.fromisoformat("2025-09-01T09:00Z")


def read(folder, text):
    return read_inputs([write(folder, "table.csv", text)])


def test_a_table_as_excel_saves_it_reads_like_the_clean_one(tmp_path):
    rows = ["Offers for Wednesday", "", "Price (EUR/MWh);Curve;Unit;From;To;Quantity (MW)"]
    rows += [
        f"{step};gu_1;14/01/2025 23:00;15/01/2025 23:00;{mw}" for step, mw in [("€70,25; INC", "99,5"), ("(5);Dec", 50)]
    ]
    (tmp_path / "saved.csv").write_bytes("\r\n".join(rows).encode("utf-16"))
    assert read_inputs([tmp_path / "saved.csv"]).drafts == read(tmp_path, offers("inc,99.5,70.25", "dec,50,-5")).drafts


@pytest.mark.parametrize(
    ("text", "line", "column", "says"),
    [
        (offers("up,100,70"), 2, "curve", "not a curve"),
        (offers("inc,100,"), 2, "price", "blank"),
        (offers("inc,100,70,hard", more="type"), 2, "type", "simple or complex"),
        (offers("inc,100,70,5", "dec,100,55,6", more="no_load_cost"), 3, "no_load_cost", "but 5 in line 2"),
        (offers("inc,100,70", span="2025-01-14 23:00,2052-01-15 23:00"), 2, "to", "more than 31 days"),
        (offers("inc,100,70", span="2025-03-30 01:30,2025-03-30 04:00"), 2, "from", "clocks went forward"),
        (offers("inc,100,70", span="2025-10-26 01:30,2025-10-26 04:00"), 2, "from", "2025-10-26T00:30Z for the first"),
        (SIMPLE.replace("price", "cost"), 1, "", "no column price"),
        (standing_offers("Someday,07:00,23:00,inc,100,70"), 2, "days", "not a day of the week"),
        (availability("start,end,100,,0"), 2, "min_stable", "blank"),
    ],
)
def test_a_bad_cell_is_named(text, line, column, says, tmp_path):
    (problem,) = errors_in(read(tmp_path, text).problems)
    assert (problem.place.line, problem.place.column) == (line, column)
    assert says in str(problem)


def test_a_misspelt_cost_column_is_not_passed_over_in_silence(tmp_path):
    (problem,) = read(tmp_path, offers("inc,100,70,5,6", more="start_cost_hot,no_lod_cost")).problems
    assert "If it means no_load_cost" in str(problem)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (offers("inc,100,70,5", more="Startup (hot)"), "looks like a cost"),
        (f"unit,from,to,no_load_cost\nGU_1,{DAY},200\n", "Move the columns into the offers table"),
    ],
)
def test_costs_that_would_be_left_out_of_the_offer_are_an_error(text, says, tmp_path):
    (problem,) = read(tmp_path, text).problems
    assert (problem.severity, says in str(problem)) == ("error", True)


def test_standing_costs_for_settlement_do_not_stop_an_offer(tmp_path):
    (problem,) = read(tmp_path, "unit,from,to,NO_LOAD_COST\nGU_1,2025-01-01,,200\n").problems
    assert (problem.severity, "do not go into the offers" in problem.message) == ("warning", True)


@pytest.mark.parametrize(
    ("text", "header"),
    [
        (COMPLEX, "Unit,Start,End,Curve,Quantity MW,Price,Hot start,Warm start cost,start_cold,No-load"),
        (FLAT, "unit,start_time,end_time,start_mw,end_mw"),
        (availability("start,end,90,40,0"), "unit,start,end,availability_mw,min_stable_mw,min_output_mw,reason"),
    ],
)
def test_other_usual_headings_read_alike(text, header, tmp_path):
    theirs = read(tmp_path, header + text[text.index("\n") :])
    assert (theirs.drafts, theirs.problems) == (read(tmp_path, text).drafts, ())
    assert theirs.drafts


def test_one_span_can_hold_a_simple_and_a_complex_offer(tmp_path):
    text = offers("inc,100,70,complex", "dec,100,55,", "inc,100,90,simple", "dec,100,40,", more="type")
    (draft,) = read(tmp_path, text).drafts
    prices = {offer.type: [curve.steps[0].price for curve in offer.curves] for offer in draft.offers}
    assert prices == {OfferType.COMPLEX: [70, 55], OfferType.SIMPLE: [90, 40]}


def test_an_offer_is_cut_where_the_trading_day_ends(tmp_path):
    drafts = read(tmp_path, offers("inc,100,70", span="2025-07-15 00:00,2025-07-16 00:00")).drafts
    assert [(draft.day.day, len(draft.offers[0].when.periods)) for draft in drafts] == [(15, 46), (16, 2)]


@pytest.mark.parametrize(
    ("text", "days"),
    [("Mon-Fri", (0, 1, 2, 3, 4)), ("friday to monday", (0, 4, 5, 6)), ("Tues; THU", (1, 3)), ("weekend", (5, 6))],
)
def test_days_of_the_week(text, days, tmp_path):
    (draft,) = read(tmp_path, standing_offers(f"{text},07:00,23:00,inc,100,70")).drafts
    assert draft.offers[0].when.days == days


def test_row_order_settles_the_repeated_autumn_hour(tmp_path):
    start = Span.of_trading_day(date(2025, 10, 26)).start
    spans = list(pairwise(start + timedelta(minutes=30 * half) for half in range(51)))
    texts = [",".join(f"{moment.astimezone(IRISH_TIME):%Y-%m-%d %H:%M}" for moment in span) for span in spans]
    (notification,) = read(tmp_path, lines(*(f"{text},0,0" for text in texts))).drafts
    assert [(line.start, line.end) for line in notification.lines] == spans
    rows = [f"GU_1,{text},inc,{mw},70" for text in texts for mw in (50, 100)]
    (offer,) = read(tmp_path, offers() + "\n".join(rows)).drafts
    assert [(each.when.start, each.when.end) for each in offer.offers] == spans


@pytest.mark.parametrize(
    ("template", "kinds"),
    [
        ("offers", [Kind.OFFER]),
        ("standing-offers", [Kind.STANDING_OFFER]),
        ("notifications", [Kind.NOTIFICATION]),
        ("availability", [Kind.AVAILABILITY, Kind.REDECLARATION]),
        ("technical", [Kind.TECHNICAL]),
    ],
)
def test_each_templates_own_example_builds(template, kinds, tmp_path):
    paths = [filled_template(kind, tmp_path / f"{kind}.xlsx") for kind in {template, "technical"}]
    result = check_files(open_desk(paths), TEMPLATE_TIME, technical=template == "technical")
    assert [document.submission.kind for document in result.documents] == kinds
    assert {problem.rule for problem in result.problems} <= {"uncovered"}


def test_a_workbook_names_its_cell_and_a_formulas_binary_noise_is_no_decimal_place(tmp_path):
    paths = [filled_template(kind, tmp_path / f"{kind}.xlsx") for kind in ("offers", "technical")]
    book = load_workbook(paths[0])
    book["Offers"]["F2"], book["Offers"]["F3"] = 82.1 + 0.1, 91.005
    book.save(paths[0])
    result = check_files(open_desk(paths), TEMPLATE_TIME)
    assert result.submissions[0].offers[0].curves[0].steps[0].price == Decimal("82.2")
    (problem,) = errors_in(result.problems)
    assert str(problem.place).endswith("offers.xlsx, sheet Offers, cell F3")


@pytest.mark.parametrize(
    "text", [COMPLEX, FLAT, availability("start,end,100,40,0"), standing_offers("all,0:00,0:00,inc,1,1")]
)
def test_the_ordinary_reading_knows_these_tables_and_takes_nothing_from_them(text, tmp_path):
    reading = read_paths([write(tmp_path, "table.csv", text)])
    assert reading.figures.empty
    assert [(problem.severity, "semdesk offer" in problem.message) for problem in reading.problems] == [("note", True)]


def test_the_real_notifications_of_a_day_pass_and_their_steps_are_warnings(shared):
    day = date(2023, 11, 19)
    desk = open_desk([shared / "data/semo_csv/BM-023_final_physical_notifications.csv"])
    result = check_files(desk, datetime.fromisoformat("2023-11-18T12:00Z"), first_day=day, last_day=day)
    assert len(result.documents) == 152
    assert [problem.rule for problem in result.problems if problem.severity != "note"] == ["notification-step"] * 186


def test_a_notification_in_two_files_is_one(tmp_path):
    other = write(tmp_path, "evening.csv", lines("12:00,end,40,40"))
    (document,) = checked(tmp_path, lines("start,12:00,40,40"), others=[other]).documents
    assert len(document.submission.lines) == 2


@pytest.mark.parametrize(
    ("text", "heading", "remark"),
    [
        (SIMPLE, "price", "GBP/MWh"),
        (SIMPLE, "price", "c/kWh"),
        (SIMPLE, "quantity", "MWh"),
        (COMPLEX, "no_load_cost", "£/h"),
        (FLAT, "to_mw", "kW"),
        (standing_offers("all,07:00,23:00,inc,100,70"), "from", "UTC"),
    ],
)
def test_a_heading_that_contradicts_its_column_is_an_error(tmp_path, text, heading, remark):
    [error] = errors_in(read(tmp_path, text.replace(heading, f"{heading} ({remark})", 1)).problems)
    assert f"The heading says {remark}, but" in error.message


def test_choosing_days_warns_that_a_standing_offer_does_not_wait(tmp_path):
    desk = open_desk([write(tmp_path, "table.csv", standing_offers("all,07:00,23:00,inc,100,70"))])
    for first_day, warned in ((None, False), (date(2025, 10, 1), True)):
        problems = check_files(desk, TEMPLATE_TIME, first_day=first_day).problems
        assert any("do not delay" in problem.message for problem in problems) == warned
