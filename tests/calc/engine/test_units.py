"""Kinds of unit, and their currencies."""

from datetime import date

import pytest

from semdesk_calc.engine import book
from support.erratic import erratic_market
from support.settling import NOON, SUNDAY, WEEK, Inputs, asked_for, at, results, said, values, weekly


def metered(unit, **standing):
    return Inputs().stand("", PIMP=5).give("", WEEK, PIMB=100).give(unit, WEEK, QM=10, QD=10).stand(unit, **standing)


def kind_of(inputs):
    charges = set(inputs.settle().totals()["name"])
    return "generator" if "CUNIMB" in charges else "supplier" if "CIMP" in charges else "assetless"


@pytest.mark.parametrize(
    ("unit", "standing", "kind"),
    [
        ("GU_1", {}, "generator"),
        ("DSU_1", {}, "generator"),
        ("SU_1", {}, "supplier"),
        ("AU_1", {}, "assetless"),
        ("TU_1", {}, "assetless"),
        ("GU_1", {"TYPE": "supplier"}, "supplier"),
        ("GU_1", {"TYPE": "trading_site"}, "generator"),
        ("SU_1", {"TYPE": "trading_site"}, "supplier"),
    ],
)
def test_a_units_kind_comes_from_its_type_or_else_its_prefix(unit, standing, kind):
    assert kind_of(metered(unit, **standing)) == kind


def test_a_unit_with_neither_is_said_to_be_taken_as_a_generator():
    assert kind_of(metered("PLANT")) == "generator"
    assert "a unit is a generator (PLANT" in said(metered("PLANT").settle(), "assumption")


@pytest.mark.parametrize(
    ("unit", "standing", "words"),
    [
        ("DSU_1", {}, "Demand side units"),
        ("GU_1", {"TYPE": "storage"}, "Storage units"),
        ("GU_1", {"TYPE": "interconnector"}, "Interconnector units"),
        ("GU_1", {"TYPE": "autoproducer"}, "Autoproducers"),
        ("SU_1", {"TYPE": "trading_site"}, "Trading sites"),
    ],
)
def test_a_type_whose_own_rules_we_lack_is_settled_by_the_general_ones_and_named(unit, standing, words):
    settlement = metered(unit, **standing).settle()
    [warning] = [note for note in settlement.notes if note.kind == "warning"]
    assert warning.text.startswith(words)
    assert warning.units == (unit,)
    assert values(settlement, unit, NOON, "CIMB") == [1000]


def test_an_ordinary_generator_has_no_such_warning():
    assert said(metered("GU_1").settle(), "warning") == ""


@pytest.mark.parametrize("as_rows", [False, True])
def test_sterling_is_converted_at_the_trading_days_rate(as_rows):
    inputs = metered("SU_1", CURRENCY="GBP")
    for day, rate in [(21, 0.8), (22, 0.9)]:
        if as_rows:
            inputs.give("", at(f"2019-01-{day}"), FX_EUR_GBP=rate)
        else:
            inputs.stand("", date(2019, 1, day), FX_EUR_GBP=rate)
    amounts = [values(inputs.settle(), "SU_1", at(f"2019-01-21 {time}"), "CIMB")[0] for time in ("22:30", "23:00")]
    assert amounts == [800, 900]


def test_two_currencies_are_never_added():
    inputs = metered("SU_1", CURRENCY="GBP").stand("", FX_EUR_GBP=0.8).give("SU_2", WEEK, QM=10)
    net = inputs.settle().net().set_index("currency")["amount"].to_dict()
    assert net == {"EUR": 336 * 1050, "GBP": 336 * 840}


def test_without_a_rate_a_sterling_amount_is_missing():
    settlement = metered("SU_1", CURRENCY="GBP").settle()
    assert values(settlement, "SU_1", NOON, "CIMB") == [None]
    assert not weekly(settlement, "SU_1", "CIMB")[0][1]
    assert asked_for(settlement) == {"FX_EUR_GBP"}


def test_how_units_are_batched_changes_nothing(monkeypatch):
    inputs = erratic_market(3, SUNDAY, weeks=1)
    as_one = inputs.settle()
    monkeypatch.setattr(book, "_WEEKS_IN_A_BATCH", 1)
    apart = inputs.settle()
    assert len(as_one.book.batches) == 1 < len(apart.book.batches)
    assert results(apart) == results(as_one)
    assert apart.notes == as_one.notes
