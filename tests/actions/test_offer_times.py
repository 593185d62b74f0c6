from datetime import date

import pytest

from semdesk.actions.offer_times import in_full, in_short

WEDNESDAY = date(2025, 1, 15)


@pytest.mark.parametrize(
    ("typed", "end", "meant"),
    [
        ("7:30", False, "2025-01-15 07:30"),
        ("07:30:00", True, "2025-01-15 07:30"),
        ("23:00", False, "2025-01-14 23:00"),
        ("23:00", True, "2025-01-15 23:00"),
        ("23:30", True, "2025-01-14 23:30"),
        ("0:00", True, "2025-01-15 00:00"),
        ("tue 23:00", True, "2025-01-14 23:00"),
        ("Wed 23:00", False, "2025-01-15 23:00"),
    ],
)
def test_a_clock_time_falls_in_the_trading_day(typed, end, meant):
    assert in_full(typed, WEDNESDAY, end=end) == meant


@pytest.mark.parametrize("text", ["", "Thu 07:30", "24:00", "7:30:15", "2025-01-22 07:30", "2025-01-15 01:30+01:00"])
def test_any_other_time_is_neither_guessed_nor_hidden(text):
    assert in_full(text, WEDNESDAY, end=True) == in_short(text, WEDNESDAY) == text
