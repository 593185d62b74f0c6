import csv
import json
import runpy
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from semdesk.actions.settings import Settings, save_settings
from semdesk_calc.engine.declarations import RULES, Grade
from semdesk_calc.vocabulary import CHARGES
from semdesk_formats.workspace import Workspace

WRITER = Path(__file__).resolve().parents[2] / "docs" / "write_rules.py"


def dates_of(ran):
    return [(rule["version"], rule["grade"], rule["from"], rule["to"]) for rule in json.loads(ran.out)]


def test_the_list_has_every_charge_with_its_paragraph_grade_and_dates(cli):
    ran = cli("rules")
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert ran.code == 0
    assert set(CHARGES) <= {line.split()[0] for line in lines}
    assert "CNL F.11.2.3 unconfirmed mod_07_19 from 2019-05-03 No-load cost payable" in lines
    assert "CDIFFCWD F.18.5.5 published mod_09_22 what-if only Within-day difference charge" in lines
    assert "not certified" in ran.err


def test_a_name_gives_its_formula(cli):
    out = cli("rules", "cimb").out
    assert "PIMB * (QMLF - QEX)" in out
    assert "CMWP" not in out


def test_csv_and_json_hold_the_same_rules(cli):
    as_json = json.loads(cli("rules", "--format", "json").out)
    as_csv = list(csv.DictReader(cli("rules", "--format", "csv").out.splitlines()))
    assert as_csv == [{key: value or "" for key, value in rule.items()} for rule in as_json]
    assert len(as_csv) == sum(map(len, RULES.values()))


def test_a_version_ends_the_rule_that_it_replaces(cli):
    assert dates_of(cli("rules", "CNL", "--format", "json")) == [
        (None, "published", None, "2019-05-02"),
        ("mod_07_19", "unconfirmed", "2019-05-03", None),
    ]


def test_a_workspaces_dates_are_shown_as_they_take_effect(cli, tmp_path):
    save_settings(Workspace.create(tmp_path / "desk"), Settings(rule_dates={"mod_34_18": date(2019, 6, 11)}))
    assert dates_of(cli("rules", "PERIOD_COST", "--workspace", tmp_path / "desk", "--format", "json")) == [
        (None, "derived", None, "2019-06-15"),
        ("mod_34_18", "derived", "2019-06-16", None),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["CMWPP"], "Did you mean CMWP?"), (["PIMB"], "it is an input"), (["--workspace", "nowhere"], "no workspace")],
)
def test_a_mistake_is_explained(cli, arguments, message):
    ran = cli("rules", *arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_the_rule_reference_is_not_stale(monkeypatch):
    writer = runpy.run_path(str(WRITER))
    page = writer["PAGE"].read_text(encoding="utf-8")
    assert page == writer["fresh_page"](), "Run: python docs/write_rules.py"
    monkeypatch.setitem(RULES, "CIMB", [replace(RULES["CIMB"][0], grade=Grade.PUBLISHED)])
    assert page != writer["fresh_page"]()
