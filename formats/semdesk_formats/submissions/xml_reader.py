"""A submission from XML in semdesk's own layout. The document must have passed its schema."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal

from lxml import etree

from semdesk_calc.submissions.records import (
    COSTS,
    RESERVE_DETAILS,
    WEEKDAYS,
    Availability,
    Characteristic,
    Curve,
    Detail,
    Kind,
    Line,
    Offer,
    OfferType,
    Origin,
    Span,
    Step,
    Submission,
    Weekly,
)
from semdesk_calc.submissions.technical import TEXTS
from semdesk_formats.submissions.schema import line_of
from semdesk_formats.submissions.xml_writer import CURVE_TAGS, RESERVE_PREFIX, RESERVE_TAG

_CURVE_NAMES = {tag: name for name, tag in CURVE_TAGS.items()}


def read_submission(root: etree._Element, file: str) -> Submission:
    (message,) = root.iterchildren("market_submit")
    (identifier,) = message.iterchildren("identifier")
    offers = list(message.iterchildren("sem_gen_offer", "sem_demand_offer"))
    return Submission(
        Kind(root.get("kind", "")),
        identifier.get("resource_name", ""),
        date.fromisoformat(_text(message, "trading_date")),
        offers=tuple(_offer(element, file) for element in offers),
        lines=tuple(_line(element, file) for element in message.iter("pn_interval")),
        availability=tuple(_availability(element, file) for element in message.iter("availability_interval")),
        technical=_technical(message, file),
        sent_at=_time(message, "sent_at"),
        participant=message.get("participant_name", ""),
        rulebook=_text(message, "rulebook"),
        demand_unit=any(element.tag == "sem_demand_offer" for element in offers),
        change=_flag(message, "change"),
        notified=tuple(_line(element, file) for element in message.iter("earlier_interval")),
        origin=_origin(identifier, file),
    )


def _origin(element: etree._Element, file: str) -> Origin:
    return Origin(file, line_of(element))


def _text(element: etree._Element, name: str) -> str:
    return element.get(name, "").strip()


def _content(element: etree._Element) -> str:
    return str(element.xpath("string()"))


def _time(element: etree._Element, name: str) -> datetime:
    return datetime.fromisoformat(_text(element, name))


def _span(element: etree._Element) -> Span:
    return Span(_time(element, "start_time"), _time(element, "end_time"))


def _flag(element: etree._Element, name: str) -> bool:
    return _text(element, name) in ("true", "1")


def _number(element: etree._Element, name: str) -> Decimal:
    return Decimal(_text(element, name))


def _weekly(element: etree._Element) -> Weekly:
    start, end = (int(text[:2]) * 60 + int(text[3:]) for text in (_text(element, "from"), _text(element, "to")))
    return Weekly(tuple(sorted({WEEKDAYS.index(day) for day in _text(element, "days").split()})), start, end)


def _offer(element: etree._Element, file: str) -> Offer:
    (detail,) = element.iterchildren("cod_simple_detail", "cod_complex_detail")
    return Offer(
        _weekly(element) if element.get("days") else _span(element),
        tuple(_curve(curve, file) for curve in detail.iterchildren(*_CURVE_NAMES, RESERVE_TAG)),
        OfferType.COMPLEX if detail.tag == "cod_complex_detail" else OfferType.SIMPLE,
        tuple(Detail(cost.tag, Decimal(_content(cost)), _origin(cost, file)) for cost in detail.iterchildren(*COSTS)),
        _origin(element, file),
    )


def _curve(element: etree._Element, file: str) -> Curve:
    origin = _origin(element, file)
    return Curve(
        _CURVE_NAMES.get(element.tag) or RESERVE_PREFIX + _text(element, "class"),
        tuple(
            Step(_number(point, "quantity"), _number(point, "price"), _origin(point, file))
            for point in element.iterchildren("point")
        ),
        tuple(Detail(name, _number(element, name), origin) for name in RESERVE_DETAILS if element.get(name)),
    )


def _line(element: etree._Element, file: str) -> Line:
    span, levels = _span(element), (_number(element, "start_mw"), _number(element, "end_mw"))
    return Line(span.start, span.end, *levels, _flag(element, "under_test"), _origin(element, file))


def _availability(element: etree._Element, file: str) -> Availability:
    levels = (_number(element, "availability"), _number(element, "min_stable"), _number(element, "min_output"))
    return Availability(_span(element), *levels, element.get("reason", ""), _origin(element, file))


def _technical(message: etree._Element, file: str) -> tuple[Characteristic, ...]:
    counts: Counter[str] = Counter()
    values = []
    for element in message.iterfind("sem_technical_submit/*"):
        name, text = element.tag.upper(), _content(element)
        counts[name] += 1
        value = text if name in TEXTS else Decimal(text)
        values.append(Characteristic(name, value, counts[name], _origin(element, file)))
    return tuple(values)
