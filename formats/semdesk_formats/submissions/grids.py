"""Submissions as rows of text, and back. A problem's line is its row, from 1, and its column the heading."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

import numpy as np

from semdesk_calc.problems import Problem
from semdesk_calc.submissions.records import (
    COSTS,
    RESERVE_DETAILS,
    RESERVES,
    Characteristic,
    Kind,
    Offer,
    Span,
    Submission,
    clock_text,
    decimal_text,
    minute_text,
    values_of,
)
from semdesk_calc.submissions.rulebooks import Rulebook
from semdesk_calc.submissions.technical import MOST_VALUES, TEXTS, technical_draft
from semdesk_calc.submissions.units import UnitData
from semdesk_formats.submissions import columns
from semdesk_formats.submissions.notification_table import (
    AVAILABILITY_COLUMNS,
    NOTIFICATION_COLUMNS,
    read_availability,
    read_notifications,
)
from semdesk_formats.submissions.offer_table import OFFER_COLUMNS, read_offers
from semdesk_formats.tables import Headings, Table
from semdesk_formats.tables.columns import columns_of

_HEADINGS = {
    Kind.OFFER: OFFER_COLUMNS,
    Kind.STANDING_OFFER: ("unit", "days", *OFFER_COLUMNS[1:-1]),
    Kind.NOTIFICATION: NOTIFICATION_COLUMNS,
    Kind.AVAILABILITY: AVAILABILITY_COLUMNS,
    Kind.TECHNICAL: ("unit", "name", "order", "value"),
}


def grid_headings(kind: Kind, rulebook: Rulebook, holding: Iterable[Submission] = ()) -> tuple[str, ...]:
    """Without the columns that the rulebook has no use for, unless what the grid is to hold fills them."""
    unused = set() if rulebook.complex_offers else {"type", "change", *COSTS}
    unused |= set() if RESERVES[0] in rulebook.curves else set(RESERVE_DETAILS)
    unused -= {name for submission in holding for row in _rows(submission) for name in row if name != "type"}
    return tuple(name for name in _HEADINGS[kind] if name not in unused or kind is Kind.NOTIFICATION)


def grid_rows(submissions: Iterable[Submission], headings: Sequence[str]) -> list[list[str]]:
    rows = ({"unit": each.unit} | row for each in submissions for row in _rows(each))
    return [[_text(row.get(heading, "")) for heading in headings] for row in rows]


def _text(value: object) -> str:
    return decimal_text(value) if isinstance(value, Decimal) else str(value)


def _times(span: Span) -> dict[str, object]:
    return {"from": clock_text(span.start), "to": clock_text(span.end)}


def _rows(submission: Submission) -> Iterator[dict[str, object]]:
    change: dict[str, object] = {"change": "yes"} if submission.change else {}
    for offer in submission.offers:
        yield from (row | change for row in _offer_rows(offer))
    for line in submission.lines:
        levels = {"from_mw": line.start_mw, "to_mw": line.end_mw, "under_test": "yes" if line.under_test else ""}
        yield _times(Span(line.start, line.end)) | levels | change
    for held in submission.availability:
        yield _times(held.span) | {name: getattr(held, name) for name in AVAILABILITY_COLUMNS[3:]}
    for value in submission.technical:
        yield {"name": value.name, "order": value.order if MOST_VALUES[value.name] > 1 else "", "value": value.value}


def _offer_rows(offer: Offer) -> Iterator[dict[str, object]]:
    when = offer.when
    if isinstance(when, Span):
        times = _times(when)
    else:
        times = {"days": when.days_text, "from": minute_text(when.start_minute), "to": minute_text(when.end_minute)}
    once = values_of(offer.costs)
    for curve in offer.curves:
        once |= values_of(curve.details)
        for step in curve.steps:
            yield {
                **times,
                **once,
                "type": offer.type,
                "curve": curve.name,
                "quantity": step.quantity,
                "price": step.price,
            }
            once = {}


def read_grid(
    kind: Kind, headings: Sequence[str], rows: Sequence[Sequence[str]], day: date
) -> tuple[list[Submission], list[Problem]]:
    """`day` is that from which technical data holds."""
    filled = {line: row for line, row in enumerate(rows, 1) if any(cell.strip() for cell in row)}
    if not filled:
        return [], []
    table = Table("", Headings(headings), columns_of([*filled.values()], len(headings)), np.array([*filled], np.int32))
    if kind is Kind.TECHNICAL:
        return _read_technical(table, day), table.problems
    readers = {Kind.NOTIFICATION: read_notifications, Kind.AVAILABILITY: read_availability}
    return readers.get(kind, read_offers)(table), table.problems


def _read_technical(table: Table, day: date) -> list[Submission]:
    units: dict[str, dict[tuple[str, int], Characteristic]] = defaultdict(dict)
    origins = columns.origins(table, {name: name for name in _HEADINGS[Kind.TECHNICAL]})
    for row, unit, origin in zip(table.rows(), columns.unit_names(table), origins, strict=True):
        name, order = row.text("name", required=True).upper(), row.whole("order")
        if name and name not in MOST_VALUES:
            row.error("name", f"'{name}' is not part of the technical standing data.", "Choose a name from the list.")
            continue
        value = (row.text("value", required=True).upper() or None) if name in TEXTS else row.decimal("value", True)
        if unit and name and value is not None:
            held = Characteristic(name, value, 1 if order is None else order, origin)
            if units[unit].setdefault((name, held.order), held) != held:
                row.error("order", f"{name} is given twice with the same order.", "Number them, or remove one.")
    return [technical_draft(UnitData(unit, values.values()), day) for unit, values in units.items()]
