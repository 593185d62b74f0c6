import json
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from support.trials import write_table
from support.workbooks import filled_template

OFFERS, DEMAND = "unit,from,to,curve,quantity,price", "period_start,node,demand_mw"
LINES = "from_node,to_node,reactance,limit_mw,resistance"
AT, NEXT = "2026-01-14 17:00", "2026-01-14 17:30"
HOUR = (AT, "2026-01-14 18:00")
GENERATION = [("BASE", *HOUR, "inc", 3500, 45), ("PEAK", *HOUR, "inc", 400, 55)]


@pytest.fixture
def folder(tmp_path):
    """Appendix A, before the demand offer."""
    write_table(tmp_path / "offers.csv", OFFERS, GENERATION)
    write_table(tmp_path / "demand.csv", "period_start,demand_mw", [(AT, 3510)])
    return tmp_path


@pytest.fixture
def dispatched(cli):
    def run(*arguments):
        ran = cli("trial", "dispatch", *arguments, "--format", "json")
        assert ran.code == 0, ran.err
        return json.loads(ran.out) | {"said": ran.err}

    return run


def column(rows, name):
    return [row[name] for row in rows]


def test_appendix_a_from_two_plain_tables(dispatched, folder):
    assert column(dispatched(folder, "--demand", "medium")["summary"], "supplier_price") == [55]
    write_table(folder / "ours.csv", OFFERS, [("SHOP", *HOUR, "demand", 15, 50)])
    result = dispatched(folder, "--demand", "medium", "--unit", "shop")
    assert column(result["summary"], "supplier_price") == [50]
    assert column(result["units"], "dispatch_mw") == [3500, 0, -5]
    assert [result["periods"][0][f"{name}_mw"] for name in ("supplied", "flexible", "reduced")] == [3495, 5, 10]
    assert column(result["summary"], "own_revenue") == [-125]
    assert "not how the market is dispatched or priced today" in result["said"]


def test_low_and_high_demand_by_spread_or_as_given(dispatched, folder):
    assert column(dispatched(folder, "--spread", 10)["periods"], "supplied_mw") == [3159, 3510, 3861]
    write_table(folder / "demand.csv", "period_start,demand_mw,low_mw,high_mw", [(AT, 3510, 3000, 4000)])
    result = dispatched(folder, "--voll", 3000)
    assert column(result["summary"], "supplier_price") == [45, 55, 3000]
    assert column(result["summary"], "shed_mwh") == [0, 0, 50]


def test_a_markup_moves_only_our_own_prices(dispatched, folder):
    result = dispatched(folder, "--demand", "medium", "--unit", "PEAK", "--markup", 7)
    assert column(result["summary"], "own_revenue") == [10 * 62 / 2]


def test_the_three_node_case_from_tables(dispatched, tmp_path):
    write_table(tmp_path / "o.csv", OFFERS, [("Cheap", *HOUR, "inc", 500, 20), ("Dear", *HOUR, "inc", 500, 50)])
    write_table(tmp_path / "u.csv", "Unit,Node,Own", [("cheap", "a", "Yes"), ("Dear", "B", "")])
    write_table(tmp_path / "l.csv", LINES, [("A", "B", 0.1, "", ""), ("B", "C", 0.1, "", ""), ("A", "C", 0.1, 150, "")])
    write_table(tmp_path / "d.csv", DEMAND, [(AT, "c", 300)])
    result = dispatched(tmp_path, "--demand", "medium")
    assert column(result["nodes"], "price") == [20, 50, 80]
    assert column(result["summary"], "congestion_rent") == [6750]
    write_table(
        tmp_path / "l.csv", LINES, [("A", "B", 0.1, "", ""), ("B", "C", 0.1, "", ""), ("A", "Cc", 0.1, 150, "")]
    )
    assert "A line ends at Cc" in dispatched(tmp_path)["said"]


def test_a_week_of_standing_offers_with_a_re_offer_an_outage_and_a_clock_change(dispatched, tmp_path):
    start = datetime(2025, 10, 19, 23, tzinfo=UTC)
    times = [f"{start + timedelta(minutes=30 * half):%Y-%m-%dT%H:%MZ}" for half in range(7 * 48 + 2)]
    write_table(tmp_path / "demand.csv", "period_start,demand_mw", [(time, 100) for time in times])
    standing = [("A", "all", "00:00", "24:00", "inc", 200, 30), ("B", "all", "00:00", "24:00", "inc", 200, 70)]
    write_table(tmp_path / "standing.csv", "unit,days,from,to,curve,quantity,price", standing)
    write_table(tmp_path / "again.csv", OFFERS, [("A", times[10], times[12], "inc", 200, 41)])
    outage = [("A", times[20], times[21], 60, 0, 0)]
    write_table(tmp_path / "outage.csv", "unit,from,to,availability,min_stable,min_output", outage)
    prices = column(dispatched(tmp_path, "--demand", "medium")["periods"], "supplier_price")
    assert prices == [30] * 10 + [41] * 2 + [30] * 8 + [70] + [30] * 317
    assert len(dispatched(tmp_path, "--demand", "low", "--from", "2025-10-26")["periods"]) == 50


def test_offers_for_todays_market_are_passed_over(dispatched, folder):
    write_table(folder / "sem.csv", OFFERS, [("OTHER", *HOUR, "inc", 90, 5), ("OTHER", *HOUR, "dec", 90, 4)])
    result = dispatched(folder, "--demand", "medium")
    assert column(result["units"], "unit") == ["BASE", "PEAK"]
    assert "sem.csv: Skipped: this has dec curves" in result["said"]


@pytest.mark.parametrize(
    ("name", "header", "rows", "message"),
    [
        ("units", "unit,node", [("BASE", "A"), ("PEAK", "B")], "all the nodes are taken as one"),
        ("units", "unit,own", [("BSAE", "yes")], "BSAE has no offer in 1 of the half-hours"),
        ("units", "unit,own,ramp_upp", [("BASE", "yes", 2)], "The column 'ramp_upp' is not read"),
        ("more", OFFERS, [("BASE", *HOUR, "demand", 9, 5)], "BASE both buys and sells but has no storage_mwh"),
        (
            "more",
            OFFERS,
            [("DSU", *HOUR, "demand", 4000, 99)],
            "demand offers pass the forecast at System by up to 490",
        ),
    ],
)
def test_doubtful_input_is_flagged(dispatched, folder, name, header, rows, message):
    write_table(folder / f"{name}.csv", header, rows)
    assert message in dispatched(folder, "--demand", "medium")["said"]


@pytest.mark.parametrize(
    ("name", "header", "rows", "message"),
    [
        ("offers", OFFERS, [("A", *HOUR, "inc", 50, 9), ("A", *HOUR, "inc", 90, 8)], "line 3, column price"),
        ("offers", OFFERS, [("A", *HOUR, "inc", 50, 10_001)], "above the cap of 10000"),
        ("offers", OFFERS, [("A", *HOUR, "inc", 50, 40), ("A", *HOUR, "demand", 50, 40)], "storage-prices"),
        ("offers", OFFERS, [("A", *HOUR, "reserve_primary", 50, 4)], "lacks min_energy_mw"),
        ("offers", OFFERS, [("A", "2026-02-14 17:00", "2026-02-14 18:00", "inc", 50, 4)], "No offer is in force"),
        ("demand", DEMAND, [(AT, "A", "")], "line 2, column demand_mw: 'demand_mw' is blank"),
        ("demand", DEMAND, [(AT, "A", 1), (AT, "a", 2)], "is given twice"),
        ("demand", DEMAND, [(AT, "A", 1), (AT, "B", 2), (NEXT, "A", 1)], "B has no demand in 1 of the half-hours"),
        ("demand", DEMAND, [], "No demand table with any rows"),
        ("lines", "to_node,reactance", [("B", 0.1)], "has no column 'from_node'"),
        ("lines", LINES, [("A", "B", 0, 100, "")], "'reactance' is 0"),
        ("lines", LINES, [("A", "B", 0.1, 100, 3)], "not in ohms"),
        ("lines", LINES, [("A", "B", 0.1, "", 0.01)], "needs a limit"),
        ("lines", LINES, [("A", "B", 0.1, 100, "")], "demand.csv, line 2: 'node' is blank"),
        ("units", "unit,storage_mwh,stored_mwh,efficiency", [("BASE", 90, 9, 75)], "must be at most 1"),
        ("reserves", "reserve,share", [("fast", 1)], "'fast' is not a class of reserve"),
    ],
)
def test_bad_input_is_refused_with_its_place(cli, folder, name, header, rows, message):
    write_table(folder / f"{name}.csv", header, rows)
    ran = cli("trial", "dispatch", folder)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize(
    ("option", "message"),
    [
        (("--voll", "nan"), "The VoLL cannot be nan"),
        (("--unit", "NOBODY"), "There is no unit called NOBODY"),
        (("--markup", 5), "A markup needs a unit of your own"),
        (("--from", "2027-01-01"), "none of the days asked for"),
    ],
)
def test_bad_options_are_refused(cli, folder, option, message):
    ran = cli("trial", "dispatch", folder, *option)
    assert ran.code == 2
    assert message in ran.err


def test_with_a_network_every_unit_needs_a_node(cli, folder):
    write_table(folder / "lines.csv", LINES, [("A", "B", 0.1, 100, "")])
    write_table(folder / "demand.csv", DEMAND, [(AT, "A", 10)])
    assert "offers.csv, line 3, column unit: PEAK has offers, but no node" in cli("trial", "dispatch", folder).err


def test_the_templates_example_is_dispatched(dispatched, tmp_path):
    """The link brings 250 MW less half of a 6.25 MW loss. Ours makes the rest, and the factory stops above 60."""
    result = dispatched(filled_template("dispatch", tmp_path / "trial.xlsx"), "--demand", "medium")
    ours = [row for row in result["units"] if row["own"]]
    assert column(ours, "dispatch_mw") == approx([380 - 246.875, 430 - 246.875])
    assert (column(ours, "price"), column(ours, "primary_mw")) == ([48, 66], [30, 30])
    assert "warning" not in result["said"]


def test_the_sample_day_uses_every_part_of_the_design(dispatched, demo_folder):
    result = dispatched(demo_folder / "trials" / "dispatch", "--demand", "medium")
    storage = [row["dispatch_mw"] for row in result["units"] if row["unit"] == "Pumped hydro"]
    assert min(storage) < 0 < max(storage)
    assert any(column(result["lines"], "congested"))
    assert min(column(result["reserves"], "held_mw")) >= 100
    assert "warning" not in result["said"]


def test_an_offer_built_in_a_workspace_is_tried(cli, dispatched, folder, tmp_path_factory):
    own = tmp_path_factory.mktemp("own")
    standing = [("GU_1", "2026-01-01", "", "PARTICIPANT", "PT_1"), ("GU_1", "2026-01-01", "", "MAX_MW", 50)]
    assert cli("import", own / "desk", write_table(own / "s.csv", "unit,from,to,name,value", standing)).code == 0
    offer = write_table(own / "offer.csv", OFFERS, [("GU_1", *HOUR, "inc", 50, 52)])
    sent = ("--rulebook", "mae", "--at", "2026-01-14 09:00", "-o", own / "built")
    assert cli("offer", "build", own / "desk", offer, *sent).code == 0
    for source in (own / "desk", own / "built"):
        assert column(dispatched(folder, source, "--demand", "medium")["summary"], "supplier_price") == [52]


def test_demand_headed_in_energy_is_refused(cli, folder):
    write_table(folder / "demand.csv", "period_start,demand_mw (MWh)", [(AT, 1755)])
    ran = cli("trial", "dispatch", folder)
    assert (ran.code, "demand_mw must be given as MW" in ran.err) == (2, True)


def test_the_samples_trial_offers_are_not_taken_for_real_ones(cli, demo_folder):
    ran = cli("offer", "check", demo_folder, "--at", "2019-04-14 12:00")
    assert ran.code == 0, ran.err
