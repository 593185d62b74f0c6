import json
import subprocess
import sys
from collections import defaultdict

import pytest

from support.bills import (
    NOON,
    PLANT,
    idle,
    one_dear_offer,
    one_start,
    records,
    started,
    times,
    write_participant,
)

ALL_MODS = ["--with", "mod_34_18", "--with", "mod_07_19", "--with", "mod_09_22"]


@pytest.fixture
def plant(tmp_path):
    return one_start(tmp_path / "plant")


def amounts(ran, column="amount"):
    assert ran.code == 0, ran.err
    return {row["name"]: float(row[column]) for row in records(ran.out) if float(row[column])}


def by_key(text):
    return {tuple(row.values())[:5]: float(row["value"]) for row in records(text)}


def test_the_bill_lists_each_charge_and_the_net_amount(cli, plant):
    ran = cli("settle", plant)
    assert ran.code == 0
    assert [" ".join(line.split()) for line in ran.out.splitlines()] == [
        "GU_1, week of 2019-01-20",
        "CIMB Imbalance payment or charge €5,000.00",
        "CFC Fixed cost payment or charge €4,000.00",
        "Net €9,000.00",
        "",
        "Net amount of all units. Positive is paid to you",
        "EUR Total €9,000.00",
    ]
    assert "assumption: A start is taken as cold" in ran.err


def test_json_has_the_rows_the_net_amount_and_the_notes(cli, plant):
    document = json.loads(cli("settle", plant, "--format", "json").out)
    row = {"unit": "GU_1", "week": "2019-01-20", "name": "CFC", "currency": "EUR", "amount": 4000, "complete": True}
    assert row in document["rows"]
    assert document["net"] == [{"currency": "EUR", "amount": 9000, "complete": True}]
    assert any(note["kind"] == "assumption" and "FCLAF" in note["names"] for note in document["notes"])


def test_by_day_a_weekly_amount_stands_on_the_sunday(cli, plant):
    rows = records(cli("settle", plant, "--by", "day", "--format", "csv").out)
    assert {(row["day"], row["name"]): row["amount"] for row in rows if float(row["amount"])} == {
        ("2019-01-20", "CFC"): "4000.0",
        ("2019-01-22", "CIMB"): "5000.0",
    }


def test_all_adds_the_workings_but_not_to_the_net_amount(cli, plant):
    found = amounts(cli("settle", plant, "--all", "--format", "csv"))
    assert found.items() >= {"CSU": 5000, "CNL": 1000, "COCMWP": 9000, "CREVMWP": 5000, "CMWP": 4000}.items()
    assert json.loads(cli("settle", plant, "--all", "--format", "json").out)["net"][0]["amount"] == 9000
    assert "50.000 MWh" in cli("settle", plant, "--all").out


def test_by_period_is_unrounded_and_a_total_is_rounded_once(cli, tmp_path):
    figures = idle(times(), price=1.005) | {("GU_1", time, "QM", "", ""): 1 for time in times()[:3]}
    folder = write_participant(tmp_path / "in", figures, {"GU_1": {"DISPATCHABLE": 0}})
    periods = by_key(cli("settle", folder, "--by", "period", "--format", "csv").out)
    assert periods["GU_1", times()[0], "CIMB", "", ""] == 1.005
    assert amounts(cli("settle", folder, "--format", "csv"))["CIMB"] == 3.02


def test_a_missing_price_is_never_zero(cli, tmp_path):
    figures = idle(times()) | started(NOON)
    del figures["", NOON, "PIMB", "", ""]
    folder = write_participant(tmp_path / "in", figures, {"GU_1": PLANT})
    ran = cli("settle", folder, "--by", "period", "--format", "csv")
    assert ("GU_1", NOON, "CIMB", "", "") not in by_key(ran.out)
    (line,) = [line for line in ran.err.splitlines() if line.startswith("missing")]
    assert all(part in line for part in ("PIMB", "GU_1", "2019-01-22 12:00"))
    assert cli("settle", folder).out.splitlines()[-1].endswith("incomplete")
    rows = {row["name"]: row for row in json.loads(cli("settle", folder, "--format", "json").out)["rows"]}
    assert (rows["CFC"]["amount"], rows["CFC"]["complete"], rows["CIMB"]["complete"]) == (None, False, False)


def test_two_currencies_are_never_added(cli, tmp_path):
    figures = idle(times(), ("GU_1", "GU_2")) | started(NOON) | started(NOON, unit="GU_2")
    standing = {"": {"FX_EUR_GBP": 0.8, "DISPATCHABLE": 0}, "GU_2": {"CURRENCY": "GBP"}}
    ran = cli("settle", write_participant(tmp_path / "in", figures, standing))
    assert [line.split() for line in ran.out.splitlines()[-2:]] == [
        ["EUR", "Total", "€5,000.00"],
        ["GBP", "Total", "£4,000.00"],
    ]


def test_compare_shows_both_results_and_the_gap(cli, tmp_path):
    folder = one_dear_offer(tmp_path / "in")
    ran = cli("settle", folder, "--compare", "mod_09_22", "--format", "csv")
    assert amounts(ran, "gap") == {"CDIFFCWD": 8000}
    assert amounts(ran, "without") == amounts(cli("settle", folder, "--format", "csv"))
    assert amounts(ran, "with") == amounts(cli("settle", folder, "--with", "MOD_09_22", "--format", "csv"))
    lines = [line.split() for line in cli("settle", folder, "--compare", "mod_09_22").out.splitlines()]
    assert ["CDIFFCWD", "Within-day", "difference", "charge", "-€8,000.00", "€0.00", "€8,000.00"] in lines
    periods = cli("settle", folder, "--compare", "mod_09_22", "--by", "period").out.splitlines()
    assert [line.split() for line in periods[2:]] == [["CMU_1", NOON, "CDIFFCWD", "-8000", "0", "8000"]]


def test_compare_says_when_nothing_changes(cli, plant, tmp_path):
    assert "mod_09_22 changes none" in cli("settle", plant, "--compare", "mod_09_22").out
    assert "changes none" not in cli("settle", one_dear_offer(tmp_path / "in"), "--compare", "mod_09_22").out


def test_without_turns_off_a_version_that_is_in_force(cli, tmp_path):
    """Short by 10 MWh at 80 with no acceptance: make-whole is 800 before mod_34_18, and nothing with it."""
    week = times(14)[7 * 48 :]
    short = {
        ("GU_1", week[60], name, "", ""): value for name, value in {"QD": 50, "QFPN": 50, "QTDA": 50, "QM": 40}.items()
    }
    folder = write_participant(
        tmp_path / "in", idle(week, price=80) | short | {("GU_1", week[0], "QAO", 1, 1): 0}, {"GU_1": PLANT}
    )
    assert "CFC" not in amounts(cli("settle", folder, "--format", "csv"))
    assert amounts(cli("settle", folder, "--without", "mod_34_18", "--format", "csv"))["CFC"] == 800


def test_days_that_cut_a_week_are_warned_of(cli, plant):
    ran = cli("settle", plant, "--from", "2019-01-22", "--to", "2019-01-22", "--unit", "gu_1", "--format", "csv")
    assert amounts(ran) == {"CIMB": 5000}
    assert "warning: The chosen days cut a billing week." in ran.err
    assert "cut a billing week" not in cli("settle", plant, "--from", "2019-01-20", "--to", "2019-01-26").err


def test_a_chosen_week_with_no_figures_is_named(cli, plant):
    assert "missing: Nothing is loaded for the week of 2019-01-27" in cli("settle", plant, "--to", "2019-02-02").err


@pytest.mark.parametrize("options", [[], ["--by", "period"], ["--all"], ["--compare", "mod_09_22"]], ids=" ".join)
def test_nothing_to_settle_says_why(cli, plant, options):
    ran = cli("settle", plant, "--from", "2020-01-01", *options)
    assert (ran.code, ran.out) == (0, "")
    assert "The figures run from 2019-01-20 to 2019-01-26." in ran.err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--unit", "GU_11"], "Did you mean GU_1?"),
        (["--with", "mod_1"], "mod_34_18"),
        (["--with", "mod_09_22", "--without", "mod_09_22"], "both on and off"),
        (["--with", "mod_09_22", "--compare", "mod_09_22"], "cannot be compared"),
        (["--from", "2019-01-22", "--to", "2019-01-21"], "Swap them."),
        (["--from", "Tuesday"], "is not a day"),
        (["--by", "month"], "month"),
        (["--timezone", "Mars"], "is not a time zone"),
        (["nowhere.csv"], "nowhere.csv: There is no such file"),
    ],
)
def test_wrong_usage_exits_2_with_its_cause(cli, plant, options, said):
    ran = cli("settle", plant, *options)
    assert (ran.code, ran.out) == (2, "")
    assert said in ran.err


def test_a_bad_file_gets_its_name_line_and_cause_from_the_real_program(plant):
    (plant / "bad.csv").write_text(f"unit,period_start,name,value\nGU_2,{NOON},QM,5\nGU_2,{NOON},QD,lots\n")
    command = [sys.executable, "-m", "semdesk", "settle", str(plant)]
    ran = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, timeout=120)
    assert (ran.returncode, ran.stdout) == (2, "")
    (line,) = ran.stderr.splitlines()
    assert all(part in line for part in ("error: ", "bad.csv, line 3", "'lots' is not a number"))


def test_two_files_that_disagree_are_both_named(cli, plant):
    (plant / "more.csv").write_text(f"unit,period_start,name,value\nGU_1,{NOON},QM,49\n")
    ran = cli("settle", plant)
    assert ran.code == 2
    assert "more.csv, line 2" in ran.err
    assert "figures.csv, line" in ran.err


def test_files_for_other_commands_take_one_line(cli, demo_folder):
    ran = cli("settle", demo_folder / "own", demo_folder / "trials", "--to", "2019-03-09")
    assert ran.code == 0
    assert len([line for line in ran.err.splitlines() if "no figure" in line]) == 1


@pytest.mark.parametrize(
    ("case", "options"),
    [
        ("scarcity_week/expected.csv", []),
        ("scarcity_week/expected_with_all_mods.csv", ALL_MODS),
        ("net_demand/expected.csv", []),
    ],
)
def test_every_figure_of_a_worked_case(cli, shared, case, options):
    file = shared / "cases" / case
    ran = cli("settle", file.parent / "inputs", "--by", "period", "--all", "--format", "csv", *options)
    found, expected = by_key(ran.out), by_key(file.read_text(encoding="utf-8"))
    names = {key[2] for key in expected}
    keys = {*expected, *(key for key in found if key[2] in names)}
    assert [key for key in keys if abs(found.get(key, 0) - expected.get(key, 0)) > 0.005] == []
    assert len(ran.err.splitlines()) <= 6


def test_weekly_totals_are_the_sums_of_the_worked_week(cli, shared):
    case = shared / "cases" / "scarcity_week"
    sums = defaultdict(float)
    for (unit, _, name, _, _), value in by_key((case / "expected.csv").read_text(encoding="utf-8")).items():
        sums[unit, name] += value
    rows = records(cli("settle", case / "inputs", "--format", "csv").out)
    assert len(rows) > 40
    assert [float(row["amount"]) for row in rows] == pytest.approx(
        [sums[row["unit"], row["name"]] for row in rows], abs=0.0051
    )


@pytest.mark.parametrize(
    ("standing", "warned"), [({}, True), ({"DISPATCHABLE": 1}, False), ({"DISPATCHABLE": 0}, False)]
)
def test_make_whole_for_a_unit_that_may_not_be_dispatchable_is_questioned(cli, tmp_path, standing, warned):
    """Before Mod_34_18, 10 MWh short at 100 is made whole."""
    short = {("GU_1", NOON, name, "", ""): value for name, value in (("QM", 40), ("QD", 50), ("QFPN", 50), ("QEX", 50))}
    figures = idle(times()) | short | {("GU_1", NOON, "QAO", 1, 1): 0}
    ran = cli("settle", write_participant(tmp_path / "in", figures, {"GU_1": {"FCLAF": 1, **standing}}))
    assert ("DISPATCHABLE 0" in ran.err) == warned
