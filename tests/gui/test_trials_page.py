import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from semdesk.actions.trials.dispatch import try_dispatch
from support.gui import cell_texts, click, click_tab, drop, go, press, shown_text, type_into
from support.trials import write_paper_auction, write_table

HOUR = ("2026-01-14 17:00", "2026-01-14 18:00")
PRICE = 3


@pytest.fixture
def page(window):
    return go(window, "trials")


@pytest.fixture
def auction(page, answers, tmp_path):
    answers.files.append(sorted(write_paper_auction(tmp_path, periods=True).iterdir()))
    click(page, "Open tables")
    return page.auction


def test_with_nothing_open_it_says_what_to_do_and_writes_a_template(page, answers, tmp_path):
    assert "Fill in the template and open it" in shown_text(page)
    assert "not how system services are bought today" in shown_text(page)
    answers.files.append(tmp_path / "trial.xlsx")
    click(page, "Save a template")
    assert (tmp_path / "trial.xlsx").read_bytes().startswith(b"PK")


def test_the_papers_auction_is_shown(page, auction):
    assert (auction.cost.value.text(), auction.winners.note.text()) == ("€20,864,100.00", "A1, B1, C1")
    click_tab(page, "Reserve by period")
    assert [row[-1] for row in cell_texts(auction.tables["reserve"])] == ["2.200", "2.300", "2.200"]


def test_a_changed_bid_clears_again_and_can_be_saved(page, auction, answers, qtbot, tmp_path):
    type_into(auction.grid, 0, PRICE, "19.5")
    # 216,000 of FFR at 0.40 more, of which A has 66,000.
    qtbot.waitUntil(lambda: auction.cost.value.text() == "€20,950,500.00", timeout=60_000)
    assert "€26,400.00 more than as read" in auction.revenue.note.text()
    assert page.unsaved()
    answers.files.append(tmp_path / "changed.csv")
    click(page, "Save bids")
    assert "A,A1,FFR,19.5,66000,10" in (tmp_path / "changed.csv").read_text(encoding="utf-8")
    assert not page.unsaved()


def test_a_bad_cell_is_marked_and_no_old_figure_stays(page, auction, answers, qtbot):
    type_into(auction.grid, 2, PRICE, "cheap")
    qtbot.waitUntil(lambda: auction.cost.value.text() == "–", timeout=60_000)
    assert list(auction.grid.cells.problems) == [(2, "price")]
    assert cell_texts(auction.tables["contracts"]) == []
    answers.buttons.append("Discard")
    click(page, "Read again")
    assert auction.cost.value.text() == "€20,864,100.00"


def test_dropped_tables_are_dispatched_off_the_gui_thread(window, page, tmp_path, monkeypatch):
    threads = []

    def noting_the_thread(*arguments):
        threads.append(threading.current_thread())
        return try_dispatch(*arguments)

    monkeypatch.setattr("semdesk.gui.pages.trials.dispatch.try_dispatch", noting_the_thread)
    offers = [("BASE", *HOUR, "inc", 3500, 45), ("PEAK", *HOUR, "inc", 400, 55)]
    write_table(tmp_path / "offers.csv", "unit,from,to,curve,quantity,price", offers)
    write_table(tmp_path / "demand.csv", "period_start,demand_mw", [(HOUR[0], 3510)])
    write_table(tmp_path / "units.csv", "unit,own", [("PEAK", "yes")])
    click_tab(page, "Nodal dispatch")
    drop(window, tmp_path)
    panel = page.dispatch
    assert (panel.price.value.text(), panel.price.note.text()) == ("€55.00", "low €45.00, high €55.00")
    press(panel.markup, Qt.Key.Key_Up, Qt.KeyboardModifier.NoModifier)
    assert panel.revenue.value.text() == "€280.00"
    QTest.keyClick(panel.scenario, Qt.Key.Key_Up)
    assert panel.prices.series["Supplier price"][1].tolist() == [45]
    assert threads
    assert threading.main_thread() not in threads
    (tmp_path / "demand.csv").unlink()
    click(page, "Read again")
    assert "No demand table" in shown_text(page)
    assert (panel.price.value.text(), panel.prices.series) == ("–", {})


def test_both_samples_open(page):
    click(page, "Try the sample")
    assert page.auction.cost.value.text() == "€10,890,000.00"
    click_tab(page, "Nodal dispatch")
    click(page, "Try the sample")
    assert list(page.dispatch.output.series) == ["GU_900001", "GU_900002"]
    assert "invented figures" in shown_text(page)
