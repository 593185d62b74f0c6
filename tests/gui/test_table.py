from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk_calc.market_time import period_of
from support.gui import cell_texts, click_cell, click_heading, headings, press, settle

COLUMNS = [
    Column("unit", "Unit"),
    Column("period", "Half-hour", Kind.PERIOD),
    Column("name", "Charge", Kind.NAME),
    Column("amount", "Amount", Kind.MONEY, currency="currency"),
    Column.of_term("QM"),
]
AUTUMN = period_of(datetime(2019, 10, 27, 0, 0, tzinfo=UTC))


def shown(qtbot, table):
    qtbot.addWidget(table)
    table.resize(1000, 400)
    table.show()
    return table


@pytest.fixture
def table(qtbot):
    table = shown(qtbot, Table(COLUMNS, filterable=True))
    rows = [
        ("GU_2", AUTUMN, "CIMB", -1234.505, "EUR", 10.0),
        ("=cmd()", AUTUMN + 2, "CCP", np.nan, "EUR", -0.0001),
        ("<b>GU_1</b>", AUTUMN + 4, "XYZ", 20.0, "GBP", np.nan),
    ]
    table.set_frame(pd.DataFrame(rows, columns=["unit", "period", "name", "amount", "currency", "QM"]))
    return table


def test_cells_show_irish_time_names_and_missing(table):
    assert headings(table) == ["Unit", "Half-hour (Irish time)", "Charge", "Amount", "Metered quantity (QM), MWh"]
    assert cell_texts(table) == [
        ["GU_2", "2019-10-27 01:00 IST", "Imbalance payment or charge (CIMB)", "-€1,234.51", "10.000"],
        ["=cmd()", "2019-10-27 01:00 GMT", "Capacity payment (CCP)", "missing", "0.000"],
        ["<b>GU_1</b>", "2019-10-27 02:00", "XYZ", "£20.00", "missing"],
    ]
    assert table.model.index(0, 3).data(Qt.ItemDataRole.TextAlignmentRole) & Qt.AlignmentFlag.AlignRight


def test_tooltips_explain_symbols_and_never_render_markup(table):
    tooltip = Qt.ItemDataRole.ToolTipRole
    assert "QM: Metered quantity<br>Unit: MWh" in table.model.headerData(4, Qt.Orientation.Horizontal, tooltip)
    assert "Payments to you are positive" in table.model.index(0, 2).data(tooltip)
    assert table.model.index(2, 0).data(tooltip) == "<qt>&lt;b&gt;GU_1&lt;/b&gt;</qt>"


def test_missing_sorts_last_both_ways_and_the_choice_follows_its_row(table, qtmodeltester):
    qtmodeltester.check(table.model)
    click_cell(table, 0)
    click_heading(table, 3)
    assert [row[3] for row in cell_texts(table)] == ["-€1,234.51", "£20.00", "missing"]
    click_heading(table, 3)
    assert [row[3] for row in cell_texts(table)] == ["£20.00", "-€1,234.51", "missing"]
    assert (table.chosen(), table.view.currentIndex().row()) == (0, 1)


def test_the_filter_needs_every_word(table):
    QTest.keyClicks(table.filter, "payment gu_")
    assert [row[0] for row in cell_texts(table)] == ["GU_2"]
    assert table.count.text() == "1 of 3 rows"


def test_a_copy_has_bare_numbers_their_currency_and_no_formula(table):
    click_cell(table, 0)
    click_cell(table, 1, modifier=Qt.KeyboardModifier.ShiftModifier)
    press(table, Qt.Key.Key_C)
    lines = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [[line[0], *line[3:]] for line in lines] == [
        ["Unit", "Amount", "Metered quantity (QM), MWh", "Currency"],
        ["GU_2", "-1234.505", "10", "EUR"],
        ["'=cmd()", "missing", "-0.0001", "EUR"],
    ]


def test_days_sort_by_date_and_times_are_irish(qtbot):
    table = shown(qtbot, Table([Column("day", "Day", Kind.DAY), Column("at", "At", Kind.TIME)]))
    times = pd.to_datetime(["2019-07-01T11:05Z", None])
    table.set_frame(pd.DataFrame({"day": [date(2019, 4, 5), date(2019, 3, 6)], "at": times}))
    click_heading(table, 0)
    assert cell_texts(table) == [["Wed 6 Mar 2019", ""], ["Fri 5 Apr 2019", "2019-07-01 12:05"]]


def test_a_long_table_sorts_in_the_background_and_only_the_last_request_counts(qtbot):
    table = shown(qtbot, Table([Column("n", "N", Kind.COUNT)]))
    table.set_frame(pd.DataFrame({"n": np.arange(20_000)}))
    table.view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    table.set_frame(pd.DataFrame({"n": [1, 3, 2]}))
    settle()
    assert cell_texts(table) == [["3"], ["2"], ["1"]]
    table.set_frame(pd.DataFrame({"n": np.arange(20_000)}))
    settle()
    assert table.model.index(0, 0).data() == "19,999"
