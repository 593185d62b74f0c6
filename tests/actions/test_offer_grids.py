from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from semdesk.actions.demo.offers import OFFER_DAY, OFFER_TIME
from semdesk.actions.importing import import_files
from semdesk.actions.offer_grids import STARTS, Start, blank_grid, check_grid, grids_of, preview, save_grid, start_grid
from semdesk.actions.offer_settings import chosen_pack, chosen_rulebook, save_pack, save_rulebook
from semdesk.actions.offers import check_files, open_desk
from semdesk_calc.problems import InputError, errors_in
from semdesk_calc.submissions.records import Kind
from semdesk_formats.workspace import Workspace
from support.submissions import AT, FLAT, SIMPLE, STANDING, availability, desk_of, lines, send, standing_offers, write

DAY = date(2025, 1, 15)


@pytest.fixture
def workspace(tmp_path):
    held = Workspace.create(tmp_path / "workspace")
    import_files(held, [write(tmp_path, "standing.csv", STANDING)])
    return held


def cut(grid, *headings):
    return [tuple(row[grid.headings.index(heading)] for heading in headings) for row in grid.rows]


def test_each_problem_has_its_cell_and_blank_rows_are_passed_over(tmp_path):
    desk = desk_of(tmp_path, "")
    times = ["GU_1", "2025-01-14 23:00", "2025-01-15 23:00"]
    grid = replace(
        blank_grid(desk, Kind.OFFER, DAY), rows=[[*times, "inc", "120", "70"], [""], [*times, "dec", "100", "5x"]]
    )
    result = check_grid(desk, grid, AT)
    assert sorted(grid.cell_of(problem) for problem in result.problems) == [(0, 4), (2, 5)]
    assert preview(result) == ""
    with pytest.raises(InputError):
        save_grid(desk, grid, AT, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_preview_is_the_file_that_is_saved(tmp_path):
    desk = desk_of(tmp_path, SIMPLE)
    (grid,) = grids_of(desk, DAY)
    (saved,) = save_grid(desk, grid, AT, tmp_path / "out")
    assert saved.read_text(encoding="utf-8") == preview(check_grid(desk, grid, AT))


def test_an_offer_starts_from_the_last_day_or_from_the_standing_offer(tmp_path, workspace):
    send(tmp_path, standing_offers("all,00:00,24:00,inc,100,99", "all,00:00,24:00,dec,100,9"), others=[workspace.path])
    send(tmp_path, SIMPLE, others=[workspace.path])
    desk, day = open_desk([workspace.path]), DAY + timedelta(days=1)
    last, standing = (
        start_grid(desk, Kind.OFFER, "GU_1", day, start, AT) for start in (Start.LAST_DAY, Start.STANDING)
    )
    assert cut(last, "price") == [("60",), ("70",), ("50",), ("55",)]
    assert cut(standing, "price") == [("99",), ("9",)]
    assert set(cut(last, "from", "to") + cut(standing, "from", "to")) == {("2025-01-15 23:00", "2025-01-16 23:00")}
    assert check_grid(desk, last, AT).valid
    with pytest.raises(InputError, match="no notification of GU_1"):
        start_grid(desk, Kind.NOTIFICATION, "GU_1", day, Start.LAST_DAY, AT)


@pytest.mark.parametrize("days", [("03-29", "03-30"), ("03-30", "03-31"), ("10-25", "10-26"), ("10-26", "10-27")])
def test_a_notification_carried_across_a_clock_change_still_covers_its_day(days, tmp_path):
    first, second = (date.fromisoformat(f"2025-{day}") for day in days)
    points = [
        f"{first - timedelta(days=1)} 23:00",
        *(f"{first}T0{hour}:{minute}0Z" for hour in "012" for minute in "03"),
    ]
    points.append(f"{first} 23:00")
    at = datetime.fromisoformat(f"{first}T00:00Z") - timedelta(days=2)
    send(tmp_path, lines(*(f"{points[index]},{points[index + 1]},40,40" for index in range(7))), at)
    desk = desk_of(tmp_path, "")
    result = check_grid(desk, start_grid(desk, Kind.NOTIFICATION, "GU_1", second, Start.LAST_DAY, at), at)
    assert (result.problems, result.submissions[0].day) == ((), second)


def test_what_is_in_force_has_the_updates_laid_over_the_first(tmp_path):
    send(tmp_path, FLAT, AT - timedelta(hours=1))
    send(tmp_path, lines("17:00,17:10,40,50", "17:10,17:20,50,40"))
    send(tmp_path, availability("start,end,100,40,0", "12:00,13:00,70,40,0,Trip"))
    desk = desk_of(tmp_path, "")
    notified = start_grid(desk, Kind.NOTIFICATION, "GU_1", DAY, Start.IN_FORCE, AT)
    assert [(to[11:], mw) for to, mw in cut(notified, "to", "to_mw")] == [
        *(("17:00", "40"), ("17:10", "50"), ("17:20", "40"), ("23:00", "40"))
    ]
    declared = start_grid(desk, Kind.AVAILABILITY, "GU_1", DAY, Start.IN_FORCE, AT)
    assert cut(declared, "availability") == [("100",), ("70",), ("100",)]


def test_saved_technical_data_is_the_check_data_from_its_day(tmp_path, workspace):
    desk = open_desk([workspace.path])
    grid = start_grid(desk, Kind.TECHNICAL, "GU_1", DAY, Start.IN_FORCE, AT)
    rows = [row for row in grid.rows if row[1:3] not in (["RAMP_UP_RATE", "2"], ["RAMP_UP_BREAK", "1"])]
    rows = [[*row[:3], "80"] if row[1] == "MAX_MW" else row for row in rows]
    save_grid(desk, replace(grid, rows=rows), AT, tmp_path / "out")
    standing = open_desk([workspace.path]).standing
    before, after = standing.of("GU_1", DAY - timedelta(days=1)), standing.of("GU_1", DAY)
    assert (before.number("MAX_MW"), before.numbers("RAMP_UP_RATE")) == (100, [2, 5])
    assert (after.number("MAX_MW"), after.numbers("RAMP_UP_RATE"), after.text("PARTICIPANT")) == (80, [2], "PT_1")


def test_a_workspace_remembers_its_rulebook_and_pack(tmp_path, workspace):
    save_rulebook(workspace, "mae", {"gate_minutes": "240"})
    assert (open_desk([workspace.path]).rulebook.gate_minutes, chosen_rulebook(workspace, "sem").gate_minutes) == (
        240,
        60,
    )
    write(tmp_path / "pack", "any.xsd", '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"/></schema>')
    with pytest.raises(InputError):
        save_pack(workspace, tmp_path / "pack")
    save_pack(workspace, write(tmp_path / "pack", "pack.toml", "name = 'Ours'\noffer.xsd = 'any.xsd'"))
    assert chosen_pack(workspace).name == "Ours"
    save_pack(workspace, None)
    assert chosen_pack(workspace) is None


def test_the_samples_tables_build_with_no_warning_and_its_history_can_be_started_from(demo_folder):
    desk = open_desk([demo_folder / "offers", demo_folder / "own" / "standing.csv"])
    for technical, count in ((False, 6), (True, 2)):
        result = check_files(desk, OFFER_TIME, technical=technical)
        assert (result.problems, len(result.documents)) == ((), count)
    for start in STARTS[Kind.OFFER]:
        grid = start_grid(desk, Kind.OFFER, "GU_900001", OFFER_DAY, start, OFFER_TIME)
        assert errors_in(check_grid(desk, grid, OFFER_TIME).problems) == []
