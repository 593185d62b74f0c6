"""How the statements reached their figures: with which inputs and rule versions, and where a step went astray."""

from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.given import Given
from semdesk_calc.reconcile.blind_spots import BlindSpot, blind_spots, undeclared_sterling
from semdesk_calc.reconcile.implied_inputs import using_rate
from semdesk_calc.reconcile.rates import with_implied_rates
from semdesk_calc.reconcile.rounding import allowances, half_step, is_rounding
from semdesk_calc.reconcile.stated import Stated
from semdesk_calc.reconcile.tolerances import Tolerances
from semdesk_calc.reconcile.versions_followed import versions_followed, with_flipped
from semdesk_calc.vocabulary import TERMS

_NOISE = 1e-7
_MOST_SEARCHES = 3


@dataclass(frozen=True)
class Check:
    """One stated figure against its own step, from the stated figures just below it."""

    gap: Floats
    """Stated less calculated. NaN where it cannot be checked."""
    wrong: Mask
    skips_bad_step: Mask
    """It is right by the statement's inputs: a wrong figure beneath it was not carried up."""
    skips_bad_input: Mask
    """It is right by the user's inputs: a wrong input was printed, but not used."""


class Inspection:
    def __init__(self, stated: Stated, tolerances: Tolerances) -> None:
        self.stated, self.tolerances = stated, tolerances
        layers = stated.shadow.layers
        also_own = [
            name for name in (*stated.determinants, *stated.charges) if not layers.side(name, stated=False).empty
        ]
        theirs = {name: stated.given(name).where(stated.speaks(name), stated.shadow.given(name)) for name in also_own}
        self.shadow = stated.shadow.departing(given={name: theirs[name] for name in also_own if TERMS[name].billed})
        """The user's own idea of a charge is no input, and does not stand in for the stated one."""
        pinned = self.shadow.departing(given=theirs, pins={name: stated.values(name) for name in stated.steps})
        self.blind_spots: list[BlindSpot] = []
        pinned = self._leave_unchecked(undeclared_sterling(stated, pinned), pinned)
        pinned, self.implied = with_implied_rates(stated, pinned, tolerances)
        self.flipped = versions_followed(stated, pinned, tolerances)
        self.pinned = with_flipped(pinned, self.flipped)
        """Every step worked from the stated figures just below it."""
        self.checks = self._checks()
        self._leave_blind_spots_unchecked()
        self.inputs = {name: self._differing(name) for name in also_own if not TERMS[name].billed}
        """The rows in which a stated input is not the user's."""

    def _leave_blind_spots_unchecked(self) -> None:
        """Leaving one figure unchecked can show that those above it lack the same input, so the search repeats."""
        for _ in range(_MOST_SEARCHES):
            wrong = {name: check.wrong for name, check in self.checks.items()}
            if not (found := list(blind_spots(self.stated, self.pinned, wrong))):
                return
            self.pinned = self._leave_unchecked(found, self.pinned)
            self.checks = self._checks()

    def _leave_unchecked(self, spots: list[BlindSpot], pinned: Calculation) -> Calculation:
        if not spots:
            return pinned
        self.blind_spots += spots
        unsure: dict[str, Mask] = {}
        for spot in self.blind_spots:
            unsure[spot.name] = spot.rows | unsure.get(spot.name, False)
        self.shadow = self.shadow.departing(unsure=unsure)
        return pinned.departing(unsure=unsure)

    def _checks(self) -> dict[str, Check]:
        stated, tolerances = self.stated, self.tolerances
        by_their_inputs = self.unpinned(*stated.steps)
        gaps = {name: stated.gap(self.pinned, name) for name in stated.steps}
        for name, gap in gaps.items():
            # A stated quantity may call for a price that is not held, where the shadow's own needs none.
            if (lost := np.isnan(gap) & stated.speaks(name)).any():
                gap[lost] = stated.gap(by_their_inputs, name)[lost]
        off = {name: np.abs(gap) > tolerances.of(name) + _NOISE for name, gap in gaps.items()}
        astray = {name: np.where(off[name], gaps[name], np.nan) for name in gaps if off[name].any()}
        allowed = allowances(stated, self.pinned, astray) if tolerances.allow_for_rounding else {}
        by_our_inputs = with_flipped(self.shadow, self.flipped)
        checks = {}
        for name, gap in gaps.items():
            wrong, bad_step, bad_input = off[name], off[name], off[name]
            if name in astray:
                limit: float | Floats = tolerances.of(name) + _NOISE
                rounded = is_rounding(stated, name, wrong, np.abs(gap) <= limit + allowed.get(name, 0.0))
                wrong = wrong & ~rounded
                if (rounded & off[name]).any():
                    limit = limit + allowed[name]
                bad_step = wrong & self._agrees(by_their_inputs, name, limit)
                bad_input = wrong & ~bad_step & self._agrees(by_our_inputs, name, limit)
            checks[name] = Check(gap, wrong & ~bad_step & ~bad_input, bad_step, bad_input)
        return checks

    def _agrees(self, calculation: Calculation, name: str, limit: float | Floats) -> Mask:
        near = np.abs(calculation.shown(name) - self.stated.values(name)) <= limit
        return np.asarray(near & calculation.column(name).firm)

    def unpinned(self, *names: str) -> Calculation:
        """`pinned`, with these figures as their rules give them."""
        free = {name: Given.nothing(len(self.stated.values(name))).values for name in names}
        return self.pinned.departing(pins=free)

    def _differing(self, name: str) -> Mask:
        stated, grid = self.stated, self.stated.grid
        theirs = stated.values(name)
        limit = max(self.tolerances.of(name), half_step(name, theirs) if self.tolerances.allow_for_rounding else 0)
        differs = np.abs(theirs - np.nan_to_num(self.shadow.given(name).values)) > limit + _NOISE / 100
        compared = self.shadow.layers.holds(name, stated=False) & grid.down(TERMS[name].level, grid.loaded)
        return np.asarray(differs & compared & ~self.pinned.column(name).firm)

    def as_stated(self) -> Calculation:
        """The shadow with every cause put into it, so that it gives the stated figures within the tolerances."""
        stated, shadow = self.stated, self.shadow
        differing = {name: rows for name, rows in self.inputs.items() if rows.any()}
        varied = shadow.departing(
            given={name: stated.given(name).where(rows, shadow.given(name)) for name, rows in differing.items()}
        )
        for implied in self.implied:
            varied = using_rate(varied, implied.rate, implied.values)
        offsets, pins = {}, {}
        for name, check in self.checks.items():
            if (held := check.skips_bad_step | check.skips_bad_input).any():
                pins[name] = np.where(held, stated.values(name), np.nan)
            if check.wrong.any():
                offsets[name] = np.where(check.wrong, check.gap, 0.0)
        return with_flipped(varied, self.flipped).departing(pins=pins, offsets=offsets)
