"""A worked sample of each bid trial. The rivals, the network and every figure are invented."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from semdesk.actions.demo.ledger import csv_bytes
from semdesk.actions.demo.participant import GAS_UNIT, INVENTED, PEAKER_UNIT, SPIKE_DAY
from semdesk_calc.submissions.records import RESERVE_DETAILS

_SERVICES = ("SIR", "FFR", "SRP", "POR")
_BIDS = {
    # Years, then a price and a year's quantity for each service.
    ("Us", "As built"): (1, (0.42, 2_600_000), (3.1, 260_000), (0.21, 1_300_000), (2.4, 350_000)),
    ("Us", "Retrofit"): (6, (0.45, 2_900_000), (3.9, 520_000), (0.22, 1_400_000), (2.1, 440_000)),
    ("Harbour", "Harbour 1"): (1, (0.31, 3_400_000), (2.6, 300_000), (0.17, 1_700_000), (2.8, 400_000)),
    ("Battery", "Battery 30"): (8, None, (4.4, 450_000), (0.26, 500_000), (1.2, 450_000)),
    ("Battery", "Battery 50"): (10, None, (4.7, 780_000), (0.29, 800_000), (1.1, 780_000)),
    ("Flywheel", "Flywheel 1"): (10, (0.55, 2_200_000), (3.4, 180_000), (0.24, 900_000), None),
    ("Diesel", "Diesel 1"): (1, (0.9, 900_000), None, None, (3.6, 300_000)),
}
_VOLUMES = [
    ("SIR", 8_000_000, 9_000_000, "availability"),
    ("FFR", 1_150_000, 1_600_000, "availability"),
    ("SRP", 4_300_000, 5_000_000, "capability"),
    ("POR", None, None, "dispatch"),
]
_PERIODS = {"Night": (40, 0.55), "Morning": (62, 0.9), "Evening peak": (70, 0.85)}
"""The POR required, and the share of each bidder's first bid that is available."""

_NODES = {"West": 0.1, "Midlands": 0.12, "South": 0.2, "North": 0.18, "Capital": 0.4}
_LINES = [
    ("West", "Midlands", 0.06, 330, 0.005),
    ("West", "South", 0.09, 300, 0.007),
    ("Midlands", "Capital", 0.04, 420, 0.003),
    ("South", "Capital", 0.08, 330, 0.006),
    ("North", "Midlands", 0.1, 300, 0.008),
    ("North", "Capital", 0.07, 300, 0.006),
]
_GENERATORS = {
    # Node, ramp rate, opening MW, and (MW, price) steps.
    GAS_UNIT: ("Capital", 8, 180, [(180, 47), (320, 58), (400, 72)]),
    PEAKER_UNIT: ("North", 12, 0, [(60, 105), (100, 128)]),
    "Coal": ("South", 3, 300, [(200, 31), (330, 39)]),
    "Peat": ("Midlands", 2, 150, [(150, 35), (240, 52)]),
    "Gas South": ("South", 8, 160, [(200, 44), (380, 55)]),
    "Gas North": ("North", 8, 180, [(190, 49), (360, 63)]),
    "Gas Capital": ("Capital", 8, 60, [(170, 61), (350, 84)]),
    "Oil": ("Capital", 15, 0, [(150, 145), (300, 190)]),
}
_WIND_MW = (640, 720, 690, 520, 330, 210, 260, 380)
"""In blocks of three hours."""
_HOURLY_MW = (
    *(1620, 1480, 1380, 1320, 1290, 1300, 1380, 1600, 1900, 2080, 2130, 2150),
    *(2160, 2170, 2130, 2110, 2150, 2300, 2480, 2520, 2400, 2230, 2040, 1820, 1630),
)
_START = datetime.combine(SPIKE_DAY, datetime.min.time()) - timedelta(hours=1)


def trial_files() -> Iterator[tuple[str, bytes]]:
    yield from ((f"trials/auction/{name}", content) for name, content in auction_files())
    yield from ((f"trials/dispatch/{name}", content) for name, content in dispatch_files())


def auction_files() -> Iterator[tuple[str, bytes]]:
    bids = [
        (bidder, bid, service, *terms, 1 if service == "POR" else years)
        for (bidder, bid), (years, *offers) in _BIDS.items()
        for service, terms in zip(_SERVICES, offers, strict=True)
        if terms
    ]
    first = {(bidder, service): quantity for bidder, _, service, _, quantity, _ in reversed(bids)}
    available = [
        (period, bidder, service, round(quantity / 17_520 * share))
        for period, (_, share) in _PERIODS.items()
        for (bidder, service), quantity in reversed(first.items())
    ]
    required = [(period, "POR", volume) for period, (volume, _) in _PERIODS.items()]
    yield "bids.csv", _table("bidder bid service price quantity years", bids)
    yield "services.csv", _table("service min max basis", _VOLUMES)
    yield "requirements.csv", _table("period service requirement", required)
    yield "availability.csv", _table("period bidder service available", available)


def dispatch_files() -> Iterator[tuple[str, bytes]]:
    units: list[Sequence[object]] = [
        (name, node, "yes" if name in (GAS_UNIT, PEAKER_UNIT) else "no", ramp, ramp, opening, "yes")
        for name, (node, ramp, opening, _) in _GENERATORS.items()
    ]
    units += [
        ("Wind", "West", "no", None, None, None, "no"),
        ("Pumped hydro", "Midlands", "no", None, None, None, "yes", 700, 150, 0.75),
        ("Cement works", "Capital", "no"),
        ("Standby", "Capital", "no"),
    ]
    levels = np.interp(np.arange(48) / 2, np.arange(25), _HOURLY_MW)
    demand = [
        (_time(half / 2), node, round(level * share))
        for half, level in enumerate(levels)
        for node, share in _NODES.items()
    ]
    reserves = [("primary", 0.75, 100, 5), ("secondary", 1, 100, 15)]
    columns = "unit node own ramp_up ramp_down initial_mw can_trip storage_mwh stored_mwh efficiency"
    yield "units.csv", _table(columns, units)
    offer_columns = f"unit from to curve quantity price {' '.join(RESERVE_DETAILS)} trial"
    yield "offers.csv", _table(offer_columns, list(_offers()))
    yield "demand.csv", _table("period_start node demand_mw", demand)
    yield "lines.csv", _table("from_node to_node reactance limit_mw resistance", _LINES)
    yield "reserves.csv", _table("reserve share minimum_mw within_seconds", reserves)


def _offers() -> Iterator[Sequence[object]]:
    day = (_time(0), _time(24))
    for number, (name, (_, _, _, steps)) in enumerate(_GENERATORS.items()):
        yield from ((name, *day, "inc", *step) for step in steps)
        top = steps[-1][0]
        yield (name, *day, "reserve_primary", top // 8, 2 + number / 2, 0, 0, top, 0.4, 5)
        yield (name, *day, "reserve_secondary", top // 5, 1 + number / 4, 0, 0, top, 0.6, 15)
    for block, mw in enumerate(_WIND_MW):
        yield ("Wind", _time(block * 3), _time(block * 3 + 3), "inc", mw, 1)
    yield from (("Pumped hydro", *day, "inc", *step) for step in [(70, 78), (140, 95)])
    yield ("Pumped hydro", *day, "demand", 140, 58)
    yield ("Cement works", *day, "demand", 45, 120)
    for curve, seconds, offset in (("reserve_primary", 1, 0), ("reserve_secondary", 1, -3)):
        yield ("Standby", *day, curve, 120, 7 + offset, 0, 0, 400, 1, seconds)
        yield ("Standby", *day, curve, 400, 24 + offset)


def _time(hours: float) -> str:
    return f"{_START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def _table(headings: str, rows: Sequence[Sequence[object]]) -> bytes:
    columns = headings.split()
    cells = [dict(zip(columns, row, strict=False)) for row in rows]
    return csv_bytes(pd.DataFrame(cells, columns=columns, dtype=object), INVENTED)
