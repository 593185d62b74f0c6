"""What was built feeds shadow settlement, with nothing typed twice."""

import pytest

from semdesk.actions.load import load
from semdesk_calc.market_time import day_periods, utc_text
from semdesk_calc.settlement import Settlement
from support.meter import DAY
from support.submissions import COMPLEX, COSTS, STANDING, lines, standing_offers, write

TEN, FIVE_PM = "2025-01-15T10:00:00Z", "2025-01-15T17:00:00Z"
NOTIFIED = lines("start,17:00,0,0", "17:00,17:30,0,60", "17:30,18:00,60,0", "18:00,end,0,0")
# The TSO starts the unit for the half-hour at 10:00. At 17:00 it has sold 20 MWh, and is sent 10 above its notice.
RUNNING = {
    TEN: {"QD,,": 50, "QM,,": 50, "QAO,1,1": 50, "PBO,1,1": 60, "BOA_COMPLEX,1,": 1, "BOA_SYNC,1,": 1},
    FIVE_PM: {"QD,,": 25, "QM,,": 25, "QEX,,": 20, "QAO,1,1": 10, "PBO,1,1": 130},
}


@pytest.fixture(params=["a workspace", "loose files"])
def desk(request, cli, tmp_path):
    """Builds each (table, time of sending), and settles the day from wherever the files went."""
    standing, workspace, out = write(tmp_path, "standing.csv", STANDING), tmp_path / "workspace", tmp_path / "out"
    kept = request.param == "a workspace"
    if kept:
        cli("import", workspace, standing)
    out.mkdir()
    held = [workspace] if kept else [standing, out]

    def settle(*sent, own=""):
        for table, at in sent:
            assert cli("offer", "build", *held, write(tmp_path, "table.csv", table), "--at", at, "-o", out).code == 0
        rows = [
            f"GU_1,{start},{key},{value}\n"
            for start in map(utc_text, day_periods(DAY))
            for key, value in ({"PIMB,,": 100, "QD,,": 0, "QM,,": 0, "QEX,,": 0} | RUNNING.get(start, {})).items()
        ]
        figures = write(tmp_path, "figures.csv", "unit,period_start,name,order,band,value\n" + "".join(rows) + own)
        table = Settlement(load([*held, figures]).figures).columns(["QFPN", "CSU", "CNL", "CMWP", "CPREMIUM"])
        return table.set_index("period_start")

    return settle


FIRST = ((COMPLEX, "2025-01-14T12:00Z"), (NOTIFIED, "2025-01-14T12:00Z"))


def test_a_complex_offers_costs_and_a_notifications_quantities_are_settled(desk):
    settled = desk(*FIRST)
    # A cold start, half an hour of no-load and 50 MWh at 60 cost 5,500, against 5,000 of revenue.
    assert settled.loc[TEN, ["QFPN", "CSU", "CNL", "CMWP"]].tolist() == [0, 2400, 100, 500]
    # The ramp's area is 15 MWh, so 5 of the 10 accepted are biased and earn no premium of 30.
    assert settled.loc[FIVE_PM, ["QFPN", "CPREMIUM"]].tolist() == [15, 150]


def test_the_later_version_is_settled_for_its_own_periods(desk):
    dearer = COMPLEX.replace("2025-01-14 23:00", "2025-01-15 10:00").replace("2400", "3000")
    higher = lines("17:00,17:10,0,40", "17:10,17:20,40,40")
    settled = desk(*FIRST, (dearer, "2025-01-15T08:00Z"), (higher, "2025-01-15T08:00Z"))
    assert settled.loc[TEN, ["CSU", "CMWP"]].tolist() == [3000, 1100]
    # Ten minutes each at a mean of 20, 40 and, as first notified, 50 MW.
    assert settled.loc[FIVE_PM, "QFPN"] == pytest.approx(110 / 6)
    assert settled.loc["2025-01-15T17:30:00Z", "QFPN"] == 15


def test_a_standing_offers_costs_serve_where_no_offer_was_built(desk):
    default = standing_offers("all,00:00,24:00,inc,100,70,500,600,700,80", "all,00:00,24:00,dec,100,55", more=COSTS)
    assert desk((default, "2025-01-10T12:00Z"), FIRST[1]).loc[TEN, ["CSU", "CNL"]].tolist() == [700, 40]
    assert desk((default.replace("700", "750"), "2025-01-10T12:30Z")).loc[TEN, "CSU"] == 750
    assert desk(FIRST[0]).loc[TEN, ["CSU", "CNL"]].tolist() == [2400, 100]


def test_a_figure_of_ones_own_wins_over_a_built_one(desk):
    assert desk(*FIRST, own=f"GU_1,{TEN},NO_LOAD_COST,,,300\n").loc[TEN, "CNL"] == 150
