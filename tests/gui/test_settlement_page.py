"""From a week's statement to its causes, their formulas, a query and a workbook."""

from datetime import date

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPlainTextEdit

from semdesk.actions.marks import State, load_marks
from semdesk.gui.kit.table import Table
from support.gui import (
    CTRL,
    LEFT,
    cell_texts,
    click,
    click_cell,
    click_tab,
    drop,
    find_button,
    go,
    headings,
    open_paths,
    press,
    settle,
    shown_text,
)
from support.small_week import MISREAD, amounts, half_hours, open_desk, own, pick, stated, write

PLAIN = Qt.KeyboardModifier.NoModifier
CIMB = "Imbalance payment or charge (CIMB)"


def totals(page):
    return amounts(page.one_week.stated, page.one_week.shadow, page.one_week.difference)


def causes(listed):
    return [listed.item(row).text().split("\n") for row in range(listed.count())]


def branches(item):
    return {item.child(n).text(0).split(":")[0]: item.child(n) for n in range(item.childCount())}


def open_branch(tree, item):
    tree.scrollToItem(item)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())
    press(tree, Qt.Key.Key_Right, PLAIN)
    return branches(item)


def cells_of(path):
    book = openpyxl.load_workbook(path)
    return {cell for sheet in book for line in sheet.iter_rows(values_only=True) for cell in line}


@pytest.fixture
def desk(window, tmp_path):
    return open_desk(window, tmp_path, own(), stated(faults=True))


@pytest.fixture
def page(window, desk):
    return go(window, "settlement")


def test_it_opens_on_the_latest_stated_week_and_its_largest_cause(page):
    week = page.one_week
    assert page.week.currentText() == "20 Jan 2019: 2 causes outstanding"
    assert totals(page) == ["-€33,860.00", "-€33,600.00", "€260.00"]
    assert cell_texts(week.charges.table) == [["SU_1", "-€33,860.00", "-€33,600.00", "€260.00"]]
    assert causes(week.causes.list) == [
        ["Metered quantity (QM) is stated as -14 MWh, not -10 MWh.", "SU_1, 2019-01-22 18:00", "€200.00", "Open"],
        [
            f"{CIMB} is stated as -€160.00, but its formula gives -€100.00. That implies PIMB 80 for 50.",
            "SU_1, 2019-01-24 09:00",
            "€60.00",
            "Open",
        ],
    ]
    series = week.figure.chart.series
    assert (series["Stated"][1].sum(), series["Shadow"][1].sum()) == (-3364, -3360)
    assert series["Stated otherwise"][1].tolist() == [-14]
    working = week.figure.explanation.working
    assert working.equation.text() == f"{CIMB} = -€100.00"
    assert working.formula.text() == "= PIMB * (QMLF - QEX)\n= 50 * ((-10) - (-8))"
    assert (working.paragraph.text(), working.grade.text()) == ("Code F.5", "unconfirmed")

    press(week.causes.list, Qt.Key.Key_Down, PLAIN)
    assert working.where.text() == "SU_1, 2019-01-24 09:00. Stated -€160.00"


def test_the_tree_opens_down_to_file_and_line_and_copies(page, tmp_path, qtmodeltester):
    view = page.one_week.figure.explanation
    inputs = branches(view.tree.topLevelItem(0))
    assert (list(inputs), inputs["QMLF"].text(2)) == (["PIMB", "QMLF", "QEX"], "F.4, unconfirmed")
    beneath = open_branch(view.tree, inputs["QMLF"])
    assert view.working.formula.text() == "= QM * FCLAF\n= (-10) * 1"
    line = (tmp_path / "0.csv").read_text().split("\n").index(f"SU_1,{MISREAD},QM,-10,") + 1
    assert [beneath["QM"].text(n) for n in (1, 2)] == ["-10 MWh", f"line {line} of 0.csv"]
    assert beneath["FCLAF"].text(2) == "assumed: the default"
    press(view.tree, Qt.Key.Key_C)
    assert f"0.csv, line {line}" in QApplication.clipboard().text()
    for table in page.findChildren(Table):
        qtmodeltester.check(table.model)


def test_a_cause_is_marked_queried_and_exported(page, window, desk, answers, tmp_path):
    def mark(dialog):
        assert dialog.findChild(QComboBox).currentText().startswith("Queried")
        QTest.keyClicks(dialog.findChild(QLineEdit), "<b>SQ-17</b>")
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    answers.dialogs.append(mark)
    click(page, "Mark")
    assert causes(page.one_week.causes.list)[0][2:] == ["Note: <b>SQ-17</b>", "€200.00", "Queried"]
    assert [(one.state, one.note) for one in load_marks(desk).by_id.values()] == [(State.QUERIED, "<b>SQ-17</b>")]

    def query(dialog):
        QTest.keyClicks(dialog.findChild(QPlainTextEdit), "Dear <SEMO>")
        click(dialog, "Save")

    click_cell(page.one_week.causes.list, 1, modifier=CTRL)
    answers.dialogs.append(query)
    answers.files.append(tmp_path / "query.html")
    click(page, "Write query")
    written = (tmp_path / "query.html").read_text(encoding="utf-8")
    assert all(part in written for part in ("Dear &lt;SEMO&gt;", "€260.00 due to us", "2019-01-22 18:00", "F.5"))
    assert any("unconfirmed" in problem.message for problem in answers.problems)
    assert [lines[-1] for lines in causes(page.one_week.causes.list)] == ["Queried", "Queried"]

    for span in ("The chosen week", "All weeks"):
        answers.buttons.append(span)
        answers.files.append(tmp_path / f"{span}.xlsx")
        click(page, "Export workbook")
        assert cells_of(tmp_path / f"{span}.xlsx") >= {200, 60, -33860, -33600, "<b>SQ-17</b>"}
    assert "2 queried" in go(window, "overview").differences.note.text()


def test_closing_every_cause_shows_in_the_list_of_weeks(page, answers):
    def accept(dialog):
        pick(dialog.findChild(QComboBox), "Accepted")
        click(dialog, "Mark")

    press(page.one_week.causes.list, Qt.Key.Key_A)
    answers.dialogs.append(accept)
    click(page, "Mark")
    assert page.week.currentText() == "20 Jan 2019: all causes closed"


def test_a_query_that_cannot_be_written_marks_nothing_and_keeps_its_words(page, desk, answers, tmp_path):
    def query(dialog):
        QTest.keyClicks(dialog.findChild(QPlainTextEdit), "Please look")
        click(dialog, "Save")

    kept = []
    answers.dialogs += [query, lambda dialog: kept.append(dialog.findChild(QPlainTextEdit).toPlainText())]
    answers.files.append(tmp_path / "query.txt")
    click(page, "Write query")
    click(page, "Write query")
    assert [problem.message for problem in answers.problems] == ["A query is a web page."]
    assert (kept, load_marks(desk).by_id) == (["Please look"], {})


def test_details_name_both_files_and_what_moves(page, answers):
    seen = []
    answers.dialogs.append(
        lambda dialog: seen.extend([shown_text(dialog), *map(cell_texts, dialog.findChildren(Table))])
    )
    click(page, "Details")
    assert "1.csv, line" in seen[0].split("Stated in: ")[1].split("\n")[0]
    assert "0.csv, line" in seen[0].split("Yours is in: ")[1].split("\n")[0]
    assert [["SU_1", CIMB, "€200.00"]] in seen


def test_a_week_with_no_statement_shows_the_shadow_and_explains_any_figure(page):
    week, figure = page.one_week, page.one_week.figure
    pick(page.week, "27 Jan 2019: no statement")
    assert totals(page) == ["–", "-€33,600.00", "–"]
    assert "this is the shadow alone" in week.banner.text()
    assert not week.causes.isVisible()
    press(week.charges.table, Qt.Key.Key_Return, PLAIN)
    assert headings(week.charges.table) == ["Charge", "Shadow"]
    assert cell_texts(week.charges.table)[0] == [CIMB, "-€33,600.00"]

    pick(figure.name, "(QEX)")
    assert list(figure.chart.series) == ["Shadow"]
    pick(figure.period, "Wed 30 Jan 12:30")
    assert figure.explanation.working.equation.text() == "Ex-ante quantity (QEX) = -8 MWh"
    assert figure.explanation.working.where.text() == "SU_1, 2019-01-30 12:30"
    plot = figure.chart.plot
    at = plot.getViewBox().mapViewToScene(QPointF(figure.chart.series["Shadow"][0][48 + 24], -4))
    QTest.mouseClick(plot.viewport(), LEFT, pos=plot.mapFromScene(at))
    settle()
    assert figure.explanation.working.where.text().startswith("SU_1, 2019-01-28 1")


def test_a_rerun_can_be_chosen_and_set_against_the_first_run(page, window, tmp_path):
    assert "no rerun to compare" in shown_text(click_tab(page, "Run against run"))
    drop(window, write(tmp_path / "rerun.csv", stated(run="M4")))
    go(window, "settlement")
    assert page.runs.total.text().startswith("the bill changed by €260.00")
    assert [lines[2:] for lines in causes(page.runs.causes)] == [
        ["€200.00", "In Initial only"],
        ["€60.00", "In Initial only"],
    ]
    assert cell_texts(page.runs.charges) == [["Sun 20 Jan 2019", "SU_1", CIMB, "-€33,860.00", "-€33,600.00", "€260.00"]]
    pick(page.runs.earlier, "M+4")
    assert ("Both runs are M+4." in shown_text(page.runs), page.runs.total.text()) == (True, "")

    click_tab(page, "Chosen week")
    assert (page.one_week.stated.title.text(), totals(page)[2]) == ("Stated, M+4 run", "€0.00")
    assert not find_button(page, "Write query").isEnabled()
    pick(page.chosen_run, "Initial")
    assert (page.one_week.stated.title.text(), totals(page)[2]) == ("Stated, Initial run", "€260.00")
    window.session.navigate("settlement", week=date(2019, 1, 20))
    settle()
    assert (page.chosen_run.currentText(), totals(page)[2]) == ("Latest run", "€0.00")


def test_agreement_assumptions_and_all_weeks(page):
    click_tab(page, "Rule agreement")
    assert cell_texts(page.agreement.table) == [[CIMB, "", "F.5", "unconfirmed", "336", "335", "0", "99.7"]]
    notes = shown_text(click_tab(page, "Assumptions"))
    assert all(part in notes for part in ("FCLAF 1", "PIMP", "2019-01-27 to 2019-02-02"))
    click_tab(page, "All weeks")
    pick(page.all_weeks.keys, "unit and charge")
    assert [row[4:7] for row in cell_texts(page.all_weeks.table) if row[2] == CIMB] == [
        ["no statement", "-€33,600.00", "–"],
        ["-€33,860.00", "-€33,600.00", "€260.00"],
    ]
    click_cell(page.all_weeks.table, 0)
    press(page.all_weeks.table, Qt.Key.Key_Return, PLAIN)
    assert page.one_week.isVisible()
    assert page.one_week.figure.explanation.working.where.text().startswith("SU_1, 2019-01-27")


def test_a_unit_with_no_statement_is_said_to_be_left_out(window, tmp_path):
    other = [line for line in own([0], "SU_2") if "PIMB" not in line]
    open_desk(window, tmp_path, own([0]), other, stated())
    page = go(window, "settlement")
    assert totals(page) == ["-€33,600.00", "-€33,600.00", "€0.00"]
    assert "left off both sides" in page.one_week.banner.text()
    pick(page.chosen_run, "Shadow alone")
    assert totals(page) == ["–", "-€67,200.00", "–"]


def test_a_day_with_no_statement_is_a_cause_with_no_formula(window, tmp_path):
    open_desk(window, tmp_path, own([0]), stated(days=6))
    page = go(window, "settlement")
    (cause,) = causes(page.one_week.causes.list)
    assert ("statement is loaded for this day" in cause[0], cause[2]) == (True, "-€4,800.00")
    assert "No formula" in shown_text(page.one_week.figure)
    assert np.isnan(page.one_week.figure.chart.series["Stated"][1]).sum() == 48


def test_what_cannot_be_worked_out_never_reads_as_agreement(window, tmp_path):
    no_price = [
        line for line in own() if "PIMB" not in line or not line.startswith((",2019-01-21T18:00", ",2019-01-28T18:00"))
    ]
    open_desk(window, tmp_path, no_price, [*stated(), f"SU_1,{half_hours(0)[0]},CNEW,-75,INIT"])
    page = go(window, "settlement")
    week = page.one_week
    assert week.causes.list.empty_text.startswith("What can be checked")
    assert "cannot be checked" in week.charges.footnote.text()
    pick(week.charges.unit, "SU_1")
    assert cell_texts(week.charges.table)[1] == ["CNEW", "-€75.00", "missing", "–", "*"]
    click_cell(week.charges.table, 1)
    assert "There is no rule for CNEW" in shown_text(week.figure)
    pick(page.week, "27 Jan")
    assert (week.shadow.title.text(), totals(page)[1]) == ("Shadow, incomplete", "-€33,500.00")
    assert np.isnan(week.figure.chart.series["Shadow"][1]).sum() == 1


def test_a_statement_with_nothing_to_check_it_by_is_not_passed(window, tmp_path):
    open_desk(window, tmp_path, stated(faults=True))
    page = go(window, "settlement")
    assert (page.week.currentText(), totals(page)) == ("20 Jan 2019: unchecked", ["-€33,860.00", "–", "Unknown"])
    assert list(page.one_week.figure.chart.series) == ["Stated"]
    assert "Taken as stated, unchecked" in shown_text(page.one_week.figure)
    page = go(window, "resettlement")
    assert (page.summary.total.value.text(), "No change can be foreseen" in shown_text(page)) == ("Unknown", True)


def test_an_empty_workspace_says_what_to_add(window, tmp_path):
    open_desk(window, tmp_path)
    for key in ("settlement", "resettlement"):
        page = go(window, key)
        assert "Add a figures table, a statement" in shown_text(page)
        assert find_button(page, "Add files").isEnabled()


def test_the_samples_largest_cause_is_one_click_from_the_overview(window, demo_workspace, qtmodeltester):
    open_paths(window, demo_workspace)
    click_cell(window.page.causes.table, 0)
    page = window.page
    week, working = page.one_week, page.one_week.figure.explanation.working
    assert (window.current_key, page.week.value()) == ("settlement", date(2019, 3, 31))
    assert "before mod_34_18" in causes(week.causes.list)[week.causes.list.currentRow()][0]
    assert working.formula.isVisible()
    assert working.formula.text().startswith("= max(COCMWP - CREVMWP, 0)\n= max(")
    assert (working.paragraph.text(), working.grade.text()) == ("Code F.11.4", "derived")

    click_cell(week.causes.list, 1)
    assert week.figure.chart.series["Stated otherwise"][1].tolist() == [1098.85]
    assert "= 1908.85 * (" in working.formula.text()

    pick(week.figure.unit, "SU_900004")
    assert week.figure.name.currentText() == "Imbalance settlement price (PIMB)"
    pick(week.figure.unit, "GU_900001")
    pick(week.figure.name, "(QABNFLF)")
    assert working.equation.text().endswith("(QABNFLF) = 0 MWh")
    pick(week.figure.name, "(CFC)")
    assert week.figure.chart.series["Stated"][1].round(2).tolist() == [465_750.29]

    pick(week.charges.unit, "CMU_900002")
    click(page, "Enlarge")
    assert working.equation.text().startswith("Within-day difference charge (CDIFFCWD)")
    ranked = cell_texts(working.table)
    assert [row[1] for row in ranked] == ["intraday", "intraday", "balancing"]
    price, exposed, charge = (float(ranked[2][n].replace(",", "")) for n in (5, 6, 9))
    assert (price, charge) == (1908.85, pytest.approx(exposed * (500 - 1908.85), abs=1))
    qtmodeltester.check(working.table.model)
    click(page, "Back to the week")
    assert week.causes.isVisible()


def test_a_tall_window_also_lists_what_a_cause_moves(page, window):
    moved = page.one_week.causes.moved
    assert not moved.isVisible()
    window.resize(1920, 1080)
    settle()
    assert (moved.isVisible(), cell_texts(moved)) == (True, [["SU_1", CIMB, "€200.00"]])
    click_cell(moved, 0)
    assert page.one_week.figure.chart.series["Stated otherwise"][1].tolist() == [-300, -160]
