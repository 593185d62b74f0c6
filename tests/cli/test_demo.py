"""What `semdesk demo` tells, held against the sample's files and the faults that were put into its statements."""

import contextlib
import io
import re
import shlex
import shutil

import pandas as pd
import pytest
from lxml import etree
from pytest import approx

from semdesk.actions.load import load
from semdesk.actions.settle import settle
from semdesk.cli.app import run

NOT_RERUN = ["2019-03-17", "2019-03-24", "2019-03-31"]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return tmp_path_factory.mktemp("demo") / "Seán's sample"


@pytest.fixture(scope="module")
def told(sample):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        assert run(["demo", str(sample)]) == 0
    assert err.getvalue() == ""
    return out.getvalue()


def euro(told, pattern):
    """The amount where the pattern has a euro sign, however the lines are wrapped."""
    found = re.search(pattern.replace("€", r"(-?€[\d,]+\.\d\d)"), " ".join(told.split()))
    return float(re.sub("[€,]", "", found[1]))


def euro_charges(paths, **versions):
    totals = settle(load(paths), **versions).totals("week", exact=True)
    return totals[(totals["currency"] == "EUR") & totals["week"].astype(str).isin(NOT_RERUN)]


def test_it_is_short_and_says_first_that_it_is_invented(told):
    assert "It is invented" in told.splitlines()[1]
    assert len(told.splitlines()) <= 45
    assert re.findall(r"^\d\. (\w+)", told, re.MULTILINE) == ["Settle", "Reconcile", "Forecast"]


def test_it_names_every_planted_fault_once_and_no_other(told):
    assert re.findall(r"^ +-?€.*?\d  (.*)", told, re.MULTILINE) == [
        "The statement follows the rule from before mod_34_18 (make-whole cost and revenue).",
        "Imperfections price (PIMP) is stated as 5.9, not 5.4.",
        "Metered quantity (QM) is stated as -195.132 MWh, not -97.566 MWh.",
        "Imbalance settlement price (PIMB) is stated as 1098.85, not 1908.85.",
    ]
    assert "Not checked: -€1,250.00 stated as CMANADJ." in told


def test_the_wrong_tariff_costs_fifty_cents_for_each_megawatt_hour_of_its_week(told, sample):
    charges = euro_charges([sample / "own", sample / "market"])
    at_the_true_tariff = charges["amount"][charges["name"] == "CIMP"].iloc[0]
    assert euro(told, "€ Imperfections") == approx(-at_the_true_tariff / 5.4 * 0.5, abs=0.01)


def test_the_reruns_take_back_the_change_in_the_fixed_cost_payment(told, sample):
    new, old = (euro_charges([sample / "own", sample / "market"], off=off) for off in ([], ["mod_34_18"]))
    change = new["amount"][new["name"] == "CFC"].sum() - old["amount"][old["name"] == "CFC"].sum()
    assert euro(told, "take back € of the fixed cost payments") == approx(-change, abs=0.02)
    assert "the weeks of 2019-03-17, 2019-03-24 and 2019-03-31 were billed under the old" in " ".join(told.split())


def test_the_whole_change_is_the_weeks_as_settled_less_the_statements(told, sample):
    settled = sum(float(re.search(rf"^  {week} +(\S+)", told, re.MULTILINE)[1].replace(",", "")) for week in NOT_RERUN)
    billed = sum(
        float(charge.get("amount"))
        for path in (sample / "statements").iterdir()
        if path.name.split("_")[3] >= "20190317"
        for charge in etree.parse(path).iterfind(".//CHARGE[@amount]")
        if charge.get("resource") != "GU_900003" and charge.get("name") != "CMANADJ"
    )
    # Each daily total on a statement is rounded to the cent.
    assert euro(told, "bills should change by €") == approx(settled - billed, abs=0.25)


def test_the_commands_that_it_suggests_can_be_typed(told, sample, cli):
    commands = [shlex.split(line.replace("\\", "/")) for line in re.findall(r"  semdesk (.*)", told)]
    assert [words[0] for words in commands] == ["gui", "reconcile", "forecast", "export", "explain"]
    assert all(sample.as_posix() in words for words in commands)
    explained = cli(*commands[-1])
    assert (explained.code, "CMWP" in explained.out) == (0, True)


def test_it_tells_of_the_files_as_they_have_been_edited(demo_folder, tmp_path, cli):
    prices = shutil.copytree(demo_folder, tmp_path / "sample") / "market" / "invented_imbalance_prices.csv"
    pd.read_csv(prices).replace(1908.85, 1098.85).to_csv(prices, index=False)
    ran = cli("demo", tmp_path / "sample")
    assert (ran.code, "(PIMB)" in ran.out, "(PIMP)" in ran.out) == (0, False, True)
    assert "was edited, so it is left as it is" in ran.err
