"""An explanation as a tree for people, and as JSON or CSV for scripts."""

import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd

from semdesk.actions.explain import Branch, Rest, key_text, origin_text, value_text
from semdesk.cli.options import Format
from semdesk.cli.output import aligned_lines, print_json, print_lines, print_notes, print_table
from semdesk_calc.engine.declarations import GRADE_MEANINGS, Grade
from semdesk_calc.explanation import Step
from semdesk_calc.market_time import irish_text, utc_text
from semdesk_calc.vocabulary import title_of

_TEXT_WIDTH = 100
_MONEY = ("charge", "limit", "charged so far")
_NOT_IN_CSV = ("inputs", "others", "table", "remarks")


def print_explanation(tree: Branch, output: Format) -> None:
    if output is Format.JSON:
        print_json({**_document(tree), "least_sure": tree.step.least_sure})
    elif output is Format.CSV:
        table = pd.DataFrame(_rows(_document(tree)))
        print_table(table.astype(dict.fromkeys(["order", "band", "line"], "Int64")), output)
    else:
        step = tree.step
        heading = f"{step.unit}, the half-hour from {irish_text(step.period)} Irish time ({utc_text(step.period)})"
        print_lines([heading, "", *_Tree().lines(tree, step), *_grades(tree)])
    print_notes(tree.step.notes)


class _Tree:
    """A figure's title, and a rule's wording and caveat, are each given once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def lines(self, branch: Branch, parent: Step) -> Iterator[str]:
        step = branch.step
        yield "  ".join(
            filter(None, [_equation(step, parent), self._once(title_of(step.name)), f"[{origin_text(step)}]"])
        )
        parts = self._parts(branch)
        yield from (f"{'│' if parts else ' '}  {line}" for line in self._working(step))
        for number, part in enumerate(parts, 1):
            first, later = ("└─ ", "   ") if number == len(parts) else ("├─ ", "│  ")
            yield from ((later if place else first) + line for place, line in enumerate(part))

    def _parts(self, branch: Branch) -> list[Iterator[str]]:
        """Lazy, so that what is said once is said in reading order."""
        parts: list[Iterator[str]] = []
        repeats: dict[str, list[Step]] = {}
        for part in branch.inputs:
            if isinstance(part, Rest):
                parts.append(iter([f"{part}  [{part.origin}]" if part.origin else str(part)]))
            elif part.repeated:
                repeats.setdefault(part.step.name, []).append(part.step)
            else:
                parts.append(self.lines(part, branch.step))
        if repeats:
            # A formula has shown the numbers already.
            named = [
                name if branch.step.with_numbers or len(steps) > 1 else _equation(steps[0], branch.step)
                for name, steps in repeats.items()
            ]
            parts.append(iter(_wrapped(f"as above: {', '.join(named)}")))
        return parts

    def _working(self, step: Step) -> Iterator[str]:
        if step.rule and step.rule.arithmetic:
            yield from _by_terms(step.rule.formula)
            yield from _by_terms(step.with_numbers)
        elif step.rule:
            yield from _wrapped(self._once(f"{step.rule.formula}."))
        if step.table is not None:
            yield from aligned_lines(step.table, _MONEY)
        for remark in [self._once(step.rule.caveat if step.rule else ""), *step.remarks]:
            yield from _wrapped(remark and f"Note: {remark}")

    def _once(self, text: str) -> str:
        if text in self._said:
            return ""
        self._said.add(text)
        return text


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _TEXT_WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _by_terms(formula: str) -> Iterator[str]:
    """A long formula breaks only between the terms of a sum."""
    line, *terms = f"= {formula}".split(" + ")
    for term in terms:
        if len(line) + len(term) > _TEXT_WIDTH:
            yield line
            line = " "
        line += f" + {term}"
    yield line


def _equation(step: Step, parent: Step) -> str:
    key = key_text(step, None if step is parent and step.order is not None else parent)
    return f"{step.name}{f' ({key})' if key else ''} = {value_text(step)}"


def _grades(tree: Branch) -> Iterator[str]:
    least = tree.step.least_sure
    if least:
        yield from ("", f"The least sure rule behind this figure is {least}.")
        shown = {least, *_grades_in(tree)}
        yield from (f"  {grade}: {GRADE_MEANINGS[grade]}" for grade in Grade if grade in shown)


def _grades_in(branch: Branch) -> Iterator[Grade]:
    if branch.step.rule:
        yield branch.step.rule.grade
    for part in branch.inputs:
        if isinstance(part, Branch):
            yield from _grades_in(part)


def _document(branch: Branch) -> dict[str, Any]:
    step, rule, place = branch.step, branch.step.rule, branch.step.place
    return {
        **{"unit": step.unit, "period_start": utc_text(step.period), "name": step.name},
        **{"order": step.order, "band": step.band, "title": title_of(step.name)},
        **{"value": step.value, "measure": step.measure, "in_sterling": step.in_sterling, "basis": step.basis},
        **{"formula": rule and rule.formula, "with_numbers": step.with_numbers or None},
        **{"paragraph": rule and rule.paragraph, "grade": rule and rule.grade, "mod": (rule and rule.mod) or None},
        **{"file": place and place.file, "sheet": (place and place.sheet) or None, "line": place and place.line},
        "repeated": branch.repeated,
        "remarks": [*([rule.caveat] if rule and rule.caveat else []), *step.remarks],
        "table": None if branch.repeated else step.table,
        "inputs": [_document(part) for part in branch.inputs if isinstance(part, Branch)],
        "others": [
            {"name": part.name, "count": len(part.steps), "total": part.total, "origin": part.origin or None}
            for part in branch.inputs
            if isinstance(part, Rest)
        ],
    }


def _rows(document: dict[str, Any], depth: int = 0) -> Iterator[dict[str, Any]]:
    yield {"depth": depth, **{key: value for key, value in document.items() if key not in _NOT_IN_CSV}}
    for part in document["inputs"]:
        yield from _rows(part, depth + 1)
