"""Looking up one input for one unit and half-hour."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache

from support.settling import DUBLIN

H = Decimal("0.5")
ZERO = Decimal(0)
DEFAULTS = {"FCLAF": 1, "FCIMP": 1, "FCCA": 1, "IMPF": 1, "FRQAVG": 50, "TOLENG": 0.01, "TOLMW": 1, "FUREG": 0.04}
DEFAULTS |= {"FPUG": 0.2, "FDOG": 0.2, "FSLLA": 1.5, "FSLLB": 0.5, "NP_OPENING": 0, "QDIFFCSS": 0, "QTDA": 0}
IN_FORCE_FROM = {"mod_34_18": date(2019, 1, 27), "mod_07_19": date(2019, 5, 3), "mod_09_22": date.max}


@cache
def clock(period):
    return datetime.fromtimestamp(period * 1800, DUBLIN)


def day_of(period):
    return clock(period).date()


def week_of(period):
    return day_of(period) - timedelta(day_of(period).isoweekday() % 7)


def exact(value):
    return value if value is None or isinstance(value, str) else Decimal(str(value))


class Market:
    def __init__(self, inputs, forced):
        self.forced, self.results = forced, {}
        self.periods = sorted({key[1] for key in inputs.rows})
        self._rows, self._parts = {}, defaultdict(lambda: defaultdict(dict))
        for (unit, period, name, order, band), value in inputs.rows.items():
            if order is None:
                self._rows[unit, period, name] = exact(value)
            else:
                self._parts[unit, period][order, band][name] = exact(value)
        self._standing = defaultdict(list)
        for unit, since, until, name, order, value in sorted(inputs.standing, key=lambda row: row[1]):
            self._standing[unit, name].append((since, until or date.max, order, exact(value)))

    def units_with(self, name):
        return {key[0] for key in self._rows if key[2] == name} | {key[0] for key in self._standing if key[1] == name}

    def by_order(self, unit, day, name):
        return {order: value for since, until, order, value in self._standing[unit, name] if since <= day <= until}

    def get(self, unit, period, name):
        for owner in (unit, ""):
            if (owner, period, name) in self._rows:
                return self._rows[owner, period, name]
        day = day_of(period)
        if name == "FX_EUR_GBP" and clock(period).hour == 23:
            day += timedelta(1)
        for owner in (unit, ""):
            if found := self.by_order(owner, day, name):
                return found[None]
        return exact(DEFAULTS.get(name))

    def parts(self, unit, period, *names):
        """The trades, acceptances or bands that have any of these names, by order and then band."""
        found = [(key, part) for key, part in self._parts[unit, period].items() if any(name in part for name in names)]
        found.sort(key=lambda item: item[0])
        return [defaultdict(Decimal, part, order=order, band=band) for (order, band), part in found]

    def in_force(self, mod, period):
        return self.forced.get(mod, day_of(period) >= IN_FORCE_FROM[mod])

    def put(self, unit, period, **figures):
        self.results.update({(unit, period, name): value for name, value in figures.items()})

    def as_billed(self):
        """The names of amounts of money begin with C."""
        billed = {key: value for key, value in self.results.items() if isinstance(value, Decimal | int)}
        for (unit, period, name), value in billed.items():
            if name.startswith("C") and self.get(unit, period, "CURRENCY") == "GBP":
                billed[unit, period, name] = value * self.get(unit, period, "FX_EUR_GBP")
        return billed
