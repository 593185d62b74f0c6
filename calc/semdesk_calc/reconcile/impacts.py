"""The money that each cause moves. Causes are corrected one after another, so their impacts add up to the whole.

Units that share no Capacity Market Unit cannot move each other's bills, and weeks hardly can. So one calculation
corrects one finding in every such *family week* at once.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.calculation import Calculation, rests_on
from semdesk_calc.reconcile.causes import Stage, inputs_astray, steps_astray, versions_astray
from semdesk_calc.reconcile.findings import Finding
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.moves import moves_of
from semdesk_calc.reconcile.stated import is_known
from semdesk_calc.vocabulary import TERMS, Level

_MOST_ROUNDS = 12
_NOISE = 1e-7


class Corrections:
    """From the calculation that gives the stated figures, cause by cause, to the shadow."""

    def __init__(self, inspection: Inspection, as_stated: Calculation) -> None:
        self.findings: list[Finding] = []
        self.moves: list[pd.DataFrame] = []
        self._stated, self._calculation, grid = inspection.stated, as_stated, inspection.stated.grid
        head = np.where(grid.cmu.linked, grid.cmu.parent, np.arange(grid.size))
        self._head: Ints = np.where(grid.jurisdiction.linked[head], grid.jurisdiction.parent[head], head)
        """For each row: the row of its family's head in the same half-hour."""
        self._family_week: Ints = grid.week[self._head]
        checks = inspection.checks
        self._correct(steps_astray(inspection))
        self._release({name: check.skips_bad_step for name, check in checks.items()})
        self._correct(inputs_astray(inspection))
        self._release({name: check.skips_bad_input for name, check in checks.items()})
        self._correct(versions_astray(inspection))

    def _release(self, rows: Mapping[str, Mask]) -> None:
        """A figure that did not take up a fault was held still while the fault was corrected."""
        pins = self._calculation.departures.pins
        self._calculation = self._calculation.departing(
            pins={name: np.where(rows[name], np.nan, pins[name]) for name in pins if rows[name].any()}
        )

    def _correct(self, stages: Iterable[Stage]) -> None:
        for stage in stages:
            stated = self._stated
            names = [name for name in stated.steps if stage.subject in rests_on(name)]
            rounds = self._rounds(stage.drafts.owner)
            figures = {name: self._figure(name) for name in names}
            for number in range(int(rounds.max()) + 1):
                self._calculation = stage.correct(self._calculation, rounds == number)
                before, figures = figures, {name: self._figure(name) for name in names}
                changes = {name: figures[name] - before[name] for name in names}
                self._attribute(stage, np.where(rounds == number, stage.drafts.owner, -1), changes)
            unsure = set(stage.drafts.owner[self._beneath_unchecked(stage.subject)].tolist())
            self.findings += [
                replace(finding, complete=False) if place in unsure else finding
                for place, finding in enumerate(stage.drafts.findings)
            ]

    def _figure(self, name: str) -> Floats:
        values, level = self._stated.billed(self._calculation, name), TERMS[name].level
        return values if level is Level.PERIOD else self._stated.grid.parts(level).total(values)

    def _rounds(self, owner: Ints) -> Ints:
        """For each row: the round in which it is corrected, or -1. The last round takes all that are left."""
        rows, count = np.flatnonzero(owner >= 0), int(owner.max()) + 1
        pieces, of_row = np.unique(self._family_week[rows].astype(np.int64) * count + owner[rows], return_inverse=True)
        ranks = np.arange(len(pieces)) - np.searchsorted(pieces, pieces // count * count)
        rounds = np.full(len(owner), -1)
        rounds[rows] = np.minimum(ranks, _MOST_ROUNDS - 1)[of_row]
        return rounds

    def _attribute(self, stage: Stage, owner: Ints, changes: Mapping[str, Floats]) -> None:
        """A change goes to the finding in its own half-hour. The rest is shared among its family week's findings."""
        ids, owned = [finding.id for finding in stage.drafts.findings], np.flatnonzero(owner >= 0)
        of_family = np.full(len(owner), -1)
        of_family[self._head[owned]] = owner[owned]
        local = np.where(owner >= 0, owner, of_family[self._head])
        sizes = np.full(len(owner), _NOISE)
        for name in (name for name in changes if TERMS[name].billed and not TERMS[name].weekly):
            sizes += np.abs(changes[name])
        near = np.flatnonzero(local >= 0)
        shares = pd.DataFrame({"week": self._family_week[near], "finding": local[near], "share": sizes[near]})
        shares = shares.groupby(["week", "finding"], as_index=False).sum()
        shares["share"] /= shares.groupby("week")["share"].transform("sum")
        weeks = np.unique(shares["week"])
        for name, change in changes.items():
            rows = np.flatnonzero(np.abs(change) > _NOISE)
            if not len(rows):
                continue
            is_near = (local[rows] >= 0) & (not TERMS[name].weekly)
            here, far = rows[is_near], rows[~is_near]
            # A later week moves through its warmth or its stop-loss.
            earlier = weeks[np.maximum(np.searchsorted(weeks, self._family_week[far], side="right") - 1, 0)]
            shared = pd.DataFrame({"week": earlier, "row": far}).merge(shares, on="week")
            far = shared["row"].to_numpy()
            findings = np.concatenate([local[here], shared["finding"].to_numpy()])
            amounts = np.concatenate([change[here], change[far] * shared["share"].to_numpy()])
            self.moves.append(moves_of(self._stated, name, ids, findings, np.concatenate([here, far]), amounts))

    def _beneath_unchecked(self, subject: str) -> Mask:
        """The rows in which a stated amount rests on the subject, and cannot be calculated."""
        stated, grid = self._stated, self._stated.grid
        found = np.zeros(grid.size, bool)
        for name in (name for name in stated.charges if subject in rests_on(name)):
            unchecked = (np.abs(stated.values(name)) > 0) & self._calculation.column(name).covered
            unchecked &= ~is_known(self._calculation, name)
            found |= grid.by_row(grid.cells_with(unchecked, whole_weeks=True)) if TERMS[name].weekly else unchecked
        return np.asarray(found | grid.cmu.under(found))
