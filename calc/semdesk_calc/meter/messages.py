"""What the two messages hold. The password is no part of them: it goes straight to the writer."""

from dataclasses import dataclass, field
from datetime import date, datetime

from semdesk_calc.market_time import trading_day, trading_day_periods
from semdesk_calc.problems import Place

METERED, NIEP, NDA = "QM", "NIEP", "NDA"
PLACES = 3
LARGEST_VALUE = 999_999.999
"""MWh in a half-hour: far beyond the whole island's."""
PARTICIPANT_LENGTH, UNIT_LENGTH, TEXT_LENGTH = 12, 32, 256


@dataclass(frozen=True)
class Sender:
    """Who sends a meter message. The certificate's details are optional."""

    name: str
    user: str
    certificate_issuer: str = ""
    certificate_serial: str = ""


@dataclass(frozen=True, order=True, slots=True)
class Reading:
    """`QM` is MWh with demand negative. `NDA` is MWh with demand positive, as in all of Part A. `NIEP` is a share."""

    unit: str
    name: str
    period: int
    value: float
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True)
class MeterMessage:
    """One settlement day, midnight to midnight."""

    sender: Sender
    day: date
    created: datetime
    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class NdaTransaction:
    """One participant's adjustments for one settlement day and run."""

    participant: str
    day: date
    run: str
    readings: tuple[Reading, ...]


def trading_period(period: int) -> tuple[date, int]:
    """A period's trading day, and its number from 1 within that day."""
    day = trading_day(period)
    return day, period - trading_day_periods(day).start + 1


def value_text(value: float) -> str:
    """Three places and a full stop. Only a number below zero has a sign, so never `-0.000`."""
    return f"{round(value, PLACES) + 0.0:.{PLACES}f}"
