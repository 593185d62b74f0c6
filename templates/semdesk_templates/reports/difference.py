"""The difference charges workbook: day-ahead, within-day and non-performance, without and with Mod_09_22."""

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.problems import InputError, Progress
from semdesk_calc.rules.difference import MOD_09_22
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import Level, Measure
from semdesk_templates.reports.balancing import (
    add_fill,
    add_loss_adjusted,
    add_position,
    add_ranking_price,
    intraday_trades,
)
from semdesk_templates.reports.figure_table import FigureTable, parts_table
from semdesk_templates.reports.live_report import (
    HALF_HOURS,
    SHARED,
    LiveReport,
    change_text,
    one_calculation,
    without_and_with,
    write_live,
)
from semdesk_templates.reports.live_table import Heading, times
from semdesk_templates.reports.ranked_trades import WITH, WITHOUT, ranked_trades, zero_if_either
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.reports.stop_loss import add_stop_loss
from semdesk_templates.reports.summary import Layout, Table
from semdesk_templates.reports.weeks import IN_BILL_CURRENCY, SummedWeeks
from semdesk_templates.styles import MONEY
from semdesk_templates.workbook import Book

_CHARGES = {
    "CDIFFCDA": "Day-ahead charge",
    "CDIFFCWD_WITHOUT": "Within-day charge without Mod_09_22",
    "CDIFFCWD_WITH": "Within-day charge with Mod_09_22",
    "CDIFFCNP": "Non-performance charge",
}
_ABOUT = (
    "A Capacity Market Unit pays back what it earns above the strike price, and is charged for the part of its "
    "obligation that it does not meet. With Mod_09_22, a balancing trade bears a charge only where the imbalance "
    "price is at or above the strike price. Every half-hour is worked both ways. Charges are negative.",
    "The workbook calculates in euro, and converts a sterling unit's results.",
)
_FIXED = (
    "The order of the ranked set. Trades of one rank go by price: if a change puts them out of order, the column "
    "MOVED marks the row and the summary warns. Change the source file and export again.",
    "Which generators and contracts belong to each Capacity Market Unit.",
)
_ONLY_GIVEN = "CDIFFCWD is given, but without its trades it cannot be worked under both rule versions"


def write_difference(book: Book, settlement: Settlement, progress: Progress) -> list[Note]:
    nothing = InputError.of(
        "No Capacity Market Unit has figures for these days and units, so there are no difference charges to export.",
        fix="Give each generator its CMU as standing data. To choose a unit, name the Capacity Market Unit.",
    )
    calculation = one_calculation(book, settlement, Role.CMU, nothing)
    grid = calculation.grid
    versions = dict(zip(("WITHOUT", "WITH"), without_and_with(calculation, MOD_09_22, ["CDIFFCWD"]), strict=True))
    rows = settlement.scope.rows(grid) & grid.has(Role.CMU)
    other = [~(np.abs(calculation["CDIFFCWD"] - version["CDIFFCWD"]) < 0.005) for version in versions.values()]
    notebook, only_given = Notebook(), rows & calculation.column("CDIFFCWD").given & other[0] & other[1]
    notebook.add(grid, only_given, NoteKind.MISSING, _ONLY_GIVEN)

    shared = SharedInputs(calculation, rows)
    note = f"A row for each Capacity Market Unit and half-hour. {SHARED}"
    periods = FigureTable(HALF_HOURS, note, shared, np.flatnonzero(rows))
    generators, trades, bands = _generators(periods)
    contracts, ranked = _add_obligation(periods), ranked_trades(periods, trades, bands)
    _add_charges(periods, versions, only_given)
    values = {name: calculation[name] for name in ("CDIFFCDA", "CDIFFCNP")}
    values |= {f"CDIFFCWD_{suffix}": np.where(only_given, np.nan, one["CDIFFCWD"]) for suffix, one in versions.items()}
    weeks = _weeks(periods, settlement, values)
    results = [(version, dict.fromkeys(("CDIFFCDA", "CDIFFCWD", "CDIFFCNP"), rows)) for version in versions.values()]
    report = _report(weeks, [weeks, periods, ranked, generators, bands, trades, contracts])
    return write_live(book, report, shared, results, notebook, rows, progress)


def _generators(periods: FigureTable) -> tuple[FigureTable, FigureTable, FigureTable]:
    calculation, parents = periods.calculation, periods.position[periods.grid.cmu.parent]
    members = np.flatnonzero(parents >= 0)
    members = members[np.argsort(parents[members], kind="stable")]
    note = "A row for each generator and half-hour, in the order of the sheet 'Half-hours'."
    generators = FigureTable("Generators", note, periods.shared, members)
    periods.link_parts("members", generators, parents[members])
    trades = intraday_trades(generators)
    generators.group = "Inputs"
    generators.given("QTDA PTDA QFPN FCLAF PIMB")
    generators.group = "Quantities"
    add_position(generators)
    generators.group = "For the day-ahead price"
    generators.working("SIZE", "Size of the trade", Measure.ENERGY).formula("ABS([QTDA])")
    generators.working("VALUE", "Its size at its price", Measure.MONEY).formula(times("[SIZE]", "[PTDA]"))

    offers = (calculation["QAOLF"] != 0) | (calculation["QTB"] != 0)
    note = "A row for each price band of each accepted offer. Accepted bids bear no difference charge."
    bands = parts_table("Accepted offers", note, generators, Level.BAND, "bands", offers)
    bands.group = "Inputs"
    bands.given("PBO QAO QAOOPO QAOTOTSO")
    bands.group = "From the half-hour"
    bands.copy("period", "PIMB FCLAF QBIAS")
    add_loss_adjusted(bands, "QAO QAOOPO QAOTOTSO")
    bands.group = "Balancing trade"
    add_ranking_price(bands, "OFFER", "PBO", "QAOLF")
    add_fill(bands, "QAOBIAS", "[QBIAS]", "OFFER", highest_first=False)
    bands.figure("QTB", "[QAOLF]-MAX([QAOOPOLF],[QAOBIAS],[QAOTOTSOLF])")
    bands.figure("PTB", "MAX([PBO],[PIMB])")
    return generators, trades, bands


def _add_obligation(periods: FigureTable) -> FigureTable:
    note = "A row for each capacity contract and half-hour."
    contracts = parts_table("Contracts", note, periods, Level.CONTRACT, "contracts")
    contracts.given("CAPACITY_MW CAPACITY_PRICE")
    contracts.working("ENERGY", "Capacity over the half-hour", Measure.ENERGY).formula("[CAPACITY_MW]*0.5")
    contracts.working("YEARLY", "Payment for a year", Measure.MONEY).formula("[CAPACITY_MW]*[CAPACITY_PRICE]")
    periods.group = "Inputs"
    periods.given("PIMB PSTR FSQC COMMISSIONED_MW DERATING QDIFFCSS FSLLA FSLLB")
    periods.group = "Obligation and limits"
    periods.figure("QCNET", "SUM([contracts.ENERGY])")
    factor = "IF(ROUND([QCNET]-[COMMISSIONED_MW]*[DERATING]*0.5,9)>0,1,[DERATING])"
    periods.figure("QCOB", f"IF([QCNET]=0,0,MIN([QCNET]*[FSQC],[COMMISSIONED_MW]*0.5*{factor}))")
    periods.figure("CSLLA", "[FSLLA]*SUM([contracts.YEARLY])")
    periods.figure("CSLLB", "[FSLLB]*[CSLLA]")
    for name in ("QCNET", "CSLLA"):
        periods.unknown(name, ~periods.calculation.ever_given("CAPACITY_MW")[periods.rows] & periods.calculated(name))
    return contracts


def _add_charges(periods: FigureTable, versions: dict[str, Calculation], only_given: Mask) -> None:
    grid, rows = periods.grid, periods.rows
    no_members = ~grid.cmu.any(grid.cmu.linked)[rows]
    periods.group = "Day-ahead"
    periods.figure("CMU_QTDA", "SUM([members.QTDA])")
    periods.figure("CMU_QEX", "SUM([members.QEX])")
    mean = "IF(SUM([members.SIZE])>0,SUM([members.VALUE])/SUM([members.SIZE]),{})"
    price = periods.figure("CMU_PTDA", mean.format("NA()"))
    # With no trade of its generators, the unit's own day-ahead price stands if it has one.
    own_price = ~(grid.cmu.total(np.abs(periods.calculation["QTDA"])) > 0) & periods.calculation.column("QDIFFDA").given
    price.inputs(periods.calculation["CMU_PTDA"][rows], own_price[rows])
    if not price.has_inputs:
        # Words are kinder than a column of errors, but among inputs they would raise the alarm.
        periods.variant("CMU_PTDA", mean.format('"no trade"'), np.ones(periods.length, bool))
    periods.figure("QDIFFDA", "MIN([CMU_QTDA],[QCOB],[CMU_QEX])")
    periods.figure("CDIFFCDA", times("MAX([QDIFFDA],0)", "MIN(0,[PSTR]-[CMU_PTDA])"))
    for suffix, group in (("WITHOUT", WITHOUT), ("WITH", WITH)):
        periods.group, symbol = group, f"CDIFFCWD_{suffix}"
        periods.figure("CDIFFCWD", f"SUM([ranked.C_{suffix}])", under=versions[suffix], symbol=symbol)
        periods.unknown(symbol, no_members | (grid.cmu.any(~grid.loaded) | only_given)[rows])
    periods.group = "Non-performance"
    periods.figure("QDIFFTRACK", "[QDIFFDA]")
    periods.variant("QDIFFTRACK", "[last.TB]", periods.leads_somewhere("last"))
    periods.figure("QDIFFCNP", "MAX([QCOB]-MIN([QCOB],[QDIFFTRACK]+[QDIFFCSS]),0)")
    periods.figure("NP_UNCAPPED", zero_if_either("[QDIFFCNP]", "MIN(0,[PSTR]-[PIMB])"))
    for name in ("CMU_QTDA", "CMU_QEX", "QDIFFTRACK"):
        periods.unknown(name, no_members & periods.calculated(name))
    add_stop_loss(periods)


def _weeks(periods: FigureTable, settlement: Settlement, values: dict[str, Floats]) -> SummedWeeks:
    billed = periods.billed(_CHARGES, periods.grid.sterling[periods.rows])
    weeks, sums = SummedWeeks(periods, settlement.scope), {}
    weeks.group = "By the formulas"
    for symbol, title in _CHARGES.items():
        shown = periods.calculation.from_euro("CDIFFCDA", values[symbol])[periods.rows]
        sums[symbol] = weeks.sum_of(Heading(symbol, title, IN_BILL_CURRENCY, MONEY), billed[symbol], shown)
    for suffix in ("WITHOUT", "WITH"):
        parts = "CDIFFCDA", f"CDIFFCWD_{suffix}", "CDIFFCNP"
        heading = Heading(f"ALL_{suffix}", f"All charges {suffix.lower()} Mod_09_22", IN_BILL_CURRENCY, MONEY)
        weeks.add(heading).formula("+".join(f"[{part}]" for part in parts))
        sums[heading.symbol] = np.sum([sums[part] for part in parts], axis=0)
    weeks.check(sums)
    return weeks


def _report(weeks: SummedWeeks, tables: list[FigureTable]) -> LiveReport:
    totals = "ALL_WITHOUT", "ALL_WITH"
    answers, summary, charts = [], [], []
    for currency in weeks.currencies:
        layout = Layout((WITHOUT, WITH, "Change"), currency, change=True)
        charges = [
            weeks.line("Day-ahead", ["CDIFFCDA"] * 2, currency),
            weeks.line("Within-day", ["CDIFFCWD_WITHOUT", "CDIFFCWD_WITH"], currency),
            weeks.line("Non-performance", ["CDIFFCNP"] * 2, currency),
            weeks.line("All charges", totals, currency, is_total=True),
        ]
        answers.append(change_text("difference charges", "Mod_09_22", charges[-1], layout))
        charts.append(Table(f"Difference charges by kind, {currency}", "Charge", layout, charges))
        by_unit = Table(f"Difference charges by unit, {currency}", "Unit", layout, weeks.by_unit(totals, currency))
        summary += [charts[-1], by_unit]
        if len(lines := weeks.by_week(totals, currency)) > 1:
            summary.append(Table(f"Difference charges by billing week, {currency}", "Week from", layout, lines))
    title = "Difference charges without and with Mod_09_22"
    return LiveReport(title, answers, summary, charts[0], (WITHOUT, WITH), tables, _ABOUT, _FIXED)
