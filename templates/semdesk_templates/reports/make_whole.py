"""The make-whole workbook: both rule versions side by side, by Contiguous Operating Period."""

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.problems import InputError, Progress
from semdesk_calc.rules.columns import times
from semdesk_calc.rules.make_whole import MOD_34_18
from semdesk_calc.rules.operating_periods import OperatingPeriods, loaded_span
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import Measure
from semdesk_templates.reports import make_whole_periods as sheets
from semdesk_templates.reports.balancing import intraday_trades
from semdesk_templates.reports.figure_table import FigureTable
from semdesk_templates.reports.headings import MOVED_HEADING, half_hours, heading_of
from semdesk_templates.reports.live_report import (
    HALF_HOURS,
    SHARED,
    LiveReport,
    change_text,
    one_calculation,
    without_and_with,
    write_live,
)
from semdesk_templates.reports.live_table import Heading
from semdesk_templates.reports.make_whole_periods import BEFORE, WITH
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.reports.summary import Layout, Table
from semdesk_templates.reports.weeks import IN_BILL_CURRENCY, Weeks
from semdesk_templates.styles import GENERAL, MONEY, TIME
from semdesk_templates.workbook import Book

Versions = dict[str, Calculation]
"""By the suffix of their columns."""

_GROUPS = {"BEFORE": BEFORE, "WITH": WITH}
_RESULTS = ("COCMWP", "CREVMWP", "CMWP", "CFC")
_ABOUT = (
    "Make-whole tops up a generator's revenue to its cost over each Contiguous Operating Period. The week's fixed "
    "cost payment (CFC) is those payments, less the no-load and start-up costs that are recovered. Every week is "
    "worked both before and with Mod_34_18, whichever was in force. Payments to you are positive.",
    "The workbook covers whole billing weeks. It calculates in euro, and converts a sterling unit's results.",
)
_FIXED = (
    "The bounds of each operating period. If you change QD or QFPN to or from zero, or a whole period's QM, they no "
    "longer hold: the column MOVED marks the row and the summary warns. Change the source file and export again.",
    "Which starts are paid for or recovered, and the hours off before each.",
    "Whether a half-hour's first acceptance is Complex, and which version of the no-load rule applies to it.",
)
_ONLY_GIVEN = "Make-whole is given, but without its acceptances it cannot be worked under both rule versions"


def write_make_whole(book: Book, settlement: Settlement, progress: Progress) -> list[Note]:
    nothing = InputError.of(
        "No dispatchable generator has figures for these days and units, so there is no make-whole to export.",
        fix="'semdesk template make-whole' writes a workbook for the inputs.",
    )
    calculation = one_calculation(book, settlement, Role.DISPATCHABLE, nothing)
    grid = calculation.grid
    before, after = without_and_with(calculation, MOD_34_18, _RESULTS)
    versions = {"BEFORE": before, "WITH": after}
    dispatchable = grid.has(Role.DISPATCHABLE)
    chosen = grid.by_row(grid.cells_with(settlement.scope.rows(grid) & dispatchable, whole_weeks=True))
    rows = chosen & loaded_span(grid, np.where(dispatchable | ~np.isnan(calculation["QD"]), 0.0, np.nan))
    notebook, only_given = Notebook(), _only_given(calculation, versions) & rows
    notebook.add(grid, only_given, NoteKind.MISSING, _ONLY_GIVEN)

    shared = SharedInputs(calculation, rows)
    periods = FigureTable(HALF_HOURS, f"A row for each unit and half-hour. {SHARED}", shared, np.flatnonzero(rows))
    trades = intraday_trades(periods)
    sheets.add_energy(periods, trades)
    bands, starts = sheets.acceptances(periods), sheets.add_fixed_costs(periods)
    sheets.add_both_versions(periods, before, after)
    runs = _OperatingPeriods(periods, versions, only_given)
    weeks = _weeks(periods, runs, versions, np.flatnonzero(chosen & grid.opens_week), only_given)
    results = [(version, {"CFC": chosen & grid.opens_week}) for version in versions.values()]
    report = _report(weeks, [weeks, runs, periods, bands, trades, *starts])
    return write_live(book, report, shared, results, notebook, chosen, progress)


def _only_given(calculation: Calculation, versions: Versions) -> Mask:
    """Whole weeks with no acceptances, and a given result which shows that there must have been some."""
    grid = calculation.grid
    held = np.logical_or.reduce([calculation.held(name) for name in ("QAO", "QAB", "QAOLF", "QABLF")])
    other = [~(np.abs(calculation["CFC"] - version["CFC"]) < 0.005) for version in versions.values()]
    given = grid.opens_week & ~np.isnan(calculation["CFC"]) & other[0] & other[1]
    return grid.by_row(grid.cells_with(given, whole_weeks=True) & ~held)


class _OperatingPeriods(FigureTable):
    def __init__(self, periods: FigureTable, versions: Versions, only_given: Mask) -> None:
        calculation, grid = periods.calculation, periods.grid
        physical = calculation.shared(OperatingPeriods, calculation["QD"])
        listed = periods.position[physical.first] >= 0
        first, last = physical.first[listed], physical.last[listed]
        note = "A row for each Contiguous Operating Period. Its bounds are fixed, and the amounts follow the inputs."
        super().__init__("Operating periods", note, periods.shared, first, timed=False)
        self.link("rows", periods, periods.position[first], periods.position[last] + 1)
        for symbol, title, ends in (("from", "From", first), ("until", "Until", last)):
            times_shown = half_hours(grid.period[ends] + (ends is last))
            self.add(Heading(symbol, f"{title}, Irish time", "", TIME, 18)).fixed(np.array(times_shown, object))
        self.cut = physical.cut[listed]
        self.add(Heading("loaded", "Loaded", "", GENERAL, 8)).labels(np.where(self.cut, "in part", "in full"))
        for suffix in versions:
            self.group = _GROUPS[suffix]
            for name, part in (("COCMWP", "COST"), ("CREVMWP", "REVENUE")):
                self.add(heading_of(name, f"{name}_{suffix}")).formula(f"SUM([rows.{part}_{suffix}])")
                self.unknown(f"{name}_{suffix}", physical.in_doubt[listed] | only_given[first])
            self.add(heading_of("CMWP", f"CMWP_{suffix}")).formula(f"MAX([COCMWP_{suffix}]-[CREVMWP_{suffix}],0)")
        self.group = ""
        self.working("CHANGE", "Change in the payment", Measure.MONEY).formula("[CMWP_WITH]-[CMWP_BEFORE]")
        self.group = "By the program, as exported"
        payments = {suffix: np.where(only_given, np.nan, one["CMWP"])[first] for suffix, one in versions.items()}
        for suffix, values in payments.items():
            self.working(suffix.lower(), f"Payment {suffix.lower()} Mod_34_18", Measure.MONEY).fixed(values)
        self.add_check({f"CMWP_{suffix}": suffix.lower() for suffix in versions})
        self.group = "Metering, as exported"
        metered = physical.anywhere(np.abs(np.sign(calculation["QM"])))[listed]
        self.working("METERED", "QM is not zero throughout", Measure.FLAG).fixed(metered)
        self.add(MOVED_HEADING).formula("IFERROR(ABS(SIGN(SUMSQ([rows.QM]))-[METERED]),0)")
        sterling = grid.sterling[grid.week_starts[grid.week[first]]]
        titles = {f"CMWP_{suffix}": f"Payment {suffix.lower()} Mod_34_18" for suffix in versions}
        self.billed_symbols = self.billed(titles, sterling)
        rate = np.where(sterling, calculation[EXCHANGE_RATE][first], 1.0)
        self.billed_payments = {suffix: times(values, rate) for suffix, values in payments.items()}


def _weeks(periods: FigureTable, runs: _OperatingPeriods, versions: Versions, first: Ints, only_given: Mask) -> Weeks:
    calculation, grid = periods.calculation, periods.grid
    physical = calculation.shared(OperatingPeriods, calculation["QD"])
    known = ~physical.outside

    def in_week(rows: Mask) -> Mask:
        return np.asarray(np.logical_or.reduceat(rows, grid.week_starts)[grid.week[first]])

    weeks = Weeks(periods.shared, first, in_week(~known))
    week_of_run = weeks.position[grid.week_starts[grid.week[runs.rows]]]
    weeks.link_parts("runs", runs, week_of_run)
    spanned = np.flatnonzero(known[periods.rows])
    parents = weeks.position[grid.week_starts[grid.week[periods.rows[spanned]]]]
    counts = np.bincount(parents, minlength=weeks.length)
    starts = np.append(spanned, 0)[np.cumsum(counts) - counts]
    weeks.link("rows", periods, starts, starts + counts)
    unknown = (counts == 0) | only_given[first] | in_week(known & ~grid.has(Role.DISPATCHABLE))
    in_force = np.where(calculation.in_force(MOD_34_18)[first], "with", "before")
    weeks.add(Heading("version", "Version in force", "", GENERAL, 9)).labels(in_force)
    weeks.group = "Recovered"
    for name in ("CNLR", "CSUR"):
        weeks.add(heading_of(name)).formula(f"SUM([rows.{name}])")
        weeks.unknown(name, counts == 0)
    values: dict[str, Floats] = {}
    rate = np.where(weeks.sterling, calculation[EXCHANGE_RATE][first], 1.0)
    weeks.group = "In euro"
    for suffix in versions:
        title = f"Fixed cost payment {suffix.lower()} Mod_34_18"
        weeks.working(f"CFC_{suffix}", title, Measure.MONEY).formula(f"SUM([runs.CMWP_{suffix}])-[CNLR]-[CSUR]")
        weeks.unknown(f"CFC_{suffix}", unknown)
    titles = {symbol: weeks.columns[symbol].heading.title for symbol in ("CFC_BEFORE", "CFC_WITH")}
    billed = weeks.billed(titles, weeks.sterling)
    weeks.group = "In the currency of the unit's bill"
    for suffix, version in versions.items():
        symbol = f"CMWP_{suffix}"
        heading = Heading(symbol, f"Make-whole payment {suffix.lower()} Mod_34_18", IN_BILL_CURRENCY, MONEY)
        weeks.add(heading).formula(f"SUM([runs.{runs.billed_symbols[symbol]}])")
        weeks.unknown(symbol, unknown)
        # The program gives what it can of a week that opens with a missing payment. The sheet gives nothing.
        lacking = unknown | in_week(known & np.isnan(version["CMWP"]))
        values[billed[f"CFC_{suffix}"]] = np.where(lacking, np.nan, times(version["CFC"][first], rate))
        values[symbol] = np.where(unknown, np.nan, np.bincount(week_of_run, runs.billed_payments[suffix], weeks.length))
    weeks.check(values)
    return weeks


def _report(weeks: Weeks, tables: list[FigureTable]) -> LiveReport:
    fixed_costs = [f"CFC_{suffix}{'_BILLED' if weeks.sterling.any() else ''}" for suffix in _GROUPS]
    answers, summary, charts = [], [], []
    for currency in weeks.currencies:
        layout = Layout((BEFORE, WITH, "Change"), currency, change=True)
        answers.append(change_text("fixed cost payments", "Mod_34_18", weeks.line("", fixed_costs, currency), layout))
        by_unit = Table(f"Fixed cost payment by unit, {currency}", "Unit", layout, weeks.by_unit(fixed_costs, currency))
        lines = weeks.by_week(fixed_costs, currency)
        by_week = Table(f"Fixed cost payment by billing week, {currency}", "Week from", layout, lines)
        title = f"Make-whole payments by unit, before costs are recovered, {currency}"
        payments = Table(title, "Unit", layout, weeks.by_unit(["CMWP_BEFORE", "CMWP_WITH"], currency))
        summary += [by_unit, by_week, payments] if len(lines) > 1 else [by_unit, payments]
        charts.append(by_week if len(lines) > 1 else by_unit)
    title = "Make-whole before and with Mod_34_18"
    return LiveReport(title, answers, summary, charts[0], (BEFORE, WITH), tables, _ABOUT, _FIXED)
