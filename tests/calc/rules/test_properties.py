"""What must hold of any market, tried on seeded erratic ones."""

import random
from collections import defaultdict
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest

from semdesk_calc.engine.scope import Scope
from semdesk_calc.vocabulary import TERMS, Level
from support.erratic import erratic_market, erratic_part_a
from support.reference.capacity import capacity_year
from support.reference.market import week_of
from support.settling import MODS, Inputs, asked_for, disagreements, forced, half_hours, results

# The second week holds 1 October.
SUNDAY = date(2019, 9, 22)
NOISE = 1e-6
seeded = pytest.mark.parametrize("seed", [10, 11, 12])


@cache
def market(seed):
    return erratic_market(seed, SUNDAY).without("CURRENCY")


@cache
def settled(seed, *mods):
    return results(market(seed).settle(forced(*mods)))


def named(found, name):
    return {key[:2]: value for key, value in found.items() if key[2] == name}


@seeded
@pytest.mark.parametrize("mods", [(), MODS])
def test_make_whole_is_never_negative(seed, mods):
    payments = named(settled(seed, *mods), "CMWP").values()
    assert min(payments) == 0 < max(payments)


@seeded
def test_row_order_does_not_matter(seed):
    dice, inputs = random.Random(seed), market(seed)
    rows, standing = list(inputs.rows.items()), inputs.standing
    shuffled = Inputs(dict(dice.sample(rows, len(rows))), dice.sample(standing, len(standing)))
    assert results(shuffled.settle(forced())) == settled(seed)


@seeded
def test_one_week_of_a_longer_history_has_the_figures_that_it_has_in_the_whole(seed):
    first = SUNDAY + timedelta(7)
    week, periods = Scope(first, first + timedelta(6)), half_hours(first, 7)
    from_the_whole = {key: value for key, value in settled(seed).items() if key[1] in periods}
    assert results(market(seed).settle(forced(), week)) == from_the_whole


@seeded
def test_one_unit_has_the_figures_that_it_has_in_the_whole(seed):
    from_the_whole = {key: value for key, value in settled(seed).items() if key[0] == "CMU_A"}
    assert results(market(seed).settle(forced(), Scope(units=frozenset({"CMU_A"})))) == from_the_whole


@seeded
def test_under_mod_34_18_a_unit_with_no_acceptances_gets_no_make_whole(seed):
    names = [name for name, term in TERMS.items() if term.level in (Level.BAND, Level.ACCEPTANCE)]
    inputs = market(seed).without(*names, unit="GU_1")
    before, after = (inputs.settle(forced(*mods)).columns(["CMWP"]).query("unit == 'GU_1'") for mods in ((), MODS))
    assert (after["CMWP"] == 0).all()
    assert (before["CMWP"] > 0).any()


@pytest.mark.parametrize("seed", [10, 12, 14])
def test_net_demand_adjustments_sum_to_the_residual(seed):
    found = results(erratic_part_a(seed).settle())
    shared_out = defaultdict(float)
    for (unit, period), adjustment in named(found, "NDA").items():
        shared_out["NI" if unit.endswith("NI") else "ROI", period] += adjustment
    both_kinds = [key for key in shared_out if found[*key, "AIND"] and found[*key, "ANIND"]]
    assert len(both_kinds) == 90
    assert [shared_out[key] for key in both_kinds] == pytest.approx([found[*key, "REVLF"] for key in both_kinds])


@seeded
def test_no_half_hour_is_charged_on_more_than_its_obligated_capacity(seed):
    """With every price 1 over the strike price, a charge is its quantity. The formulas let a buyer pass QCOB."""
    inputs = market(seed).without("PSTR", "CAPACITY_PRICE").stand("", PSTR=500, CAPACITY_PRICE=1e6)
    for key, value in inputs.rows.items():
        if key[2] in ("PIMB", "PTDA", "PTID", "PBO"):
            inputs.rows[key] = 501
        elif key[2] in ("QTDA", "QTID"):
            inputs.rows[key] = abs(value)
    table = inputs.settle().columns(["QCOB", "QDIFFCSS", "CDIFFCDA", "CDIFFCWD", "CDIFFCNP"]).dropna()
    charged = -(table["CDIFFCDA"] + table["CDIFFCWD"] + table["CDIFFCNP"])
    assert len(table) == 2 * 672
    assert (charged <= table["QCOB"] + NOISE).all()
    assert np.allclose(charged[table["QDIFFCSS"] == 0], table["QCOB"][table["QDIFFCSS"] == 0])


@seeded
def test_stop_loss_is_never_passed_and_resets_with_the_week_and_the_capacity_year(seed):
    inputs = market(seed).without("CAPACITY_PRICE", "FSLLB", "NP_OPENING", unit="CMU_B")
    inputs.stand("CMU_B", CAPACITY_PRICE=100, FSLLB=0.6)
    yearly = 1.5 * 360 * 100
    weeks, years = defaultdict(float), defaultdict(float)
    for (unit, period), charge in named(results(inputs.settle()), "CDIFFCNP").items():
        if unit == "CMU_B":
            assert charge <= 0
            weeks[week_of(period)] -= charge
            years[capacity_year(period)] -= charge
    # Together the two weeks pass one year's limit, which only the new year allows.
    assert list(weeks.values()) == pytest.approx([0.6 * yearly] * 2)
    assert max(years.values()) <= yearly + NOISE


@seeded
def test_mod_09_22_never_increases_a_charge_and_changes_nothing_at_or_above_the_strike_price(seed):
    without, with_mod = settled(seed), settled(seed, "mod_09_22")
    changed = [key for key in without if with_mod[key] != without[key]]
    prices = market(seed).settle().columns(["PIMB", "PSTR"]).query("unit == 'CMU_A'")
    scarce = dict(zip(half_hours(SUNDAY, 14), prices["PIMB"] >= prices["PSTR"], strict=True))
    assert {name for _, _, name in changed} == {"CDIFFCWD"}
    assert all(without[key] < with_mod[key] <= 0 and not scarce[key[1]] for key in changed)


@pytest.mark.parametrize("name", ["PIMB", "QM", "QD", "QFPN", "PTDA", "PTID", "PBO", "FSQC", "FNIEP"])
def test_gaps_in_an_input_leave_figures_missing_but_never_different(name):
    seed, periods = 11, half_hours(SUNDAY, 14)
    gaps = set(random.Random(name).sample([*periods[1:335], *periods[337:-1]], 40))
    settlement = market(seed).without(name, periods=gaps).settle(forced())
    found = results(settlement)
    assert disagreements(settled(seed), found, within=NOISE) == []
    assert len(found) < len(settled(seed))
    assert asked_for(settlement) == {name}
    assert not settlement.net()["complete"].any()
