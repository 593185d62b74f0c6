"""Make-whole, difference charges and Settlement Net Demand: what each one charts and lists."""

import math

import numpy as np
import pandas as pd

from semdesk.actions import charge_views as views
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.text import counted, named
from semdesk.gui.pages.resettlement.charge_tab import ChargeKind
from semdesk_calc.engine.declarations import Role
from semdesk_calc.market_time import IRISH_TIME, period_start
from semdesk_calc.money import CURRENCY_SIGNS, money_text
from semdesk_calc.problems import listed

_BAR, _MOST_LABELS, _FEWEST_PLACES = 0.27, 10, 4
_CUT = "runs past the data"
_HALF_HOUR = Column("period", "Half-hour", Kind.PERIOD)


def _money(name: str, title: str) -> Column:
    return Column.of_term(name, title=title, currency="currency")


def _sum(rows: pd.DataFrame, *names: str) -> str:
    return money_text(float(rows[list(names)].to_numpy().sum()), rows["currency"].iloc[0])


def _draw_make_whole(chart: Chart, rows: pd.DataFrame) -> None:
    places = np.arange(len(rows))
    chart.set_labels(f"Amount ({CURRENCY_SIGNS[rows['currency'].iloc[0]]})")
    for side, (name, colour) in enumerate(zip(views.MAKE_WHOLE, (1, 0, 2), strict=True), -1):
        chart.bars(places + side * _BAR, rows[name], named(name), colour, _BAR)
    starts = [period_start(period).astimezone(IRISH_TIME) for period in rows["period"]]
    every = math.ceil(len(rows) / _MOST_LABELS)
    chart.set_categories([f"{at:%a} {at.day} {at:%H:%M}" if n % every == 0 else "" for n, at in enumerate(starts)])
    spare = max(_FEWEST_PLACES - len(rows), 0) / 2
    chart.plot.setXRange(-0.55 - spare, len(rows) - 0.45 + spare, padding=0)


def _draw_prices(chart: Chart, rows: pd.DataFrame) -> None:
    chart.steps(rows["period"], rows["PIMB"], named("PIMB"), 0)
    chart.steps(rows["period"], rows["CMU_PTDA"], "Day-ahead price", 2)
    chart.steps(rows["period"], rows["PSTR"], named("PSTR"), "bad", dashed=True)


def _difference_totals(rows: pd.DataFrame) -> str:
    strikes = listed(f"€{strike:,.2f}/MWh" for strike in rows["PSTR"].dropna().unique())
    if not strikes:
        return "The strike price (PSTR) is missing. Give it under Tariffs on the Data page"
    return f"Difference charges of {_sum(rows, *views.DIFFERENCE_CHARGES)}, at a strike price of {strikes}"


def _draw_demand(chart: Chart, rows: pd.DataFrame) -> None:
    for name, colour in (("ND", 1), ("SND", 0), ("NDA", 2)):
        chart.steps(rows["period"], rows[name], named(name), colour)


def _demand_totals(rows: pd.DataFrame) -> str:
    demand, adjustment = rows["SND"].to_numpy().sum(), rows["NDA"].to_numpy().sum()
    if math.isnan(demand):
        return f"Settlement Net Demand is missing in {counted(int(rows['SND'].isna().sum()), 'half-hour')}"
    return f"Settlement Net Demand of {demand:,.3f} MWh, of which {adjustment:,.3f} MWh is adjustment"


MAKE_WHOLE = ChargeKind(
    "Make-whole",
    "make-whole",
    Role.DISPATCHABLE,
    views.operating_periods,
    main=lambda _: "CMWP",
    columns=[
        Column("period", "Starts", Kind.PERIOD),
        Column("hours", "Hours", Kind.NUMBER, places=1),
        _money("COCMWP", "Cost (COCMWP)"),
        _money("CREVMWP", "Revenue (CREVMWP)"),
        _money("CMWP", "Payment (CMWP)"),
        Column("caution", "", tones={_CUT: "warning"}),
    ],
    chart=("Costs against revenue", "Amount", "Start of the operating period, Irish time"),
    draw=_draw_make_whole,
    listed=lambda rows: rows.assign(caution=np.where(rows["cut"], _CUT, "")),
    totals=lambda rows: f"{counted(len(rows), 'operating period')}, made whole by {_sum(rows, 'CMWP')}",
    weight=lambda rows: rows["CMWP"],
    no_rows="The unit was never dispatched, or its dispatch quantity (QD) is not loaded.",
    no_units="Add a dispatchable generator's quantities and acceptances on the Data page.",
)
DIFFERENCE = ChargeKind(
    "Difference charges",
    "difference",
    Role.CMU,
    views.price_against_strike,
    main=lambda row: max(views.DIFFERENCE_CHARGES, key=lambda name: abs(row[name])),
    columns=[
        _HALF_HOUR,
        Column.of_term("PIMB", title="Imbalance"),
        Column.of_term("CMU_PTDA", title="Day-ahead", missing=""),
        _money("CDIFFCDA", "Day-ahead charge"),
        _money("CDIFFCWD", "Within-day"),
        _money("CDIFFCNP", "Non-performance"),
    ],
    chart=("Price against strike", "Price (€/MWh)", None),
    draw=_draw_prices,
    listed=lambda rows: rows[rows["of_note"]],
    totals=_difference_totals,
    weight=lambda rows: rows[list(views.DIFFERENCE_CHARGES)].sum(axis=1),
    no_rows="No price passed the strike price in this week.",
    no_units="On the Data page, give each generator's Capacity Market Unit, its contract and the strike price.",
)
NET_DEMAND = ChargeKind(
    "Net demand",
    "net-demand",
    Role.PART_A_SUPPLIER,
    views.net_demand,
    main=lambda _: "SND",
    columns=[
        _HALF_HOUR,
        Column.of_term("ND", title="Net demand"),
        Column.of_term("NDA", title="Adjustment"),
        Column.of_term("SND", title="Settlement Net Demand"),
        Column.of_term("SNDLF", title="Loss-adjusted"),
    ],
    chart=("Settlement Net Demand (Part A of the Code)", "Demand (MWh)", None),
    draw=_draw_demand,
    listed=lambda rows: rows,
    totals=_demand_totals,
    weight=lambda rows: rows["SND"],
    no_rows="No demand is loaded.",
    no_units="Add a supplier unit's metered demand (MD) and non-interval energy proportion (NIEP) on the Data page.",
)
