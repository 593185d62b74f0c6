"""The two messages as XML in semdesk's own layout. Times are UTC."""

from dataclasses import replace
from itertools import groupby

from lxml import etree

from semdesk_calc.market_time import utc_text
from semdesk_calc.meter.messages import METERED, NIEP, MeterMessage, NdaTransaction, trading_period, value_text
from semdesk_formats.atomic import safe_file_name
from semdesk_formats.meter.checksum import checksum_of, moment_text

METER_ROOT, NDA_ROOT = "sem_mdp_message", "nda_transaction"
SERIES_TAGS = {METERED: "meter_data", NIEP: "niep"}


def meter_file_name(message: MeterMessage) -> str:
    return f"meter_{safe_file_name(message.sender.name)}_{message.day}.xml"


def nda_file_name(transaction: NdaTransaction) -> str:
    return f"nda_{safe_file_name(transaction.participant)}_{transaction.day}_{transaction.run}.xml"


def meter_xml(message: MeterMessage, password: str) -> etree._Element:
    root, sender = etree.Element(METER_ROOT), message.sender
    _add_texts(
        etree.SubElement(root, "header"),
        sender=sender.name,
        user_name=sender.user,
        password=password,
        certificate_issuer=sender.certificate_issuer,
        certificate_serial=sender.certificate_serial,
        settlement_day=message.day.isoformat(),
        created=moment_text(message.created),
    )
    # The checksum is of the values as they are written, without a spreadsheet's float noise.
    readings = [replace(reading, value=float(value_text(reading.value))) for reading in message.readings]
    readings.sort(key=lambda reading: (reading.unit, reading.name != METERED, reading.period))
    for unit, of_unit in groupby(readings, lambda reading: reading.unit):
        parent = etree.SubElement(root, "unit", name=unit)
        for name, of_name in groupby(of_unit, lambda reading: reading.name):
            series = etree.SubElement(parent, SERIES_TAGS[name])
            for reading in of_name:
                etree.SubElement(series, "reading", start=utc_text(reading.period), value=value_text(reading.value))
    _add_texts(
        etree.SubElement(root, "trailer"),
        unit_count=str(len({reading.unit for reading in readings})),
        reading_count=str(len(readings)),
        checksum=checksum_of(replace(message, readings=tuple(readings))),
    )
    return root


def nda_xml(transaction: NdaTransaction) -> etree._Element:
    root = etree.Element(NDA_ROOT)
    day = transaction.day.isoformat()
    _add_texts(root, participant_name=transaction.participant, settlement_day=day, run_type=transaction.run)
    for unit, readings in groupby(sorted(transaction.readings), lambda reading: reading.unit):
        parent = etree.SubElement(root, "supplier_unit", name=unit)
        for reading in readings:
            trading_day, number = trading_period(reading.period)
            when = {"trading_day": str(trading_day), "trading_period": str(number), "start": utc_text(reading.period)}
            etree.SubElement(parent, "adjustment", when | {"value": value_text(reading.value)})
    return root


def _add_texts(parent: etree._Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            etree.SubElement(parent, tag).text = text
