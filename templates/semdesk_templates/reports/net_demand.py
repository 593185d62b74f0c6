"""The Settlement Net Demand workbook: each supplier's share of the residual volume, and the charges on it."""

import math

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.money import money_text
from semdesk_calc.problems import InputError, Progress
from semdesk_calc.rules.net_demand import its_generators, its_suppliers
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_templates.reports.figure_table import FigureTable
from semdesk_templates.reports.headings import heading_of
from semdesk_templates.reports.live_report import HALF_HOURS, SHARED, LiveReport, one_calculation, write_live
from semdesk_templates.reports.live_table import Heading, times
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.reports.summary import MWH, Layout, Table
from semdesk_templates.reports.weeks import IN_BILL_CURRENCY, SummedWeeks
from semdesk_templates.styles import MONEY
from semdesk_templates.workbook import Book

_VOLUMES = {"ND": "Net demand", "NDA": "Adjustment", "SND": "Settlement Net Demand"}
_PRICES = {"ENC": "SMP", "CC": "CPDP", "IMPC": "IMP IMPF", "VMOC": "VMOP"}
_CHARGE_HEADINGS = {"ENC": "Energy", "CC": "Capacity", "IMPC": "Imperfections", "VMOC": "Market operator"}
_ABOUT = (
    "Settlement Net Demand is a supplier's net demand plus its share of the jurisdiction's residual error volume. "
    "It is the market's method until September 2018 (Part A of the Code, with Mod_34_09). Demand and charges are "
    "positive here, and are never added to those of today's market.",
    "The workbook calculates in euro, and converts a sterling unit's results.",
)
_FIXED = (
    "Which units belong to each jurisdiction, and whether it has an Error Supplier Unit.",
    "Where the whole market is not loaded, REVLF, AIND and ANIND are inputs, as published. They do not follow a "
    "change in one supplier's demand.",
)


def write_net_demand(book: Book, settlement: Settlement, progress: Progress) -> list[Note]:
    nothing = InputError.of(
        "No supplier has MD or ND for these days and units, so there is no Settlement Net Demand to export.",
        fix="Give MD and NIEP for each supplier unit, and its JURISDICTION as standing data.",
    )
    calculation = one_calculation(book, settlement, Role.PART_A_SUPPLIER, nothing)
    grid = calculation.grid
    rows = settlement.scope.rows(grid) & grid.has(Role.PART_A_SUPPLIER)
    shared = SharedInputs(calculation, rows)
    note = "A row for each jurisdiction and half-hour."
    regions = FigureTable("Jurisdictions", note, shared, np.flatnonzero(grid.jurisdiction.any(rows)))
    whole = grid.jurisdiction.any(rows) & grid.has(Role.WHOLE_MARKET)
    note = f"A row for each supplier unit and half-hour. A whole market lists all its suppliers. {SHARED}"
    suppliers = _members(HALF_HOURS, note, regions, rows | its_suppliers(calculation, whole), bool(whole.any()))
    note = "A row for each generator and half-hour, without netting and demand side units."
    generators = _members("Generators", note, regions, its_generators(calculation, whole), by_region=True)
    generators.given("MG FCLAF")
    generators.figure("MGLF", "[MG]*[FCLAF]")
    _add_jurisdictions(regions, whole[regions.rows])
    charges = [name for name in _PRICES if not _never_set_up(suppliers, name, rows)]
    _add_suppliers(suppliers, regions, charges)
    weeks = _weeks(suppliers, settlement, charges)
    report = _report(weeks, charges, [weeks, suppliers, regions, generators])
    return write_live(
        book, report, shared, [(calculation, dict.fromkeys(["SNDLF", *_PRICES], rows))], Notebook(), rows, progress
    )


def _members(name: str, note: str, regions: FigureTable, rows: Mask, by_region: bool) -> FigureTable:
    """`by_region` puts the units of one jurisdiction and half-hour together, so that it can sum them as a range."""
    places: Ints = np.flatnonzero(rows)
    parents = regions.position[regions.grid.jurisdiction.parent]
    if by_region:
        places = places[np.argsort(parents[places], kind="stable")]
    table = FigureTable(name, note, regions.shared, places)
    table.link("region", regions, parents[places])
    regions.link_parts("suppliers" if name == HALF_HOURS else "generators", table, parents[places])
    return table


def _never_set_up(suppliers: FigureTable, name: str, rows: Mask) -> bool:
    return any(lacking[rows].all() for lacking in suppliers.calculation.not_set_up(name).values())


def _add_jurisdictions(regions: FigureTable, whole: Mask) -> None:
    grid = regions.grid
    sums = {"AIND": "suppliers.INTERVAL", "ANIND": "suppliers.NON_INTERVAL"}
    if whole.any():
        regions.group = "The whole market"
        regions.given("NIJI")
        regions.figure("TOTAL_MGLF", "SUM([generators.MGLF])")
        regions.figure("TOTAL_MDLF", "SUM([suppliers.MDLF])")
        regions.figure("RESIDUAL_VOLUME", "[TOTAL_MGLF]-[TOTAL_MDLF]+[NIJI]")
    regions.group = "Shared among suppliers"
    regions.figure("REVLF", "[RESIDUAL_VOLUME]")
    error_supplier = grid.jurisdiction.any(grid.of_type("error_supplier"))[regions.rows]
    regions.columns["REVLF"].fixed(np.zeros(regions.length), error_supplier & regions.calculated("REVLF"))
    for name, part in sums.items():
        regions.figure(name, f"SUM([{part}])")
    if error_supplier.any() and whole.any():
        regions.group = "Error Supplier Unit"
        regions.add(heading_of("NDLF")).formula("[RESIDUAL_VOLUME]", error_supplier)
    # A unit with no jurisdiction may belong to this one.
    for name in regions.columns.keys() & {"TOTAL_MGLF", "TOTAL_MDLF", *sums}:
        remarks = [remark for worked in regions.calculation.column(name).worked for remark in worked.context.remarks]
        for remark in remarks:
            regions.unknown(name, remark.rows[regions.rows] & regions.calculated(name))


def _add_suppliers(suppliers: FigureTable, regions: FigureTable, charges: list[str]) -> None:
    suppliers.group = "Inputs"
    suppliers.given(" ".join(["MD NIEP FCLAF RMVIP", *(_PRICES[name] for name in charges)]))
    suppliers.group = "Demand"
    suppliers.figure("MDLF", "[MD]*[FCLAF]")
    suppliers.figure("ND", "[MD]")
    suppliers.working("INTERVAL", "Interval demand", Measure.ENERGY).formula(times("[ND]", "(1-[NIEP])"))
    suppliers.working("NON_INTERVAL", "Non-interval demand", Measure.ENERGY).formula(times("[ND]", "[NIEP]"))
    suppliers.group = "From the jurisdiction"
    suppliers.copy("region", "REVLF AIND ANIND")
    for name in ("REVLF", "AIND", "ANIND"):
        suppliers.unknown(name, ~suppliers.leads_somewhere("region"))
    suppliers.group = "Settlement Net Demand"
    shares = "[RMVIP]*IF([AIND]=0,0,[INTERVAL]/[AIND])+(1-[RMVIP])*IF([ANIND]=0,0,[NON_INTERVAL]/[ANIND])"
    suppliers.figure("NDA", times("[REVLF]", f"({shares})"))
    suppliers.figure("SND", "[ND]+[NDA]")
    suppliers.figure("SNDLF", "[SND]*[FCLAF]")
    suppliers.group = "Charges"
    for name in charges:
        suppliers.figure(name, "*".join(f"[{factor}]" for factor in ["SNDLF", *_PRICES[name].split()]))


def _weeks(suppliers: FigureTable, settlement: Settlement, charges: list[str]) -> SummedWeeks:
    calculation, rows = suppliers.calculation, suppliers.rows
    billed = suppliers.billed({name: TERMS[name].title for name in charges}, suppliers.grid.sterling[rows])
    weeks = SummedWeeks(suppliers, settlement.scope)
    weeks.group = "By the formulas"
    sums = {name: weeks.sum_of(heading_of(name), name, calculation[name][rows]) for name in (*_VOLUMES, "SNDLF")}
    for name in charges:
        heading = Heading(name, TERMS[name].title, IN_BILL_CURRENCY, MONEY)
        sums[name] = weeks.sum_of(heading, billed[name], calculation.from_euro(name, calculation[name])[rows])
    if charges:
        column = weeks.add(Heading("ALL", "All charges", IN_BILL_CURRENCY, MONEY))
        column.formula("+".join(f"[{name}]" for name in charges))
        sums["ALL"] = np.sum([sums[name] for name in charges], axis=0)
    weeks.check(sums)
    return weeks


def _report(weeks: SummedWeeks, charges: list[str], tables: list[FigureTable]) -> LiveReport:
    layout = Layout(tuple(_VOLUMES.values()), MWH)
    _, adjustment, total = layout.shown(weeks.line("", list(_VOLUMES)).totals)
    answers = [f"As exported, Settlement Net Demand is {total:,.3f} MWh, with an adjustment of {adjustment:,.3f} MWh."]
    if math.isnan(total + adjustment):
        answers = ["Settlement Net Demand cannot be totalled, because an input is missing."]
    summary = [Table("Demand by unit, MWh", "Unit", layout, weeks.by_unit(list(_VOLUMES)))]
    if len(lines := weeks.by_week(list(_VOLUMES))) > 1:
        summary.append(Table("Demand by billing week, MWh", "Week from", layout, lines))
    chart = summary[-1]
    for currency in weeks.currencies if charges else ():
        money = Layout((*(_CHARGE_HEADINGS[name] for name in charges), "All charges"), currency)
        lines = weeks.by_unit([*charges, "ALL"], currency)
        summary.append(Table(f"Charges by unit, {currency}", "Unit", money, lines))
        if not math.isnan(amount := lines[-1].totals[-1].value):
            which = "charges" if len(charges) == len(_PRICES) else "charges that are set up"
            answers.append(f"The {which} come to {money_text(amount, currency)} for the units billed in {currency}.")
    return LiveReport("Settlement Net Demand", answers, summary, chart, [_VOLUMES["NDA"]], tables, _ABOUT, _FIXED)
