"""The Overview's figures, on one generator's week that can be worked by hand."""

from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from semdesk.actions import reconcile as reconciling
from semdesk.actions.marks import State, mark_findings
from semdesk_calc.problems import Cancelled, no_progress
from semdesk_formats.workspace import Workspace
from support.gui import LEFT, cell_texts, click_cell, drop, go, open_paths, press, settle, shown_text

HALF_HOURS = [f"2019-01-{day} {half // 2:02}:{half % 2 * 30:02}" for day in range(20, 27) for half in range(48)]
WEEK = date(2019, 1, 20)
PLAIN = Qt.KeyboardModifier.NoModifier


def write_week(folder, *, wrong):
    """10 MWh at 50 in each half-hour. If `wrong`, the statement has one reading of 4, and one amount 20 too high."""
    own, stated = ["unit,period_start,name,value"], ["unit,period_start,name,value,run"]
    for number, start in enumerate(HALF_HOURS):
        reading = 4 if wrong and number == 60 else 10
        amount = reading * 50 + (20 if wrong and number == 200 else 0)
        own += [f"GU_1,{start},QM,10", f",{start},PIMB,50"]
        stated += [f"GU_1,{start},QM,{reading},INIT", f"GU_1,{start},CIMB,{amount},INIT"]
    folder.mkdir()
    (folder / "own.csv").write_text("\n".join(own), encoding="utf-8")
    (folder / "stated.csv").write_text("\n".join(stated), encoding="utf-8")
    return folder


@pytest.fixture
def overview_of(window, tmp_path):
    def show(*, wrong):
        open_paths(window, Workspace.create(tmp_path / "desk").path)
        drop(window, write_week(tmp_path / "files", wrong=wrong))
        return go(window, "overview")

    return show


def mark(window, impact, state):
    findings = window.session.results.reconciliation(no_progress).findings
    mark_findings(window.session.workspace, [one for one in findings if round(one.impact) == impact], state)
    window.session.notify_changed(keep_results=True)
    settle()


def test_differences_and_resettlement_are_shown_and_follow_the_marks(window, overview_of):
    page = overview_of(wrong=True)
    assert page.net.value.text() == "€168,000.00"
    assert [(row[2:]) for row in cell_texts(page.causes.table)] == [
        ["GU_1", "€300.00", "open"],
        ["GU_1", "-€20.00", "open"],
    ]
    assert (page.differences.value.text(), page.differences.note.text()) == ("€280.00", "Net of 2 causes")
    # A rerun takes the true reading. Nothing says that it will mend a sum with no known cause.
    assert page.resettlement.value.text() == "€300.00"
    bars = {name: heights.tolist() for name, (_, heights) in page.weeks.chart.series.items()}
    assert bars == {"Stated (left)": [167_720], "Shadow (right)": [168_000]}

    mark(window, 300, State.QUERIED)
    mark(window, -20, State.ACCEPTED)
    assert (page.differences.value.text(), page.differences.note.text()) == ("€300.00", "Net of 1 cause, 1 queried")
    mark(window, 300, State.RESOLVED)
    assert (page.differences.value.text(), page.differences.note.text()) == ("None", "2 causes closed")


def test_a_click_or_a_key_asks_for_the_cause(window, overview_of):
    page = overview_of(wrong=True)
    asked = []
    window.session.navigation_asked.disconnect()
    window.session.navigation_asked.connect(lambda *where: asked.append(where))
    reading, amount = (one.id for one in window.session.results.reconciliation(no_progress).findings)
    QTest.mouseClick(page.differences, LEFT)
    click_cell(page.causes.table, 1)
    press(page.net, Qt.Key.Key_Return, PLAIN)
    assert asked == [
        ("settlement", {"week": WEEK, "finding": reading}),
        ("settlement", {"week": WEEK, "finding": amount}),
        ("settlement", {"week": WEEK}),
    ]


def test_a_stopped_check_never_reads_as_agreement(window, overview_of, monkeypatch):
    page = overview_of(wrong=False)
    assert (page.differences.value.text(), page.differences.note.text()) == ("None", "No difference found")

    def stop(*arguments, **options):
        raise Cancelled

    monkeypatch.setattr(reconciling, "reconcile", stop)
    press(window, Qt.Key.Key_F5, PLAIN)
    assert (page.differences.value.text(), page.resettlement.value.text()) == ("–", "–")
    assert "Stopped" in shown_text(page.differences)


def test_one_click_reaches_the_largest_causes_formula(window, overview_of):
    click_cell(overview_of(wrong=True).causes.table, 0)
    assert window.current_key == "settlement"
    assert "= PIMB * (QMLF - QEX)\n= 50 * (10 - 0)" in shown_text(window.page)
    assert "GU_1, 2019-01-21 06:00\nCode F.5" in shown_text(window.page)


def test_a_charge_with_nothing_to_check_it_by_never_reads_as_agreement(window, tmp_path):
    (tmp_path / "stated.csv").write_text("unit,period_start,name,value,run\nGU_1,2019-01-21 10:00,CIMB,5,INIT\n")
    drop(window, tmp_path / "stated.csv")
    page = go(window, "overview")
    assert (page.differences.value.text(), page.resettlement.value.text()) == ("–", "–")
    assert "Too little is held" in page.differences.note.text()
    assert "currencies are assumed" in page.net.note.text()
