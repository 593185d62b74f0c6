"""The make-whole workbook's sheets of half-hours, acceptances and starts."""

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.rules.fixed_costs import MOD_07_19
from semdesk_calc.rules.operating_periods import OperatingPeriods
from semdesk_calc.vocabulary import Level, Measure
from semdesk_templates.reports.balancing import add_fill, add_loss_adjusted, add_position, add_ranking_price
from semdesk_templates.reports.figure_table import FigureTable, parts_table
from semdesk_templates.reports.headings import MOVED_HEADING, heading_of
from semdesk_templates.reports.live_table import times

BEFORE, WITH = "Before Mod_34_18", "With Mod_34_18"
_QUANTITIES = "QAO QAB QAOOPO QAOTOTSO QABBPO QABNF QABCURL QABTOTSO"
_BAND_CHARGES = {
    "CPREMIUM": times("([QAOLF]-[OFFER_EXCLUDED])", "MAX([PBO]-[PIMB],0)"),
    "CDISCOUNT": times("([QABLF]-[BID_EXCLUDED])", "MIN([BID_PRICE]-[PIMB],0)"),
    "CAOOPO": times("[OFFER_UNDONE]", "([PBO]-[PIMB])"),
    "CABBPO": times("[BID_UNDONE]", "([BID_PRICE]-[PIMB])"),
    "CCURL": times("[BID_CURTAILED]", "([PCURL]-[PIMB])"),
}


def add_energy(periods: FigureTable, trades: FigureTable) -> None:
    trades.group = "For the curtailment price"
    trades.working("SIZE", "Size of the trade", Measure.ENERGY).formula("ABS([QTID])")
    trades.working("VALUE", "Its size at its price", Measure.MONEY).formula(times("[SIZE]", "[PTID]"))
    periods.group = "Inputs"
    periods.given("PIMB QM QD QFPN QTDA PTDA FCLAF NO_LOAD_COST")
    periods.group = "Quantities"
    add_position(periods)
    periods.figure("QMLF", "[QM]*[FCLAF]")
    periods.figure("QDLF", "[QD]*[FCLAF]")
    periods.figure("QUNDEL", "[QMLF]-[QDLF]")
    periods.group = "Energy"
    volume, value = "ABS([QTDA])+SUM([trades.SIZE])", f"{times('ABS([QTDA])', '[PTDA]')}+SUM([trades.VALUE])"
    periods.figure("PCURL", f"IF({volume}=0,[PIMB],({value})/({volume}))")
    periods.figure("CIMB", "[PIMB]*([QMLF]-[QEX])")
    for name in _BAND_CHARGES:
        periods.figure(name, f"SUM([bands.{name}])")


def acceptances(periods: FigureTable) -> FigureTable:
    note = "A row for each price band of each acceptance. The ranking by price follows the inputs."
    bands = parts_table("Acceptances", note, periods, Level.BAND, "bands")
    bands.group = "Inputs"
    bands.given("PBO")
    two_prices = ~np.isnan(bands.calculation["PBO_DEC"][bands.places])
    if two_prices.any():
        bands.given("PBO_DEC", two_prices)
    bands.given(_QUANTITIES)
    bands.group = "From the half-hour"
    bands.copy("period", "PIMB PCURL FCLAF QUNDEL QBIAS")
    add_loss_adjusted(bands, _QUANTITIES)
    bands.group = "Undelivered and biased parts"
    bands.figure("BID_PRICE", "[PBO]")
    bands.variant("BID_PRICE", "[PBO_DEC]", two_prices)
    add_ranking_price(bands, "OFFER", "PBO", "QAOLF")
    add_ranking_price(bands, "BID", "BID_PRICE", "QABLF")
    add_fill(bands, "QAOUNDEL", "-[QUNDEL]", "OFFER", highest_first=True)
    add_fill(bands, "QABUNDEL", "[QUNDEL]", "BID", highest_first=False)
    add_fill(bands, "QAOBIAS", "[QBIAS]", "OFFER", highest_first=False)
    add_fill(bands, "QABBIAS", "-[QBIAS]", "BID", highest_first=True)
    bands.group = "Parts that are settled apart"
    bands.figure("OFFER_EXCLUDED", "MAX([QAOOPOLF],[QAOBIAS],[QAOUNDEL],[QAOTOTSOLF])")
    bands.figure("BID_EXCLUDED", "MIN([QABBPOLF],[QABBIAS],[QABUNDEL],[QABNFLF],[QABCURLLF],[QABTOTSOLF])")
    bands.figure("OFFER_UNDONE", "MAX([QAOOPOLF]-[QAOUNDEL],0)")
    bands.figure("BID_UNDONE", "MIN([QABBPOLF]-MIN([QABCURLLF],[QABUNDEL]),0)")
    bands.figure("BID_CURTAILED", "MIN([QABCURLLF]-MIN([QABBIAS],[QABUNDEL]),0)")
    bands.group = "Payments and charges"
    for name, formula in _BAND_CHARGES.items():
        bands.add(heading_of(name)).formula(formula)
    bands.group = BEFORE
    cost = times("([QAOLF]-[QAOUNDEL])", "[PBO]"), times("([QABLF]-[QABUNDEL])", "[BID_PRICE]")
    bands.working("COST_BEFORE", "Make-whole cost", Measure.MONEY).formula("+".join(cost))
    bands.group = WITH
    cost = (
        times("([QAOLF]-MAX([QAOBIAS],[QAOUNDEL],[QAOTOTSOLF]))", "[PBO]"),
        times("([QABLF]-MIN([QABBIAS],[QABUNDEL],[QABNFLF],[QABTOTSOLF]))", "[BID_PRICE]"),
    )
    bands.working("COST_WITH", "Make-whole cost", Measure.MONEY).formula("+".join(cost))
    revenue = (
        times("([QAOLF]-[OFFER_EXCLUDED])", "MAX([PBO],[PIMB])"),
        times("([QABLF]-[BID_EXCLUDED])", "MIN([BID_PRICE],[PIMB])"),
        times("[OFFER_UNDONE]", "[PBO]"),
        times("[BID_UNDONE]", "[BID_PRICE]"),
        times("[BID_CURTAILED]", "[PCURL]"),
    )
    bands.working("REVENUE_WITH", "Make-whole revenue", Measure.MONEY).formula("+".join(revenue))
    return bands


def add_fixed_costs(periods: FigureTable) -> list[FigureTable]:
    """Return the sheets of the starts that are paid for, and of those that are recovered."""
    calculation = periods.calculation
    periods.group = "Start-up and no-load costs"
    periods.add(heading_of("FIRST_COMPLEX")).fixed(calculation["FIRST_COMPLEX"][periods.places])
    cost = "[NO_LOAD_COST]*0.5"
    periods.figure("CNL", f"IF([FIRST_COMPLEX]=0,0,IF([QD]=0,0,IF([QFPN]=0,{cost},IF([QM]=0,0,{cost}))))")
    later = calculation.in_force(MOD_07_19)[periods.places]
    periods.variant("CNL", f"IF([FIRST_COMPLEX]=0,0,IF([QD]=0,0,IF([QFPN]<>0,0,IF([QM]=0,0,{cost}))))", later)
    periods.figure("CNLR", f"IF([FIRST_COMPLEX]=0,0,IF([QD]<>0,0,IF([QFPN]=0,0,{cost})))")
    return [_starts(periods, "Starts paid", "CSU", "QD"), _starts(periods, "Starts recovered", "CSUR", "QFPN")]


def _starts(periods: FigureTable, title: str, name: str, quantity: str) -> FigureTable:
    calculation = periods.calculation
    amounts, calculated = calculation[name][periods.places], periods.calculated(name)
    due: Mask = calculated & (np.abs(amounts) > 0)
    note = "Which starts count, and the hours off before each, are fixed. The cost follows the inputs."
    starts = FigureTable(title, note, periods.shared, periods.places[due])
    runs = calculation.shared(OperatingPeriods, calculation[quantity])
    hours = runs.hours_off[0][np.searchsorted(runs.first, starts.places)]
    column = starts.working("HOURS_OFF", "Hours off before it", Measure.HOURS)
    column.fixed(hours).fixed(np.full(starts.length, "never on"), np.isinf(hours))
    starts.given("HOT_HOURS WARM_HOURS START_COST_HOT START_COST_WARM START_COST_COLD")
    by_warmth = "IF([HOURS_OFF]<[WARM_HOURS],[START_COST_WARM],[START_COST_COLD])"
    column = starts.add(heading_of(name)).formula(f"IF([HOURS_OFF]<[HOT_HOURS],[START_COST_HOT],{by_warmth})")
    column.formula("[START_COST_COLD]", np.isinf(hours))
    periods.link(name, starts, starts.position[periods.places])
    periods.figure(name, f"[{name}.{name}]").fixed(amounts, calculated & ~due)
    return starts


def add_both_versions(periods: FigureTable, before: Calculation, after: Calculation) -> None:
    periods.group = BEFORE
    periods.figure("PERIOD_COST", "[CNL]+[CSU]+SUM([bands.COST_BEFORE])", under=before, symbol="COST_BEFORE")
    revenue = "+".join(f"[{name}]" for name in ("CIMB", *_BAND_CHARGES))
    periods.figure("PERIOD_REVENUE", revenue, under=before, symbol="REVENUE_BEFORE")
    periods.group = WITH
    periods.figure("PERIOD_COST", "[CNL]+[CSU]+SUM([bands.COST_WITH])", under=after, symbol="COST_WITH")
    periods.figure("PERIOD_REVENUE", "SUM([bands.REVENUE_WITH])", under=after, symbol="REVENUE_WITH")
    periods.group = "Operating periods, as exported"
    for symbol, title, quantity in (("PHYSICAL", "In a physical", "QD"), ("MARKET", "In a market", "QFPN")):
        state = np.abs(np.sign(periods.calculation[quantity][periods.places]))
        periods.working(symbol, f"{title} operating period", Measure.FLAG).fixed(state)
    periods.add(MOVED_HEADING).formula(f"MAX({moved('QD', 'PHYSICAL')},{moved('QFPN', 'MARKET')})")


def moved(quantity: str, flag: str) -> str:
    return f"IFERROR(ABS(ABS(SIGN([{quantity}]))-[{flag}]),0)"
