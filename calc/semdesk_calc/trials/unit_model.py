"""One unit's part of a half-hour's programme: CER/03/230, 3.4.1, 6.3.1 and appendix D."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Floats
from semdesk_calc.market_time import H
from semdesk_calc.trials.dispatch_case import ReserveClass, Steps, Unit, UnitOffer, top_mw
from semdesk_calc.trials.programme import Programme, summed

TIE_BREAK = 1e-5
"""Too small to show in a price. It puts any offer before a violation, and stops free reserve being held for nothing."""
NOISE_MW = 1e-6
_MINUTES = 60 * H


@dataclass(frozen=True)
class UnitState:
    """Where the last half-hour left a unit. With no `mw` it may start anywhere."""

    mw: float
    stored_mwh: float

    @staticmethod
    def opening(unit: Unit) -> "UnitState":
        return UnitState(unit.initial_mw, unit.reservoir.opening_mwh if unit.reservoir else math.nan)

    def after(self, unit: Unit, mw: float) -> "UnitState":
        gain = unit.reservoir.efficiency if unit.reservoir and mw < 0 else 1
        return UnitState(mw, self.stored_mwh - mw * gain * H)


class UnitModel:
    """`net` is the column of the unit's output, which is negative for a load."""

    def __init__(self, programme: Programme, unit: Unit, offer: UnitOffer, state: UnitState) -> None:
        self._programme, self.unit, self.offer = programme, unit, offer
        self.generation = _step_columns(programme, offer.generation, 1)
        self.demand = _step_columns(programme, offer.demand, -1)
        self.reserves: dict[str, range] = {}
        self._headroom: dict[str, int] = {}
        least, self._most = -top_mw(offer.demand), top_mw(offer.generation)
        if unit.reservoir:
            room = max(unit.reservoir.capacity_mwh - state.stored_mwh, 0)
            least = max(least, -room / unit.reservoir.efficiency / H)
            self._most = min(self._most, max(state.stored_mwh, 0) / H)
        self._lower, upper = least, self._most
        if not math.isnan(state.mw):
            # What is offered overrides the ramp: a unit that withdraws is not held on.
            self._lower = min(max(state.mw - unit.ramp_down * _MINUTES, least), self._most)
            upper = max(min(state.mw + unit.ramp_up * _MINUTES, self._most), least)
        self.forced_load = max(-upper, 0)
        """What its ramp rate keeps a load taking. If that cannot be supplied it is shed like any other demand."""
        self.net = programme.column(0, self._lower, upper)
        programme.row([*summed(self.generation), *summed(self.demand, -1), (self.net, -1)], 0, 0)

    def offer_reserve(self, classes: Sequence[ReserveClass], interruptible: bool) -> None:
        """The classes act one after another, so the same headroom serves each.

        An `interruptible` load offers no energy at any time: only its curve limits its reserve.
        """
        for wanted in classes:
            offer = self.offer.reserves.get(wanted.name)
            if not offer or offer.seconds > wanted.seconds or self._lower > offer.up_to_mw:
                continue
            steps = [(mw, price or TIE_BREAK) for mw, price in offer.steps]
            self.reserves[wanted.name] = columns = _step_columns(self._programme, steps, 1)
            if not interruptible:
                top = min(self._most, offer.up_to_mw)
                self._headroom[wanted.name] = self._programme.row([*summed(columns), (self.net, 1)], upper=top)
                if offer.ratio < math.inf:
                    energy = summed([*self.generation, *self.demand], -offer.ratio)
                    self._programme.row([*summed(columns), *energy], upper=0)

    def withdraw_unusable_reserve(self, values: Floats) -> bool:
        """No linear constraint can say "only while running in this range", so an offer that proves outside it goes."""
        mw = float(values[self.net])
        both_ways = min(_total(values, self.generation), _total(values, self.demand)) > NOISE_MW
        unusable = []
        for name in self._headroom:
            offer = self.offer.reserves[name]
            if self.held(values, name) > NOISE_MW:
                if both_ways or abs(mw) < offer.from_mw - NOISE_MW:
                    unusable.append(name)
            elif offer.up_to_mw < self._most and mw > offer.up_to_mw - NOISE_MW:
                unusable.append(name)
        for name in unusable:
            nothing, anything = np.zeros(len(self.reserves[name])), np.array([np.inf])
            self._programme.set_bounds(self.reserves[name], nothing, nothing)
            self._programme.set_row_bounds([self._headroom.pop(name)], -anything, anything)
        return bool(unusable)

    def curves(self) -> list[tuple[str, Steps, range]]:
        """Each product in the programme, with its steps and their columns."""
        reserves = [(name, self.offer.reserves[name].steps, columns) for name, columns in self.reserves.items()]
        energy = [("generation", self.offer.generation, self.generation), ("demand", self.offer.demand, self.demand)]
        return energy + reserves

    def held(self, values: Floats, name: str) -> float:
        return _total(values, self.reserves.get(name, range(0)))


def _total(values: Floats, columns: range) -> float:
    return float(values[columns.start : columns.stop].sum()) if columns else 0.0


def _step_columns(programme: Programme, steps: Steps, sign: int) -> range:
    starts = [0.0, *(mw for mw, _ in steps)]
    widths = [mw - start for (mw, _), start in zip(steps, starts, strict=False)]
    return programme.columns([sign * price for _, price in steps], widths)
