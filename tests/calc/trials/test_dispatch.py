import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from semdesk_calc.problems import Cancelled
from semdesk_calc.trials.dispatch import run_dispatch
from semdesk_calc.trials.dispatch_case import (
    ONE_NODE,
    Case,
    Line,
    ReserveClass,
    ReserveOffer,
    Reservoir,
    Scenario,
    Unit,
    UnitOffer,
)
from semdesk_calc.trials.dispatch_tables import causer_shares

VOLL = 10_000
START = 860_000
PRIMARY = [ReserveClass("primary")]


def case_of(offers, *demand, units=(), lines=(), reserves=()):
    """`offers` hold in every half-hour. Each demand is one half-hour's: MW, or MW by node."""
    described = {unit.name: unit for unit in units}
    periods = {START + n: mw if isinstance(mw, dict) else {ONE_NODE: mw} for n, mw in enumerate(demand)}
    all_units = [described.get(name, Unit(name)) for name in offers]
    return Case(all_units, dict.fromkeys(periods, offers), {Scenario.MEDIUM: periods}, VOLL, lines, reserves)


def dispatch(*arguments, **options):
    return run_dispatch(case_of(*arguments, **options))


def sells(mw, price, reserve=None, **details):
    return UnitOffer([(mw, price)], reserves={"primary": ReserveOffer([reserve], **details)} if reserve else {})


def column(table, name):
    return table[name].tolist()


def said(result):
    return "\n".join(map(str, result.problems))


@pytest.mark.parametrize("dear_mw", [10, 200])
def test_appendix_a_a_demand_offer_brings_the_price_from_55_to_50(dear_mw):
    offers = {"base": sells(3500, 45), "peak": sells(dear_mw, 55)}
    before = dispatch(offers, 3510)
    assert (column(before.periods, "supplier_price"), column(before.units, "dispatch_mw")) == ([55], [3500, 10])
    after = dispatch(offers | {"customer": UnitOffer(demand=[(15, 50)])}, 3510)
    # 10 MW of the 15 offered is taken off, so the customer goes on using 5.
    assert (column(after.periods, "supplier_price"), column(after.units, "dispatch_mw")) == ([50], [3500, 0, -5])
    assert column(after.units, "energy_revenue") == [87_500, 0, -125]
    assert not after.problems


def test_three_nodes_with_one_congested_line():
    """Equal reactances: two thirds of a transfer goes by the direct line, and a third the long way.

    A-C carries 2a/3 + b/3 <= 150 with a + b = 300, so a = b = 150. One more MW at C needs 2 more from B and 1 less
    from A, at 2 x 50 - 20 = 80. Loads pay 24,000 an hour and generators get 10,500.
    """
    lines = [Line("AB", "A", "B", 0.1), Line("BC", "B", "C", 0.1), Line("AC", "A", "C", 0.1, 150)]
    units = [Unit("cheap", "A", own=True), Unit("dear", "B")]
    result = dispatch({"cheap": sells(500, 20), "dear": sells(500, 50)}, {"C": 300}, units=units, lines=lines)
    assert column(result.units, "dispatch_mw") == [150, 150]
    assert column(result.nodes, "price") == [20, 50, 80]
    assert column(result.lines, "flow_mw") == [0, 150, 150]
    assert column(result.lines, "congested") == [False, False, True]
    assert column(result.lines, "congestion_rent") == [0, 2_250, 4_500]
    assert result.summary.iloc[0][["supplier_price", "congestion_rent", "own_revenue"]].tolist() == [80, 6_750, 1_500]


def test_suppliers_pay_the_demand_weighted_price_which_leaves_out_pumping():
    offers = {"west": sells(500, 20), "east": sells(500, 60), "pump": UnitOffer([(50, 90)], [(50, 30)])}
    units = [Unit("west", "W"), Unit("east", "E"), Unit("pump", "W", storage=True)]
    result = dispatch(offers, {"W": 100, "E": 300}, units=units, lines=[Line("WE", "W", "E", 0.1, 100)])
    assert column(result.units, "dispatch_mw") == [250, 200, -50]
    assert column(result.periods, "supplier_price") == [(100 * 20 + 300 * 60) / 400]


def lossy(price, demand=100):
    line = Line("AB", "A", "B", 0.1, 400, resistance=0.01)
    return dispatch({"only": sells(900, price)}, {"B": demand}, units=[Unit("only", "A")], lines=[line])


@pytest.mark.parametrize("price", [40, 0, -40])
def test_losses_follow_the_flow_at_any_price(price):
    """Between 80 and 120 MW the loss runs from 0.64 to 1.44, a slope of 0.02. B gets the flow less half of it."""
    flow = (100 + (0.64 - 0.02 * 80) / 2) / 0.99
    loss = 0.64 + 0.02 * (flow - 80)
    result = lossy(price)
    assert result.lines[["flow_mw", "loss_mw"]].to_numpy().tolist() == [approx([flow, loss])]
    assert column(result.units, "dispatch_mw") == approx([100 + loss])
    assert column(result.nodes, "price") == approx([price, price * 1.01 / 0.99], abs=1e-4)
    assert not result.problems


def test_at_a_breakpoint_the_price_is_the_next_increments():
    assert column(dispatch({"base": sells(100, 45), "peak": sells(50, 55)}, 100, 0).nodes, "price") == [55, 45]


def test_ramp_limits_run_from_the_last_half_hour():
    units = [Unit("slow", ramp_up=2, ramp_down=1, initial_mw=100)]
    result = dispatch({"slow": sells(400, 20), "fast": sells(400, 70)}, 300, 300, 200, 100, units=units)
    assert column(result.units.query("unit == 'slow'"), "dispatch_mw") == [160, 220, 200, 170]
    assert column(result.nodes, "price") == [70, 70, 20, -VOLL]
    assert "up to 70 MW of output cannot be used" in said(result)


def test_a_unit_that_withdraws_its_offer_is_not_held_on_by_its_ramp():
    case = case_of({"slow": sells(400, 20), "fast": sells(400, 70)}, 300, 300, units=[Unit("slow", ramp_down=1)])
    result = run_dispatch(replace(case, offers={**case.offers, START + 1: {"fast": sells(400, 70)}}))
    assert column(result.units, "dispatch_mw") == [300, 0, 0, 300]


def test_storage_pumps_until_it_is_full_and_generates_until_it_is_empty():
    offers = {"plant": UnitOffer([(300, 20), (900, 100)]), "store": UnitOffer([(80, 60)], [(80, 30)])}
    units = [Unit("store", storage=True, reservoir=Reservoir(45, 0, 0.75))]
    result = dispatch(offers, 100, 100, 100, 500, 500, 500, units=units)
    assert column(result.units.query("unit == 'store'"), "dispatch_mw") == [-80, -40, 0, 80, 10, 0]
    assert column(result.revenue.query("unit == 'store'"), "net_revenue") == [45 * 100 - 60 * 20]


def test_reserve_is_priced_with_the_energy_that_its_provider_gives_up():
    """Only `cheap` can hold the 50 MW, so it gives up 50 MW of energy at 20 to `dear` at 60: 5 + 40 = 45."""
    offers = {"cheap": sells(200, 20, (80, 5)), "dear": sells(300, 60)}
    result = dispatch(offers, 250, reserves=[ReserveClass("primary", share=0, minimum_mw=50)])
    assert column(result.units, "dispatch_mw") == [150, 100]
    assert result.reserves[["required_mw", "held_mw", "price", "cost"]].to_numpy().tolist() == [[50, 50, 45, 1_125]]
    # The first 100 MW is shared and the last 50 is the larger unit's alone: 2/3 and 1/3.
    assert column(result.units, "reserve_charge") == approx([750, 375])
    assert column(result.units, "net_revenue") == approx([4_500 + 1_125 - 750, 3_000 - 375])


def test_the_largest_infeed_is_backed_off_when_covering_it_costs_more():
    """Reserve beyond 120 MW costs 30, and moving a MW from `big` to `small` costs 10."""
    load = UnitOffer(reserves={"primary": ReserveOffer([(120, 2), (300, 30)])})
    result = dispatch({"big": sells(300, 20), "small": sells(100, 30), "load": load}, 200, reserves=PRIMARY)
    assert column(result.units, "dispatch_mw") == [120, 80, 0]
    assert (column(result.nodes, "price"), column(result.reserves, "price")) == ([30], [10])


def test_a_unit_cannot_cover_its_own_loss():
    result = dispatch({"big": sells(400, 20, (200, 1)), "spare": sells(150, 90, (150, 7))}, 100, reserves=PRIMARY)
    assert column(result.units, "primary_mw") == [0, 100]


@pytest.mark.parametrize(
    ("details", "held"),
    [({}, 50), ({"ratio": 0.3}, 30), ({"from_mw": 120}, 0), ({"seconds": 15}, 0), ({"up_to_mw": 120}, 20)],
)
def test_a_reserve_offers_conditions(details, held):
    standby = UnitOffer(reserves={"primary": ReserveOffer([(100, 9)])})
    offers = {"unit": sells(200, 20, (80, 1), **details), "standby": standby}
    result = dispatch(offers, 100, reserves=[ReserveClass("primary", 0, 50, seconds=5)])
    assert column(result.units, "primary_mw") == [held, 50 - held]


def test_the_reserve_range_does_not_cap_the_energy_of_a_unit_that_holds_none():
    standby = UnitOffer(reserves={"primary": ReserveOffer([(100, 9)])})
    offers = {"unit": sells(200, 20, (80, 1), up_to_mw=120), "dear": sells(200, 90), "standby": standby}
    assert column(dispatch(offers, 180, reserves=[ReserveClass("primary", 0, 50)]).units, "dispatch_mw") == [180, 0, 0]


def test_dispatchable_demand_holds_no_more_reserve_than_it_uses():
    load = UnitOffer(demand=[(30, 500)], reserves={"primary": ReserveOffer([(60, 1)])})
    result = dispatch({"unit": sells(400, 20, (80, 5)), "load": load}, 100, reserves=[ReserveClass("primary", 0, 50)])
    assert column(result.units, "primary_mw") == [20, 30]


def test_causer_shares_by_band():
    assert causer_shares(np.array([400.0, 0, 100, 400])).tolist() == approx([11 / 24, 0, 2 / 24, 11 / 24])
    assert causer_shares(np.zeros(2)).tolist() == [0, 0]


def test_a_shortage_is_shed_at_voll_after_an_offer_at_voll():
    result = dispatch({"base": sells(100, 45), "last": sells(20, VOLL)}, 150)
    assert column(result.units, "dispatch_mw") == [100, 20]
    assert result.nodes[["shed_mw", "price"]].to_numpy().tolist() == [[30, VOLL]]
    assert "up to 30 MW of demand is shed at System" in said(result)


def test_demand_is_never_shed_to_save_reserve():
    result = dispatch({"only": sells(200, 20)}, 150, reserves=[ReserveClass("primary"), ReserveClass("secondary")])
    assert (column(result.nodes, "shed_mw"), column(result.nodes, "price")) == ([0], [VOLL])
    assert result.reserves[["short_mw", "price"]].to_numpy().tolist() == [[150, VOLL]] * 2
    assert "reserve (primary, secondary) is short" in said(result)


def test_islands_are_balanced_on_their_own():
    units = [Unit("main", "A"), Unit("diesel", "Served")]
    demand = {"B": 200, "Served": 5, "Dark": 8, "Empty": 0}
    offers = {"main": sells(300, 40), "diesel": sells(9, 150)}
    result = dispatch(offers, demand, units=units, lines=[Line("AB", "A", "B", 0.1)])
    assert column(result.nodes, "price") == approx([40, 40, 150, VOLL, math.nan], nan_ok=True)
    assert column(result.nodes, "shed_mw") == [0, 0, 0, 8, 0]
    assert column(result.periods, "supplier_price") == approx([(200 * 40 + 5 * 150) / 205])
    assert "No line joins Served, Dark, Empty" in said(result)


def test_equal_offers_at_the_margin_are_flagged_only_when_the_split_matters():
    offers = {"one": sells(100, 45), "two": sells(100, 45), "peak": sells(100, 80)}
    assert "offers from one, two tie" in said(dispatch(offers, 150))
    assert not dispatch(offers, 250).problems


def test_a_run_can_be_cancelled():
    def cancel(done, total, label):
        raise Cancelled

    with pytest.raises(Cancelled):
        run_dispatch(case_of({"unit": sells(100, 45)}, 50), cancel)


def meshed(seed, cheapest=10):
    draw = random.Random(seed)
    nodes = [f"N{n}" for n in range(6)]
    ends = [*zip(nodes, nodes[1:] + nodes[:1], strict=True), ("N0", "N3"), ("N1", "N4")]
    lines = [Line(a + b, a, b, draw.uniform(0.05, 0.3), draw.uniform(60, 160), draw.uniform(0, 0.02)) for a, b in ends]
    units = [Unit(f"G{n}", nodes[n % 6]) for n in range(9)]
    offers = {}
    for unit in units:
        size, price = draw.uniform(120, 260), draw.uniform(cheapest, cheapest + 80)
        reserve = ReserveOffer([(size / 2, draw.uniform(1, 9))])
        offers[unit.name] = UnitOffer(
            [(size / 2, price), (size, price + draw.uniform(1, 30))], (), {"primary": reserve}
        )
    demand = {node: draw.uniform(40, 170) for node in nodes}
    return lambda extra: dispatch(
        offers,
        {node: mw + extra.get(node, 0) for node, mw in demand.items()},
        units=units,
        lines=lines,
        reserves=PRIMARY,
    )


@pytest.mark.parametrize("seed", range(6))
def test_away_from_a_breakpoint_a_price_is_the_cost_of_a_little_more_demand(seed):
    solve, step, checked = meshed(seed), 0.02, 0
    base = solve({})
    for node, price in zip(base.nodes["node"], base.nodes["price"], strict=True):
        less, same, more = (
            run.periods["offered_cost"][0] * 2 for run in (solve({node: -step}), base, solve({node: step}))
        )
        if (more - same) / step == approx((same - less) / step, abs=0.01):
            assert price == approx((more - same) / step, abs=0.01)
            checked += 1
    assert checked >= 4


@pytest.mark.parametrize("cheapest", [10, -60, -200])
@pytest.mark.parametrize("seed", range(4))
def test_energy_and_money_balance(seed, cheapest):
    result = meshed(seed, cheapest)({})
    period = result.periods.iloc[0]
    assert not result.problems
    assert period["generation_mw"] == approx(period["supplied_mw"] + period["losses_mw"])
    kept = period["supplier_price"] * period["supplied_mw"] / 2 - result.units["energy_revenue"].sum()
    assert period["congestion_rent"] == approx(kept, abs=0.01)
    assert result.units["reserve_charge"].sum() == approx(result.units["reserve_revenue"].sum())
