"""The two messages from XML that has passed its schema, each with every business rule that it breaks."""

from collections.abc import Iterator
from datetime import date, datetime

from lxml import etree

from semdesk_calc.market_time import period_of
from semdesk_calc.meter.adjustments import check_transaction
from semdesk_calc.meter.checks import check_unit_day
from semdesk_calc.meter.messages import NDA, PLACES, MeterMessage, NdaTransaction, Reading, Sender, trading_period
from semdesk_calc.meter.series import each_breaking
from semdesk_calc.meter.unit_days import unit_days_of
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_calc.submissions.findings import error
from semdesk_formats.meter.checksum import checksum_of
from semdesk_formats.meter.xml_writer import SERIES_TAGS
from semdesk_formats.submissions.schema import line_of

_ALTERED = "The file was changed or damaged after it was built. Build it again, or ask its sender to."


def read_meter_message(root: etree._Element, file: str) -> tuple[MeterMessage, list[Problem]]:
    """The password is never read."""
    readings: list[Reading] = []
    problems: list[Problem] = []
    for unit in root.iterchildren("unit"):
        for name, tag in SERIES_TAGS.items():
            readings += _readings(unit, name, unit.findall(f"{tag}/reading"), file, problems)
    tags = ("sender", "user_name", "certificate_issuer", "certificate_serial")
    message = MeterMessage(
        Sender(*(_text(root, f"header/{tag}") for tag in tags)),
        date.fromisoformat(_text(root, "header/settlement_day")),
        datetime.fromisoformat(_text(root, "header/created")),
        tuple(readings),
    )
    problems += [problem for held in unit_days_of(message) for problem in check_unit_day(held)]
    return message, [*_trailer_problems(root, message, file), *problems]


def read_nda_transaction(root: etree._Element, file: str) -> tuple[NdaTransaction, list[Problem]]:
    readings: list[Reading] = []
    problems: list[Problem] = []
    for unit in root.iterchildren("supplier_unit"):
        elements = unit.findall("adjustment")
        found = _readings(unit, NDA, elements, file, problems)
        readings += found
        problems += each_breaking(
            [each for each, element in zip(found, elements, strict=True) if not _numbered_right(each, element)],
            "nda-trading-period",
            lambda _: "has a trading day or period that does not match its start",
            "A trading day's periods count from 1, at 23:00 Irish time on the day before.",
        )
    day = date.fromisoformat(_text(root, "settlement_day"))
    transaction = NdaTransaction(_text(root, "participant_name"), day, _text(root, "run_type"), tuple(readings))
    return transaction, [*problems, *check_transaction(transaction)]


def _numbered_right(reading: Reading, element: etree._Element) -> bool:
    given = date.fromisoformat(_attribute(element, "trading_day")), int(_attribute(element, "trading_period"))
    return given == trading_period(reading.period)


def _readings(
    unit: etree._Element, name: str, elements: list[etree._Element], file: str, problems: list[Problem]
) -> list[Reading]:
    texts = [_attribute(element, "value") for element in elements]
    periods = [period_of(datetime.fromisoformat(_attribute(element, "start"))) for element in elements]
    readings = [
        Reading(_attribute(unit, "name"), name, period, float(text) + 0.0, _place(element, file))
        for element, period, text in zip(elements, periods, texts, strict=True)
    ]
    problems += _spelling_problems(list(zip(readings, texts, strict=True)))
    return readings


def _spelling_problems(written: list[tuple[Reading, str]]) -> Iterator[Problem]:
    yield from each_breaking(
        [reading for reading, text in written if text.startswith(("+", "-")) and not reading.value],
        "meter-signed-zero",
        lambda _: "is a zero with a sign",
        "Write it as 0.000.",
    )
    yield from each_breaking(
        [reading for reading, text in written if text.startswith("+") and reading.value],
        "meter-plus-sign",
        lambda _: "has a plus sign",
        "Write a positive number with no sign.",
        Severity.WARNING,
    )
    # Where the value itself shows a fourth place, the rule for values says so.
    yield from each_breaking(
        [
            reading
            for reading, text in written
            if len(text.partition(".")[2]) > PLACES and round(reading.value, 9) == round(reading.value, PLACES)
        ],
        "meter-decimal-places",
        lambda _: f"is written with more than {PLACES} decimal places",
        f"Write {PLACES} at most.",
    )


def _trailer_problems(root: etree._Element, message: MeterMessage, file: str) -> Iterator[Problem]:
    (trailer,) = root.iterchildren("trailer")
    places = {child.tag: _place(child, file) for child in trailer}
    for what, held in (("unit", len(root.findall("unit"))), ("reading", len(message.readings))):
        if (stated := int(_text(trailer, f"{what}_count"))) != held:
            fault = f"The trailer's {what} count is {stated:,}, but the file holds {held:,}."
            yield error("meter-count", places[f"{what}_count"], fault, _ALTERED)
    if _text(trailer, "checksum").lower() != checksum_of(message):
        yield error("meter-checksum", places["checksum"], "The checksum does not match what the file holds.", _ALTERED)


def _text(parent: etree._Element, path: str) -> str:
    return str(parent.xpath(f"normalize-space({path})"))


def _attribute(element: etree._Element, name: str) -> str:
    return " ".join(element.get(name, "").split())


def _place(element: etree._Element, file: str) -> Place:
    return Place(file, line_of(element))
