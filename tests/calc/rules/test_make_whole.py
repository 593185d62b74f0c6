"""Make-whole and the fixed cost payment, worked by hand. PIMB is 100 unless a test says otherwise."""

from datetime import date

import pytest

from semdesk_calc.engine.versions import Versions
from support.settling import NOON, SUNDAY, WEEK, at, forced, half_hours, idle_generator, said, values, weekly

BEFORE, AFTER = forced(), forced("mod_34_18")


def started(inputs, period=NOON, price=60):
    """By the TSO, with 50 MWh."""
    inputs.give("GU_1", period, QD=50, QM=50).give("GU_1", period, 1, 1, QAO=50, PBO=price)
    return inputs.give("GU_1", period, 1, BOA_COMPLEX=1, BOA_SYNC=1)


def fell_short(inputs, period=NOON):
    return inputs.give("GU_1", period, QD=50, QFPN=50, QTDA=50, QM=40, PIMB=80)


@pytest.mark.parametrize(("versions", "payment"), [(BEFORE, 800), (AFTER, 0)])
def test_a_units_own_shortfall_is_made_whole_only_before_mod_34_18(versions, payment):
    assert values(fell_short(idle_generator()).settle(versions), "GU_1", NOON, "CIMB CMWP") == [-800, payment]


@pytest.mark.parametrize("versions", [BEFORE, AFTER])
def test_a_start_by_the_tso_is_made_whole_under_both_versions(versions):
    settlement = started(idle_generator()).settle(versions)
    assert values(settlement, "GU_1", NOON, "CSU CNL COCMWP CREVMWP CMWP") == [5000, 1000, 9000, 5000, 4000]


def test_a_good_half_hour_offsets_a_bad_one_of_the_same_operating_period_only():
    together = started(started(idle_generator()), NOON + 1).settle()
    assert values(together, "GU_1", NOON, "COCMWP CREVMWP CMWP") == [13_000, 10_000, 3000]
    assert values(together, "GU_1", NOON + 1, "COCMWP CREVMWP CMWP") == [0, 0, 0]
    apart = started(started(idle_generator()), NOON + 2, price=20).settle()
    assert values(apart, "GU_1", NOON + 2, "COCMWP CREVMWP CMWP") == [3000, 5000, 0]
    assert weekly(apart, "GU_1", "CFC") == [(4000, True)]


def test_an_operating_period_ends_with_its_billing_week():
    saturday_night = WEEK[-1]
    inputs = started(started(idle_generator(half_hours(SUNDAY, 14)), saturday_night), saturday_night + 1, price=100)
    assert weekly(inputs.settle(), "GU_1", "CFC") == [(4000, True), (1000, True)]


def test_cfc_nets_recovered_costs_and_stands_on_the_weeks_first_half_hour():
    inputs = started(idle_generator()).give("GU_1", NOON + 20, QFPN=40).give("GU_1", NOON + 20, 1, BOA_COMPLEX=1)
    assert values(inputs.settle(), "GU_1", WEEK[0], "CFC") == [4000 - 1000 - 5000]


def test_a_unit_that_is_not_dispatchable_has_no_fixed_costs():
    assert weekly(started(idle_generator()).stand("GU_1", DISPATCHABLE=0).settle(), "GU_1", "CFC") == []


@pytest.mark.parametrize(
    ("versions", "payments"),
    [
        pytest.param(Versions(), [800, 0, 0], id="from 27 January 2019"),
        pytest.param(Versions(dates={"mod_34_18": date(2019, 1, 28)}), [800, 800, 0], id="always a whole week"),
        pytest.param(Versions(dates={"mod_34_18": None}), [800, 800, 800], id="never"),
        pytest.param(Versions({"mod_34_18": True}, {"mod_34_18": None}), [0, 0, 0], id="forcing wins over dates"),
    ],
)
def test_mod_34_18_goes_by_date(versions, payments):
    inputs = fell_short(idle_generator(half_hours(SUNDAY, 21)), [NOON, NOON + 8 * 48, NOON + 15 * 48])
    assert [amount for amount, _ in weekly(inputs.settle(versions), "GU_1", "CFC")] == payments


def test_what_a_first_start_assumes_is_said_only_while_the_week_before_is_not_loaded():
    inputs = started(idle_generator())
    assert "taken as off at the end of the week before" in said(inputs.settle(), "assumption")
    assert "taken as cold" in said(inputs.settle(), "assumption")
    idle_generator(half_hours("2019-01-13", 7), inputs=inputs).give("GU_1", at("2019-01-15 12:00"), QD=50)
    assert "taken as off" not in said(inputs.settle(), "assumption")
    assert "taken as cold" not in said(inputs.settle(), "assumption")


def test_a_week_whose_first_days_are_not_loaded_says_what_that_assumes():
    settlement = started(idle_generator(half_hours("2019-01-21", 6))).settle()
    assert "taken as off in the first part of the week" in said(settlement, "assumption")
    assert weekly(settlement, "GU_1", "CFC") == [(4000, False)]


def test_complex_acceptances_with_no_synchronise_flag_at_all_are_remarked_on():
    inputs = started(idle_generator())
    assert "no BOA_SYNC" in said(inputs.without("BOA_SYNC").settle(), "assumption")
    assert "no BOA_SYNC" not in said(inputs.settle(), "assumption")


def test_without_offer_costs_make_whole_says_that_it_may_be_wrong():
    settlement = started(idle_generator()).without("NO_LOAD_COST").settle()
    assert values(settlement, "GU_1", NOON, "CNL CMWP") == [0, 3000]
    assert "CNL 0" in said(settlement, "assumption")
    assert "costs need NO_LOAD_COST" in said(settlement, "warning")


@pytest.mark.parametrize(("day", "mentioned"), [("2024-08-22", False), ("2024-08-23", True)])
def test_mod_05_24_is_mentioned_beside_start_up_costs_from_its_day(day, mentioned):
    settlement = started(idle_generator(half_hours("2024-08-18", 7)), at(f"{day} 12:00")).settle()
    assert ("Mod_05_24" in said(settlement, "warning")) is mentioned


def test_a_gap_that_could_change_the_warmth_leaves_the_start_cost_missing():
    inputs = started(idle_generator())
    assert values(inputs.without("QD", periods=[NOON - 3]).settle(), "GU_1", NOON, "CSU") == [None]
    assert values(inputs.without("QD", periods=[NOON - 12]).settle(), "GU_1", NOON, "CSU") == [5000]


def test_a_gap_that_could_hide_the_weeks_first_period_leaves_the_start_cost_missing():
    inputs = started(idle_generator(half_hours("2019-01-13", 14))).give("GU_1", WEEK[0] - 1, QD=50)
    assert values(inputs.settle(), "GU_1", NOON, "CSU") == [0]
    assert values(inputs.without("QD", periods=[NOON - 30]).settle(), "GU_1", NOON, "CSU") == [None]
