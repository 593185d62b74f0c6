"""A finding is one cause of difference, with the money that correcting it moves."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from semdesk_calc.engine.declarations import Grade
from semdesk_calc.market_time import billing_week, period_start, settlement_day
from semdesk_calc.problems import Place

NAN = float("nan")
STERLING_SUFFIX = "-GBP"


class Cause(StrEnum):
    INPUT = "input"
    RULE_VERSION = "rule version"
    ARITHMETIC = "arithmetic"
    ABSENT = "absent"
    UNEXPECTED = "unexpected"
    TOTAL = "total"


@dataclass(frozen=True)
class ImpliedRate:
    """The value of `name` that would give the stated figure, and the one that we hold."""

    name: str
    implied: float
    held: float
    assumed: bool = False
    """`held` is only the default, so the statement's value is as likely to be right."""


@dataclass(frozen=True)
class Finding:
    """`impact` is expected minus stated, in `currency`: positive is due to the participant. NaN is unknown.

    A blank `unit` is market-wide. Over several half-hours, `stated` and `expected` are sums for quantities and money,
    and means for the rest.
    """

    cause: Cause
    unit: str
    name: str
    period: int
    last_period: int
    stated: float
    expected: float
    half_hours: int = 1
    order: int | None = None
    band: int | None = None
    run: str = ""
    mod: str = ""
    mod_applied: bool = False
    """The statement follows `mod`, where we do not. Otherwise it is the other way round."""
    rate: ImpliedRate | None = None
    market: str = ""
    """Set for a whole statement that is absent."""
    stated_at: Place | None = None
    expected_at: Place | None = None
    paragraph: str = ""
    grade: Grade | None = None
    assumptions: tuple[str, ...] = ()
    id: str = ""
    """The same for the same cause, whatever else is imported."""
    impact: float = 0.0
    currency: str = "EUR"
    complete: bool = True
    """False where some of the money that it moves could not be calculated."""
    doubtful: bool = False
    """Our rule reproduces almost none of the stated figures, so the fault is probably ours."""

    @property
    def cause_id(self) -> str:
        """The same for the euro and the sterling finding of one market-wide cause."""
        return self.id.removesuffix(STERLING_SUFFIX)

    @property
    def period_start(self) -> datetime:
        return period_start(self.period)

    @property
    def day(self) -> date:
        return settlement_day(self.period)

    @property
    def week(self) -> date:
        return billing_week(settlement_day(self.last_period))

    @property
    def input_name(self) -> str:
        """The input at fault, for an `INPUT` finding."""
        return self.rate.name if self.rate else self.name


@dataclass(frozen=True)
class Group:
    """One week's findings that read as one line, the largest first."""

    id: str
    findings: tuple[Finding, ...]

    @property
    def first(self) -> Finding:
        return self.findings[0]

    @property
    def units(self) -> list[str]:
        """None, for a market-wide cause."""
        return sorted({finding.unit for finding in self.findings} - {""})

    @property
    def impacts(self) -> dict[str, float]:
        return impacts_of(self.findings)


def impacts_of(findings: Iterable[Finding]) -> dict[str, float]:
    """By currency. NaN where one of them is unknown."""
    sums: dict[str, float] = defaultdict(float)
    for finding in findings:
        sums[finding.currency] += finding.impact
    return dict(sorted(sums.items()))


def identity(*facts: object) -> str:
    """Users' marks are stored under it, so what goes into it must never change."""
    return hashlib.sha256("|".join(map(str, facts)).encode()).hexdigest()[:10]


def by_size(impact: float) -> float:
    """A sort key: the largest first, and an unknown one before all."""
    return -abs(impact) if impact == impact else -float("inf")


def grouped(findings: Iterable[Finding]) -> list[Group]:
    members = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: by_size(finding.impact)):
        for_all_units = finding.mod or finding.market or (finding.cause is Cause.INPUT and finding.rate)
        subject = finding.mod or finding.market or (finding.input_name if for_all_units else finding.name)
        key = (finding.week, finding.cause, subject, finding.mod_applied, "" if for_all_units else finding.unit)
        members[key].append(finding)
    groups = [Group(identity(*key) if found[1:] else found[0].id, tuple(found)) for key, found in members.items()]
    return sorted(groups, key=lambda group: min(map(by_size, group.impacts.values())))
