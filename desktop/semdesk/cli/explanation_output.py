"""An explanation as a tree for people, and as JSON or CSV for scripts."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pandas as pd

from semdesk.actions.explain import Branch, Rest
from semdesk.actions.explanation_text import explanation_lines
from semdesk.cli.options import Format
from semdesk.cli.output import print_json, print_lines, print_notes, print_table
from semdesk_calc.market_time import utc_text
from semdesk_calc.vocabulary import title_of

_NOT_IN_CSV = ("inputs", "others", "table", "remarks")


def print_explanation(tree: Branch, output: Format) -> None:
    notes = tree.step.notes
    if output is Format.JSON:
        print_json({**_document(tree), "least_sure": tree.step.least_sure, "notes": [asdict(note) for note in notes]})
    elif output is Format.CSV:
        table = pd.DataFrame(_rows(_document(tree)))
        print_table(table.astype(dict.fromkeys(["order", "band", "line"], "Int64")), output)
    else:
        print_lines(explanation_lines(tree))
    print_notes(notes)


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
            {"name": part.name, "count": len(part.counted), "total": part.total, "origin": part.origin() or None}
            for part in branch.inputs
            if isinstance(part, Rest)
        ],
    }


def _rows(document: dict[str, Any], depth: int = 0) -> Iterator[dict[str, Any]]:
    yield {"depth": depth, **{key: value for key, value in document.items() if key not in _NOT_IN_CSV}}
    for part in document["inputs"]:
        yield from _rows(part, depth + 1)
    for rest in document["others"]:
        title = f"{rest['count']:,} not listed one by one"
        yield {"depth": depth + 1, "name": rest["name"], "title": title, "value": rest["total"], "basis": "others"}
