"""The Net Demand Adjustment Data Transaction (Appendix J, Table J.1), from settled figures."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby

from semdesk_calc.market_time import settlement_day
from semdesk_calc.meter.messages import NDA, PARTICIPANT_LENGTH, PLACES, UNIT_LENGTH, NdaTransaction, Reading
from semdesk_calc.meter.series import gap, name_problems, series_problems
from semdesk_calc.problems import Place, Problem
from semdesk_calc.submissions.findings import error
from semdesk_calc.submissions.units import StandingData


def make_transactions(
    adjustments: Iterable[Reading], standing: StandingData, run: str, participant: str = ""
) -> tuple[list[NdaTransaction], list[Problem]]:
    """One for each participant and settlement day. `participant` is for units whose standing data names none.

    `NDA` is calculated, not typed, so here it is rounded to the places that the file takes. NaN is an error.
    """
    held: dict[tuple[date, str], list[Reading]] = defaultdict(list)
    orphans: set[str] = set()
    problems = []
    for (unit, day), group in groupby(sorted(adjustments), lambda each: (each.unit, settlement_day(each.period))):
        readings = list(group)
        if absent := [each.period for each in readings if math.isnan(each.value)]:
            fix = "Supply the figures that it is calculated from, or leave out the unit or the day."
            problems.append(replace(gap(NDA, absent, day, readings[0]), fix=fix))
        elif owner := standing.of(unit, day).text("PARTICIPANT") or participant:
            held[day, owner] += [replace(each, value=round(each.value, PLACES) + 0.0) for each in readings]
        else:
            orphans.add(unit)
    transactions = [NdaTransaction(owner, day, run, tuple(found)) for (day, owner), found in sorted(held.items())]
    fix = "Give its PARTICIPANT in standing data, or name a participant for all such units."
    problems += [error("nda-participant", Place(), f"{unit} has no participant.", fix) for unit in sorted(orphans)]
    problems += [problem for transaction in transactions for problem in check_transaction(transaction)]
    return transactions, list(dict.fromkeys(problems))


def check_transaction(transaction: NdaTransaction) -> Iterator[Problem]:
    yield from name_problems(transaction.participant, "participant's name", PARTICIPANT_LENGTH, "nda-participant")
    for unit, group in groupby(sorted(transaction.readings), lambda each: each.unit):
        readings = list(group)
        yield from name_problems(unit, "unit's name", UNIT_LENGTH, "meter-unit-name", readings[0].place)
        yield from series_problems(readings, transaction.day)
