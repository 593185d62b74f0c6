"""Printing a forecast."""

from collections.abc import Iterator
from dataclasses import asdict

from semdesk.actions.plain_text import aligned_lines
from semdesk.cli.options import Format
from semdesk.cli.output import print_json, print_lines, print_notes, print_table, without_noise
from semdesk_calc.forecast.result import CAUSES, Forecast
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.tolerances import HALF_CENT
from semdesk_calc.reconcile.wording import impacts_text


def print_forecast(result: Forecast, output: Format) -> None:
    if output is Format.JSON:
        print_json(_document(result))
    elif output is Format.CSV:
        print_table(without_noise(result.rows), output)
    else:
        print_lines(_report(result))
    print_notes(result.notes)


def _document(result: Forecast) -> dict[str, object]:
    def sums(column: str) -> dict[str, float]:
        return {currency: round(amount, 6) for currency, amount in result.sums(column).items()}

    return {
        "total": round(result.total, 6),
        "currency": result.currency,
        "totals": sums("change"),
        "causes": {cause: sums(cause) for cause in CAUSES},
        "unexplained": sums("unexplained"),
        "rows": without_noise(result.rows),
        "timeline": without_noise(result.timeline),
        "first_bills": without_noise(result.first_bills),
        "ranges": [asdict(one) for one in result.ranges],
        "scenario": str(result.scenario),
        "notes": [asdict(note) for note in result.notes],
    }


def _material(sums: dict[str, float]) -> dict[str, float]:
    return {currency: amount for currency, amount in sums.items() if abs(amount) >= HALF_CENT}


def _report(result: Forecast) -> Iterator[str]:
    if not result.scenario.changes_nothing:
        yield f"Scenario: {result.scenario}."
    if result.days.empty:
        yield "No statement is loaded, so there is nothing to resettle."
    else:
        yield from _resettlement(result)
    if len(result.first_bills):
        yield "\nFirst bills for days with no statement. They are estimates, and not part of the resettlement."
        yield from aligned_lines(result.first_bills.drop(columns="estimated"), ["amount"])


def _resettlement(result: Forecast) -> Iterator[str]:
    totals = _material(result.sums()) or {result.currency: 0.0}
    yield f"The reruns should change your bills by {impacts_text(totals)}. Positive is due to you."
    width = max(map(len, CAUSES.values()))
    for cause, title in CAUSES.items():
        if sums := _material(result.sums(cause)):
            yield f"  {title:<{width}}  {impacts_text(sums)}"
    if unexplained := _material(result.sums("unexplained")):
        yield f"Not counted: {impacts_text(unexplained)} with no known cause. 'semdesk reconcile' lists it."
    yield from map(str, result.ranges)
    weeks = result.by(["unit", "week"])
    weeks = weeks[weeks["change"].abs() >= HALF_CENT]
    if len(weeks):
        columns = ["unit", "week", "run", "currency", "issued", "expected", "change", "complete"]
        yield ""
        yield from aligned_lines(weeks.assign(run=weeks["run"].map(run_title))[columns], columns[4:7])
    if len(result.timeline):
        yield "\nWhen it falls due. The dates are estimates, and an ad hoc run has none."
        timeline = result.timeline.drop(columns="estimated")
        yield from aligned_lines(timeline.assign(run=timeline["run"].map(run_title)), ["amount"])
