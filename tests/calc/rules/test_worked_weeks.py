"""Figures that others worked out or published, reached from their files."""

import csv
from datetime import datetime

import pytest

from semdesk.actions.load import load
from semdesk.actions.settle import settle
from support.settling import MODS, disagreements, results


def rows_of(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def number_of(period_start):
    return int(datetime.fromisoformat(period_start).timestamp()) // 1800


@pytest.mark.parametrize(
    ("case", "answers", "mods"),
    [
        ("scarcity_week", "expected.csv", ()),
        ("scarcity_week", "expected_with_all_mods.csv", MODS),
        ("net_demand", "expected.csv", ()),
    ],
)
def test_every_figure_of_a_worked_case_matches_within_half_a_cent(shared, case, answers, mods):
    folder = shared / "cases" / case
    expected = {
        (row["unit"], number_of(row["period_start"]), row["name"]): float(row["value"])
        for row in rows_of(folder / answers)
    }
    settlement = settle(load([folder / "inputs"]), on=mods)
    found = results(settlement)
    # The case leaves its zeros out.
    names = {key[2] for key in expected}
    zeros = {key: 0 for key in found if key[2] in names and key not in expected}
    assert disagreements(found, expected | zeros, within=0.005) == []
    assert settlement.totals("day")["complete"].all()


@pytest.mark.parametrize(("mods", "total"), [((), 883_836.74), (MODS, 223_395.42)])
def test_the_scarcity_weeks_make_whole_comes_to_its_known_total(shared, mods, total):
    settlement = settle(load([shared / "cases/scarcity_week/inputs"]), on=mods)
    assert settlement.columns(["CMWP"])["CMWP"].sum() == pytest.approx(total, abs=0.005)
    assert settlement.totals()["complete"].all()


def test_semos_own_imbalance_costs_come_out_as_cimb(shared, tmp_path):
    report = shared / "data/semo_csv/BM-095_imbalance_cost.csv"
    published = [row for row in rows_of(report) if row["ImbalanceVolume"] not in ("", "NULL")]
    metered = tmp_path / "metered.csv"
    lines = [f"GU_1,{row['StartTime']}Z,QM,{row['ImbalanceVolume']}\n" for row in published]
    metered.write_text("unit,period_start,name,value\n" + "".join(lines), encoding="utf-8")

    found = {key: value for key, value in results(settle(load([report, metered]))).items() if key[2] == "CIMB"}

    expected = {("GU_1", number_of(f"{row['StartTime']}Z"), "CIMB"): row["ImbalanceCost"] for row in published}
    assert len(found) == len(expected) == 4409
    assert disagreements(found, expected, within=0.005) == []
    assert sum(found.values()) == pytest.approx(6_830_780.04, abs=0.005)
