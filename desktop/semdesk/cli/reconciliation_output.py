"""Printing a reconciliation, and one run against another."""

import textwrap
from collections.abc import Iterator
from dataclasses import asdict

import pandas as pd

from semdesk.actions.marks import Marks
from semdesk.actions.plain_text import aligned_lines
from semdesk.actions.reconcile import agreement_table, findings_table
from semdesk.cli.options import Format
from semdesk.cli.output import print_json, print_lines, print_notes, print_table, without_noise
from semdesk_calc.money import money_text
from semdesk_calc.problems import listed
from semdesk_calc.reconcile.findings import Group, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.run_changes import RunChanges
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.reconcile.wording import (
    DOUBT,
    group_when,
    headline,
    impacts_text,
    named,
    sentence,
    set_aside_text,
    value_text,
    when,
    whom,
)

_MOST_GROUPS = 30
_MOST_MOVED = 4
_FEW = 3
_WIDTH = 110


def print_reconciliation(
    result: Reconciliation, marks: Marks, output: Format, *, detail: bool = False, agreement: bool = False
) -> None:
    if output is Format.JSON:
        print_json(_document(result, marks))
    elif agreement:
        print_table(agreement_table(result.agreement).round({"share": 3}), output)
    elif output is Format.CSV:
        print_table(without_noise(findings_table(result.findings, marks)), output)
    else:
        print_lines(_report(result, marks, detail))
    grown = [f"warning: {one.id} has grown since it was marked." for one in result.findings if marks.grown(one)]
    print_notes([*grown, *result.notes])


def _document(result: Reconciliation, marks: Marks) -> dict[str, object]:
    findings = without_noise(findings_table(result.findings, marks)).to_dict("records")
    moved = result.moves.groupby(["finding", "unit", "name"], sort=False)["amount"].sum().round(6)
    beneath: dict[str, list[dict[str, object]]] = {finding.id: [] for finding in result.findings}
    for (key, unit, name), amount in zip(moved.index, moved, strict=True):
        beneath[key].append({"unit": unit, "name": name, "amount": amount})
    return {
        "findings": [{**finding, "moved": beneath[finding["id"]]} for finding in findings],
        "totals": result.totals(),
        "within_tolerance": {currency: round(amount, 6) for currency, amount in result.within_tolerance.items()},
        "agreement": agreement_table(result.agreement),
        "notes": [asdict(note) for note in result.notes],
    }


def _report(result: Reconciliation, marks: Marks, detail: bool) -> Iterator[str]:
    weeks = result.totals(["week"])[["week", "run", "currency", "stated", "expected", "difference", "unchecked"]]
    if len(weeks):
        yield from aligned_lines(weeks.assign(run=weeks["run"].map(run_title)), list(weeks.columns[3:]))
        yield ""
    checked = sum(rule.checked for rule in result.agreement)
    if not result.findings:
        yield f"No difference in what could be checked: {checked:,} stated figures against their rules."
    else:
        count = len(result.groups)
        known = impacts_of(finding for finding in result.findings if finding.impact == finding.impact)
        yield f"{count:,} cause{'s' * (count > 1)}, {impacts_text(known) or 'unknown'} in all. Positive is due to you."
    yield from set_aside_text(result.set_aside)
    for group in result.groups if detail else result.groups[:_MOST_GROUPS]:
        yield ""
        yield from _group(result, group, marks, detail)
    if not detail and len(result.groups) > _MOST_GROUPS:
        yield f"\n{len(result.groups) - _MOST_GROUPS:,} smaller causes are left out. --detail shows them all."
    if small := {currency: x for currency, x in result.within_tolerance.items() if abs(x) >= HALF_CENT}:
        yield f"\nDifferences within the tolerances add up to {impacts_text(small)}."


def _heading(group: Group, extra: str) -> Iterator[str]:
    partly = "" if all(one.complete or one.impact != one.impact for one in group.findings) else " so far as known"
    yield f"{impacts_text(group.impacts)}{partly}  {whom(group.units)}, {group_when(group)}  [{extra}]"
    yield from _indented(headline(group))


def _group(result: Reconciliation, group: Group, marks: Marks, detail: bool) -> Iterator[str]:
    first = group.first
    yield from _heading(group, f"{group.id}, {marks.state_text(group.findings)}")
    if first.paragraph:
        yield from _indented(f"Code paragraph {first.paragraph}, {first.grade}.{f' {DOUBT}' * first.doubtful}")
    moved = result.moved_by(group.findings)
    moved = moved[(moved["amount"].abs() >= HALF_CENT) & (moved["billed"] | detail)]
    columns = zip(moved["unit"], moved["name"], moved["amount"], moved["currency"], strict=True)
    parts = [f"{unit} {name} {value_text(name, amount, currency)}".strip() for unit, name, amount, currency in columns]
    if set(moved["name"]) - {first.name} or len(parts) > 1:
        yield from _indented(f"It moves {listed(parts, most=len(parts) if detail else _MOST_MOVED)}.")
    for note in dict.fromkeys(filter(None, (marks.of(finding).note for finding in group.findings))):
        yield from _indented(f"Note: {note}")
    if not detail and sum(finding.half_hours for finding in group.findings) > _FEW:
        # A difference that runs through a week may come from what was assumed, and not from the statement.
        yield from (line for text in first.assumptions for line in _indented(f"Assumed: {text}"))
    if detail:
        for one in group.findings if len(group.findings) > 1 else ():
            yield f"    {one.id}  {money_text(one.impact, one.currency)}  {one.unit} {when(one)}  {sentence(one)}"
        places = [
            f"{side}: {place}" for side, place in (("Stated", first.stated_at), ("Yours", first.expected_at)) if place
        ]
        yield from (f"  {line}" for line in (*places, *first.assumptions))


def _indented(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def changed(changes: RunChanges) -> pd.DataFrame:
    return changes.charges[changes.charges["change"].abs() >= HALF_CENT]


def print_run_changes(changes: RunChanges, output: Format) -> None:
    if output is Format.JSON:
        findings = findings_table([*changes.mended, *changes.new], Marks()).drop(columns=["state", "note"])
        findings = findings.assign(new=[place >= len(changes.mended) for place in range(len(findings))])
        parts = {"findings": without_noise(findings), "charges": without_noise(changes.charges)}
        print_json({"earlier": changes.earlier, "later": changes.later, **parts, "unexplained": changes.unexplained})
    elif output is Format.CSV:
        print_table(without_noise(changes.charges), output)
    else:
        print_lines(_changes_report(changes))


def _changes_report(changes: RunChanges) -> Iterator[str]:
    earlier, later, table = run_title(changes.earlier), run_title(changes.later), changed(changes)
    if len(table):
        table = table.assign(name=table["name"].map(named)).rename(columns={"earlier": earlier, "later": later})
        yield from aligned_lines(table, (earlier, later, "change"))
        yield ""
    yield f"From {earlier} to {later} the bill changed by {impacts_text(changes.totals)}. Positive is paid to you."
    for group, is_new in changes.groups:
        yield ""
        yield from _heading(group, f"new in {later}" if is_new else f"in {earlier}, against {later}")
    if left := {currency: x for currency, x in changes.unexplained.items() if abs(x) >= HALF_CENT}:
        yield f"\n{impacts_text(left)} has no known cause: it is in charges that cannot be checked, or is rounding."
