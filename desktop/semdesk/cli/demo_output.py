"""The demo's short tour of the main job. Every amount is calculated from the sample's files, which may be edited."""

import os
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from semdesk.actions.plain_text import aligned_lines
from semdesk_calc.engine.versions import MODIFICATIONS
from semdesk_calc.forecast.result import Forecast
from semdesk_calc.market_time import irish_text
from semdesk_calc.money import money_text
from semdesk_calc.problems import listed
from semdesk_calc.reconcile.findings import Finding, Group, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.reconcile.wording import group_when, headline, impacts_text, whom

_MAKE_WHOLE = MODIFICATIONS["mod_34_18"]
_WIDTH = 100


def settled_lines(net: pd.DataFrame) -> Iterator[str]:
    """`net` is by week and currency."""
    yield "\n1. Settle: the net amount of each billing week. Positive is paid to you.\n"
    weeks = net.pivot(index="week", columns="currency", values="amount").reset_index()
    yield from (f"  {line}" for line in aligned_lines(weeks, set(net["currency"])))
    if not net["complete"].all():
        yield "  Some of these amounts are incomplete. 'semdesk settle' says what is missing."


def reconciled_lines(result: Reconciliation) -> Iterator[str]:
    yield "\n2. Reconcile: why the statements differ from that. Positive is due to you.\n"
    causes = _causes(result)
    impacts = [impacts_text(cause.impacts) for cause in causes]
    width = max(map(len, impacts), default=0)
    for impact, cause in zip(impacts, causes, strict=True):
        yield f"  {impact:>{width}}  {headline(cause)}"
        yield f"  {'':>{width}}  {whom(cause.units)}, {group_when(cause)}"
    if not causes:
        yield "  No difference was found."
    unchecked = result.totals(["name"])
    for line in unchecked[unchecked["unchecked"].abs() >= HALF_CENT].to_dict("records"):
        yield f"  Not checked: {money_text(line['unchecked'], line['currency'])} stated as {line['name']}."


def forecast_lines(result: Forecast, reconciliation: Reconciliation) -> Iterator[str]:
    yield "\n3. Forecast: what the reruns should change.\n"
    if old_rule := [one for one in reconciliation.findings if one.mod == _MAKE_WHOLE.name]:
        yield from _paragraph(_make_whole_story(old_rule))
    total = f"With every cause, your bills should change by {impacts_text(result.sums())}"
    due = sorted(filter(None, result.timeline["date"]))
    yield from _paragraph(f"{total}, falling due from about {due[0]} to {due[-1]}." if due else f"{total}.")


def next_lines(folder: Path, result: Reconciliation) -> Iterator[str]:
    sample = _typed(folder)
    commands = {
        "See it in the window": f"gui {sample}",
        "Each cause in full": f"reconcile {sample}",
        "By unit and date": f"forecast {sample}",
        "Both rules in Excel": f"export make-whole {sample} -o make-whole.xlsx",
    }
    if result.findings and (subject := result.subject(result.findings[0])):
        unit, name, period = subject
        commands["A figure's formula"] = f'explain {sample} --unit {unit} --name {name} --at "{irish_text(period)}"'
    width = max(map(len, commands))
    yield "\nTry next:\n"
    yield from (f"  {purpose:<{width}}  semdesk {command}" for purpose, command in commands.items())


def _causes(result: Reconciliation) -> list[Group]:
    """A cause that lasts for weeks is one group a week, and here it is told once."""
    alike: dict[tuple[str, str], list[Finding]] = {}
    for group in result.groups:
        alike.setdefault((headline(group), "" if group.first.mod else group.id), []).extend(group.findings)
    return [Group(findings[0].id, tuple(findings)) for findings in alike.values()]


def _make_whole_story(findings: list[Finding]) -> str:
    weeks = listed(map(str, sorted({finding.week for finding in findings})), most=6)
    impacts = impacts_of(findings)
    if all(impact < 0 for impact in impacts.values()):
        outcome = f"take back {impacts_text({currency: -impact for currency, impact in impacts.items()})} of"
    else:
        outcome = f"add {impacts_text(impacts)} to"
    return (
        f"The make-whole rule changed on {_MAKE_WHOLE.in_force_from} ({_MAKE_WHOLE.name}), but the weeks of {weeks} "
        f"were billed under the old one. Their reruns should {outcome} the fixed cost payments (CFC)."
    )


def _paragraph(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def _typed(folder: Path) -> str:
    """Double quotes are the only ones that every shell takes, and a leading dash would read as an option."""
    text = os.curdir + os.sep + str(folder) if str(folder).startswith("-") else str(folder)
    return text if re.fullmatch(r"[\w./\\:-]+", text) else f'"{text}"'
