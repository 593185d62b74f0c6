"""A unit of measure that contradicts what a column must hold. Nothing is converted."""

import re

from semdesk_calc.problems import Problem, Severity
from semdesk_calc.vocabulary import Measure
from semdesk_formats.cells.words import Cell, plain_text
from semdesk_formats.tables.table import Table

_IN_POUNDS = r".*(£|gbp).*"
_WRONG_MEASURES = {
    Measure.ENERGY: r"[kg]wh?|mw",
    Measure.POWER: r"[kg]wh?|mwh",
    Measure.PRICE: r".*(£|gbp|kwh).*",
    Measure.TARIFF: r".*(£|gbp|kwh).*",
    Measure.COST: _IN_POUNDS,
    Measure.HOURLY_COST: _IN_POUNDS,
    Measure.RAMP: r"[kg]w.*|mw ?(/|per) ?(h|hr|hour|s|sec)",
    Measure.FACTOR: r"%",
}
_BY_HEADING = {
    r".*_mw|quantity|availability|min_stable|min_output": Measure.POWER,
    r".*_mwh": Measure.ENERGY,
    r"price": Measure.PRICE,
    r"no_load_cost": Measure.HOURLY_COST,
    r"start_cost_.*|shutdown_cost": Measure.COST,
    r"ramp_.*": Measure.RAMP,
}


def contradicts(measure: Measure, written: Cell) -> bool:
    wrong = _WRONG_MEASURES.get(measure)
    return wrong is not None and re.fullmatch(wrong, plain_text(written).lower()) is not None


def check_heading(table: Table, heading: str, name: str, measure: Measure) -> None:
    if contradicts(measure, remark := table.headings.remark(heading)):
        message = f"The heading says {remark}, but {name} must be given as {measure}."
        table.problems.append(Problem(Severity.ERROR, message, table.place(None, heading), "Convert the values."))


def check_fixed_heading(table: Table, heading: str) -> None:
    """For a column of a submission or a dispatch trial, whose heading tells its measure."""
    for pattern, measure in _BY_HEADING.items():
        if re.fullmatch(pattern, heading):
            check_heading(table, heading, heading, measure)
