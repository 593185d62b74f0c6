import re
import subprocess
import sys
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest

import semdesk
from support.bills import NOON, idle, one_dear_offer, one_start, times, write_participant


@pytest.fixture
def plant(tmp_path):
    return one_start(tmp_path / "plant")


def test_importing_it_is_light_and_using_it_loads_no_qt(plant):
    script = (
        "import sys, semdesk; print('pandas' in sys.modules); semdesk.settle(sys.argv[1]).totals();"
        "print('PySide6' in sys.modules, 'typer' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, plant], text=True).split() == ["False"] * 3


def test_the_manual_lists_the_whole_public_surface():
    manual = (Path(__file__).parents[1] / "docs" / "library.md").read_text(encoding="utf-8")
    listing = manual.split("## The public surface")[1].split("\n## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)", listing, re.MULTILINE)) == sorted(semdesk.__all__)
    assert all(getattr(semdesk, name).__doc__ for name in semdesk.__all__)
    assert not hasattr(semdesk, "Workspace")


def test_settle(plant, capsys):
    bill = semdesk.settle(plant)
    assert bill.totals().set_index("name")["amount"][["CIMB", "CFC"]].tolist() == [5000, 4000]
    assert bill.net("unit").to_dict("records") == [
        {"unit": "GU_1", "currency": "EUR", "amount": 9000, "complete": True}
    ]
    assert bill.periods(every_figure=True).query("name == 'CMWP'")["value"].sum() == 4000
    assert bill.columns(["QM", "CIMB"]).set_index("period_start").loc[NOON, ["QM", "CIMB"]].tolist() == [50, 5000]
    assert any("taken as cold" in note.text for note in bill.notes)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("day", ["2019-01-22", date(2019, 1, 22), pd.Timestamp("2019-01-22")])
def test_days_and_names_are_taken_as_people_give_them(plant, day):
    bill = semdesk.settle(
        [str(plant / "figures.csv"), plant / "standing.csv"], first_day=day, last_day=day, units="GU_1"
    )
    assert bill.net("day")[["day", "amount"]].to_numpy().tolist() == [[date(2019, 1, 22), 5000]]


def test_rule_versions(tmp_path):
    folder = one_dear_offer(tmp_path / "in")
    assert semdesk.settle(folder).compare("mod_09_22").net()["gap"].tolist() == [8000]
    assert semdesk.settle(folder, on="mod_09_22").totals().query("name == 'CDIFFCWD'")["amount"].tolist() == [0]


@pytest.mark.parametrize(
    "at", [NOON, datetime(2019, 1, 22, 12, 10, 5, 7, UTC), datetime(2019, 1, 22, 12), pd.Timestamp(NOON)]
)
def test_explain(plant, at):
    explanation = semdesk.explain(plant, unit="GU_1", name="CMWP", at=at)
    assert [(step.name, step.value) for step in explanation.step.inputs] == [("COCMWP", 9000), ("CREVMWP", 5000)]
    assert "= max(9000 - 5000, 0)" in str(explanation)


@pytest.fixture
def statement(tmp_path):
    """The operator took the price as 90 for 100, so it paid 4,500 for 50 MWh."""
    lines = [f",{time},PIMB,{90 if time == NOON else 100},INIT" for time in times()]
    lines += [f"GU_1,{time},QM,{50 * (time == NOON)},INIT" for time in times()]
    lines += [f"GU_1,{time},CIMB,{4500 * (time == NOON)},INIT" for time in times()]
    (tmp_path / "stated.csv").write_text("\n".join(["unit,period_start,name,value,run", *lines]))
    own = write_participant(
        tmp_path / "own", idle(times()) | {("GU_1", NOON, "QM", "", ""): 50}, {"GU_1": {"DISPATCHABLE": 0}}
    )
    return [tmp_path / "stated.csv", own]


def test_reconcile_names_the_wrong_price(statement):
    findings = semdesk.reconcile(statement, run="INIT").findings
    assert findings[["name", "stated", "expected", "impact"]].to_numpy().tolist() == [["PIMB", 90, 100, 500]]


def test_forecast_with_and_without_a_shift(statement):
    assert semdesk.forecast(statement).totals == {"EUR": pytest.approx(500)}
    shifted = semdesk.forecast(statement, shifts="QM=+2%").rows.set_index("name").loc["CIMB"]
    assert shifted[["issued", "expected", "change"]].tolist() == pytest.approx([4500, 5100, 600])


def test_import_then_read(plant, tmp_path):
    assert semdesk.import_files(tmp_path / "workspace", plant).summary == "Stored 2 files."
    figures = semdesk.read(tmp_path / "workspace", units="GU_1").figures
    assert figures.query("name == 'QAO'")["value"].tolist() == [50]


def test_a_skipped_file_is_reported_with_the_result(plant):
    (plant / "letter.txt").write_text("Dear all")
    results = semdesk.read(plant), semdesk.settle(plant), semdesk.explain(plant, unit="GU_1", name="QM", at=NOON)
    assert [[Path(problem.place.file).name for problem in result.problems] for result in results] == [
        ["letter.txt"]
    ] * 3


def test_bad_input_raises_with_every_problem(plant):
    (plant / "bad.csv").write_text(f"unit,period_start,name,value\nGU_2,{NOON},QM,lots\nGU_2,soon,QD,1\n")
    with pytest.raises(semdesk.InputError) as raised:
        semdesk.settle(plant)
    assert [problem.place.line for problem in raised.value.problems] == [2, 3]


@pytest.mark.parametrize(
    "call",
    [
        lambda plant: semdesk.settle(plant, first_day="Tuesday"),
        lambda plant: semdesk.settle(plant).totals("month"),
        lambda plant: semdesk.settle(plant).net(["week", "day"]),
        lambda plant: semdesk.settle([]),
        lambda plant: semdesk.reconcile(plant),
    ],
)
def test_a_wrong_argument_is_refused(plant, call):
    with pytest.raises(semdesk.InputError):
        call(plant)
