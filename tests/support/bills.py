"""Small participants as files, whose bills can be checked by hand."""

import csv
import io
from datetime import UTC, datetime, timedelta

SUNDAY = datetime(2019, 1, 20, tzinfo=UTC)
NOON = "2019-01-22T12:00:00Z"
FIGURE_HEADINGS = ("unit", "period_start", "name", "order", "band", "value")


def times(days=7, first=SUNDAY):
    return [f"{first + timedelta(minutes=30 * number):%Y-%m-%dT%H:%M:%SZ}" for number in range(48 * days)]


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def write_participant(folder, figures, standing):
    """`figures` are keyed by unit, time, name, order and band. `standing` is by unit, then name."""
    folder.mkdir()
    rows = [FIGURE_HEADINGS, *((*key, value) for key, value in figures.items())]
    dated = [(unit, "2010-01-01", *pair) for unit, values in standing.items() for pair in values.items()]
    for name, table in (("figures.csv", rows), ("standing.csv", [("unit", "from", "name", "value"), *dated])):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table)
    return folder


def idle(moments, units=("GU_1",), price=100):
    figures = {("", time, "PIMB", "", ""): price for time in moments}
    return figures | {
        (unit, time, name, "", ""): 0 for unit in units for time in moments for name in ("QM", "QD", "QFPN")
    }


def started(time, price=60, megawatt_hours=50, unit="GU_1"):
    """The TSO starts a unit for one half-hour."""
    given = {("QM", "", ""): megawatt_hours, ("QD", "", ""): megawatt_hours, ("QAO", 1, 1): megawatt_hours}
    given |= {("PBO", 1, 1): price, ("BOA_COMPLEX", 1, ""): 1, ("BOA_SYNC", 1, ""): 1}
    return {(unit, time, *key): value for key, value in given.items()}


COSTS = {"NO_LOAD_COST": 2000, "START_COST_HOT": 1000, "START_COST_WARM": 3000, "START_COST_COLD": 5000}
PLANT = {**COSTS, "HOT_HOURS": 3, "WARM_HOURS": 9, "REGISTERED_MW": 100}


def one_start(folder):
    """50 MWh at 60 with PIMB at 100, from cold: cost 5,000 + 1,000 + 3,000, revenue 5,000, make-whole 4,000."""
    return write_participant(folder, idle(times()) | started(NOON), {"GU_1": PLANT})


def one_dear_offer(folder):
    """40 MWh at 700 against a strike price of 500, with PIMB at 200: a within-day difference charge of 8,000."""
    figures = idle(times(), price=200) | started(NOON, 700, 40)
    contract = {"CAPACITY_MW": 100, "CAPACITY_PRICE": 17520, "COMMISSIONED_MW": 100, "DERATING": 0.9}
    standing = {"": {"PSTR": 500, "FSQC": 1}, "GU_1": {**PLANT, "CMU": "CMU_1"}, "CMU_1": contract}
    return write_participant(folder, figures, standing)
