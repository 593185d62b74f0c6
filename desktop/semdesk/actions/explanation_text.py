"""An explanation as a tree of plain text."""

import re
import textwrap
from collections.abc import Iterator

from semdesk.actions.explain import Branch, Rest, key_text, origin_text, value_text
from semdesk.actions.plain_text import aligned_lines
from semdesk_calc.engine.declarations import GRADE_MEANINGS, Grade
from semdesk_calc.explanation import Step
from semdesk_calc.market_time import irish_text, utc_text
from semdesk_calc.vocabulary import title_of

_TEXT_WIDTH = 100
_MONEY = ("charge", "limit", "charged so far")


def explanation_lines(tree: Branch) -> list[str]:
    step, folder = tree.step, _shared_folder(tree)
    heading = [f"{step.unit}, the half-hour from {irish_text(step.period)} in Ireland ({utc_text(step.period)})"]
    heading += [f"Files are in {folder}"] if folder else []
    return [*heading, "", *_Tree(folder).lines(tree, step), *_grades(tree)]


def _steps_in(branch: Branch) -> Iterator[Step]:
    yield branch.step
    for part in branch.inputs:
        yield from _steps_in(part) if isinstance(part, Branch) else part.steps


def _shared_folder(tree: Branch) -> str:
    """With its last separator. It is said once, so that each line has room for its file."""
    files = {place.file for step in _steps_in(tree) if (place := step.place)}
    one = min(files, default="")
    folders = [one[: separator.end()] for separator in re.finditer(r"[/\\]", one)]
    return next((folder for folder in reversed(folders) if all(file.startswith(folder) for file in files)), "")


class _Tree:
    """A figure's title, and a rule's wording and caveat, are each given once."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._said: set[str] = set()

    def lines(self, branch: Branch, parent: Step) -> Iterator[str]:
        step = branch.step
        yield "  ".join(
            filter(
                None, [_equation(step, parent), self._once(title_of(step.name)), f"[{origin_text(step, self._folder)}]"]
            )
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
                origin = part.origin(self._folder)
                parts.append(iter([f"{part}  [{origin}]" if origin else str(part)]))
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
        shown = {least, *(step.rule.grade for step in _steps_in(tree) if step.rule)}
        yield from (f"  {grade}: {GRADE_MEANINGS[grade]}" for grade in Grade if grade in shown)
