"""An explanation as rows of a tree, each with its working, opened one level at a time."""

import math
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from semdesk.actions.explain import Rest, key_text, origin_text, parts_of, value_text
from semdesk.actions.week_check import notes_as_problems
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.explanation import Basis, Step, find_step
from semdesk_calc.market_time import irish_text
from semdesk_calc.money import number_text
from semdesk_calc.problems import Problem, Progress, no_progress
from semdesk_calc.reconcile.wording import named
from semdesk_calc.vocabulary import TERMS, Level

_FOLDERS = re.compile(r"[^,]*[/\\]")
_LINE_LAST = re.compile(r"^([^,]+), (lines? [\d to]+)$")


@dataclass(frozen=True, eq=False)
class Row:
    """`key` says which of its figure's values it is, as far as that differs from the row above it."""

    part: Step | Rest
    key: str
    value: str
    origin: str
    """Its paragraph, its file and line, or why it has neither."""
    missing: bool
    opens: bool
    where: str = ""
    grade: str = ""
    formula: tuple[str, ...] = ()
    """In symbols and then in numbers. A rule that is no arithmetic is in `notes`, in words."""
    notes: tuple[str, ...] = ()
    table: pd.DataFrame | None = field(default=None, repr=False)
    parent: Step | None = field(default=None, repr=False)

    @property
    def title(self) -> str:
        return named(self.part.name)

    @property
    def short_origin(self) -> str:
        """With no folder, and with the line first, since a statement's name is long."""
        return self.origin if self.grade else _LINE_LAST.sub(r"\2 of \1", _FOLDERS.sub("", self.origin))

    def inputs(self, progress: Progress = no_progress) -> list["Row"]:
        parts = list(self.part.steps if isinstance(self.part, Rest) else parts_of(self.part))
        parent, rows = self.part if isinstance(self.part, Step) else self.parent, []
        for done, part in enumerate(parts):
            progress(done, len(parts), "")
            rows.append(_of_rest(part, parent) if isinstance(part, Rest) else _of_step(part, parent))
        return rows


@dataclass(frozen=True)
class Explained:
    """One figure in one half-hour, with the first level opened. A figure of a band or a trade has a row for each."""

    rows: list[tuple[Row, list[Row]]]
    period: int
    least_sure: str
    """The lowest grade of any rule beneath the first row."""
    notes: list[Problem]


def explained(*steps: Step) -> Explained:
    rows = [_of_step(step, None) for step in steps]
    notes = notes_as_problems(steps[0].notes)
    return Explained([(row, row.inputs()) for row in rows], steps[0].period, str(steps[0].least_sure or ""), notes)


def explained_at(calculation: Calculation, unit: str, name: str, period: int) -> Explained:
    """Raises `InputError` where the unit has no such figure then."""
    level, row = TERMS[name].level, calculation.grid.row_of(unit, period)
    if level is not Level.PERIOD and row is not None:
        places = np.flatnonzero(calculation.grid.parts(level).parent == row).tolist()
        if places:
            return explained(*(Step(calculation, name, place) for place in places))
    return explained(find_step(calculation, unit, name, period, None, None))


def _of_step(step: Step, parent: Step | None) -> Row:
    rule = step.rule
    key = key_text(step, parent) if parent else _part_text(step)
    seen = (step, key, _in_signs(value_text(step)))
    where = ", ".join(filter(None, [step.unit, irish_text(step.period), _part_text(step)]))
    if rule is None:
        source = f"From {step.place}." if step.basis is Basis.GIVEN else f"{origin_text(step).capitalize()}."
        opens = bool(step.inputs_by_name)
        return Row(*seen, origin_text(step), math.isnan(step.value), opens, where, notes=(source, *step.remarks))
    return Row(
        *seen,
        origin=", ".join(filter(None, [rule.paragraph, rule.mod])),
        missing=math.isnan(step.value),
        opens=any(step.inputs_by_name.values()),
        where=where,
        grade=rule.grade.value,
        formula=(rule.formula, step.with_numbers) if rule.arithmetic else (),
        notes=tuple(filter(None, ["" if rule.arithmetic else f"{rule.formula}.", rule.caveat, *step.remarks])),
        table=step.table,
    )


def _in_signs(value: str) -> str:
    return value.replace("EUR/", "€/")


def _part_text(step: Step) -> str:
    parts = (("order", step.order), ("band", step.band))
    return " ".join(f"{word} {number}" for word, number in parts if number is not None)


def _of_rest(rest: Rest, parent: Step | None) -> Row:
    first, values = rest.steps[0], [step.value for step in rest.steps]
    if missing := sum(map(math.isnan, values)):
        value = f"{missing:,} missing"
    elif rest.total is not None:
        value = f"{value_text(first, rest.total)} in all"
    else:
        least = "" if min(values) == max(values) else f"{number_text(min(values))} to "
        value = least + value_text(first, max(values))
    key = f"{len(values):,}{' more' * rest.beside_others} value{'s' * (len(values) > 1)}"
    notes = tuple(filter(None, [f"{rest}.", rest.origin(), "Open the row to see each value."]))
    return Row(rest, key, _in_signs(value), rest.origin(), bool(missing), True, key, notes=notes, parent=parent)
