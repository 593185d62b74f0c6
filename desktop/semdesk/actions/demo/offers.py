"""The sample's trading desk: tables for the Monday after its last week, and what was sent before them."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import pandas as pd

from semdesk.actions.demo.ledger import csv_bytes
from semdesk.actions.demo.participant import GAS_UNIT, INVENTED, LAST_DAY, PARTICIPANT, PEAKER_UNIT, WEEKS
from semdesk.actions.demo.thermal import GAS_PLANT, PEAKER, Plant
from semdesk.actions.offer_history import History
from semdesk.actions.offers import Desk, check_drafts
from semdesk_calc.figures import Figures, Source, make_standing
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.submissions.records import GENERATOR_COSTS, Kind, Span, clock_text
from semdesk_calc.submissions.rulebooks import SEM
from semdesk_calc.submissions.units import StandingData
from semdesk_formats.submissions.grids import read_grid

OFFER_DAY = LAST_DAY + timedelta(days=2)
OFFER_TIME = datetime.combine(OFFER_DAY - timedelta(days=1), time(12), IRISH_TIME)
"""A time of sending at which the sample's tables are in time."""

_PLANTS = {GAS_UNIT: GAS_PLANT, PEAKER_UNIT: PEAKER}
_TECHNICAL: dict[str, dict[str, Sequence[float | str]]] = {
    GAS_UNIT: {
        **{"FUEL": ["GAS"], "MIN_ON_HOURS": [4], "MIN_OFF_HOURS": [3]},
        **{"START_HOURS_HOT": [1.5], "START_HOURS_WARM": [4], "START_HOURS_COLD": [9], "BLOCK_LOAD_HOT": [20]},
        **{"LOAD_RATE_HOT": [4, 6], "LOAD_BREAK_HOT": [80], "SOAK_MINUTES_HOT": [10], "SOAK_TRIGGER_HOT": [80]},
        **{"RAMP_UP_RATE": [6, 9], "RAMP_UP_BREAK": [280], "RAMP_DOWN_RATE": [10], "DELOAD_RATE": [10]},
    },
    PEAKER_UNIT: {
        **{"FUEL": ["DISTILLATE"], "MIN_ON_HOURS": [0.5], "MIN_OFF_HOURS": [0.5]},
        **{"RAMP_UP_RATE": [5], "RAMP_DOWN_RATE": [5]},
    },
}
_POINTS = {
    GAS_UNIT: [(0, 0), (6.5, 0), (7, 160), (7.5, 280), (16.5, 280), (17, 400), (21, 400), (21.5, 160), (24, 160)],
    PEAKER_UNIT: [(0, 0), (18, 0), (18.25, 40), (20, 40), (20.25, 0), (24, 0)],
}
"""Hours into the trading day, and MW."""
_Row = dict[str, object]


def offer_files() -> Iterator[tuple[str, bytes]]:
    tables = {
        "offers": [
            *_offers(_hours(OFFER_DAY, 0, 24), "complex", 1.02),
            *_offers(_hours(OFFER_DAY, 18, 21), "simple", 1.5),
        ],
        "notifications": list(_notifications()),
        "availability": list(_availability()),
        "technical": list(_technical()),
    }
    for name, rows in tables.items():
        yield f"offers/{name}.csv", csv_bytes(pd.DataFrame(rows, dtype=object).fillna(""), INVENTED)
    week: _Row = {"days": "all", "from": "00:00", "to": "24:00"}
    yesterday = _hours(OFFER_DAY - timedelta(days=1), 0, 24)
    yield from _sent(Kind.STANDING_OFFER, [*_offers(week, "complex", 1), *_offers(week, "simple", 1.25)], time(9))
    yield from _sent(Kind.OFFER, list(_offers(yesterday, "simple", 1.35)), time(11))


def _hours(day: date, first: float, last: float) -> _Row:
    start = Span.of_trading_day(day).start
    return {"from": clock_text(start + timedelta(hours=first)), "to": clock_text(start + timedelta(hours=last))}


def _offers(when: _Row, type: str, markup: float) -> Iterator[_Row]:
    for unit, plant in _PLANTS.items():
        costs = _costs(plant) if type == "complex" else {}
        for curve, prices, factor in (("inc", plant.offer_prices, markup), ("dec", plant.bid_prices, 1 / markup)):
            for quantity, price in zip(plant.bands_mw, prices, strict=True):
                step = {"curve": curve, "quantity": quantity, "price": f"{price * factor:.2f}", "type": type}
                yield {"unit": unit, **when, **step, **costs}
                costs = {}


def _costs(plant: Plant) -> dict[str, float]:
    return dict(zip(GENERATOR_COSTS, (*plant.start_costs, plant.no_load_cost), strict=True))


def _notifications() -> Iterator[_Row]:
    for unit, points in _POINTS.items():
        for (first, first_mw), (last, last_mw) in pairwise(points):
            yield {"unit": unit, **_hours(OFFER_DAY, first, last), "from_mw": first_mw, "to_mw": last_mw}


def _availability() -> Iterator[_Row]:
    for unit, plant in _PLANTS.items():
        levels = {"availability": plant.registered_mw, "min_stable": plant.minimum_mw, "min_output": 0}
        yield {"unit": unit, **_hours(OFFER_DAY, 0, 24), **levels}


def _technical() -> Iterator[_Row]:
    for unit, plant in _PLANTS.items():
        top = [plant.registered_mw]
        limits = {"MAX_MW": top, "FIRM_ACCESS_MW": top, "MIN_STABLE_MW": [plant.minimum_mw]}
        for name, values in {**limits, **_TECHNICAL[unit]}.items():
            for order, value in enumerate(values, 1):
                position = order if len(values) > 1 else ""
                yield {"unit": unit, "from": WEEKS[0].isoformat(), "name": name, "order": position, "value": value}


def _sent(kind: Kind, rows: list[_Row], clock: time) -> Iterator[tuple[str, bytes]]:
    """Built as a user's would be, on the sample's last day."""
    table = pd.DataFrame(rows, dtype=object).fillna("").astype(str)
    drafts, problems = read_grid(kind, list(table.columns), table.to_numpy().tolist(), OFFER_DAY)
    standing = make_standing(
        unit=[*_PLANTS, *_PLANTS],
        first_day=0,
        name=["MAX_MW"] * len(_PLANTS) + ["PARTICIPANT"] * len(_PLANTS),
        value=[plant.registered_mw for plant in _PLANTS.values()] + [float("nan")] * len(_PLANTS),
        text=[""] * len(_PLANTS) + [PARTICIPANT] * len(_PLANTS),
    )
    desk = Desk(StandingData(Figures(standing=standing, sources=(Source("sample"),))), History(), SEM)
    for document in check_drafts(desk, drafts, datetime.combine(LAST_DAY, clock, IRISH_TIME), problems).documents:
        yield f"offers/sent/{document.name}", document.rendered.content
