"""A checked submission as XML in semdesk's own layout. Times are UTC."""

from collections.abc import Iterable
from datetime import UTC, datetime

from lxml import etree

from semdesk_calc.submissions.records import (
    DEC,
    DEMAND,
    INC,
    Availability,
    Curve,
    Line,
    Offer,
    Span,
    Submission,
    decimal_text,
    minute_text,
)
from semdesk_formats.atomic import safe_file_name

ROOT = "bids_offers"
CURVE_TAGS = {INC: "inc_curve_detail", DEC: "dec_curve_detail", DEMAND: "demand_detail"}
RESERVE_TAG, RESERVE_PREFIX = "reserve_detail", "reserve_"


def file_name(submission: Submission) -> str:
    """The versions of one unit's file for a day sort in the order that they were sent."""
    sent = _utc(_sent_at(submission)).replace("-", "").replace(":", "")
    return f"{submission.kind}_{safe_file_name(submission.unit)}_{submission.day}_{sent}.xml"


def submission_xml(submission: Submission) -> etree._Element:
    root = etree.Element(ROOT, kind=submission.kind.value, semdesk_schema="1")
    header = {
        "participant_name": submission.participant,
        "trading_date": submission.day.isoformat(),
        "sent_at": _utc(_sent_at(submission)),
        "rulebook": submission.rulebook,
    }
    message = etree.SubElement(root, "market_submit", header | ({"change": "true"} if submission.change else {}))
    etree.SubElement(message, "identifier", resource_name=submission.unit)
    for offer in submission.offers:
        _add_offer(message, "sem_demand_offer" if submission.demand_unit else "sem_gen_offer", offer)
    if submission.lines:
        _add_lines(etree.SubElement(message, "sem_pn_submit"), "pn_interval", submission.lines)
    if submission.notified:
        _add_lines(etree.SubElement(message, "already_notified"), "earlier_interval", submission.notified)
    if submission.availability:
        _add_availability(etree.SubElement(message, "sem_availability_submit"), submission.availability)
    if submission.technical:
        parent = etree.SubElement(message, "sem_technical_submit")
        for held in submission.technical:
            text = held.value if isinstance(held.value, str) else decimal_text(held.value)
            etree.SubElement(parent, held.name.lower()).text = text
    return root


def _sent_at(submission: Submission) -> datetime:
    if submission.sent_at is None:
        raise ValueError("A draft must be prepared before it is written.")
    return submission.sent_at


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC).isoformat()[:19]}Z"


def _times(start: datetime, end: datetime) -> dict[str, str]:
    return {"start_time": _utc(start), "end_time": _utc(end)}


def _add_offer(message: etree._Element, tag: str, offer: Offer) -> None:
    when = offer.when
    if isinstance(when, Span):
        times = _times(when.start, when.end)
    else:
        times = {"days": when.days_text, "from": minute_text(when.start_minute), "to": minute_text(when.end_minute)}
    detail = etree.SubElement(etree.SubElement(message, tag, times), f"cod_{offer.type}_detail")
    for curve in offer.curves:
        _add_curve(detail, curve)
    for cost in offer.costs:
        etree.SubElement(detail, cost.name).text = decimal_text(cost.value)


def _add_curve(detail: etree._Element, curve: Curve) -> None:
    element = etree.SubElement(detail, CURVE_TAGS.get(curve.name, RESERVE_TAG))
    if curve.name not in CURVE_TAGS:
        element.set("class", curve.name.removeprefix(RESERVE_PREFIX))
    for held in curve.details:
        element.set(held.name, decimal_text(held.value))
    for step in curve.steps:
        etree.SubElement(element, "point", quantity=decimal_text(step.quantity), price=decimal_text(step.price))


def _add_lines(parent: etree._Element, tag: str, lines: Iterable[Line]) -> None:
    for line in lines:
        levels = {"start_mw": decimal_text(line.start_mw), "end_mw": decimal_text(line.end_mw)}
        tested = {"under_test": "true"} if line.under_test else {}
        etree.SubElement(parent, tag, _times(line.start, line.end) | levels | tested)


def _add_availability(parent: etree._Element, intervals: Iterable[Availability]) -> None:
    for held in intervals:
        levels = {name: decimal_text(getattr(held, name)) for name in ("availability", "min_stable", "min_output")}
        reason = {"reason": held.reason} if held.reason else {}
        etree.SubElement(parent, "availability_interval", _times(held.span.start, held.span.end) | levels | reason)
