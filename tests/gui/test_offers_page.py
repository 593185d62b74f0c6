"""A trader's journey: start an offer, change it, watch the checks and the gate, and save the file."""

import hashlib
import shutil
from datetime import timedelta

import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from semdesk.actions.offers import open_desk
from semdesk_formats.workspace import Workspace
from support.gui import (
    cell_texts,
    click,
    click_cell,
    click_tab,
    drop,
    find_button,
    go,
    open_paths,
    paste,
    press,
    settle,
    shown_text,
    type_into,
)
from support.offers_page import (
    CURVE,
    PRICE,
    QUANTITY,
    Clock,
    cut,
    drawn,
    make_desk,
    marked,
    open_offers,
    points,
    start_from,
    step_choice,
)
from support.submissions import AT, FLAT, SIMPLE, write

STANDING_PRICES = ["60", "70", "50", "55", "64", "35"]


@pytest.fixture(scope="module")
def _desk(tmp_path_factory):
    return make_desk(tmp_path_factory.mktemp("offers"))


@pytest.fixture
def workspace(_desk, tmp_path):
    return shutil.copytree(_desk, tmp_path / "desk")


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def page(window, workspace, clock):
    return open_offers(window, workspace, clock)


@pytest.fixture
def out(tmp_path, answers):
    """The folder that the user chooses when first asked."""
    (folder := tmp_path / "out").mkdir()
    answers.files.append(folder)
    return folder


def test_from_yesterdays_offer_to_a_saved_file(window, page, out):
    assert (page.unit.currentText(), page.day.currentText()) == ("GU_1", "Wed 15 Jan 2025 (tomorrow)")
    assert drawn(page) == {"Inc": [60, 70], "Dec": [50, 55]}
    assert {"€900", "€1,500", "€2,400", "€200/h"} <= set(shown_text(page).splitlines())

    start_from(page, "Yesterday's")
    assert "Started from the offer of Tue 14 Jan 2025." in shown_text(page)
    assert cut(page, "price") == [*STANDING_PRICES[:4], "81.5", "42"]
    assert set(cut(page, "from", "to")) == {("2025-01-14 23:00", "2025-01-15 23:00")}

    type_into(page.editor.sheet, 4, PRICE, "83.25")
    assert drawn(page) == {"Inc": [83.25], "Dec": [42], "Inc in force": [64], "Dec in force": [35]}
    assert {"Checks pass", "Not saved"} <= set(shown_text(page).splitlines())
    previewed = click_tab(page, "XML").toPlainText()

    click(page, "Save the file")
    (saved,) = out.iterdir()
    assert saved.name == "offer_GU_1_2025-01-15_20250114T120000Z.xml"
    assert points(saved) == [("50", "60"), ("100", "70"), ("100", "83.25")]
    assert saved.read_text(encoding="utf-8").strip() == previewed
    assert saved.name in window.status.message.text()
    assert "not yet checked against the operator's" in shown_text(page)
    assert (page.unsaved(), find_button(page, "Save the file").isEnabled()) == ("", False)


def test_the_curve_and_the_marks_follow_each_key(page):
    typing = type_into(page.editor.sheet, 1, PRICE, "7", enter=False)
    assert drawn(page)["Inc"] == [60, 7]
    assert (1, PRICE) in marked(page)
    assert typing.property("invalid")

    QTest.keyClick(typing, "5")
    settle()
    assert drawn(page) == {"Inc in force": [60, 70], "Inc": [60, 75], "Dec": [50, 55]}
    assert (marked(page), typing.property("invalid")) == ({}, False)
    assert cell_texts(click_tab(page, "Changes (1)")) == [["All day", "Complex inc step 2 price", "70", "75"]]

    QTest.keyClick(typing, Qt.Key.Key_Escape)
    settle()
    assert (drawn(page)["Inc"], page.unsaved()) == ([60, 70], "")


@pytest.mark.parametrize(
    ("column", "text", "said"),
    [(PRICE, "70.125", "decimal places"), (PRICE, "<b>7O", "&lt;b&gt;7O"), (QUANTITY, "101", "100")],
)
def test_a_bad_cell_is_marked_and_nothing_is_written(page, answers, tmp_path, column, text, said):
    type_into(page.editor.sheet, 1, column, text)
    assert list(marked(page)) == [(1, column)]
    assert cell_texts(page.editor.sheet)[1][column] == text
    assert said in marked(page)[1, column]
    assert page.editor.verdict.text() == "1 error"
    assert click_tab(page, "XML").toPlainText() == ""

    click_cell(page.editor.sheet, 3, 0)
    click_cell(page.editor.problems, 0)
    assert page.editor.sheet.currentIndex() == page.editor.sheet.model().index(1, column)

    answers.files.append(tmp_path / "out")
    click(page, "Save the file")
    assert [problem.place.line for problem in answers.problems] == [2]
    assert not (tmp_path / "out").exists()
    assert page.unsaved() == "the offer"


def test_undo_and_redo_by_key_and_by_button(page):
    sheet = page.editor.sheet
    type_into(sheet, 1, PRICE, "75")
    start_from(page, "An empty grid")
    assert (drawn(page), page.editor.hint.text()) == ({}, "Started from an empty grid.")
    press(sheet, Qt.Key.Key_Z)
    assert drawn(page)["Inc"] == [60, 75]
    assert page.editor.hint.text() == "Started from what is in force."
    click(page, "Undo")
    assert (cut(page, "price"), page.unsaved()) == (STANDING_PRICES, "")
    press(sheet, Qt.Key.Key_Y)
    assert drawn(page)["Inc"] == [60, 75]
    click(page, "Redo")
    assert cut(page, "price") == []
    start_from(page, "The standing offer")
    assert cut(page, "price") == STANDING_PRICES


@pytest.mark.parametrize(
    ("column", "copied"),
    [
        (CURVE, "inc\t40\t61.5\r\ninc\t100\t72\r\ndec\t100\t30\r\n"),
        (0, "Price (€/MWh)\tcurve\tUp to\r\n€61.50\tinc\t40\r\n€72.00\tinc\t100\r\n€30.00\tdec\t100\r\n"),
    ],
)
def test_steps_pasted_from_excel_get_the_unit_and_the_day(page, out, column, copied):
    start_from(page, "An empty grid")
    paste(page.editor.sheet, 0, column, copied)
    assert set(cut(page, "unit", "from", "to")) == {("GU_1", "2025-01-14 23:00", "2025-01-15 23:00")}
    assert (drawn(page)["Inc"], drawn(page)["Dec"]) == ([61.5, 72], [30])
    press(page.editor.sheet, Qt.Key.Key_S)
    (saved,) = out.iterdir()
    assert [(mw, float(price)) for mw, price in points(saved)] == [("40", 61.5), ("100", 72)]


def test_a_re_offer_holds_for_its_own_periods_only(page):
    start_from(page, "An empty grid")
    evening = "GU_1\t17:00\t2025-01-15 19:00"
    paste(page.editor.sheet, 0, 0, f"{evening}\tinc\t100\t90\n{evening}\tdec\t100\t20\n")
    assert cell_texts(click_tab(page, "In force")) == [
        ["Complex", "Tue 23:00 to Wed 23:00", "Standing offer"],
        ["Simple", "Tue 23:00 to Wed 17:00", "Standing offer"],
        ["Simple", "Wed 17:00 to Wed 19:00", "This grid"],
        ["Simple", "Wed 19:00 to Wed 23:00", "Standing offer"],
    ]
    assert cell_texts(page.editor.sheet)[0][:6] == ["GU_1", "Wed 17:00", "Wed 19:00", "inc", "100", "90.00"]
    assert page.gate_bar.countdown.text() == "1 d 4:00:00"


def test_the_gate_counts_down_and_closes(page, clock, qtbot, answers, out):
    bar = page.gate_bar
    assert (bar.countdown.text(), bar.closes.text()) == (
        "1:30:00",
        "This grid's gate closes at 13:30 on Tue 14 Jan 2025",
    )
    # The standing offer met that gate. A change to it has until an hour before the trading day.
    clock.now = AT + timedelta(minutes=90)
    qtbot.waitUntil(lambda: bar.countdown.text() == "8:30:00", timeout=30_000)
    clock.now = AT + timedelta(hours=10, seconds=-1)
    qtbot.waitUntil(lambda: bar.countdown.text() == "0:00:01", timeout=30_000)
    settle()
    assert page.editor.verdict.text() == "Checks pass"

    clock.now += timedelta(seconds=1)
    qtbot.waitUntil(lambda: bar.countdown.text() == "Closed", timeout=30_000)
    settle()
    assert page.editor.verdict.text() == "1 error"
    click(page, "Save the file")
    assert ([problem.rule for problem in answers.problems], list(out.iterdir())) == (["gate-closed"], [])


def test_with_the_clock_set_later_what_is_closed_can_be_dropped(page, answers):
    def set_clock(dialog):
        QTest.keyClicks(dialog.time, "teatime")
        click(dialog, "Set")
        assert dialog.fault.text() and not dialog.result()
        dialog.time.selectAll()
        QTest.keyClicks(dialog.time, "2025-01-15 09:10")
        click(dialog, "Set")

    start_from(page, "An empty grid")
    start_from(page, "The standing offer")
    answers.dialogs.append(set_clock)
    click(page, "Set the clock")
    assert {"Not the real time", "Wed 15 Jan 2025, 09:10:00", "Closed"} <= set(shown_text(page).splitlines())
    click(page, "Drop what is closed")
    assert cut(page, "from", "price") == [("2025-01-15 10:30", price) for price in STANDING_PRICES]
    assert (page.gate_bar.countdown.text(), page.editor.verdict.text()) == ("0:20:00", "Checks pass")


def test_a_notification_is_typed_drawn_and_saved(page, out):
    sheet = click_tab(page, "Notification").sheet
    assert page.gate_bar.countdown.text() == "1:30:00"
    click(page, "Add a row")
    for column, text in ((2, "6:00"), (3, "0"), (4, "40")):
        type_into(sheet, 0, column, text)
    assert page.editor.verdict.text() == "1 error"
    click(page, "Add a row")
    type_into(sheet, 1, 4, "40")
    assert cell_texts(sheet)[1][1:4] == ["Wed 06:00", "Wed 23:00", "40"]
    assert drawn(page) == {"Notified": [0, 40, 40, 40]}
    click(page, "Save the file")
    (saved,) = out.iterdir()
    assert len(etree.parse(saved).findall(".//pn_interval")) == 2
    (sent,) = open_desk([saved]).history.around("GU_1", page.bench.day)
    assert [(line.start.hour, line.start_mw, line.end_mw) for line in sent.lines] == [(23, 0, 40), (6, 40, 40)]


def test_availability_starts_from_the_limits_and_says_so(page, out):
    sheet = click_tab(page, "Availability").sheet
    assert "Started from the unit's limits." in shown_text(page)
    type_into(sheet, 0, 4, "120")
    assert page.editor.verdict.text() == "1 error"
    type_into(sheet, 0, 4, "35")
    assert drawn(page) == {"Availability": [100, 100], "Minimum stable": [35, 35], "Minimum output": [0, 0]}
    click(page, "Save the file")
    assert [path.name for path in out.iterdir()] == ["availability_GU_1_2025-01-15_20250114T120000Z.xml"]


def test_saved_technical_data_becomes_the_limit_for_offers(page, out):
    sheet = click_tab(page, "Technical data").sheet
    assert drawn(page) == {"Ramping up": [2, 5], "Ramping down": [5]}
    for name in ("MAX_MW", "FIRM_ACCESS_MW"):
        type_into(sheet, cut(page, "name").index(name), 3, "90")
    click(page, "Save the file")
    assert [path.name.split("_")[0] for path in out.iterdir()] == ["technical"]
    click_tab(page, "Offer")
    assert set(marked(page)) == {(row, QUANTITY) for row in (1, 3, 4, 5)}


def test_a_saved_standing_offer_is_what_the_offer_starts_from(page, out):
    type_into(click_tab(page, "Standing offer").sheet, 1, PRICE + 1, "77")
    click(page, "Save the file")
    assert points(*out.iterdir()) == [("50", "60"), ("100", "77"), ("100", "64")]
    click_tab(page, "Offer")
    assert cut(page, "price") == ["60", "77", *STANDING_PRICES[2:]]


def test_versions_are_compared_copied_and_withdrawn(page, clock, answers, out, workspace):
    for price in ("72", "74"):
        type_into(page.editor.sheet, 1, PRICE, price)
        click(page, "Save the file")
        clock.now += timedelta(minutes=5)
    tab = click_tab(page, "Versions")
    assert cell_texts(tab.table)[:3] == [
        ["4", "2025-01-14 12:05", "Offer", "Wed 15 Jan 2025"],
        ["3", "2025-01-14 12:00", "Offer", "Wed 15 Jan 2025"],
        ["2", "2025-01-13 12:00", "Offer", "Tue 14 Jan 2025"],
    ]
    assert cell_texts(tab.changes) == [["All day", "Complex inc step 2 price", "72", "74"]]
    lines = tab.curves.currentWidget().chart.series
    assert (lines["Inc before"][1].tolist(), lines["Inc"][1].tolist()) == ([60, 72], [60, 74])
    assert hashlib.sha256(max(out.iterdir()).read_bytes()).hexdigest() in shown_text(tab)

    answers.buttons.append("Remove")
    click(tab, "It was not sent")
    assert len(Workspace.open(workspace).built_files()) == len(cell_texts(tab.table)) == 3
    assert len(list(out.iterdir())) == 2
    click_tab(page, "Offer")
    assert find_button(page, "Save the file").isEnabled()
    assert "Saved" not in shown_text(page).splitlines()

    click_cell(click_tab(page, "Versions").table, 1)
    click(tab, "Edit a copy")
    assert cut(page, "from", "price") == [("2025-01-14 23:00", "81.5"), ("2025-01-14 23:00", "42")]


def test_edits_are_not_lost_to_another_day_or_a_refresh(window, page, answers, out):
    type_into(page.editor.sheet, 1, PRICE, "75")
    press(page.editor.sheet, Qt.Key.Key_F5, Qt.KeyboardModifier.NoModifier)
    answers.buttons.append("Cancel")
    step_choice(page.day)
    assert (page.day.currentText()[:6], cut(page, "price")[1]) == ("Wed 15", "75")
    answers.buttons.append("Cancel")
    assert not window.close()

    answers.buttons.append("Save")
    step_choice(page.day)
    (saved,) = out.iterdir()
    assert ("2025-01-15" in saved.name, points(saved)[1]) == (True, ("100", "75"))
    assert cut(page, "to", "price")[1] == ("2025-01-16 23:00", "70")


def test_a_tab_out_of_sight_is_not_saved_unasked(page, answers, out):
    type_into(page.editor.sheet, 1, PRICE, "75")
    sheet = click_tab(page, "Availability").sheet
    type_into(sheet, 0, 4, "35")
    answers.buttons.append("Only this tab")
    press(sheet, Qt.Key.Key_S)
    assert [path.name.split("_")[0] for path in out.iterdir()] == ["availability"]
    assert page.tabs.tabText(0) == "Offer •"


def test_dropped_tables_fill_their_grids_and_a_draft_reads_back(window, page, answers, tmp_path):
    drop(window, write(tmp_path, "bids.csv", SIMPLE.replace(",70", ",71")), write(tmp_path, "pn.csv", FLAT))
    assert (cut(page, "price"), page.unsaved()) == (["60", "71", "50", "55"], "the offer and the notification")
    answers.files += [tmp_path / "draft.csv"] * 2
    click(page, "Keep a draft")
    start_from(page, "An empty grid")
    start_from(page, "A table")
    assert cut(page, "price") == ["60", "71", "50", "55"]
    assert "Started from draft.csv." in shown_text(page)


def test_a_price_cap_set_in_the_rulebook_marks_the_prices_above_it(page, answers):
    def set_cap(dialog):
        QTest.keyClicks(dialog.fields["price_cap"], "lots")
        click(dialog, "Save")
        assert "lots" in dialog.fault.text()
        dialog.fields["price_cap"].selectAll()
        QTest.keyClicks(dialog.fields["price_cap"], "65")
        click(dialog, "Neighbouring steps may have the same price")
        click(dialog, "Save")

    answers.dialogs.append(set_cap)
    click(page, "Rulebook")
    assert list(marked(page)) == [(1, PRICE)]
    assert page.editor.problems.item(0).text().endswith("line 2, column Price (€/MWh)")
    assert not page.bench.desk.rulebook.equal_prices


def test_with_no_unit_it_leads_to_the_data_page(window, tmp_path):
    open_paths(window, Workspace.create(tmp_path / "new").path)
    click(go(window, "offers"), "Add units")
    assert window.current_key == "data"


def test_the_sample_opens_at_its_own_time_with_every_grid_in_order(window, demo_workspace, qtmodeltester):
    window.session.open(Workspace.open(demo_workspace), sample=True)
    page = go(window, "offers")
    assert (page.day.currentText(), page.gate_bar.is_set.text()) == ("Mon 15 Apr 2019 (tomorrow)", "Not the real time")
    for title in ("Offer", "Standing offer", "Notification", "Availability", "Technical data"):
        editor = click_tab(page, title)
        assert (editor.verdict.text(), bool(drawn(page))) == ("Checks pass", True), title
        click_tab(editor, "Changes")
    click_tab(page, "Versions")
    for view in page.findChildren(QTableView):
        qtmodeltester.check(view.model())
