"""What the Offers page shows of a grid and of saved files, where the window's own tests do not reach."""

import math
from dataclasses import replace
from datetime import date, timedelta

from semdesk.actions.importing import import_files
from semdesk.actions.offer_grids import Start, first_grid, grids_of, start_grid
from semdesk.actions.offer_review import review_grid
from semdesk.actions.offer_versions import compare, earlier_versions, versions_of
from semdesk.actions.offers import open_desk
from semdesk_calc.submissions.records import Kind
from semdesk_formats.workspace import Workspace
from support.submissions import AT, FLAT, SIMPLE, STANDING, desk_of, lines, offers, send, write

DAY = date(2025, 1, 15)


def review_of(folder, table):
    desk = desk_of(folder, table)
    return review_grid(desk, next(grids_of(desk, DAY)), "GU_1", AT)


def test_a_gap_in_a_notification_is_drawn_as_a_gap(tmp_path):
    (plot,) = review_of(tmp_path, lines("start,06:00,40,40", "07:00,end,50,50")).plots
    assert [None if math.isnan(level) else level for level in plot.traces[0].y] == [40, 40, None, 50, 50]


def test_no_changes_are_claimed_while_a_row_cannot_be_read(tmp_path):
    desk = desk_of(tmp_path, SIMPLE)
    (grid,) = grids_of(desk, DAY)
    spoilt = replace(grid, rows=[[cell.replace("70", "7O") for cell in row] for row in grid.rows])
    review = review_grid(desk, spoilt, "GU_1", AT)
    assert (review.changes, review.xml) == (None, "")


def test_a_grid_never_opens_with_another_days_rows_unasked(tmp_path):
    send(tmp_path, FLAT)
    desk, tomorrow = desk_of(tmp_path, ""), DAY + timedelta(days=1)
    assert first_grid(desk, Kind.NOTIFICATION, "GU_1", tomorrow, AT).rows == ()
    assert start_grid(desk, Kind.NOTIFICATION, "GU_1", tomorrow, Start.LAST_DAY, AT).source.endswith("15 Jan 2025")


def test_a_grid_started_during_its_day_leaves_out_what_is_closed(tmp_path):
    send(tmp_path, FLAT)
    grid = first_grid(desk_of(tmp_path, ""), Kind.NOTIFICATION, "GU_1", DAY, AT + timedelta(days=1))
    assert [row[1:5] for row in grid.rows] == [["2025-01-15 13:30", "2025-01-15 23:00", "40", "40"]]
    assert grid.source == "what is in force, less what is closed"


def test_an_imported_file_is_a_version_and_two_days_compare_by_the_clock(tmp_path):
    workspace = Workspace.create(tmp_path / "desk")
    earlier = offers("inc,50,60", "inc,100,68", "dec,50,50", "dec,100,55", span="2025-01-13 23:00,2025-01-14 23:00")
    sent = send(tmp_path / "elsewhere", earlier, AT - timedelta(days=1))
    import_files(workspace, [write(tmp_path, "standing.csv", STANDING), *sent])
    send(tmp_path, SIMPLE, others=[workspace.path])
    held = versions_of(workspace, "GU_1")
    (before,) = earlier_versions(held[0], held)
    compared = compare(open_desk([workspace.path]), before, held[0])
    assert compared.changes[["item", "before", "after"]].values.tolist() == [["Simple inc step 2 price", "68", "70"]]
    assert [trace.y for trace in compared.plots[0].traces if trace.earlier] == [[60, 68]]
