import csv
import io
import json

import pytest
from lxml import etree

from support.meter import DAY, LONG_DAY, PASSWORD, SHORT_DAY, changed, files_with_password, good_rows, write_rows
from support.submissions import write

HEADER = ("--sender", "MDP_1", "--user", "analyst")
NOTICE = "semdesk's schema, not yet checked against the operator's"


@pytest.fixture(autouse=True)
def _password(monkeypatch):
    monkeypatch.setenv("SEMDESK_MDP_PASSWORD", PASSWORD)


@pytest.fixture
def table(tmp_path):
    return write_rows(tmp_path / "meter.csv", good_rows())


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def test_each_settlement_day_is_one_valid_file(cli, tmp_path, out):
    rows = [row for day in (DAY, SHORT_DAY, LONG_DAY) for row in good_rows(day)]
    ran = cli("meter", "build", write_rows(tmp_path / "meter.csv", rows), *HEADER, "-o", out)
    assert (ran.code, NOTICE in ran.err) == (0, True)
    trees = [etree.parse(out / f"meter_MDP_1_{day}.xml") for day in (DAY, SHORT_DAY, LONG_DAY)]
    assert [tree.xpath("count(//unit[@name='SU_1']/niep/reading)") for tree in trees] == [48, 46, 50]
    assert trees[2].xpath("//unit[@name='SU_1']/meter_data/reading[1]/@*") == ["2025-10-25T23:00:00Z", "-20.500"]
    assert trees[0].findtext("header/password") == PASSWORD
    assert cli("validate", out).code == 0


def test_days_and_units_can_be_chosen(cli, tmp_path, out):
    table = write_rows(tmp_path / "meter.csv", good_rows() + good_rows(SHORT_DAY)[1:])
    ran = cli("meter", "build", table, *HEADER, "--to", DAY, "--unit", "gu_1", "-o", out, "--format", "json")
    (file,) = json.loads(ran.out)["files"]
    assert etree.parse(file).xpath("//unit/@name") == ["GU_1"]


@pytest.mark.parametrize(
    ("rows", "header", "says"),
    [
        (changed(good_rows(SHORT_DAY), 3, 10.0005), HEADER, "meter.csv, line 5: GU_1's QM"),
        (good_rows(SHORT_DAY)[1:], HEADER, "[meter-period-missing]"),
        ([], ("--sender", "A_VERY_LONG_NAME", "--user", "analyst"), "more than 12 characters"),
    ],
)
def test_one_error_exits_1_writes_nothing_and_needs_no_password(rows, header, says, cli, tmp_path, out, monkeypatch):
    monkeypatch.delenv("SEMDESK_MDP_PASSWORD")
    ran = cli("meter", "build", write_rows(tmp_path / "meter.csv", rows + good_rows()), *header, "-o", out)
    assert (ran.code, ran.out, out.exists()) == (1, "", False)
    assert says in ran.err


def test_a_changed_digit_fails_the_checksum(cli, table, out):
    cli("meter", "build", table, *HEADER, "-o", out)
    (file,) = out.iterdir()
    file.write_bytes(file.read_bytes().replace(b'"10.125"', b'"10.126"'))
    ran = cli("validate", file)
    assert (ran.code, "[meter-checksum]" in ran.err) == (1, True)


def test_the_password_is_only_in_the_file_asked_for(cli, tmp_path, table, out, private_home):
    workspace, other = tmp_path / "workspace", tmp_path / "other"
    runs = [
        cli("import", workspace, table),
        cli("meter", "build", workspace, *HEADER, "-o", out, "--format", "json"),
        cli("import", other, out),
        cli("validate", out, "--format", "json"),
        cli("offer", "history", workspace),
    ]
    assert [ran.code for ran in runs] == [0] * len(runs)
    assert "meter_MDP_1_2025-01-15.xml" in runs[-1].out
    assert not any("Tr0ub4dor" in ran.out + ran.err for ran in runs)
    assert files_with_password(tmp_path) + files_with_password(private_home) == list(out.iterdir())


def test_files_are_never_written_into_a_workspace(cli, tmp_path, table):
    cli("import", tmp_path / "workspace", table)
    assert cli("meter", "build", table, *HEADER, "-o", tmp_path / "workspace" / "out").code == 2
    assert files_with_password(tmp_path) == []


@pytest.mark.parametrize("terminal", [True, False])
def test_with_no_variable_the_password_is_asked_for(terminal, cli, table, out, monkeypatch):
    monkeypatch.delenv("SEMDESK_MDP_PASSWORD")
    typed = io.StringIO("piped in\r\n")
    typed.isatty = lambda: terminal
    monkeypatch.setattr("sys.stdin", typed)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "typed unseen")
    assert cli("meter", "build", table, *HEADER, "-o", out).code == 0
    assert etree.parse(next(out.iterdir())).findtext("header/password") == ("typed unseen" if terminal else "piped in")


def test_with_no_password_or_no_data_the_command_says_so(cli, tmp_path, table, out, monkeypatch):
    monkeypatch.delenv("SEMDESK_MDP_PASSWORD")
    monkeypatch.setattr("sys.stdin", io.StringIO())
    for options, says in (((), "SEMDESK_MDP_PASSWORD"), (("--from", "2025-02-01"), "no meter data")):
        ran = cli("meter", "build", table, *HEADER, *options, "-o", out)
        assert (ran.code, says in ran.err, out.exists()) == (2, True, False)


def test_check_totals_only_whole_days(cli, tmp_path):
    ran = cli("meter", "check", write_rows(tmp_path / "meter.csv", good_rows()[1:]), "--format", "json")
    days = [(day["unit"], day["periods"], day["total"]) for day in json.loads(ran.out)["days"]]
    assert (ran.code, days) == (1, [("GU_1", "47 of 48", None), ("SU_1", "48 of 48", 48 * -20.5)])


SUPPLIERS = """unit,from,name,value
,2025-01-01,RMVIP,0.2
ROI,2025-01-01,REVLF,10
ROI,2025-01-01,AIND,200
ROI,2025-01-01,ANIND,100
SU_1,2025-01-01,JURISDICTION,ROI
SU_1,2025-01-01,PARTICIPANT,PT_1
SU_2,2025-01-01,JURISDICTION,ROI
"""


def demand(unit, megawatt_hours, share):
    periods = [period for _, name, period, _ in good_rows() if name == "NIEP"]
    return [
        (unit, name, period, value) for name, value in (("MD", megawatt_hours), ("NIEP", share)) for period in periods
    ]


def test_adjustments_go_to_each_participant(cli, tmp_path, out):
    table = write_rows(tmp_path / "demand.csv", demand("SU_1", 100, 0.8) + demand("SU_2", 160, 0))
    standing = write(tmp_path, "standing.csv", SUPPLIERS)
    assert cli("meter", "nda", table, standing, "--run", "m4", "--participant", "PT_2", "-o", out).code == 0
    # 10 * (0.2 * 20 / 200 + 0.8 * 80 / 100), and 10 * 0.2 * 160 / 200.
    for participant, value in (("PT_1", "6.600"), ("PT_2", "1.600")):
        assert etree.parse(out / f"nda_{participant}_{DAY}_M4.xml").xpath("//adjustment/@value") == [value] * 48
    assert cli("validate", out).code == 0


@pytest.mark.parametrize("kept", [95, 48])
def test_a_supplier_with_no_adjustment_for_some_half_hours_stops_the_build(kept, cli, tmp_path, out):
    table = write_rows(tmp_path / "demand.csv", demand("SU_1", 100, 0.8) + demand("SU_2", 160, 0)[:kept])
    standing = write(tmp_path, "standing.csv", SUPPLIERS)
    ran = cli("meter", "nda", table, standing, "--run", "I4", "--participant", "PT_2", "-o", out)
    assert (ran.code, out.exists()) == (1, False)
    assert f"SU_2 has no NDA for {96 - kept} of the 48" in ran.err
    assert "Supply NIEP" in ran.err


def test_meter_data_alone_gives_no_adjustment(cli, table, out):
    ran = cli("meter", "nda", table, "--run", "I4", "-o", out)
    assert (ran.code, "No Net Demand Adjustment" in ran.err) == (2, True)


def test_the_worked_markets_adjustments_on_a_day_of_50_periods(cli, shared, out):
    case = shared / "cases" / "net_demand"
    assert cli("meter", "nda", case / "inputs", "--run", "M13", "--participant", "PT_1", "-o", out).code == 0
    written = {
        (element.getparent().get("name"), element.get("start")): float(element.get("value"))
        for element in etree.parse(next(out.iterdir())).iter("adjustment")
    }
    with (case / "expected.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["name"] == "NDA"]
    expected = {(row["unit"], row["period_start"]): float(row["value"]) for row in rows}
    assert len(written) == 250
    assert written == pytest.approx({key: expected.get(key, 0) for key in written}, abs=0.00051)
