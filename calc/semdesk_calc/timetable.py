"""When statements are published and bills fall due. Rerun dates are estimates."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from semdesk_calc.market_time import billing_week
from semdesk_calc.vocabulary import Market

RERUN_MONTHS = {"M4": 4, "M13": 13}


@dataclass(frozen=True)
class Bill:
    """The dates of one settlement document."""

    document: date
    participant_pays: date
    participant_is_paid: date
    estimated: bool

    def due(self, amount: float) -> date:
        return self.participant_is_paid if amount > 0 else self.participant_pays


@dataclass(frozen=True)
class Timetable:
    """A working day is a weekday that is a public holiday in neither Ireland nor Northern Ireland."""

    extra_holidays: frozenset[date] = frozenset()
    worked_holidays: frozenset[date] = frozenset()
    """Public holidays on which the market works."""

    def is_working_day(self, day: date) -> bool:
        if day.weekday() >= calendar.SATURDAY or day in self.extra_holidays:
            return False
        return day in self.worked_holidays or day not in _public_holidays(day.year)

    def working_days_after(self, day: date, count: int) -> date:
        while count:
            day += timedelta(days=1)
            count -= self.is_working_day(day)
        return day

    def indicative_statement(self, day: date) -> date:
        return self.working_days_after(day, 1)

    def initial_statement(self, day: date) -> date:
        return self.working_days_after(day, 5)

    def bill(self, day: date, run: str = "INIT", market: Market = Market.BALANCING) -> Bill:
        """The document that bills a day's `INIT`, `M4` or `M13` run.

        Energy is billed by the week. Capacity and operator charges are billed by the month, and that they follow the
        same count of working days is an estimate.
        """
        monthly = market in (Market.CAPACITY, Market.OPERATOR)
        last_day = _months_after(day, 0, 31) if monthly else billing_week(day) + timedelta(days=6)
        if run in RERUN_MONTHS:
            last_day = _months_after(last_day, RERUN_MONTHS[run], 31 if monthly else last_day.day)
        document = self.working_days_after(last_day, 5)
        pays, is_paid = self.working_days_after(document, 3), self.working_days_after(document, 4)
        return Bill(document, pays, is_paid, estimated=monthly or run in RERUN_MONTHS)

    def query_deadline(self, day: date) -> date:
        """An estimate, and unconfirmed."""
        return self.working_days_after(self.bill(day, "M13").document, 20)


def _months_after(day: date, months: int, day_of_month: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day_of_month, calendar.monthrange(year, month + 1)[1]))


@cache
def _public_holidays(year: int) -> frozenset[date]:
    # The package takes as long to import as a week takes to settle.
    import holidays

    northern_ireland = holidays.country_holidays("GB", subdiv="NIR", years=year)
    return frozenset([*holidays.country_holidays("IE", years=year), *northern_ireland])
