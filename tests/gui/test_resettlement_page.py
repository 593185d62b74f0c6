"""Switching rules and editing scenarios, and watching the forecast move."""

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from semdesk.actions.scenarios import load_scenarios, save_scenario
from semdesk.gui.kit.table import Table
from semdesk_calc.forecast.scenarios import Adjustment, How, Scenario
from support.gui import cell_texts, click, click_cell, click_tab, find_button, go, open_paths, press, shown_text
from support.small_week import amounts, open_desk, own, pick, stated

PLAIN = Qt.KeyboardModifier.NoModifier
MORE_DEMAND = Adjustment("QM", How.PERCENT, 10)


def bars(chart):
    return {name: [round(y, 2) for y in ys] for name, (_, ys) in chart.series.items()}


def number(text):
    return float(text.replace(",", "").replace("€", ""))


def type_number(row, text):
    row.value.selectAll()
    QTest.keyClicks(row.value, text)
    press(row.value, Qt.Key.Key_Return, PLAIN)


def add_change(page, text, name="(QM)", how="%"):
    click(page, "Add a change")
    row = page.scenarios.rows[-1]
    pick(row.name, name)
    pick(row.how, how)
    type_number(row, text)
    return row


def shortcut(window, key):
    """With no display, nothing makes the window active again once a drop-down or a dialog has closed."""
    window.activateWindow()
    QApplication.processEvents()
    assert QApplication.activeWindow() is window
    press(window.page.tabs, key)


def naming(name):
    def answer(dialog):
        box = dialog.findChild(QLineEdit)
        box.selectAll()
        QTest.keyClicks(box, name)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    return answer


@pytest.fixture
def desk(window, tmp_path):
    return open_desk(window, tmp_path, own(), stated(faults=True))


@pytest.fixture
def page(window, desk):
    return go(window, "resettlement")


@pytest.fixture
def sample(window, demo_workspace):
    open_paths(window, demo_workspace)
    return go(window, "resettlement")


def test_it_shows_the_total_what_is_not_counted_and_first_bills(page):
    summary = page.summary
    assert amounts(summary.total, summary.not_counted, summary.first_bills) == ["€200.00", "€60.00", "-€33,600.00"]
    assert (summary.range.value.text(), summary.range.note.text()) == ("Not given", "Needs 12 weeks of past reruns")
    assert bars(page.charts.waterfall) == {"Due to you": [200], "Net": [200]}
    click_tab(page, "Exposure")
    assert cell_texts(page.exposure.table) == [
        ["Sun 20 Jan 2019", "SU_1", "Initial", "-€33,860.00", "-€33,660.00", "€200.00", "€60.00"]
    ]
    click_tab(page, "Payments")
    assert [row[1:] for row in cell_texts(page.payments.reruns)] == [["M+4", *["Tue 22 Jan 2019"] * 2, "€200.00"]]
    assert [row[1:] for row in cell_texts(page.payments.first_bills)] == [["Sun 27 Jan 2019", "-€33,600.00"]]
    assert "too little history" in shown_text(click_tab(page, "Notes"))
    assert "Add a dispatchable generator" in shown_text(click_tab(page, "Make-whole"))


def test_editing_a_scenario_moves_every_chart_and_can_be_undone(page, window, answers, tmp_path, qtmodeltester):
    summary, charts = page.summary, page.charts
    # A tenth more demand is 1 MWh more in each of 336 half-hours, at 50.
    demand = add_change(page, "10")
    assert amounts(summary.total, summary.effect, summary.first_bills) == ["-€16,600.00", "-€16,800.00", "-€50,400.00"]
    # Then 3 MWh short in each, at 10 less.
    add_change(page, "-10", "(PIMB)", "Add")
    assert bars(charts.waterfall) == {"Due from you": [-16600], "Due to you": [10080], "Net": [-6520]}
    assert bars(charts.exposure) == {"Due from you": [-6520]}
    assert bars(charts.cash)["Running total"][-1] == -6520
    for table in page.findChildren(Table):
        qtmodeltester.check(table.model)

    answers.files.append(tmp_path / "forecast.xlsx")
    click(page, "Export workbook")
    book = openpyxl.load_workbook(tmp_path / "forecast.xlsx", data_only=True)
    assert -6520 in {cell for sheet in book for line in sheet.iter_rows(values_only=True) for cell in line}

    click(demand, "Remove")
    assert summary.total.value.text() == "€6,920.00"
    shortcut(window, Qt.Key.Key_Z)
    assert (summary.total.value.text(), [row.value.text() for row in page.scenarios.rows]) == (
        "-€6,520.00",
        ["10", "-10"],
    )
    pick(page.scenarios.saved, "No scenario")
    assert (summary.total.value.text(), page.scenarios.rows) == ("€200.00", [])


@pytest.mark.parametrize("text", ["1,5", "nan"])
def test_a_number_that_cannot_be_read_is_marked_and_not_applied(page, text):
    row = add_change(page, "10")
    type_number(row, text)
    assert (row.fault.isVisible(), page.summary.total.value.text()) == (True, "€200.00")


def test_a_pause_in_typing_is_enough(page, qtbot):
    click(page, "Add a change")
    QTest.keyClicks(page.scenarios.rows[0].value, "10%")
    qtbot.waitUntil(lambda: page.summary.total.value.text() == "-€16,600.00", timeout=30_000)


def test_scenarios_are_saved_chosen_replaced_and_deleted(page, window, desk, answers):
    row = add_change(page, "10")
    answers.buttons.append("Cancel")
    assert not window.edits_settled()
    answers.dialogs.append(naming("<i>Cold</i> & dark"))
    click(page, "Save")
    assert load_scenarios(desk) == [Scenario("<i>Cold</i> & dark", adjustments=(MORE_DEMAND,))]
    assert page.unsaved() == ""

    type_number(row, "20")
    assert page.scenarios.saved.currentText() == "“<i>Cold</i> & dark”, not saved"
    answers.dialogs.append(naming("Colder"))
    shortcut(window, Qt.Key.Key_S)
    answers.dialogs.append(naming("<I>cold</I> & DARK"))
    answers.buttons.append("Cancel")
    click(page, "Save")
    assert answers.questions[-1].startswith("Replace the scenario")
    assert [one.adjustments[0].value for one in load_scenarios(desk)] == [10, 20]

    pick(page.scenarios.saved, "Cold</i>")
    assert page.summary.total.value.text() == "-€16,600.00"
    answers.buttons.append("Delete")
    click(page, "Delete")
    assert ([one.name for one in load_scenarios(desk)], page.summary.total.value.text()) == (["Colder"], "€200.00")


def test_a_scenario_that_is_refused_leaves_no_figure_on_show(window, desk):
    save_scenario(desk, Scenario("Old", adjustments=(Adjustment("QM", How.ADD, 1, "SU_GONE"),)))
    page = go(window, "resettlement")
    pick(page.scenarios.saved, "Old")
    assert "'SU_GONE', which is not loaded" in shown_text(page)
    assert (page.summary.total.value.text(), page.tabs.isVisible()) == ("–", False)
    assert not find_button(page, "Export workbook").isEnabled()
    pick(page.scenarios.rows[0].unit, "SU_1")
    assert page.summary.total.value.text() == "€17,000.00"


def test_with_no_statement_there_are_only_first_bills(window, tmp_path):
    open_desk(window, tmp_path, own())
    page = go(window, "resettlement")
    assert amounts(page.summary.total, page.summary.first_bills) == ["–", "-€67,200.00"]
    assert "Add statements" in shown_text(page.charts)


def test_twelve_past_reruns_give_a_range(window, tmp_path):
    # Each rerun made a bill of 33,600 larger by half. The week still to be rerun is also of 33,600.
    past = range(-12, 0)
    first, again = (
        [line for week in past for line in stated(week, *how[:1], metered=how[1])]
        for how in (("INIT", -10), ("M4", -11))
    )
    open_desk(window, tmp_path, own(range(-12, 1)), [*first, *stated()], again)
    shown = go(window, "resettlement").summary.range
    assert (shown.title.text(), shown.value.text()) == ("Range of the M+4 part", "-€16,800 to €0")
    assert shown.note.text() == "Held in 4 of 4 past weeks"


def test_switching_make_whole_back_undoes_the_rerun_that_has_happened(sample, answers, tmp_path):
    before = bars(sample.charts.waterfall), bars(sample.charts.cash)
    tab = click_tab(sample, "Make-whole")
    pick(tab.week, "10 Mar")
    periods = [[number(cell) for cell in row[2:5]] for row in cell_texts(tab.table)]
    assert len(periods) > 1
    assert [paid for *_, paid in periods] == pytest.approx(
        [max(cost - earned, 0) for cost, earned, _ in periods], abs=0.011
    )
    assert bars(tab.chart)["Make-whole operating cost (COCMWP)"] == pytest.approx(
        [row[0] for row in periods], abs=0.011
    )

    pick(sample.scenarios.switches["mod_34_18"], "Off")
    # The unit's CFC for this week is 223,368.89 on the Initial statement, and 172,918.00 on the M+4.
    moved = sum(number(row[4]) for row in cell_texts(tab.table)) - sum(row[2] for row in periods)
    assert moved == pytest.approx(223_368.89 - 172_918.00, abs=0.1)
    answers.files.append(tmp_path / "make-whole.xlsx")
    click(sample, "Export workbook")
    assert "GU_900001" in {
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "make-whole.xlsx", read_only=True)
        for line in sheet.iter_rows(max_row=30, values_only=True)
        for cell in line
    }

    click_tab(sample, "Forecast")
    assert before[0]["Due from you"][0] < 0 < bars(sample.charts.waterfall)["Due to you"][0]
    assert bars(sample.charts.cash) != before[1]
    click_tab(sample, "Exposure")
    pick(sample.exposure.keys, "unit and charge")
    changes = {tuple(row[:2]): row[6] for row in cell_texts(sample.exposure.table) if "(CFC)" in row[2]}
    assert changes["Sun 10 Mar 2019", "GU_900001"] == "€50,450.89"


def test_difference_charges_follow_the_strike_and_a_supplier_sees_its_net_demand(sample, answers):
    tab = click_tab(sample, "Difference charges")
    assert (set(bars(tab.chart)["Strike price (PSTR)"]), max(bars(tab.chart)["Imbalance settlement price (PIMB)"])) == (
        {500},
        1908.85,
    )
    (spike,) = (row for row in cell_texts(tab.table) if row[0] == "2019-04-02 18:00")
    add_change(sample, "400", "(PSTR)", "Set")
    (place,) = (n for n, row in enumerate(cell_texts(tab.table)) if row[0] == spike[0])
    price, charge = number(spike[2]), number(cell_texts(tab.table)[place][3])
    assert charge == pytest.approx(number(spike[3]) * (price - 400) / (price - 500), abs=0.05)
    assert tab.totals.text().endswith("at a strike price of €400.00/MWh")

    seen = []
    answers.dialogs.append(lambda dialog: seen.append(shown_text(dialog)))
    click_cell(tab.table, place, 3)
    click(tab, "Formula")
    assert f"min(0, 400 - {spike[2]})" in seen[0]
    assert "not in the files named: PSTR at 400" in seen[0]

    tab = click_tab(sample, "Net demand")
    rows = [[number(cell) for cell in row[1:4]] for row in cell_texts(tab.table)]
    assert (tab.unit.currentText(), len(rows)) == ("SU_900004", 336)
    assert [settled for *_, settled in rows] == pytest.approx([demand + share for demand, share, _ in rows], abs=0.0011)
    assert number(tab.totals.text().split()[4]) == pytest.approx(sum(row[2] for row in rows), abs=0.1)
