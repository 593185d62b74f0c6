"""Tables of physical notifications, in our own layout or SEMO's public one, and of availability."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC

from semdesk_calc.market_time import period_of, trading_day
from semdesk_calc.submissions.drafts import merged
from semdesk_calc.submissions.records import Availability, Kind, Line, Span, Submission
from semdesk_formats import cells
from semdesk_formats.submissions import columns
from semdesk_formats.tables import Headings, Table

NOTIFICATION_COLUMNS = ("unit", "from", "to", "from_mw", "to_mw", "under_test", "change")
AVAILABILITY_COLUMNS = ("unit", "from", "to", "availability", "min_stable", "min_output", "reason")

_PUBLIC_COLUMNS = ("ResourceName", "StartTime", "EndTime", "StartMW", "EndMW", "UnderTestFlag", "change")


def is_notifications(headings: Headings) -> bool:
    if _PUBLIC_COLUMNS[0] in headings:
        return False
    ours = columns.in_our_words(headings)
    return ours.first("from_mw", "to_mw") is not None and ours.first("from", "to") is not None


def is_public_notifications(headings: Headings) -> bool:
    return headings.has(*_PUBLIC_COLUMNS[:5])


def is_availability(headings: Headings) -> bool:
    return columns.in_our_words(headings).has("from", "availability")


def read_notifications(table: Table) -> list[Submission]:
    public = is_public_notifications(table.headings)
    if not public and not columns.has_columns(table, NOTIFICATION_COLUMNS[:5], NOTIFICATION_COLUMNS):
        return []
    heading = dict(zip(NOTIFICATION_COLUMNS, _PUBLIC_COLUMNS if public else NOTIFICATION_COLUMNS, strict=True))
    units = columns.unit_names(table, heading["unit"])
    rows = zip(
        units,
        columns.spans(table, units, (heading["from"], heading["to"]), UTC if public else None),
        columns.decimals(table, heading["from_mw"], required=True),
        columns.decimals(table, heading["to_mw"], required=True),
        columns.values(table, heading["under_test"], cells.parse_flag),
        columns.values(table, "change", cells.parse_flag),
        columns.values(table, "ParticipantName", cells.cell_text),
        columns.origins(table, heading),
        strict=True,
    )
    return merged(
        Submission(
            Kind.NOTIFICATION,
            unit,
            trading_day(period_of(line.start)),
            lines=(line,),
            participant=participant or "",
            change=bool(change),
            origin=origin,
        )
        for unit, span, start_mw, end_mw, tested, change, participant, origin in rows
        if unit and span and start_mw is not None and end_mw is not None
        for line in _by_trading_day(Line(span.start, span.end, start_mw, end_mw, bool(tested), origin))
    )


def _by_trading_day(line: Line) -> Iterator[Line]:
    """Only a level line is cut. Cutting a slope would make up a figure, so the checks ask the user to."""
    if line.start_mw != line.end_mw:
        yield line
        return
    for part in columns.by_trading_day(Span(line.start, line.end)):
        yield Line(part.start, part.end, line.start_mw, line.end_mw, line.under_test, line.origin)


def read_availability(table: Table) -> list[Submission]:
    """A row with a reason is a re-declaration."""
    if not columns.has_columns(table, AVAILABILITY_COLUMNS[:6], AVAILABILITY_COLUMNS):
        return []
    units = columns.unit_names(table)
    rows = zip(
        units,
        columns.spans(table, units),
        columns.decimals(table, "availability", required=True),
        columns.decimals(table, "min_stable", required=True),
        columns.decimals(table, "min_output", required=True),
        columns.values(table, "reason", cells.cell_text),
        columns.origins(table, {name: name for name in AVAILABILITY_COLUMNS}),
        strict=True,
    )
    drafts = []
    for unit, span, available, stable, least, reason, origin in rows:
        if unit and span and available is not None and stable is not None and least is not None:
            held = Availability(span, available, stable, least, reason or "", origin)
            kind = Kind.REDECLARATION if reason else Kind.AVAILABILITY
            for part in columns.by_trading_day(span):
                day, parts = trading_day(period_of(part.start)), (replace(held, span=part),)
                drafts.append(Submission(kind, unit, day, availability=parts, origin=origin))
    return merged(drafts)
