from datetime import date

import pytest

from semdesk_calc.timetable import Timetable
from semdesk_calc.vocabulary import Market

STATE_FUNERAL = frozenset({date(2022, 9, 19)})


@pytest.mark.parametrize(
    ("timetable", "days"),
    [
        pytest.param(Timetable(worked_holidays=STATE_FUNERAL), [19, 23, 28, 29], id="as first published"),
        pytest.param(Timetable(), [20, 26, 29, 30], id="once the 19th was a holiday"),
    ],
)
def test_semos_dates_for_the_week_of_11_september_2022(timetable, days):
    monday = date(2022, 9, 12)
    bill = timetable.bill(monday)
    found = [timetable.initial_statement(monday), bill.document, bill.due(-1), bill.due(1)]
    assert found == [date(2022, 9, day) for day in days]
    assert not bill.estimated


@pytest.mark.parametrize(
    ("day", "statement"),
    [
        pytest.param(date(2024, 1, 12), date(2024, 1, 15), id="a weekend"),
        pytest.param(date(2024, 2, 2), date(2024, 2, 6), id="St Brigid's Day, in Ireland only"),
        pytest.param(date(2024, 7, 11), date(2024, 7, 15), id="12 July, in Northern Ireland only"),
        pytest.param(date(2021, 12, 24), date(2021, 12, 29), id="Christmas on a weekend"),
    ],
)
def test_a_holiday_on_either_side_of_the_border_is_no_working_day(day, statement):
    assert Timetable().indicative_statement(day) == statement


def test_users_can_add_days():
    assert Timetable(frozenset({date(2024, 1, 15)})).indicative_statement(date(2024, 1, 12)) == date(2024, 1, 16)


@pytest.mark.parametrize(
    ("run", "market", "document"),
    [
        ("M4", Market.BALANCING, date(2024, 5, 20)),
        ("M13", Market.BALANCING, date(2025, 2, 20)),
        ("INIT", Market.CAPACITY, date(2024, 2, 8)),
        ("INIT", Market.OPERATOR, date(2024, 2, 8)),
    ],
)
def test_reruns_and_monthly_bills_are_estimates(run, market, document):
    bill = Timetable().bill(date(2024, 1, 10), run, market)
    assert (bill.document, bill.estimated) == (document, True)


def test_the_query_deadline_is_20_working_days_after_m13():
    # St Patrick's Day falls between.
    assert Timetable().query_deadline(date(2024, 1, 10)) == date(2025, 3, 21)
