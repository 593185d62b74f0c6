"""Three suppliers with demand of 300 in a jurisdiction that generates and imports 310, worked by hand."""

import pytest

from support.settling import NOON, Inputs, asked_for, half_hours, said, value, values

DAY = half_hours("2019-01-21")
SUPPLIERS = {"SU_1": (100, 0.8), "SU_2": (160, 0), "SU_3": (40, 0.5)}


def whole_market(periods=DAY):
    inputs = Inputs().stand("", RMVIP=0.2, JURISDICTION="ROI").stand("ROI", WHOLE_MARKET=1)
    for unit, (demand, share) in SUPPLIERS.items():
        inputs.give(unit, periods, MD=demand, NIEP=share)
    return inputs.give("GU_1", periods, MG=400, FCLAF=0.75).give("ROI", periods, NIJI=10)


def adjustments(inputs):
    return [values(inputs.settle(), unit, NOON, "NDA")[0] for unit in SUPPLIERS]


def test_the_residual_is_shared_by_interval_and_non_interval_demand():
    assert values(whole_market().settle(), "ROI", NOON, "REVLF AIND ANIND") == [10, 200, 100]
    assert adjustments(whole_market()) == [6.6, 1.6, 1.8]


def test_charges_fall_on_settlement_net_demand_and_stay_out_of_the_net_amount():
    settlement = whole_market().stand("", SMP=50, CPDP=10, IMP=5, IMPF=2, VMOP=0.5).settle()
    assert values(settlement, "SU_1", NOON, "SND ENC CC IMPC VMOC") == [106.6, 5330, 1066, 1066, 53.3]
    assert settlement.net().empty


@pytest.mark.parametrize("kind", ["netting", "demand_side"])
def test_netting_and_demand_side_generators_are_left_out_of_the_residual(kind):
    assert adjustments(whole_market().give("GU_2", DAY, MG=99).stand("GU_2", TYPE=kind)) == [6.6, 1.6, 1.8]


def test_an_error_supplier_unit_takes_the_whole_residual():
    inputs = whole_market().stand("SU_ERROR", TYPE="error_supplier")
    assert values(inputs.settle(), "SU_ERROR", NOON, "NDLF") == [10]
    assert values(inputs.settle(), "ROI", NOON, "REVLF AIND ANIND") == [0, 200, 100]
    assert adjustments(inputs) == [0, 0, 0]


def test_a_zero_denominator_gives_zero_and_a_warning_of_the_volume_left():
    inputs = whole_market().give("SU_1", NOON, NIEP=0).give("SU_3", NOON, NIEP=0)
    assert sum(adjustments(inputs)) == pytest.approx(2)
    assert "leaves 8 MWh" in said(inputs.settle(), "warning")


def test_one_suppliers_units_are_never_taken_for_the_jurisdiction():
    inputs = whole_market().without("WHOLE_MARKET")
    assert values(inputs.settle(), "ROI", NOON, "REVLF AIND ANIND") == [None] * 3
    assert adjustments(inputs) == [None] * 3
    assert asked_for(inputs.settle()) == {"REVLF", "AIND", "ANIND"}


def test_one_supplier_takes_the_jurisdictions_totals_as_published():
    inputs = whole_market().without("WHOLE_MARKET").give("ROI", DAY, REVLF=100, AIND=4000, ANIND=2000)
    assert adjustments(inputs) == [3.3, 0.8, 0.9]


def test_one_jurisdiction_being_whole_does_not_make_the_other_so():
    inputs = whole_market().give("SU_N", DAY, MD=50, NIEP=0.5).stand("SU_N", JURISDICTION="NI")
    assert values(inputs.settle(), "SU_N", NOON, "NDA") == [None]
    assert adjustments(inputs) == [6.6, 1.6, 1.8]


def test_a_whole_market_that_lacks_one_meter_reading_has_no_residual_then():
    settlement = whole_market().without("MD", unit="SU_2", periods=[NOON]).settle()
    assert [values(settlement, "SU_1", period, "NDA")[0] for period in (NOON, NOON + 1)] == [None, 6.6]
    assert asked_for(settlement) == {"MD"}


def test_a_metered_unit_with_no_jurisdiction_spoils_the_whole_market():
    inputs = whole_market().without("JURISDICTION")
    for unit in ("GU_1", "SU_1", "SU_2"):
        inputs.stand(unit, JURISDICTION="ROI")
    assert adjustments(inputs) == [None] * 3
    assert "no JURISDICTION" in said(inputs.settle(), "missing")


@pytest.mark.parametrize(("days", "weight", "price"), [(28, 0.5, 2), (28, 0, 0), (27, 0.5, float("nan"))])
def test_the_demand_scaling_price_needs_the_whole_month(days, weight, price):
    february = half_hours("2011-02-01", days)
    inputs = whole_market(february).stand("", CPPS=310 * 48 * 28, FCPWF=weight, CPPF=1)
    assert value(inputs.settle(), "ROI", february[0], "CPDSP") == pytest.approx(price, nan_ok=True)
