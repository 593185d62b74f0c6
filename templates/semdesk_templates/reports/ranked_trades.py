"""The difference workbook's ranked set: the order is fixed, and the trackers of F.18.5.5 are formulas."""

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.rules.ranked_set import INPUTS, RankedSet
from semdesk_calc.vocabulary import Measure
from semdesk_templates.reports.figure_table import FigureTable
from semdesk_templates.reports.headings import BAND, MOVED_HEADING, ORDER, orders, unit_heading
from semdesk_templates.reports.live_table import Heading
from semdesk_templates.styles import GENERAL

WITHOUT, WITH = "Without Mod_09_22", "With Mod_09_22"


def ranked_trades(periods: FigureTable, trades: FigureTable, bands: FigureTable) -> FigureTable:
    """`periods` reaches its trades by the link `ranked`, and the last of them by `last`."""
    grid, ranked = periods.grid, _ranking(periods.calculation)
    listed = periods.position[ranked.row] >= 0
    rows, balancing, places = ranked.row[listed], ranked.balancing[listed], _places(ranked)[listed]
    note = "Each half-hour's intraday and balancing trades, earliest first. The order is fixed; the amounts follow."
    table = FigureTable("Ranked set", note, periods.shared, rows)
    generators = [grid.units[unit] for unit in grid.unit[ranked.member[listed]]]
    table.add(unit_heading(generators, "generator", "Generator")).labels(generators)
    table.add(Heading("kind", "Kind", "", GENERAL, 10)).labels(np.where(balancing, "balancing", "intraday"))
    table.add(ORDER).labels(orders(ranked.order[listed]))
    table.add(BAND).labels(orders(ranked.band[listed]))
    opens = np.diff(rows, prepend=-1) != 0
    table.link("period", periods, periods.position[rows])
    table.link("previous", table, np.where(opens, -1, np.arange(len(rows)) - 1))
    table.link("trade", trades, trades.position[np.where(balancing, -1, places)])
    table.link("band", bands, bands.position[np.where(balancing, places, -1)])
    periods.link_parts("ranked", table, periods.position[rows])
    periods.link("last", table, table.position[periods.places])
    _add_trackers(table, balancing, opens)
    table.group = ""
    table.add(MOVED_HEADING).fixed(np.zeros(len(rows))).formula(
        "IFERROR(IF([PRICE]<[previous.PRICE],1,0),0)", ranked.tied[listed]
    )
    for sheet, quantity, kind in ((trades, "QTID", ~balancing), (bands, "QTB", balancing)):
        if (left_out := ~np.isin(sheet.places, places[kind])).any():
            sheet.group = ""
            sheet.add(MOVED_HEADING).formula(f"IFERROR(ABS(SIGN([{quantity}])),0)", left_out)
    return table


def _add_trackers(table: FigureTable, balancing: Mask, opens: Mask) -> None:
    table.group = "The trade"
    table.working("QUANTITY", "Quantity", Measure.ENERGY).formula("[trade.QTID]").formula("[band.QTB]", balancing)
    table.working("PRICE", "Price", Measure.PRICE).formula("[trade.PTID]").formula("[band.PTB]", balancing)
    table.group = "From the half-hour"
    table.copy("period", "PSTR PIMB QCOB CMU_QEX QDIFFDA")
    table.group = "Trackers before the trade"
    for tracker, title in (("TI", "Intraday tracker"), ("TB", "Balancing tracker")):
        column = table.working(f"{tracker}_BEFORE", title, Measure.ENERGY)
        column.formula(f"[previous.{tracker}]").formula("[QDIFFDA]", opens)
    table.group = "Including the trade"
    for symbol, title, adds in (
        ("I", "Intraday trades so far", ~balancing),
        ("B", "Balancing trades so far", balancing),
    ):
        column = table.working(symbol, title, Measure.ENERGY).formula(f"[previous.{symbol}]")
        column.formula(f"[previous.{symbol}]+[QUANTITY]", adds)
    room = "[QCOB]-[TB_BEFORE],[QDIFFDA]+[I]+[B]-[TB_BEFORE]"
    column = table.working("Q", "Quantity that bears the charge", Measure.ENERGY)
    column.formula(f"IF([QUANTITY]<=0,0,MAX(MIN([CMU_QEX]-[TI_BEFORE],{room}),0))")
    column.formula(f"IF([QUANTITY]<=0,0,MAX(MIN({room}),0))", balancing)
    column = table.working("TI", "Intraday tracker", Measure.ENERGY)
    column.formula("MIN(MAX([TI_BEFORE],[QDIFFDA]+[I]),[QCOB],[CMU_QEX])")
    column = table.working("TB", "Balancing tracker", Measure.ENERGY)
    column.formula("MIN(MAX([TB_BEFORE],MIN([QDIFFDA]+[I],[CMU_QEX])+[B]),[QCOB])")
    table.group = "Within-day charge"
    column = table.working("C_WITHOUT", WITHOUT, Measure.MONEY)
    column.formula(zero_if_either("[Q]", "MIN(0,[PSTR]-[PRICE])"))
    column = table.working("C_WITH", WITH, Measure.MONEY).formula("[C_WITHOUT]")
    column.formula("IF([PIMB]>=[PSTR],[C_WITHOUT],0)", balancing)


def zero_if_either(quantity: str, price: str) -> str:
    """A product that is zero if either side is, even where the other is missing."""
    return f"IF(IFERROR({quantity},1)=0,0,IF({price}=0,0,{quantity}*{price}))"


def _ranking(calculation: Calculation) -> RankedSet:
    """The program's ranking, with the trades that are zero now and could count once an input is changed.

    They move no tracker. Where they lack ranks that the others have, they would upset the order, and are left out.
    """
    grid, inputs = calculation.grid, {name: calculation[name] for name in INPUTS.split()}
    counted = calculation.shared(RankedSet, *inputs.values())

    def with_idle(rows: Mask) -> RankedSet:
        rows = grid.cmu.under(rows)
        idle = {"QTID": grid.trades.under(rows), "QTB": grid.bands.under(rows) & (calculation["QAOLF"] != 0)}
        widened: dict[str, Floats] = {name: np.where(mask, 1.0, inputs[name]) for name, mask in idle.items()}
        with np.errstate(all="ignore"):
            return RankedSet(grid, *(inputs | widened).values())

    same_order = np.ones(grid.size, bool)
    widest = with_idle(same_order)
    keys, widest_keys = (_places(one) * 2 + one.balancing for one in (counted, widest))
    same_order[counted.row[widest_keys[np.isin(widest_keys, keys)] != keys]] = False
    return widest if same_order.all() else with_idle(same_order)


def _places(ranked: RankedSet) -> Ints:
    """Each trade's place among the grid's intraday trades, or among its bands."""
    found = (parts.find(ranked.member, ranked.order, ranked.band) for parts in (ranked.grid.bands, ranked.grid.trades))
    return np.where(ranked.balancing, *found)
