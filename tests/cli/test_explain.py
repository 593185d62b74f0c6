import json
import re
from pathlib import Path

import pytest

from support.bills import NOON, PLANT, idle, one_dear_offer, one_start, records, started, times, write_participant


@pytest.fixture
def plant(tmp_path):
    return one_start(tmp_path / "plant")


@pytest.fixture
def explain(cli):
    return lambda path, name, *more, unit="GU_1", at=NOON: cli(
        "explain", path, "--unit", unit, "--name", name, "--at", at, *more
    )


def nodes(node):
    yield node
    for part in node["inputs"]:
        yield from nodes(part)


def test_make_whole_opens_into_its_numbers_down_to_file_and_line(explain, plant):
    ran = explain(plant, "CMWP")
    assert ran.code == 0
    for text in ("CMWP = €4,000.00", "[F.11.4, derived]", "= max(COCMWP - CREVMWP, 0)", "= max(9000 - 5000, 0)"):
        assert text in ran.out
    assert f"Files are in {plant}" in ran.out
    assert "The least sure rule behind this figure is unconfirmed." in ran.out
    cited = re.findall(r"([A-Z_]+)(?: \(.*\))? = .*\[(\w+\.csv), line (\d+)\]", ran.out)
    assert {"QM", "QAO", "PBO", "PIMB", "START_COST_COLD", "NO_LOAD_COST"} <= {name for name, _, _ in cited}
    for name, file, line in cited:
        assert f",{name}," in (plant / file).read_text().splitlines()[int(line) - 1]
    assert "assumption: A start is taken as cold" in ran.err


def test_every_given_value_in_json_is_on_the_line_that_it_cites(explain, plant):
    tree = json.loads(explain(plant, "cmwp", "--all", "--format", "json").out)
    assert (tree["value"], tree["least_sure"]) == (4000, "unconfirmed")
    given = [node for node in nodes(tree) if node["basis"] == "given"]
    assert len(given) > 10
    for node in given:
        row = records(Path(node["file"]).read_text())[node["line"] - 2]
        assert (row["name"], float(row["value"])) == (node["name"], node["value"])


def test_the_ranked_set_is_a_table_with_a_row_for_each_trade(explain, tmp_path):
    folder = one_dear_offer(tmp_path / "in")
    lines = [line.split()[1:] for line in explain(folder, "CDIFFCWD", unit="CMU_1").out.splitlines()]
    at = lines.index(["unit", "kind", "order", "band", "quantity", "price", "exposed", "TI", "TB", "charge"])
    assert lines[at + 2] == ["GU_1", "balancing", "1", "1", "40", "700", "40", "0", "40", "-8,000.00"]
    tree = json.loads(explain(folder, "CDIFFCWD", "--with", "mod_09_22", "--format", "json", unit="CMU_1").out)
    assert (tree["value"], tree["mod"], [row["charge"] for row in tree["table"]]) == (0, "mod_09_22", [0])


def test_a_figure_is_found_from_any_half_hour_of_its_operating_period_or_week(explain, tmp_path):
    figures = idle(times()) | started(NOON) | started("2019-01-22T12:30:00Z")
    folder = write_participant(tmp_path / "in", figures, {"GU_1": PLANT})
    # Cost 5,000 + 2,000 + 6,000, revenue 10,000.
    assert "CMWP = €3,000.00" in explain(folder, "CMWP", at="22/01/2019 12:45").out
    assert "CFC = €3,000.00" in explain(folder, "CFC", at="2019-01-25 09:00").out


def test_outside_an_operating_period_nothing_is_summed(explain, tmp_path):
    figures = idle(times()) | {("GU_1", NOON, "QM", "", ""): 7} | started(times()[3])
    ran = explain(write_participant(tmp_path / "in", figures, {"GU_1": PLANT}), "CREVMWP")
    assert "CREVMWP = €0.00" in ran.out
    assert "No Contiguous Operating Period starts in this half-hour" in ran.out
    assert "700" not in ran.out.split("\n\n", 1)[1]


def test_the_rows_of_a_sum_add_up_in_csv(explain, tmp_path):
    figures = idle(times())
    for time in times()[10:130:20]:
        figures |= started(time)
    folder = write_participant(tmp_path / "in", figures, {"GU_1": PLANT})
    top, *parts = records(explain(folder, "CFC", "--depth", 1, "--format", "csv").out)
    assert float(top["value"]) == sum(float(row["value"]) for row in parts) == 6 * 4000
    assert "CMWP in 3 more half-hours: €12,000.00 in all" in explain(folder, "CFC", "--depth", 1).out


def test_a_missing_input_is_named_and_not_taken_as_zero(explain, tmp_path):
    figures = idle(times()) | started(NOON)
    del figures["", NOON, "PIMB", "", ""]
    ran = explain(write_participant(tmp_path / "in", figures, {"GU_1": PLANT}), "CIMB")
    assert "CIMB = missing" in ran.out
    assert re.search(r"PIMB = missing .*\[not given\]", ran.out)
    assert "missing: Supply PIMB" in ran.err


def test_a_sterling_amount_is_given_in_both_currencies(explain, tmp_path):
    standing = {"": {"FX_EUR_GBP": 0.8}, "GU_1": {"CURRENCY": "GBP"}}
    ran = explain(write_participant(tmp_path / "in", idle(times()) | started(NOON), standing), "CIMB")
    assert "CIMB = €5,000.00 (£4,000.00 in sterling)" in ran.out
    assert "FX_EUR_GBP = 0.8" in ran.out


def test_a_workspace_cites_the_imported_file(cli, explain, plant, tmp_path):
    cli("import", tmp_path / "workspace", plant)
    assert explain(tmp_path / "workspace", "CMWP").out.split("\n\n")[1:] == explain(plant, "CMWP").out.split("\n\n")[1:]


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("CMWPP", {}, "Did you mean CMWP?"),
        ("CMWP", {"unit": "GU_9"}, "There is no unit 'GU_9'"),
        ("CMWP", {"at": "2019-03-01T12:00Z"}, "No figures are loaded for GU_1"),
        ("CMWP", {"at": "soon"}, "is not a date and time"),
        ("CMWP", {"at": " "}, "blank"),
        ("CMWP", {"at": "2019-10-27 01:30"}, "happens twice"),
        ("CIMP", {}, "no rule gives it to this kind of unit"),
        ("QAO", {"at": "2019-01-20T00:00Z"}, "has none"),
    ],
)
def test_a_figure_that_cannot_be_explained_exits_2(explain, plant, name, options, said):
    ran = explain(plant, name, **options)
    assert (ran.code, ran.out) == (2, "")
    assert said in ran.err
