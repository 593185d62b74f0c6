"""The forecast workbook: what the reruns should pay or take back, why, and when."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from semdesk_calc.engine.notes import Note
from semdesk_calc.figures import Source
from semdesk_calc.forecast.result import AMOUNTS, CAUSES, Forecast
from semdesk_calc.market_time import day_date
from semdesk_calc.money import round_money
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.wording import named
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
from semdesk_templates.styles import DAY
from semdesk_templates.workbook import Book, Column

_TITLES = {"issued": "Issued", "expected": "Expected", "change": "Change", **CAUSES}
_TITLES["unexplained"] = "No known cause, not counted"
_NO_DATE = "No date: an ad hoc run"
_IN_PART = "* Some of its charges cannot be calculated, so no change in that part is foreseen."
_ABOUT = (
    "A change is what the next run should say, less what each day's latest run said: positive is due to you. A week "
    "that has been rerun counts only what is still to come. Your own inputs are taken to be right.",
    "A difference with no known cause is shown apart and not counted. So are first bills, for days with no statement.",
    "The dates of reruns are estimates, from a timetable of about 4 and 13 months. Currencies are never added.",
    f"This workbook holds values, not formulas. {UNROUNDED}",
)


def write_forecast(book: Book, result: Forecast, sources: Sequence[Source]) -> list[Note]:
    sheet, days = summary_sheet(book, 60, 3), result.days["day"]
    span = (day_date(days.min()), day_date(days.max())) if len(days) else None
    write_opening(sheet, "Resettlement forecast", _answers(result), span, result.notes)
    currencies = sorted({*result.sums(), *result.first_bills["currency"]})
    write_amounts(sheet, [table for currency in currencies for table in _tables(result, currency)])
    rules = rules_beneath(result.days["name"].unique())
    write_notes(book, Notes(_ABOUT, result.versions, rules, result.notes, sources))
    _write_charges(book, result)
    _write_timeline(book, result)
    return result.notes


def _answers(result: Forecast) -> Iterator[str]:
    if not result.scenario.changes_nothing:
        name = f" '{result.scenario.name}'" if result.scenario.name else ""
        yield f"This is the scenario{name}, not the base forecast: {result.scenario}."
    if result.days.empty:
        yield "No statement is loaded, so there is nothing to resettle."
    elif due := due_text(result.sums()):
        yield f"The reruns should leave {due}."
    else:
        yield "No net change is foreseen from the reruns."
    if unexplained := due_text(result.sums("unexplained")):
        yield f"Not counted, because no cause is known: {unexplained}."
    yield from map(str, result.ranges)


def _tables(result: Forecast, currency: str) -> Iterator[Amounts]:
    causes = [(title, [result.sums(cause).get(currency, 0.0)]) for cause, title in CAUSES.items()]
    yield Amounts("Change by cause", currency, ("Cause", "Change"), [one for one in causes if round_money(one[1][0])])
    due = result.timeline[result.timeline["currency"] == currency]
    months = due["amount"].groupby([f"{day:%B %Y}" if day else _NO_DATE for day in due["date"]], sort=False).sum()
    lines = [(str(month), [amount]) for month, amount in months.items()]
    yield Amounts("Change by estimated month of payment", currency, ("Month", "Change"), lines)
    for key, title, label in (("unit", "Change by unit", "Unit"), ("week", "Change by billing week", "Week from")):
        rows = [row for row in result.by([key]).to_dict("records") if row["currency"] == currency]
        lines = [
            (f"{row[key] or 'All units'}{'' if row['complete'] else ' *'}", [row[amount] for amount in AMOUNTS[:3]])
            for row in rows
        ]
        footnote = "" if all(row["complete"] for row in rows) else _IN_PART
        yield Amounts(title, currency, (label, "Issued", "Expected", "Change"), lines, footnote=footnote, charted=2)
    bills = [
        (
            f"Week from {bill['week']}, due about {bill['date']}{'' if bill['complete'] else ', incomplete'}",
            [bill["amount"]],
        )
        for bill in result.first_bills.to_dict("records")
        if bill["currency"] == currency
    ]
    footnote = "These are for days with no statement yet, and are no part of the resettlement."
    yield Amounts("Estimated first bills", currency, ("Bill", "Amount"), bills, footnote=footnote)


def _write_charges(book: Book, result: Forecast) -> None:
    columns = [
        *(Column("Unit", 14), Column("Week from", 12, DAY), Column("Charge", 56), Column("Latest run")),
        *(Column("Currency", 11), *(amount_column(_TITLES[key]) for key in AMOUNTS), Column("Calculated in full")),
    ]
    rows = [
        (
            *(row["unit"] or "All units", row["week"], named(row["name"]), run_title(row["run"]), row["currency"]),
            *(*(row[key] for key in AMOUNTS), yes_or_no(row["complete"])),
        )
        for row in result.rows.to_dict("records")
    ]
    book.table("Charges", columns, rows, frozen_columns=1)


def _write_timeline(book: Book, result: Forecast) -> None:
    """First bills have a column of their own, so that a sum of the reruns cannot take them in."""
    columns = [
        *(Column("Due about", 22, DAY), Column("Run", 10), Column("For days from", 15, DAY), Column("To", 12, DAY)),
        *(Column("Currency", 11), amount_column("Resettlement"), amount_column("First bill"), Column("Note")),
    ]
    rows: list[tuple[Any, ...]] = [
        (
            one["date"] or _NO_DATE,
            run_title(one["run"]),
            one["first_day"],
            one["last_day"],
            one["currency"],
            one["amount"],
            None,
            None,
        )
        for one in result.timeline.to_dict("records")
    ]
    rows += [
        (
            *(one["date"], run_title("INIT"), one["week"], one["week"] + timedelta(days=6), one["currency"]),
            *(None, or_unknown(one["amount"]), None if one["complete"] else "incomplete"),
        )
        for one in result.first_bills.to_dict("records")
    ]
    book.table("Cash timeline", columns, sorted(rows, key=lambda row: date.max if row[0] == _NO_DATE else row[0]))
