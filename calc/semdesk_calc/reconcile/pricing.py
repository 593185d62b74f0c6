"""Giving each finding its impact, from the moves that fall within the scope."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from semdesk_calc.engine.calculation import rests_on
from semdesk_calc.engine.scope import Scope
from semdesk_calc.market_time import day_number, settlement_days
from semdesk_calc.reconcile.findings import NAN, STERLING_SUFFIX, Cause, Finding, by_size
from semdesk_calc.reconcile.statements import Statements
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.vocabulary import CHARGES, TERMS, Level, Measure

Amounts = dict[str, float]
"""By the name of the charge."""


def priced(
    findings: Iterable[Finding], moves: pd.DataFrame, lines: pd.DataFrame, statements: Statements, scope: Scope
) -> list[Finding]:
    """The largest first. A cause that moves two currencies is a finding in each."""
    sums: dict[str, dict[str, Amounts]] = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    billed = moves[moves["billed"]]
    for key, currency, name, amount in billed[["finding", "currency", "name", "amount"]].itertuples(index=False):
        sums[key][currency][name] += amount
    found = [
        _with_impact(finding, currency, amounts, lines)
        for finding in findings
        if finding.id in sums or _is_in_scope(finding, scope)
        for currency, amounts in (sums.get(finding.id) or {statements.currency_of(finding.unit) or "EUR": {}}).items()
    ]
    return sorted(_worth_saying(found), key=lambda finding: (by_size(finding.impact), finding.period))


def _is_in_scope(finding: Finding, scope: Scope) -> bool:
    days = settlement_days(np.array([finding.period, finding.last_period]))
    return bool(scope.has_days(days).any()) and (not finding.unit or scope.has_unit(finding.unit))


def _with_impact(finding: Finding, currency: str, amounts: Amounts, lines: pd.DataFrame) -> Finding:
    suffix = STERLING_SUFFIX if currency == "GBP" and not finding.unit else ""
    finding = replace(finding, id=finding.id + suffix, currency=currency, impact=sum(amounts.values(), 0.0))
    if finding.market:
        amount = finding.impact if amounts else NAN
        return replace(finding, impact=amount, expected=amount, complete=finding.complete and bool(amounts))
    return _named_after_its_charge(finding, amounts, lines) if finding.mod else finding


def _named_after_its_charge(finding: Finding, amounts: Amounts, lines: pd.DataFrame) -> Finding:
    changed = [name for name in CHARGES if finding.mod in rests_on(name)]
    name, first = max(changed, key=lambda name: abs(amounts.get(name, 0.0))), day_number(finding.week)
    week = lines[lines["day"].between(first, first + 6)]
    stated = float(week["stated"][(week["unit"] == finding.unit) & (week["name"] == name)].sum())
    return replace(finding, name=name, stated=stated, expected=stated + amounts.get(name, 0.0))


def _worth_saying(findings: list[Finding]) -> Iterator[Finding]:
    """A rule version is told of once a week, by the units whose bills it moves, if it moves any."""
    moving = {(one.mod, one.week) for one in findings if one.mod and abs(one.impact) >= HALF_CENT}
    for finding in findings:
        said_already = finding.mod and not finding.impact and (finding.mod, finding.week) in moving
        if not said_already and not _only_renumbered(finding):
            yield finding


def _only_renumbered(finding: Finding) -> bool:
    """The same trades or acceptances under other numbers."""
    term = TERMS.get(finding.name)
    if term is None or term.level is Level.PERIOD or term.measure is not Measure.ENERGY:
        return False
    return abs(finding.stated - finding.expected) < 1e-6 and abs(finding.impact) < HALF_CENT


def with_doubts(findings: list[Finding], doubted: set[str]) -> list[Finding]:
    by_our_rule = (Cause.ARITHMETIC, Cause.ABSENT, Cause.UNEXPECTED)
    return [replace(one, doubtful=one.name in doubted and one.cause in by_our_rule) for one in findings]
