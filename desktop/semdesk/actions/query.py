"""Write a settlement query from chosen findings."""

import math
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from semdesk_calc.engine.declarations import Grade
from semdesk_calc.market_time import irish_text
from semdesk_calc.money import money_text
from semdesk_calc.problems import InputError, Place, Problem, Severity, listed
from semdesk_calc.reconcile.findings import Cause, Finding, Group, grouped, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.runs import run_title, runs_text
from semdesk_calc.reconcile.wording import DOUBT, group_when, headline, impacts_text, named, value_text, when, whom
from semdesk_calc.timetable import Timetable
from semdesk_formats.atomic import write_atomically
from semdesk_formats.query_page import Section, Table, query_page

_CLOSING = (
    "Times are Irish time, at the start of each half-hour. A positive amount is due to the participant. "
    "The expected figures are the participant's own shadow settlement, which is not certified against the Code."
)


def write_query(
    result: Reconciliation,
    findings: Sequence[Finding],
    path: Path,
    *,
    message: str = "",
    timetable: Timetable | None = None,
    today: date | None = None,
) -> list[Problem]:
    """An HTML page. What is returned is for the sender to know before sending it, and is not on the page."""
    if not findings:
        raise InputError.of("No finding is chosen.", fix="Choose at least one.")
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError.of("A query is a web page.", Place(str(path)), "End its name with .html.")
    today, groups = today or date.today(), grouped(findings)
    items = [_item(result, group, number) for number, group in enumerate(groups, 1)]
    write_atomically(path, query_page(_opening(result, groups, message, today), items, _CLOSING))
    return _cautions(findings, timetable or Timetable(), today)


def _opening(result: Reconciliation, groups: list[Group], message: str, today: date) -> Section:
    findings = [finding for group in groups for finding in group.findings]
    participants = {source.participant for source in result.book.figures.sources} - {"", "PT_ALL"}
    facts = [
        ("Participant", listed(sorted(participants))),
        ("Date", today.isoformat()),
        ("Billing weeks from", listed(sorted({str(finding.week) for finding in findings}))),
        ("Amount in question", _amount(findings)),
    ]
    request = "Please review the following, and correct what you confirm in the next resettlement."
    rows = [(str(n), headline(group), impacts_text(group.impacts)) for n, group in enumerate(groups, 1)]
    summary = [Table(("Item", "Difference", "Amount"), rows, 1)] if len(groups) > 1 else []
    return Section("Settlement query", facts, [message, request, *summary])


def _amount(findings: Sequence[Finding]) -> str:
    impacts = impacts_of(finding for finding in findings if not math.isnan(finding.impact))
    parts = [f"{money_text(abs(x), sign)} due {'to' if x >= 0 else 'from'} us" for sign, x in impacts.items()]
    if not all(finding.complete for finding in findings):
        parts.append("an amount that we cannot calculate")
    return listed(parts)


def _item(result: Reconciliation, group: Group, number: int) -> Section:
    first, moved = group.first, result.moved_by(group.findings)
    moved, step = moved[moved["billed"]], result.explain(first)
    rule = step.rule if step else None
    paragraph, grade = (first.paragraph, first.grade) if first.paragraph or not rule else (rule.paragraph, rule.grade)
    facts = [
        ("Units", listed(group.units or sorted(set(moved["unit"]) - {""})) or whom([])),
        ("Periods", group_when(group)),
        ("Run", run_title(runs_text(finding.run for finding in group.findings))),
        ("Code paragraph", paragraph + (" (as we understand it)" if grade is Grade.UNCONFIRMED else "")),
        (
            "Statement",
            listed(sorted({Path(one.stated_at.file).name for one in group.findings if one.stated_at}), most=3),
        ),
        ("Amount", _amount(group.findings)),
    ]
    body: list[str | Table] = [_figures(group)]
    if step and rule and step.with_numbers:
        body.append(
            f"By our calculation, for {step.unit} at {irish_text(step.period)}:\n{step.name} = {rule.formula}\n"
            f"= {step.with_numbers} = {value_text(step.name, step.value, 'EUR')}"
        )
    if set(moved["name"]) - {first.name}:
        columns = (moved["unit"], moved["name"], moved["amount"], moved["currency"])
        rows = [(unit, named(name), money_text(x, currency)) for unit, name, x, currency in zip(*columns, strict=True)]
        body += ["Correcting it changes these charges:", Table(("Unit", "Charge", "Change"), rows, 1)] if rows else []
    return Section(f"{number}. {headline(group)}", facts, body)


def _figures(group: Group) -> Table:
    rows = [
        (
            *(one.unit or "All", when(one), one.name + _basis(one)),
            *(value_text(one.name, value, one.currency) for value in (one.stated, one.expected)),
            impacts_text({one.currency: one.impact}),
        )
        for one in sorted(group.findings, key=lambda one: (one.unit, one.period))
    ]
    return Table(("Unit", "Period", "Figure", "Stated", "Expected", "Amount"), rows, 3)


def _basis(finding: Finding) -> str:
    return ", as implied" if finding.rate and finding.rate.name == finding.name else ""


def _cautions(findings: Sequence[Finding], timetable: Timetable, today: date) -> list[Problem]:
    texts = [f"{named(finding.name)}: {DOUBT}" for finding in findings if finding.doubtful]
    if unsure := sorted(
        {one.name for one in findings if one.grade is Grade.UNCONFIRMED and one.cause is not Cause.INPUT}
    ):
        texts.append(f"The rule for {listed(unsure)} is unconfirmed. Check it against the Code before you send this.")
    texts += [f"Assumed: {text}" for finding in findings for text in finding.assumptions]
    if any(finding.market for finding in findings):
        texts.append("A statement that is not loaded may have been issued all the same. Look for it first.")
    if (deadline := timetable.query_deadline(min(finding.day for finding in findings))) < today:
        texts.append(f"The time for a query probably ended on {deadline}. That date is an estimate, and unconfirmed.")
    return [Problem(Severity.WARNING, text) for text in dict.fromkeys(texts)]
