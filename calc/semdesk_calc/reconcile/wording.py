"""Findings in words, the same in the window, on the command line and in a query."""

import math
from collections.abc import Sequence

from semdesk_calc.engine.versions import MODIFICATIONS
from semdesk_calc.figures import ALL_CHARGES
from semdesk_calc.market_time import irish_text, settlement_day, spans_text
from semdesk_calc.money import money_text, number_text
from semdesk_calc.problems import listed
from semdesk_calc.reconcile.findings import Cause, Finding, Group
from semdesk_calc.vocabulary import TERMS, Measure, title_of

CAUSE_TITLES = {
    Cause.INPUT: "An input differs",
    Cause.RULE_VERSION: "Another rule version",
    Cause.ARITHMETIC: "The arithmetic differs",
    Cause.ABSENT: "A figure is absent",
    Cause.UNEXPECTED: "A figure is unexpected",
    Cause.TOTAL: "A total is not its detail",
}
DOUBT = (
    "Our rule gives almost none of your stated figures. "
    "Unless it lacks an input, the fault is probably ours to fix, not SEMO's."
)


def named(name: str) -> str:
    """`Imbalance settlement price (PIMB)`"""
    return "All charges" if name == ALL_CHARGES else f"{title_of(name)} ({name})" if name in TERMS else name


def value_text(name: str, value: float, currency: str = "") -> str:
    if name not in TERMS or TERMS[name].measure is Measure.MONEY:
        return money_text(value, currency)
    if TERMS[name].measure is Measure.PRICE and not math.isnan(value) and round(value, 2) == round(value, 6):
        return f"{value:.2f}"
    return number_text(value) + (" MWh" if TERMS[name].measure is Measure.ENERGY else "")


def when(finding: Finding) -> str:
    """In Irish time."""
    return (
        irish_text(finding.period) if finding.half_hours == 1 else spans_text([(finding.period, finding.last_period)])
    )


def sentence(finding: Finding) -> str:
    """What is wrong, without the unit and the time."""
    name, rate = finding.name, finding.rate
    stated, expected = (value_text(name, value, finding.currency) for value in (finding.stated, finding.expected))
    if finding.mod:
        return _version(finding)
    if finding.market:
        return f"No {finding.market} statement is loaded for this day."
    if finding.cause is Cause.TOTAL:
        return f"The total of {_lower(named(name))} is {stated}, but its detail adds up to {expected}."
    subject = named(name) + _part(finding)
    if finding.cause is Cause.INPUT and rate:
        implied, held = value_text(rate.name, rate.implied), value_text(rate.name, rate.held)
        by, over = ("the charges", _over(finding) * (name in ("QM", "PIMB"))) if rate.name == name else (name, "")
        return f"{named(rate.name)} is implied as {implied} by {by}, not {held}{over}."
    if finding.cause is Cause.INPUT:
        return f"{subject} is stated as {stated}, not {expected}{_over(finding)}."
    if finding.cause is Cause.ABSENT:
        return f"{subject} is not on the statement, but should be {expected}{_over(finding)}."
    if finding.cause is Cause.UNEXPECTED:
        return f"{subject} is stated as {stated}{_over(finding)}, where none is expected."
    lead = (
        f" That implies {rate.name} {number_text(round(rate.implied, 4))} for {number_text(rate.held)}." if rate else ""
    )
    return f"{subject} is stated as {stated}, but its formula gives {expected}{_over(finding)}.{lead}"


def headline(group: Group) -> str:
    """One line for related findings."""
    first = group.first
    rates = {(one.rate.implied, one.rate.held) if one.rate else (one.stated, one.expected) for one in group.findings}
    if len({one.cause_id for one in group.findings}) == 1 or first.mod:
        return sentence(first)
    if first.market:
        return f"No {first.market} statement is loaded for {len({one.day for one in group.findings})} days."
    if first.cause is Cause.INPUT and len(rates) == 1:
        name, (theirs, ours) = first.input_name, rates.pop()
        verb = "implied" if first.rate else "stated"
        return f"{named(name)} is {verb} as {value_text(name, theirs)}, not {value_text(name, ours)}."
    count = sum({(one.unit, one.period): one.half_hours for one in group.findings}.values())
    endings = {
        Cause.INPUT: f"differs in {count:,} half-hours",
        Cause.ARITHMETIC: f"is not what its formula gives in {count:,} half-hours",
        Cause.ABSENT: f"is not on the statement in {count:,} half-hours",
        Cause.UNEXPECTED: f"is stated in {count:,} half-hours where none is expected",
        Cause.TOTAL: f"has a total that is not its detail on {len(group.findings)} days",
    }
    return f"{named(first.input_name if first.cause is Cause.INPUT else first.name)} {endings[first.cause]}."


def group_when(group: Group) -> str:
    first, last = min(one.period for one in group.findings), max(one.last_period for one in group.findings)
    if first == last or settlement_day(first) == settlement_day(last):
        return spans_text([(first, last)])
    return f"{settlement_day(first)} to {settlement_day(last)}"


def whom(units: list[str]) -> str:
    return listed(units, most=3) or "All units"


def impacts_text(impacts: dict[str, float]) -> str:
    """Currencies side by side, never added."""
    return " and ".join("unknown" if math.isnan(x) else money_text(x, currency) for currency, x in impacts.items())


def _version(finding: Finding) -> str:
    changes = _lower(MODIFICATIONS[finding.mod].changes)
    if finding.mod_applied:
        return f"The statement follows {finding.mod} ({changes}), which we take not to be in force."
    return f"The statement follows the rule from before {finding.mod} ({changes})."


def _part(finding: Finding) -> str:
    parts = [
        f"{word} {number}" for word, number in (("order", finding.order), ("band", finding.band)) if number is not None
    ]
    return f", {' '.join(parts)}," if parts else ""


def _over(finding: Finding) -> str:
    if finding.half_hours == 1:
        return ""
    summed = TERMS[finding.name].measure in (Measure.ENERGY, Measure.MONEY)
    return f" ({'sum' if summed else 'mean'} of {finding.half_hours} half-hours)"


def _lower(text: str) -> str:
    return text if text[:2].isupper() else text[:1].lower() + text[1:]


def set_aside_text(names: Sequence[str]) -> list[str]:
    """One sentence, or none if there are no names."""
    text = "Some figures differ but are not disputed, since an input is not loaded: {}. See the warnings."
    return [text.format(listed(names, most=6))] if names else []
