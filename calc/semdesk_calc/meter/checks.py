"""The rules of a meter message. The same ones hold for data about to be built and for a file that was opened."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from semdesk_calc.market_time import H, day_periods, period_start
from semdesk_calc.meter.messages import (
    LARGEST_VALUE,
    METERED,
    NIEP,
    PARTICIPANT_LENGTH,
    TEXT_LENGTH,
    UNIT_LENGTH,
    Sender,
)
from semdesk_calc.meter.series import (
    MOST_LISTED,
    ReadingProblem,
    about,
    each_breaking,
    gap,
    name_problems,
    series_problems,
)
from semdesk_calc.meter.unit_days import UnitDay, by_day
from semdesk_calc.problems import Place, Problem, Severity, listed
from semdesk_calc.submissions.findings import error, warning

_CAPACITY_MARGIN = 1.2


def check_unit_day(held: UnitDay) -> list[Problem]:
    checks = (_unit_name, _shares_present, _series, _share_range, _signs, _capacity)
    return [problem for check in checks for problem in check(held)]


def check_days(unit_days: Sequence[UnitDay], now: datetime) -> Iterator[Problem]:
    """What shows only across days, or against the clock."""
    days = by_day(unit_days)
    for day in days:
        if now < period_start(day_periods(day).stop):
            message = f"Settlement day {day} has not ended, so its meter data cannot all have been read yet."
            yield warning("meter-day-open", Place(), message, "Check the dates.")
    span = [min(days) + timedelta(days=n) for n in range((max(days) - min(days)).days + 1)] if days else []
    if absent := [str(day) for day in span if day not in days]:
        message = f"There is no meter data for {listed(absent, MOST_LISTED)}, and so no file."
        yield warning("meter-day-absent", Place(), message, "Add it if it should be sent.")
    present = {(held.unit, held.day) for held in unit_days}
    for unit in sorted({held.unit for held in unit_days}):
        if absent := [str(day) for day in days if (unit, day) not in present]:
            message = f"{unit} has no meter data for {listed(absent, MOST_LISTED)}, though other units have."
            yield warning("meter-unit-absent", Place(), message, "Add it unless the unit was not registered then.")


def check_sender(sender: Sender) -> list[Problem]:
    optional = {"certificate's issuer": sender.certificate_issuer, "certificate's serial": sender.certificate_serial}
    texts = {"user name": sender.user} | {title: text for title, text in optional.items() if text}
    return name_problems(sender.name, "sender", PARTICIPANT_LENGTH, "meter-header") + [
        problem for title, text in texts.items() for problem in name_problems(text, title, TEXT_LENGTH, "meter-header")
    ]


def check_password(password: str) -> list[Problem]:
    """No message here may say anything of what the password is."""
    if not password.strip():
        return [error("meter-password", Place(), "The password is empty.", "Give the password of that user name.")]
    if not password.isprintable() or len(password) > TEXT_LENGTH:
        message = f"The password has a line break or another control character, or more than {TEXT_LENGTH} characters."
        return [error("meter-password", Place(), message, "Type it again.")]
    return []


def _unit_name(held: UnitDay) -> list[Problem]:
    found = name_problems(held.unit, "unit's name", UNIT_LENGTH, "meter-unit-name")
    return [about(held.readings[:1], each.severity, each.rule, each.message, each.fix) for each in found]


def _shares_present(held: UnitDay) -> Iterator[Problem]:
    if held.supplier and not held.shares:
        message = f"{held.unit} is a supplier unit and has no NIEP for {held.day}."
        fix = "Give the non-interval share of its demand, from 0 to 1, for every half-hour."
        place, periods = held.metered[0].place, tuple(day_periods(held.day))
        yield ReadingProblem(Severity.ERROR, message, place, fix, "niep-missing", held.unit, NIEP, periods)
    elif held.shares and not held.supplier:
        message = f"{held.unit} has NIEP for {held.day}, but is not known as a supplier unit."
        fix = "Take the NIEP out, or give the unit the TYPE supplier in standing data."
        yield about(held.shares, Severity.WARNING, "niep-not-supplier", message, fix)


def _series(held: UnitDay) -> Iterator[Problem]:
    if not held.metered:
        yield gap(METERED, day_periods(held.day), held.day, held.shares[0])
    for readings in filter(None, (held.metered, held.shares)):
        yield from series_problems(readings, held.day)


def _share_range(held: UnitDay) -> Iterator[Problem]:
    return each_breaking(
        [reading for reading in held.shares if not 0 <= reading.value <= 1],
        "niep-range",
        lambda value: f"is {value:.15g}, which is not from 0 to 1",
        "Write a share, such as 0.62 for 62%.",
    )


def _signs(held: UnitDay) -> Iterator[Problem]:
    """Only warnings: a supplier unit can export its small generators' output, and a generator draws while it is off."""
    if held.supplier:
        yield from each_breaking(
            [reading for reading in held.metered if reading.value > 0],
            "meter-sign",
            lambda value: f"is {value:.15g}, which means that this supplier unit exported",
            "Demand is negative in a meter message. If these are MD figures, change their sign.",
            Severity.WARNING,
        )
    elif _generator(held) and held.metered and all(reading.value < 0 for reading in held.metered):
        message = f"{held.unit} is a generator unit, and its QM is negative throughout {held.day}."
        fix = "Generation is positive in a meter message. Change the sign, unless the unit was off and drew power."
        yield about(held.metered, Severity.WARNING, "meter-sign", message, fix)


def _generator(held: UnitDay) -> bool:
    declared = held.data.text("TYPE")
    return declared == "generator" if declared else held.unit.upper().startswith("GU_")


def _capacity(held: UnitDay) -> Iterator[Problem]:
    if (maximum := held.data.maximum) and (most := float(maximum[1]) * H) > 0:
        yield from each_breaking(
            [reading for reading in held.metered if most * _CAPACITY_MARGIN < reading.value <= LARGEST_VALUE],
            "meter-capacity",
            lambda value: f"is {value:.15g} MWh, but its {maximum[0]} allows {most:.15g} MWh in a half-hour",
            "Give MWh in the half-hour, not MW or kWh.",
            Severity.WARNING,
        )
