"""The trailer's checksum. The operator's method is unknown, so this one is ours: docs/meter-data.md sets it out."""

import hashlib
from datetime import UTC, datetime
from decimal import Decimal

from semdesk_calc.market_time import utc_text
from semdesk_calc.meter.messages import MeterMessage
from semdesk_calc.submissions.records import decimal_text


def checksum_of(message: MeterMessage) -> str:
    """SHA-256 over what the message means, so that layout, order and encoding do not count.

    It leaves out the password: a masked copy still passes, and the checksum gives no way to test guesses.
    """
    sender = message.sender
    header = (sender.name, sender.user, sender.certificate_issuer, sender.certificate_serial)
    first = "\t".join([*header, message.day.isoformat(), moment_text(message.created)])
    readings = sorted(
        f"{each.unit}\t{each.name}\t{utc_text(each.period)}\t{decimal_text(Decimal(repr(each.value)))}"
        for each in message.readings
    )
    return hashlib.sha256("".join(f"{line}\n" for line in [first, *readings]).encode("utf-8")).hexdigest()


def moment_text(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
