from datetime import date

import pytest

from semdesk.actions.readiness import Cover, readiness_of
from semdesk_calc.figures import SourceKind
from semdesk_formats.workspace import Workspace
from support.workspaces import day_of, store


@pytest.fixture
def workspace(tmp_path):
    return Workspace.create(tmp_path / "desk")


def test_coverage_tells_a_gap_and_a_part_day_and_expects_no_ad_hoc_run(workspace):
    for day, unit, run in (20, "A", "INIT"), (20, "B", "INIT"), (22, "A", "INIT"), (20, "A", "AH"), (22, "A", "AH2"):
        file = f"{day}{unit}{run}"
        store(workspace, day_of(file, date(2019, 1, day), unit=unit, run=run, kind=SourceKind.STATEMENT))
    assert {(stream, day.day): held.cover for (stream, day), held in readiness_of(workspace).coverage.items()} == {
        ("INIT", 20): Cover.HELD,
        ("INIT", 21): Cover.GAP,
        ("INIT", 22): Cover.PARTLY,
        ("AH", 20): Cover.HELD,
        ("AH", 22): Cover.HELD,
    }


def test_a_new_workspace_has_every_step_to_do(workspace):
    assert [step.done for step in readiness_of(workspace).steps] == [False] * 5


@pytest.mark.parametrize(("unit", "needs_tariffs"), [("GU_1", False), ("SU_1", True)])
def test_only_a_supplier_needs_tariffs(workspace, unit, needs_tariffs):
    store(workspace, day_of("own", date(2019, 1, 20), unit=unit))
    assert (("", "PIMP") in readiness_of(workspace).standing_wanted) is needs_tariffs
    assert (unit, "TYPE") in readiness_of(workspace).standing_wanted
