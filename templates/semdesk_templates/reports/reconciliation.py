"""The reconciliation workbook: statements against the shadow settlement, by cause."""

import math
from collections.abc import Iterator, Mapping, Sequence

from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.notes import Note
from semdesk_calc.market_time import day_date
from semdesk_calc.money import round_money
from semdesk_calc.reconcile.findings import Finding, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.wording import (
    CAUSE_TITLES,
    DOUBT,
    group_when,
    headline,
    named,
    sentence,
    set_aside_text,
    when,
    whom,
)
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_templates.reports.amounts import (
    UNROUNDED,
    Amounts,
    amount_column,
    due_text,
    or_unknown,
    summary_sheet,
    write_amounts,
    yes_or_no,
)
from semdesk_templates.reports.notes import Notes, rules_beneath, write_notes, write_opening
from semdesk_templates.styles import DAY, MONEY, PERCENT, Role, Style
from semdesk_templates.workbook import Book, Cell, Column

Decisions = Mapping[str, tuple[str, str]]
"""For each finding's id: its state, and the user's note."""

_LARGEST = 10
_AMOUNTS = {"stated": "Stated", "expected": "Expected", "difference": "Difference", "unchecked": "Stated but unchecked"}
_COUNT, _FIGURE = "#,##0", "#,##0.00####"
_ABOUT = (
    "Each stated figure is held against your own inputs and against its rule. A cause is listed once, with all the "
    "money that correcting it moves. An impact or a difference is expected minus stated: positive is due to you.",
    "A charge that cannot be calculated is carried as stated, and counted as unchecked. Currencies are never added, "
    "and nor are Part A's charges to those of today's market.",
    f"This workbook holds values, not formulas. {UNROUNDED}",
)


def write_reconciliation(book: Book, result: Reconciliation, decisions: Decisions) -> list[Note]:
    notes, sheet = [*_doubts(result.findings), *result.notes], summary_sheet(book, 76, 4)
    days = [*map(day_date, result.lines["day"].unique()), *(finding.day for finding in result.findings)]
    span = (min(days), max(days)) if days else None
    write_opening(sheet, "Statements against the shadow settlement", _answers(result, decisions), span, notes)
    currencies = sorted({*result.lines["currency"], *impacts_of(result.findings)})
    write_amounts(sheet, [table for currency in currencies for table in _tables(result, currency)])
    which = f"The {run_title(result.run)} run is checked." if result.run else "Each day's latest run is checked."
    rules = rules_beneath([*result.lines["name"].unique(), *(rule.name for rule in result.agreement)])
    write_notes(book, Notes([which, *_ABOUT], result.versions, rules, notes, result.book.figures.sources))
    _write_findings(book, result, decisions)
    _write_charges(book, result)
    _write_agreement(book, result)
    return notes


def _known(findings: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in findings if not math.isnan(finding.impact)]


def _doubts(findings: Sequence[Finding]) -> Iterator[Note]:
    if doubtful := dict.fromkeys(finding.name for finding in findings if finding.doubtful):
        yield Note(NoteKind.WARNING, f"{', '.join(doubtful)}: {DOUBT}", tuple(doubtful))
    if any(math.isnan(finding.impact) or not finding.complete for finding in findings):
        yield Note(NoteKind.WARNING, "Some impacts cannot be calculated in full. The totals hold only what is known.")


def _answers(result: Reconciliation, decisions: Decisions) -> Iterator[str]:
    if not result.findings:
        checked = sum(rule.checked for rule in result.agreement)
        yield f"No difference in what could be checked: {checked:,} stated figures against their rules."
        yield from set_aside_text(result.set_aside)
        return
    count, due = len(result.groups), due_text(impacts_of(_known(result.findings)))
    yield f"{count:,} cause{'s' * (count > 1)} of difference, with {due or 'no known net amount due'} if corrected."
    yield from set_aside_text(result.set_aside)
    closed = [one for one in _known(result.findings) if decisions[one.id][0] in ("accepted", "resolved")]
    if settled := due_text(impacts_of(closed)):
        yield f"That includes {settled} that you have marked as accepted or resolved."


def _tables(result: Reconciliation, currency: str) -> Iterator[Amounts]:
    kinds = [
        (title, [impacts_of(_known(found) or found)[currency]])
        for cause, title in CAUSE_TITLES.items()
        if (found := [one for one in result.findings if (one.cause, one.currency) == (cause, currency)])
    ]
    if round_money(small := result.within_tolerance.get(currency, 0.0)) and kinds:
        kinds.append(("Differences within the tolerances", [small]))
    yield Amounts("Impact by kind of cause", currency, ("Cause", "Impact"), kinds)
    causes = [
        (f"{whom(group.units)}, {group_when(group)}\n{headline(group)}", [group.impacts[currency]])
        for group in result.groups
        if currency in group.impacts
    ]
    more = f"The sheet 'Findings' has {len(causes) - _LARGEST:,} smaller causes too." * (len(causes) > _LARGEST)
    yield Amounts("Largest causes", currency, ("Cause", "Impact"), causes[:_LARGEST], totalled=False, footnote=more)
    lines = [
        (
            f"{week['week']}, {run_title(week['run'])}",
            [week[key] for key in _AMOUNTS],
        )
        for week in result.totals(["week"], exact=True).to_dict("records")
        if week["currency"] == currency
    ]
    yield Amounts("Net amount by billing week", currency, ("Week from, and run", *_AMOUNTS.values()), lines, charted=2)


def _write_findings(book: Book, result: Reconciliation, decisions: Decisions) -> None:
    columns = [
        *(Column("Unit", 14), Column("When, Irish time", 24, wrap=True), Column("What differs", 76, wrap=True)),
        *(amount_column("Impact"), Column("Currency", 11), Column("State", 10), Column("Your note", 30, wrap=True)),
        *(Column("Kind of cause", 23), Column("Week from", 12, DAY), Column("Run", 10), Column("Figure", 14)),
        *(Column("Stated", 16, _FIGURE), Column("Expected", 16, _FIGURE), Column("Paragraph"), Column("Grade")),
        *(Column("Cautions", 50, wrap=True), Column("Finding", 16), Column("Cause")),
        *(Column("Yours in", 60, wrap=True), Column("Stated in", 90)),
    ]
    rows = [
        (
            *(one.unit or "All units", when(one), sentence(one), or_unknown(one.impact), one.currency),
            *(*decisions[one.id], CAUSE_TITLES[one.cause], one.week, run_title(one.run), one.name),
            *(*_figures(one), one.paragraph, one.grade, _cautions(one)),
            *(one.id, group.id, one.expected_at, one.stated_at),
        )
        for group in result.groups
        for one in group.findings
    ]
    book.table("Findings", columns, rows, frozen_columns=1)


def _figures(finding: Finding) -> list[Cell]:
    is_money = finding.name not in TERMS or TERMS[finding.name].measure is Measure.MONEY
    style = Style(number_format=MONEY if is_money else _FIGURE, align="right")
    return [Cell(finding.stated, style), Cell(finding.expected, style)]


def _cautions(finding: Finding) -> str:
    partly = [] if finding.complete else ["Some of the money that it moves cannot be calculated."]
    return " ".join([*[DOUBT] * finding.doubtful, *partly, *finding.assumptions])


def _write_charges(book: Book, result: Reconciliation) -> None:
    columns = [
        *(
            Column("Unit", 14),
            Column("Week from", 12, DAY),
            Column("Charge", 56),
            Column("Run"),
            Column("Currency", 11),
        ),
        *map(amount_column, _AMOUNTS.values()),
        Column("Checked in full", 11),
    ]
    rows = [
        (
            *(line["unit"] or "All units", line["week"], named(line["name"]), run_title(line["run"]), line["currency"]),
            "absent" if math.isnan(line["stated"]) else line["stated"],
            *(or_unknown(line[key]) for key in ("expected", "difference", "unchecked")),
            yes_or_no(line["checked"]),
        )
        for line in result.totals(exact=True).to_dict("records")
    ]
    book.table("Charges", columns, rows, frozen_columns=1)


def _write_agreement(book: Book, result: Reconciliation) -> None:
    columns = [
        *(Column("Rule", 56), Column("Version"), Column("Paragraph"), Column("Grade", 13)),
        *(Column(text, 15, _COUNT) for text in ("Stated figures checked", "Reproduced", "Only at another rate")),
        *(Column("Share reproduced", 14, PERCENT), Column("Caution", 50, wrap=True)),
    ]
    rows = [
        (
            *(named(rule.name), rule.mod, rule.paragraph, rule.grade, rule.checked, rule.reproduced),
            # Rounded down, so that only every figure makes 100%.
            *(rule.at_implied_rate, 1000 * rule.reproduced // rule.checked / 1000),
            Cell(DOUBT * rule.doubtful, Style(Role.WARNING, wrap=True)),
        )
        for rule in result.agreement
    ]
    book.table("Agreement", columns, rows)
