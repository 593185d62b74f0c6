"""For each rule, the share of the user's stated figures that it reproduced."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.declarations import Grade
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.vocabulary import TERMS

_FEWEST_TO_DOUBT = 5
_SHARE_TO_DOUBT = 0.1


@dataclass(frozen=True)
class Agreement:
    """A figure that is zero on both sides proves nothing, and is not counted."""

    name: str
    mod: str
    paragraph: str
    grade: Grade
    checked: int
    reproduced: int
    at_implied_rate: int
    """Further figures that it gives only at a rate other than the user's."""

    @property
    def share(self) -> float:
        return self.reproduced / self.checked

    @property
    def doubtful(self) -> bool:
        """It disagrees nearly everywhere, so it is probably ours to fix."""
        agreeing = self.reproduced + self.at_implied_rate
        return self.checked >= _FEWEST_TO_DOUBT and agreeing <= _SHARE_TO_DOUBT * self.checked


def agreement_in(inspection: Inspection, rows: Mask) -> Iterator[Agreement]:
    stated, grid = inspection.stated, inspection.stated.grid
    for name, check in inspection.checks.items():
        theirs, least = stated.values(name), inspection.tolerances.of(name)
        material = (np.abs(theirs) > least) | (np.abs(theirs - check.gap) > least)
        counted = grid.down(TERMS[name].level, rows) & material & ~np.isnan(check.gap)
        by_rate = np.zeros(len(counted), bool)
        for implied in (implied for implied in inspection.implied if implied.witness == name):
            by_rate |= ~np.isnan(implied.values)
        for worked in inspection.pinned.column(name).worked:
            rule, checked = worked.rule, counted & worked.rows
            right = checked & ~check.wrong
            counts = (int(mask.sum()) for mask in (checked, right & ~by_rate, right & by_rate))
            if checked.any():
                yield Agreement(name, rule.mod, rule.paragraph, rule.grade, *counts)


def added_up(parts: Iterable[Agreement]) -> list[Agreement]:
    counts: dict[tuple[str, str, str, Grade], list[int]] = {}
    for part in parts:
        sums = counts.setdefault((part.name, part.mod, part.paragraph, part.grade), [0, 0, 0])
        sums[:] = sums[0] + part.checked, sums[1] + part.reproduced, sums[2] + part.at_implied_rate
    order = list(TERMS)
    whole = [Agreement(*key, *sums) for key, sums in counts.items()]
    return sorted(whole, key=lambda one: (one.share, order.index(one.name), one.mod))
