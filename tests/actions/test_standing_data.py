from datetime import date

import pytest

from semdesk.actions.standing_data import as_row, check_rows, rows_to_fill
from semdesk_calc.problems import Severity

GOOD = {"unit": "GU_1", "from": "2018-10-01", "to": "", "name": "FCLAF", "order": "", "value": "0.98"}


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ({"unit": " gu_1", "from": "01/10/2018", "name": "fclaf", "value": "98%"}, {}),
        ({"value": "1.015"}, {"value": "1.015"}),
        ({"value": "0,98"}, {}),
        ({"name": "TYPE", "value": "Demand side"}, {"name": "TYPE", "value": "demand_side"}),
        ({"name": "DISPATCHABLE", "value": "no"}, {"name": "DISPATCHABLE", "value": "0"}),
        ({"name": "CAPACITY_MW", "order": "2", "value": "35.0"}, {"name": "CAPACITY_MW", "order": "2", "value": "35"}),
        ({"name": "RAMP_UP_RATE", "order": "1"}, {"name": "RAMP_UP_RATE", "order": "1"}),
    ],
)
def test_cells_are_read_as_a_file_would_be(typed, kept):
    entries, marks = check_rows([GOOD | typed])
    assert ([as_row(entry) for entry in entries], marks) == ([GOOD | kept], {})


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"unit": ""}, "unit", "which unit"),
        ({"from": ""}, "from", "first day"),
        ({"to": "2018-09-30"}, "to", "before the first"),
        ({"name": "QAO"}, "name", "not standing data"),
        ({"order": "1"}, "order", "takes no order"),
        ({"name": "CURRENCY", "value": "USD"}, "value", "not a choice"),
    ],
)
def test_a_bad_cell_is_an_error_in_its_own_place(typed, field, words):
    entries, marks = check_rows([dict.fromkeys(GOOD, ""), GOOD | typed])
    assert (entries, list(marks), marks[1, field].severity) == ([], [(1, field)], Severity.ERROR)
    assert words in marks[1, field].message


def test_a_blank_value_is_left_out_and_is_never_zero():
    entries, marks = check_rows([GOOD | {"value": ""}])
    assert (entries, marks[0, "value"].severity) == ([], Severity.WARNING)


def test_a_repeated_key_is_an_error_only_with_another_value():
    assert check_rows([GOOD, GOOD])[1] == {}
    assert "Row 1 already gives FCLAF" in check_rows([GOOD, GOOD | {"value": "1"}])[1][1, "from"].message


def test_rows_to_fill_start_with_the_tariff_year():
    added = rows_to_fill([("GU_1", "FCLAF"), ("GU_1", "TYPE")], [GOOD], date(2019, 9, 30))
    assert added == [{"unit": "GU_1", "from": "2018-10-01", "name": "TYPE"}]
