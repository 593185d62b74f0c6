"""Stated totals against their own detail. A total that agrees with the totals beneath it only carries their fault."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from semdesk_calc.figures import ALL_CHARGES
from semdesk_calc.market_time import day_date, day_periods
from semdesk_calc.reconcile.findings import Cause, Finding, identity
from semdesk_calc.reconcile.statements import ISSUE, WEEKLY, Statements, among
from semdesk_calc.reconcile.tolerances import HALF_CENT, Tolerances


@dataclass(frozen=True)
class _Amount:
    unit: str
    name: str
    value: float
    slack: float
    """What rounding to the cent may have done to it."""
    excess: bool = False
    """It is what a lower total says beyond its own detail."""


def totals_astray(statements: Statements, tolerances: Tolerances) -> Iterator[Finding]:
    """Each has its impact and currency."""
    amounts: dict[tuple[Any, ...], list[_Amount]] = defaultdict(list)
    detail = statements.detail
    slack = HALF_CENT * detail["count"] * (detail["in_cents"] & tolerances.allow_for_rounding)
    for table, slacks in ((detail, slack.tolist()), (bare_totals(statements), None)):
        columns = [table[column].tolist() for column in (*ISSUE, "unit", "name", "value")]
        for place, (owner, market, day, unit, name, value) in enumerate(zip(*columns, strict=True)):
            amounts[owner, market, day].append(_Amount(unit, name, value, slacks[place] if slacks else HALF_CENT))
    totals = statements.totals
    lowest_first = (totals["name"] == ALL_CHARGES) * 2 + (totals["unit"] == "")
    for total in totals.loc[lowest_first.sort_values(kind="stable").index].to_dict("records"):
        unit, name, value, held = total["unit"], total["name"], total["value"], amounts[tuple(map(total.get, ISSUE))]
        beneath = [one for one in held if unit in ("", one.unit) and name in (ALL_CHARGES, one.name)]
        currency = statements.currency_of(unit, total["owner"])
        limit = tolerances.money + sum(one.slack + HALF_CENT for one in beneath)
        if not beneath or not currency or any(abs(value - one) <= limit for one in _readings(beneath, name)):
            continue
        periods, expected = day_periods(day_date(total["day"])), sum(one.value for one in beneath)
        held.append(_Amount(unit, name, value - expected, 0.0, excess=True))
        yield Finding(
            *(Cause.TOTAL, unit, name, periods[0], periods[-1], value, expected),
            half_hours=len(periods),
            run=total["run"],
            stated_at=statements.book.figures.place(total["source"], total["line"]),
            id=identity(total["owner"], total["market"], unit, name, Cause.TOTAL, total["day"]),
            impact=expected - value,
            currency=currency,
        )


def _readings(beneath: list[_Amount], name: str) -> Iterator[float]:
    """A day's grand total may or may not take in the week's amounts."""
    for amounts in (beneath, [one for one in beneath if not one.excess]):
        yield sum(one.value for one in amounts)
        if name == ALL_CHARGES:
            yield sum(one.value for one in amounts if one.name not in WEEKLY)


def bare_totals(statements: Statements) -> pd.DataFrame:
    """Totals with nothing stated beneath them, which count as they stand."""
    totals, found = statements.totals, [statements.undetailed]
    levels = [
        ((totals["unit"] == "") & (totals["name"] != ALL_CHARGES), ["name"]),
        ((totals["unit"] != "") & (totals["name"] == ALL_CHARGES), ["unit"]),
        ((totals["unit"] == "") & (totals["name"] == ALL_CHARGES), []),
    ]
    for chosen, key in levels:
        beneath, level = pd.concat([statements.detail, *found]), totals[chosen & ~totals["name"].isin(WEEKLY)]
        if key == ["unit"]:
            level = level[~among(level, beneath[beneath["unit"] == ""], ISSUE)]
        found.append(level[~among(level, beneath, [*ISSUE, *key])])
    return pd.concat(found)
