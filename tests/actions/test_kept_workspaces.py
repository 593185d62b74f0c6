"""Every release must open a workspace of each format that was ever released.

Never make a kept one again. With a new format, open the latest, let it migrate, and keep that as well.

They hold one invented day. GU_1 sold 8 MWh and metered 10 in each half-hour, at an imbalance price of 50. For noon,
the Initial statement says that it metered 4, and M+4 says 7. Both call CIMB `IMBALANCE`, and the time `stamp`.
"""

import hashlib
import shutil
from datetime import date
from pathlib import Path

import pytest

from semdesk.actions.importing import Status
from semdesk.actions.load import load
from semdesk.actions.managing import rebuild
from semdesk.actions.marks import State, load_marks
from semdesk.actions.offer_history import versions
from semdesk.actions.reconcile import reconcile
from semdesk.actions.scenarios import load_scenarios
from semdesk.actions.settings import load_settings
from semdesk_calc.forecast.scenarios import Adjustment, How
from semdesk_formats.files import InputFile
from semdesk_formats.submissions.readers import read_built
from semdesk_formats.workspace import Workspace, schema

KEPT = Path(__file__).parents[1] / "data" / "workspaces"
SUMS = {
    **{("", "PIMB"): 48 * 50, ("", "QM"): 48 * 10, ("", "QTDA"): 48 * 8},
    **{("INIT", "PIMB"): 48 * 50, ("INIT", "QEX"): 48 * 8, ("INIT", "QM"): 474, ("INIT", "CIMB"): 4500},
    **{("M4", "PIMB"): 48 * 50, ("M4", "QEX"): 48 * 8, ("M4", "QM"): 477, ("M4", "CIMB"): 4650},
}


@pytest.fixture(params=range(1, schema.FORMAT + 1))
def workspace(request, tmp_path):
    shutil.unpack_archive(KEPT / f"format-{request.param}.zip", tmp_path / "kept")
    return Workspace.open(tmp_path / "kept")


def assert_holds_the_day(workspace):
    figures = workspace.figures()
    assert figures.rows.groupby(["run", "name"], observed=True)["value"].sum().to_dict() == SUMS
    assert dict(zip(figures.totals["run"], figures.totals["value"], strict=True)) == {"INIT": 4500, "M4": 4650}
    assert len(figures.standing) == 12


def test_its_figures_are_whole_and_can_be_rebuilt_through_its_mappings(workspace):
    assert_holds_the_day(workspace)
    assert all(hashlib.sha256(file.original.read_bytes()).hexdigest() == file.sha256 for file in workspace.files())
    assert rebuild(workspace).count(Status.STORED) == 5
    assert_holds_the_day(workspace)


def test_its_mark_still_belongs_to_its_finding(workspace):
    (finding,) = reconcile(load([workspace.path])).findings
    assert (finding.name, finding.run, finding.impact) == ("QM", "M4", pytest.approx((10 - 7) * 50))
    mark = load_marks(workspace).of(finding)
    assert (mark.state, mark.note) == (State.QUERIED, "Meter read queried")


def test_its_settings_and_scenario_are_kept(workspace):
    settings = load_settings(workspace)
    assert (settings.tolerances.money, settings.holidays) == (0.05, {date(2025, 2, 4)})
    assert settings.rule_dates == {"mod_34_18": date(2019, 2, 3)}
    (scenario,) = load_scenarios(workspace)
    assert (scenario.name, scenario.off) == ("High meter", ("mod_34_18",))
    assert scenario.adjustments == (Adjustment("QM", How.PERCENT, 2, "GU_1"),)


def test_its_built_offer_reads_back(workspace):
    (built,) = versions(workspace)
    assert (built.unit, built.day) == ("GU_1", date(2025, 1, 15))
    (offer,) = read_built(InputFile.of_path(built.original)).offers
    assert [(step.quantity, step.price) for step in offer.curve("inc").steps] == [(50, 60), (100, 70)]
