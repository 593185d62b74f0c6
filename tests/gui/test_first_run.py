"""From the Welcome page to a filled Overview: with the sample, and with a new workspace."""

import re
from datetime import UTC, datetime

import pytest

from semdesk.actions.standing_data import load_entries
from semdesk.gui.preferences import recent_workspaces
from semdesk_formats.workspace import Workspace
from support.gui import cell_texts, click, click_cell, drop, go, paste, shown_text, type_into

HALF_HOURS = [f"2019-01-{day} {half // 2:02}:{half % 2 * 30:02}" for day in range(20, 27) for half in range(48)]
TARIFFS = {"PIMP": 5, "PREV": 1, "RMVIP": 0.2, "PCC": 0.02, "PCCSUP": 6, "FSOCDIFFP": 0.01, "PVMO": 0.5, "PSTR": 500}


def week_of(path, unit, **values):
    lines = [f"{unit},{start},{name},{value}" for start in HALF_HOURS for name, value in values.items()]
    path.write_text("\n".join(["unit,period_start,name,value", *lines]), encoding="utf-8")
    return path


def lacking(page):
    return [problem.message for problem in page.lacking.problems.problems]


@pytest.fixture
def desk(window, answers, tmp_path):
    answers.files.append(tmp_path / "desk")
    click(window.page, "New workspace")
    return tmp_path / "desk"


def test_the_sample_opens_a_filled_overview(window):
    click(window.page, "Try the sample")
    overview = window.page
    assert (window.current_key, "This is the sample" in shown_text(window)) == ("overview", True)
    assert "week from 7 Apr 2019" in overview.net.note.text()
    for headline in (overview.net, overview.differences, overview.resettlement):
        assert re.fullmatch(r"-?€[\d,]+\.\d\d", headline.value.text())
    causes = " ".join(row[1] for row in cell_texts(overview.causes.table))
    assert all(planted in causes for planted in ("before mod_34_18", "(PIMP) is stated as 5.9", "(QM)", "(PIMB)"))
    assert "CMANADJ" in shown_text(overview.lacking)
    assert overview.dates.lines[0][0].text() == "Wed 17 Apr"


def test_a_new_workspace_is_guided_to_its_first_net_amount(window, desk, answers, tmp_path):
    overview = window.page
    assert (window.current_key, recent_workspaces()) == ("overview", [desk])
    assert "0 of 5 steps done" in shown_text(overview)

    answers.files.append(week_of(tmp_path / "own.csv", "SU_1", QM=-10, QTDA=-8, PTDA=45, FNIEP=0.5))
    click(overview, "Add figures")
    go(window, "overview")
    assert "Add imbalance prices" in shown_text(overview)
    assert "Still to describe: SU_1" in shown_text(overview)

    drop(window, week_of(tmp_path / "prices.csv", "", PIMB=50))
    go(window, "overview")
    # 336 half-hours, each 2 MWh short at 50.
    assert overview.net.value.text() == "-€33,600.00"
    assert "Incomplete: tariffs are missing" in overview.net.note.text()
    assert lacking(overview) == ["Add your statements.", "Describe your units.", "Enter tariffs."]

    click_cell(overview.lacking.problems, 1)
    units = window.page.units
    click(units, "Add rows for what is missing")
    for row, value in enumerate(("supplier", "ROI", "EUR", "1")):
        type_into(units.grid, row, 5, value)
    click(units, "Save")

    click_cell(go(window, "overview").lacking.problems, 1)
    tariffs = window.page.tariffs
    click(tariffs, "Add rows for what is missing")
    paste(tariffs.grid, 0, 4, "\r\n".join(str(TARIFFS[row[2]]) for row in cell_texts(tariffs.grid)[:-1]))
    click(tariffs, "Save")

    go(window, "overview")
    # Each half-hour: imbalance 100, imperfections 50, residual 5, currency 0.20 and operator 5, so 160.20 x 336.
    # The 224 from 07:00 to 23:00: capacity 60 and socialisation 0.60.
    assert overview.net.value.text() == "-€67,401.60"
    assert overview.net.note.text() == "Shadow, week from 20 Jan 2019"
    assert lacking(overview) == ["Add your statements."]
    assert (overview.differences.value.text(), overview.differences.note.text()) == ("–", "Add statements to see this.")
    assert len(load_entries(Workspace.open(desk))) == 12


def test_the_gate_and_the_billing_dates_follow_the_clock(window, desk, tmp_path):
    window.session.now = lambda: datetime(2019, 7, 10, 9, 10, tzinfo=UTC)
    drop(window, week_of(tmp_path / "own.csv", "GU_1", QM=1), week_of(tmp_path / "prices.csv", "", PIMB=50))
    overview = go(window, "overview")
    # It is 10:10 in Ireland, and a gate closes an hour ahead.
    assert shown_text(overview.gate).splitlines() == [
        *("Next gate", "10:30", "in 20 minutes"),
        *("For the half-hour from 11:30", "For all of Thu 11 Jul: Wed 13:30"),
    ]
    # Friday 12 July is a holiday in Northern Ireland.
    assert [[each.text() for each in line] for line in overview.dates.lines] == [
        ["Wed 10 Jul", "Charges fall due", "For the week from 23 Jun"],
        ["Thu 11 Jul", "Payments reach you", "For the week from 23 Jun"],
        ["Mon 15 Jul", "Settlement document", "For the week from 30 Jun"],
    ]
