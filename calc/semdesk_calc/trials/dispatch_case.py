"""What a dispatch trial is given: units and their offers, demand, a network and reserve requirements."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

ONE_NODE = "System"
DEFAULT_SPREAD = 5.0
"""Percent from medium demand to low and high. The paper asks for the scenarios, and gives no figure."""
Steps = Sequence[tuple[float, float]]
"""A curve as (cumulative MW, price), from 0 MW."""


class Scenario(StrEnum):
    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"


@dataclass(frozen=True)
class ReserveOffer:
    """One class of reserve: CER/03/230, 6.3.1."""

    steps: Steps
    from_mw: float = 0.0
    """The least energy dispatch at which the unit can respond."""
    up_to_mw: float = math.inf
    """The top of the operating range, which energy and reserve share."""
    ratio: float = math.inf
    """The most reserve for each MW of energy."""
    seconds: float = 0.0


@dataclass(frozen=True)
class UnitOffer:
    """All that a unit offers in one half-hour."""

    generation: Steps = ()
    demand: Steps = ()
    reserves: Mapping[str, ReserveOffer] = field(default_factory=dict)


@dataclass(frozen=True)
class Reservoir:
    """Energy counts as it would be generated, so the whole loss of a cycle falls on pumping."""

    capacity_mwh: float
    opening_mwh: float
    efficiency: float


@dataclass(frozen=True)
class Unit:
    """Ramp rates are MW a minute. `initial_mw` is the output before the first half-hour, negative for a load."""

    name: str
    node: str = ONE_NODE
    ramp_up: float = math.inf
    ramp_down: float = math.inf
    initial_mw: float = math.nan
    storage: bool = False
    reservoir: Reservoir | None = None
    can_trip: bool = True
    """False for a fleet of small units offered as one, which is never lost all at once."""
    own: bool = False


@dataclass(frozen=True)
class Line:
    """Reactance and resistance are per unit on 100 MVA. A line with resistance has a finite limit."""

    name: str
    from_node: str
    to_node: str
    reactance: float
    limit_mw: float = math.inf
    resistance: float = 0.0


@dataclass(frozen=True)
class ReserveClass:
    """The class must cover `share` of the largest infeed, and at least `minimum_mw`, within `seconds`."""

    name: str
    share: float = 1.0
    minimum_mw: float = 0.0
    seconds: float = math.inf


@dataclass(frozen=True)
class Case:
    units: Sequence[Unit]
    offers: Mapping[int, Mapping[str, UnitOffer]]
    """By period, then unit."""
    demand: Mapping[Scenario, Mapping[int, Mapping[str, float]]]
    """MW by scenario, period and node. As in appendix A it includes dispatchable demand. It leaves out pumping."""
    voll: float
    lines: Sequence[Line] = ()
    reserves: Sequence[ReserveClass] = ()

    @property
    def nodes(self) -> list[str]:
        ends = [node for line in self.lines for node in (line.from_node, line.to_node)]
        loads = [node for periods in self.demand.values() for nodes in periods.values() for node in nodes]
        return list(dict.fromkeys([*ends, *(unit.node for unit in self.units), *loads]))


def top_mw(steps: Steps) -> float:
    return steps[-1][0] if steps else 0.0
