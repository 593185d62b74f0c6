import csv
import io
import json
from collections import Counter

import pytest
from lxml import html
from pytest import approx

from semdesk_calc.vocabulary import CHARGES


def document(ran, code):
    assert ran.code == code, ran.err
    return json.loads(ran.out)


@pytest.fixture
def week(shared):
    return shared / "cases" / "scarcity_week"


def test_the_scarcity_week_gives_exactly_its_two_causes(cli, week):
    result = document(cli("reconcile", week / "inputs", week / "statements", "--format", "json"), 1)
    price, doubled = result["findings"]
    assert [price[key] for key in ("unit", "period_start", "name", "stated", "expected")] == [
        *("", "2019-01-24T13:30:00Z", "PIMB", 1090.45, 1909.45)
    ]
    assert [doubled[key] for key in ("unit", "period_start", "name")] == ["SU_490101", "2019-01-22T09:00:00Z", "CIMP"]
    assert doubled["stated"] == approx(2 * doubled["expected"])
    assert (price["kind"], doubled["kind"]) == ("input", "arithmetic")
    assert {"CIMB", "CDIFFCWD", "CREVMWP"} <= {moved["name"] for moved in price["moved"]}

    sums = Counter()
    for sign, text in (
        (1, (week / "expected.csv").read_text("utf-8")),
        (-1, cli("show", week / "statements", "--format", "csv").out),
    ):
        for row in csv.DictReader(io.StringIO(text)):
            sums[row["name"]] += sign * float(row["value"])
    assert price["impact"] + doubled["impact"] == approx(sum(sums[name] for name in CHARGES), abs=0.02)


def test_a_statement_alone_agrees_with_itself(cli, week):
    ran = cli("reconcile", week / "statements")
    assert (ran.code, "No difference in what could be checked" in ran.out) == (0, True)
    assert "not at 2019-01-22 09:00" in ran.err


def test_no_statement_is_an_error_and_not_a_clean_result(cli, week):
    ran = cli("reconcile", week / "inputs")
    assert (ran.code, ran.out, "No statement is loaded" in ran.err) == (2, "", True)


LAST_WEEK = ("--from", "2019-03-31", "--to", "2019-04-06")


def test_a_mark_outlives_an_import_and_closes_the_finding(cli, demo_workspace, tmp_path):
    findings = document(cli("reconcile", demo_workspace, *LAST_WEEK, "--format", "json"), 1)["findings"]
    chosen = [word for group in {one["group"] for one in findings} for word in ("--finding", group)]
    assert cli("mark", demo_workspace, *chosen, "--as", "accepted", "--note", "Known to SEMO").code == 0
    (tmp_path / "more.csv").write_text("unit,period_start,name,value\nSU_9,2019-05-01T00:00Z,QM,-1\n", "utf-8")
    assert cli("import", demo_workspace, tmp_path / "more.csv").code == 0
    again = document(cli("reconcile", demo_workspace, *LAST_WEEK, "--format", "json"), 0)["findings"]
    assert [(one["id"], one["state"], one["note"]) for one in again] == [
        (one["id"], "accepted", "Known to SEMO") for one in findings
    ]
    assert cli("reconcile", demo_workspace).code == 1
    assert "no finding 'nope'" in cli("mark", demo_workspace, "--finding", "nope", "--as", "open").err


def test_a_query_gives_unit_periods_paragraph_figures_and_amount(cli, week, tmp_path):
    paths, page = (week / "inputs", week / "statements"), tmp_path / "query.html"
    doubled = document(cli("reconcile", *paths, "--format", "json"), 1)["findings"][1]
    ran = cli("query", *paths, "--finding", doubled["id"], "-o", page, "--message", "<b>Ref 7</b> & co")
    tree = html.parse(page).getroot()
    # 110.662 MWh at 5.22
    for words in (
        "PT_490000",
        "SU_490101",
        "2019-01-22 09:00",
        "F.12",
        "-€1,155.31",
        "€577.66 due to us",
        "<b>Ref 7</b> & co",
    ):
        assert words in tree.text_content()
    assert (ran.code, tree.findall(".//b")) == (0, [])
    assert "unconfirmed" in ran.err


def test_run_against_run_on_the_sample(cli, demo_workspace):
    changes = document(cli("reconcile", demo_workspace, "--run", "M+4", "--against", "initial", "--format", "json"), 1)
    assert {one["mod"] or one["name"] for one in changes["findings"]} == {"mod_34_18", "QM"}
    assert sum(one["impact"] for one in changes["findings"]) == approx(
        sum(one["change"] for one in changes["charges"]), abs=0.01
    )
    assert "The runs held are INIT and M4" in cli("reconcile", demo_workspace, "--run", "M13").err


def test_the_report_names_causes_and_rule_agreement(cli, demo_workspace):
    report = cli("reconcile", demo_workspace, "--detail").out
    assert "Imperfections price (PIMP) is stated as 5.9, not 5.4." in report
    assert "stated as 1098.85, not 1908.85" in report
    rules = csv.DictReader(io.StringIO(cli("reconcile", demo_workspace, "--agreement", "--format", "csv").out))
    assert {float(rule["share"]) for rule in rules} == {1}


def test_a_forecast_has_its_fields_and_a_scenario_is_saved(cli, demo_workspace):
    plain = document(cli("forecast", demo_workspace, "--format", "json"), 0)
    assert {"unit", "week", "name", "issued", "expected", "change"} <= set(plain["rows"][0])
    assert plain["total"] == approx(sum(row["change"] for row in plain["rows"] if row["currency"] == "EUR"), abs=1e-3)
    assert plain["causes"]["rule_versions"]["EUR"] < 0
    options = ("--without", "mod_34_18", "--shift", "QM=+1%")
    typed = document(cli("forecast", demo_workspace, *options, "--save", "Old rule", "--format", "json"), 0)
    assert typed["causes"]["rule_versions"]["EUR"] > 0
    assert document(cli("forecast", demo_workspace, "--scenario", "old RULE", "--format", "json"), 0) == typed
    assert "The saved ones are Old rule" in cli("forecast", demo_workspace, "--scenario", "other").err
    assert "Rule versions" in cli("forecast", demo_workspace).out
