import csv
import io
import json

import pytest

from semdesk_calc.problems import Severity
from semdesk_formats.reading import read_paths
from support.trials import PAPER_BIDS, write_paper_auction, write_table
from support.workbooks import filled_template

BIDS = "bidder,bid,service,price,quantity,years"


@pytest.fixture
def paper(tmp_path):
    return write_paper_auction(tmp_path)


def test_plain_csv_files_give_the_papers_result_as_json(cli, paper):
    ran = cli("trial", "auction", paper / "bids.csv", paper / "volumes.csv", "--format", "json")
    costs = [20_864_100, 22_066_800, 16_915_600, 22_152_000, 23_220_000, 2_158_000]
    taken = [[a, b, "C1"] for a in ("A1", "A2") for b in ("B1", "B2", "B3")]
    assert ran.code == 0
    assert json.loads(ran.out) == {
        "winner": {"bids": ["A1", "B1", "C1"], "cost": 20_864_100, "prices": {"FFR": 19.1, "FPFAPR": 2.1, "SRP": 0.6}},
        "outcomes": [
            {"bids": bids, "cost": cost, "viable": "B3" not in bids} for bids, cost in zip(taken, costs, strict=True)
        ],
    }
    assert "not how system services are bought today" in ran.err
    assert "POR is not in the services table, so it is taken as paid on dispatch" in ran.err
    assert "warning" not in ran.err


def test_the_report_and_single_tables(cli, tmp_path):
    folder = write_paper_auction(tmp_path, periods=True)
    report = cli("trial", "auction", folder).out
    assert report.startswith("Outcome 1 wins at €20,864,100.00 a year: A1, B1, C1\n")
    assert ["1", "A", "6,540.00"] in map(str.split, report.splitlines())
    assert ["1", "D", "44.00"] in map(str.split, report.splitlines())
    reserve = csv.DictReader(io.StringIO(cli("trial", "auction", folder, "--show", "reserve", "--format", "csv").out))
    assert [row["price"] for row in reserve] == ["2.2", "2.3", "2.2"]


def test_with_no_viable_outcome_the_winner_is_null(cli, paper):
    write_table(paper / "volumes.csv", "service,min,max", [("FFR", 900_000, ""), ("POR", "", "")])
    ran = cli("trial", "auction", paper, "--format", "json")
    assert (ran.code, json.loads(ran.out)["winner"]) == (0, None)
    assert "leaves FFR short" in ran.err
    assert "warning: " in next(line for line in ran.err.splitlines() if "SRP is not in the services table" in line)
    assert cli("trial", "auction", paper).out.startswith("No outcome is viable")


def test_a_file_as_a_continental_excel_saves_it(cli, paper):
    expected = cli("trial", "auction", paper, "--format", "json").out
    rows = [";".join(map(str, (*row[:2], row[2].lower(), *row[3:]))).replace(".", ",") for row in PAPER_BIDS]
    text = "\r\n".join(["Our bids", "", "Bidder;Bid;Service;Price (€);Quantity;Years", *rows, ";;;;;"])
    (paper / "bids.csv").write_bytes(text.encode("cp1252"))
    assert cli("trial", "auction", paper, "--format", "json").out == expected


@pytest.mark.parametrize(
    ("name", "header", "rows", "message"),
    [
        ("bids", BIDS, [("A", "A1", "FFR", "", 5, 1)], "bids.csv, line 2, column price: 'price' is blank"),
        ("bids", BIDS, [("A", "A1", "FFR", 1, -5, 1)], "'quantity' is -5, but it must be above 0"),
        ("bids", BIDS, [("A", "A1", "FFR", 1, 5, 1), ("a", "A1", "ffr", 2, 5, 1)], "is given twice. The first is at"),
        ("bids", "bidder,bid,service,price,years", [("A", "A1", "FFR", 1, 1)], "has no column 'quantity'"),
        ("bids", BIDS, [], "No bids table with any rows was found"),
        ("bids", BIDS, [(n, f"{n}-{b}", "FFR", 1, 1, 1) for n in range(30) for b in "ab"], "the limit is 100,000"),
        ("volumes", "service,min,max", [("FFR", 9, 5)], "The max of FFR is below its min"),
        ("volumes", "service,min,max", [("FFR", "", 5)], "'min' is blank"),
        ("volumes", "service,min,max", [("FFR", "", "")], "No service is cleared in the annual auction"),
        ("volumes", "service,min,max,basis", [("FFR", 1, 5, "use")], "'use' is not a basis of payment"),
    ],
)
def test_bad_input_is_refused_with_its_place(cli, paper, name, header, rows, message):
    write_table(paper / f"{name}.csv", header, rows)
    ran = cli("trial", "auction", paper)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_the_templates_example_clears(cli, tmp_path):
    """Small and R1 meet the million at 13. Large and R1 cost 1,300,000 x 14.5."""
    ran = cli("trial", "auction", filled_template("auction", tmp_path / "trial.xlsx"), "--format", "json")
    assert [outcome["cost"] for outcome in json.loads(ran.out)["outcomes"]] == [13_000_000, 18_850_000]
    assert "warning" not in ran.err


def test_the_sample_clears_and_settlement_passes_over_both_trials(cli, demo_folder):
    ran = cli("trial", "auction", demo_folder / "trials" / "auction", "--format", "json")
    assert json.loads(ran.out)["winner"]["cost"] == 8_200_000 * 0.55 + 1_190_000 * 4.4 + 4_400_000 * 0.26
    assert "warning" not in ran.err
    reading = read_paths([demo_folder / "trials"])
    assert reading.figures.empty
    assert {problem.severity for problem in reading.problems} == {Severity.NOTE}
