"""The dispatch trial's units, demand, lines and reserve requirements."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import irish_text
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.submissions.records import RESERVES as RESERVE_CURVES
from semdesk_calc.trials.dispatch_case import ONE_NODE, Line, ReserveClass, Reservoir, Scenario, Unit
from semdesk_calc.trials.network import BASE_MVA
from semdesk_formats.tables import Row, Table
from semdesk_formats.tables.periods import read_periods
from semdesk_formats.trials.layouts import (
    DEMAND,
    LINES,
    RESERVES,
    RESERVOIR_COLUMNS,
    UNITS,
    Names,
    amount,
    is_first,
    problems_of,
)

RESERVE_CLASSES = tuple(curve.removeprefix("reserve_") for curve in RESERVE_CURVES)
_MOST_MW = 1e6
_SCENARIO_COLUMNS = {Scenario.LOW: "low_mw", Scenario.MEDIUM: "demand_mw", Scenario.HIGH: "high_mw"}
Demand = dict[int, dict[str, float]]


@dataclass(frozen=True)
class System:
    """All of a dispatch trial but its offers. Low and high demand are NaN where they are not given."""

    units: tuple[Unit, ...]
    demand: dict[Scenario, Demand]
    lines: tuple[Line, ...]
    reserves: tuple[ReserveClass, ...]
    problems: tuple[Problem, ...]


def read_system(tables: Sequence[Table], earlier: Sequence[Problem] = ()) -> System:
    """Raises `InputError` with every problem, the `earlier` too, if any is an error."""
    nodes = Names()
    lines = _lines(LINES.rows(tables), nodes)
    units = _units(UNITS.rows(tables), nodes, networked=bool(lines))
    reserves = _reserves(RESERVES.rows(tables))
    by_node = _demand(DEMAND.among(tables), nodes, networked=bool(lines))
    problems_of(tables, earlier)
    problems = problems_of(tables, [*earlier, *_coverage(by_node[Scenario.MEDIUM])])
    used = {unit.node for unit in units}.union(*by_node[Scenario.MEDIUM].values()) - {ONE_NODE}
    ends = Counter(node for line in lines for node in (line.from_node, line.to_node))
    if not lines and len(used) > 1:
        problems.append(Problem(Severity.WARNING, "No lines are given, so all the nodes are taken as one."))
    elif dead_ends := [node for node, count in ends.items() if count == 1 and node not in used]:
        message = f"A line ends at {', '.join(dead_ends[:5])}, where there is no other line, unit or demand."
        problems.append(Problem(Severity.WARNING, message, fix="Check the spelling of the nodes."))
    if not lines:
        units = tuple(replace(unit, node=ONE_NODE) for unit in units)
    return System(units, by_node, lines, reserves, tuple(problems))


def _lines(rows: Sequence[Row], nodes: Names) -> tuple[Line, ...]:
    lines = []
    seen: dict[object, Row] = {}
    for row in rows:
        start, end = (nodes.of(row.text(heading, required=True)) for heading in ("from_node", "to_node"))
        name = row.text("line") or f"{start} to {end}"
        reactance, resistance = amount(row, "reactance", least=1e-6, most=1e4), amount(row, "resistance", 0)
        limit = amount(row, "limit_mw", math.inf, zero=False, most=_MOST_MW)
        if start and start == end:
            row.error("to_node", f"The line joins {start} to itself.", "Name another node.")
        elif resistance > 0 and limit == math.inf:
            row.error("limit_mw", "A line with resistance needs a limit.", "Its losses are modelled up to that limit.")
        elif resistance > 0 and resistance * limit / BASE_MVA >= 0.5:
            message = f"At its limit this line would lose {resistance * limit / BASE_MVA:.0%} of its flow."
            row.error("resistance", message, f"Give the resistance per unit on {BASE_MVA} MVA, not in ohms.")
        if start and end and is_first(row, "line", name.casefold(), seen, f"The line {name}"):
            lines.append(Line(name, start, end, reactance, limit, resistance))
    return tuple(lines)


def _units(rows: Sequence[Row], nodes: Names, networked: bool) -> tuple[Unit, ...]:
    units = []
    seen: dict[object, Row] = {}
    for row in rows:
        name = row.text("unit", required=True)
        reservoir = None if all(map(row.blank, RESERVOIR_COLUMNS)) else _reservoir(row)
        unit = Unit(
            name,
            nodes.of(row.text("node", required=networked)) or ONE_NODE,
            ramp_up=amount(row, "ramp_up", math.inf, zero=False),
            ramp_down=amount(row, "ramp_down", math.inf, zero=False),
            initial_mw=amount(row, "initial_mw", math.nan, least=-_MOST_MW, most=_MOST_MW),
            storage=reservoir is not None,
            reservoir=reservoir,
            can_trip=row.flag("can_trip") is not False,
            own=bool(row.flag("own")),
        )
        if name and is_first(row, "unit", name.casefold(), seen, f"The unit {name}"):
            units.append(unit)
    return tuple(units)


def _reservoir(row: Row) -> Reservoir:
    capacity, opening = amount(row, "storage_mwh", zero=False), amount(row, "stored_mwh")
    if opening > capacity:
        row.error("stored_mwh", "More is stored than the reservoir holds.", "Correct stored_mwh or storage_mwh.")
    return Reservoir(capacity, opening, amount(row, "efficiency", least=0.01, most=1))


def _reserves(rows: Sequence[Row]) -> tuple[ReserveClass, ...]:
    classes = []
    seen: dict[object, Row] = {}
    for row in rows:
        name = row.text("reserve", required=True).lower().removeprefix("reserve_")
        share, minimum = amount(row, "share", most=2), amount(row, "minimum_mw", 0, most=_MOST_MW)
        seconds = amount(row, "within_seconds", math.inf, zero=False)
        if name and name not in RESERVE_CLASSES:
            row.error("reserve", f"'{name}' is not a class of reserve.", f"Use {', '.join(RESERVE_CLASSES)}.")
        elif name and is_first(row, "reserve", name, seen, f"The {name} requirement"):
            classes.append(ReserveClass(name, share, minimum, seconds))
    return tuple(classes)


def _demand(tables: Sequence[Table], nodes: Names, networked: bool) -> dict[Scenario, Demand]:
    demand: dict[Scenario, Demand] = {scenario: {} for scenario in Scenario}
    seen: dict[object, Row] = {}
    for table in tables:
        places = table.texts("node", nodes.of)
        periods = read_periods(table, [places.codes]).tolist()
        if networked:
            table.require("node", places == "")
        levels = {scenario: table.numbers(heading) for scenario, heading in _SCENARIO_COLUMNS.items()}
        table.require("demand_mw", np.isnan(levels[Scenario.MEDIUM]))
        for scenario, heading in _SCENARIO_COLUMNS.items():
            message = f"The demand is beyond {_MOST_MW:,.0f} MW in {{rows}}."
            table.remark(Severity.ERROR, np.abs(levels[scenario]) > _MOST_MW, heading, message, "Check its unit.")
        for row, period, node in zip(table.rows(), periods, map(str, places), strict=True):
            if period != BLANK and is_first(row, "demand_mw", (period, node), seen, "This half-hour's demand"):
                for scenario, values in levels.items():
                    demand[scenario].setdefault(period, {})[node or ONE_NODE] = float(values[row.index])
    return demand


def _coverage(demand: Demand) -> list[Problem]:
    """A node that is left out of one half-hour has unknown demand there, not none."""
    if not demand:
        return [DEMAND.absent("dispatch")]
    problems = []
    for node in dict.fromkeys(node for loads in demand.values() for node in loads):
        if bare := sorted(period for period, loads in demand.items() if node not in loads):
            message = f"{node} has no demand in {len(bare)} of the half-hours, the first at {irish_text(bare[0])}."
            problems.append(Problem(Severity.ERROR, message, fix="Add its rows, with 0 where there is none."))
    if skipped := [period + 1 for period in sorted(demand)[:-1] if period + 1 not in demand]:
        message = f"The demand has a gap from {irish_text(skipped[0])}, which is not dispatched."
        problems.append(Problem(Severity.WARNING, message, fix="Ramp limits start afresh after a gap."))
    return problems
