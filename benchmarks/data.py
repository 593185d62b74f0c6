"""Invented fleets of any size, from the same models as the sample: trades, acceptances, starts and capacity units."""

import io
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
from numpy.random import RandomState

from benchmarks.harness import Bench, CannotMeasure, Run
from semdesk.actions.demo.ledger import Ledger, csv_bytes
from semdesk.actions.demo.market import invent_market, publish_market
from semdesk.actions.demo.price_takers import add_wind_farm
from semdesk.actions.demo.thermal import add_gas_plant, add_peaker
from semdesk_calc.figures import Figures
from semdesk_formats.atomic import write_atomically
from semdesk_formats.own.writing import figures_table, standing_table

FIRST_DAY = date(2022, 10, 2)
"""A Sunday, so every seventh day opens a billing week."""
YEAR = 365
_UNITS_IN_A_FILE = 50


def fleet_figures(units: int, days: int, first_unit: int = 0) -> Figures:
    """Of every five generators, three are gas plants, one a peaker and one a wind farm billed in sterling.

    The market is the same for every fleet of as many days, and its figures come with unit 0.
    """
    random = RandomState(0)
    market = invent_market(FIRST_DAY, days, [FIRST_DAY + timedelta(days=day) for day in range(3, days, 45)], random)
    ledger = Ledger(market.periods)
    if first_unit == 0:
        publish_market(ledger, market, random)
    for number in range(first_unit, first_unit + units):
        unit, cmu, random = f"GU_{800000 + number}", f"CMU_{800000 + number}", RandomState(number + 1)
        if number % 5 == 4:
            add_wind_farm(ledger, unit, market, random)
        else:
            (add_peaker if number % 5 == 3 else add_gas_plant)(ledger, unit, cmu, market, random)
    return ledger.figures()


def fleet_folder(bench: Bench, units: int, days: int) -> Path:
    """A fleet as `figures_N.csv` and `standing_N.csv`, fifty units to a file. Treat the folder as read-only."""
    folder = bench.data / f"fleet_{units}_units_{days}_days"
    for number, first in enumerate(range(0, units, _UNITS_IN_A_FILE)):
        standing = folder / f"standing_{number}.csv"
        if not standing.exists():
            figures = fleet_figures(min(_UNITS_IN_A_FILE, units - first), days, first)
            write_atomically(folder / f"figures_{number}.csv", csv_bytes(figures_table(figures.rows)))
            write_atomically(standing, csv_bytes(standing_table(figures.standing)))
    return folder


def require_whole_fleet(settled: Run, units: int, days: int) -> None:
    """A quick settlement counts only if its CSV has an imbalance for every unit and week."""
    totals = pd.read_csv(io.StringIO(settled.out))
    imbalances = totals[(totals["name"] == "CIMB") & totals["amount"].notna()]
    if len(imbalances) != units * -(-days // 7) or not {"CFC", "CCP", "CDIFFCWD"} <= set(totals["name"]):
        raise CannotMeasure(f"The settlement lacks some of the charges of {units} units over {days} days.")
