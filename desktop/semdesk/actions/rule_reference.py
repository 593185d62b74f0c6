"""Every rule as it declares itself, with the days that it governs."""

from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from semdesk.actions.settings import load_settings
from semdesk_calc.engine.declarations import RULES, Role, Rule
from semdesk_calc.engine.versions import Versions
from semdesk_calc.problems import InputError, listed
from semdesk_calc.vocabulary import TERMS, known_name
from semdesk_formats.workspace import Workspace

_UNITS = {
    Role.GENERATOR: "generators",
    Role.DISPATCHABLE: "dispatchable generators",
    Role.SUPPLIER: "suppliers",
    Role.ASSETLESS: "assetless units",
    Role.CMU: "Capacity Market Units",
    Role.PART_A_SUPPLIER: "Part A suppliers",
    Role.PART_A_GENERATOR: "Part A generators",
    Role.ERROR_SUPPLIER: "Error Supplier Units",
    Role.WHOLE_MARKET: "whole jurisdictions",
}


def rule_table(names: Iterable[str] = (), workspace: Path | None = None) -> pd.DataFrame:
    """A row for each rule of these figures, or of all. A workspace brings its own dates for the rule versions."""
    versions = load_settings(Workspace.open(workspace) if workspace else None).versions
    chosen = dict.fromkeys(map(known_name, names)) or RULES
    if inputs := [name for name in chosen if name not in RULES]:
        raise InputError.of(f"No rule gives {listed(inputs)}: it is an input.", fix="'semdesk show' prints inputs.")
    return pd.DataFrame([_described(rule, versions) for name in chosen for rule in RULES[name]], dtype=object)


def _described(rule: Rule, versions: Versions) -> dict[str, object]:
    first = versions.first_day(rule.mod) if rule.mod else None
    rules = RULES[rule.name]
    replaced = [day for later in rules[rules.index(rule) + 1 :] if later.mod and (day := versions.first_day(later.mod))]
    last = min(replaced) - timedelta(days=1) if replaced else None
    return {
        "name": rule.name,
        "title": TERMS[rule.name].title,
        "paragraph": rule.paragraph,
        "grade": str(rule.grade),
        "version": rule.mod or None,
        "in_force": "what-if only" if rule.mod and not first else _days_text(first, last),
        "from": first,
        "to": last,
        "applies_to": listed(words for role, words in _UNITS.items() if role in rule.applies),
        "formula": rule.formula,
        "inputs": " ".join(rule.inputs),
        "caveat": rule.caveat or None,
    }


def _days_text(first: date | None, last: date | None) -> str:
    return " ".join(f"{word} {day}" for word, day in (("from", first), ("to", last)) if day) or "all days"
