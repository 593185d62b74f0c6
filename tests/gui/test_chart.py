from datetime import date

import numpy as np
import pytest

from semdesk.gui.kit.axes import NumberAxis, time_label, time_ticks
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.theme import DARK, apply_theme
from semdesk_calc.market_time import first_period


@pytest.fixture
def chart(qtbot):
    chart = Chart("Price (€/MWh)")
    qtbot.addWidget(chart)
    chart.resize(700, 300)
    chart.show()
    return chart


def test_ticks_follow_the_irish_clock_through_a_short_day():
    start = first_period(date(2019, 3, 31))
    spacing, ticks = time_ticks(start, start + 46, 4)
    assert [tick - start for tick in ticks] == [0, 10, 22, 34, 46]
    assert [time_label(tick, spacing) for tick in ticks] == ["Sun 31 Mar", "06:00", "12:00", "18:00", "Mon 1 Apr"]


def test_a_year_is_ticked_by_months():
    spacing, ticks = time_ticks(first_period(date(2019, 1, 1)), first_period(date(2019, 12, 31)), 5)
    assert [time_label(tick, spacing) for tick in ticks] == ["Jan 2019", "Apr 2019", "Jul 2019", "Oct 2019"]


def test_numbers_are_written_in_full():
    assert NumberAxis("left").tickStrings([-2e6, 0], 1, 1e6) == ["-2,000,000", "0"]
    assert NumberAxis("left").tickStrings([0.25, 0.5], 1, 0.25) == ["0.25", "0.50"]


def test_an_absent_half_hour_is_a_gap_and_a_missing_one_says_so(chart):
    start = first_period(date(2019, 7, 1))
    chart.steps([start, start + 1, start + 3], [50, np.nan, 1200], "<b>Stated")
    assert chart.values_at(start + 3.5) == "2019-07-01 01:30\n<b>Stated: 1,200.00"
    assert chart.values_at(start + 1.5).endswith("missing")
    assert chart.values_at(start + 2.5) == ""
    assert "&lt;b&gt;Stated" in chart.legend.text()


def test_a_chart_follows_the_theme(chart):
    chart.bars([1, 2], [3, -4], "Change")
    apply_theme("dark")
    assert chart.plot.backgroundBrush().color().name() == DARK.surface
    assert len(chart.plot.getPlotItem().items) == 1
