"""Small markets written in a test, and what the engine makes of them."""

import math
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import BLANK, OPEN_ENDED, Figures, Source, SourceKind, make_rows, make_standing
from semdesk_calc.settlement import Settlement

DUBLIN = ZoneInfo("Europe/Dublin")
MODS = ("mod_34_18", "mod_07_19", "mod_09_22")
LONG_AGO = date(2010, 1, 1)
OFFERED_COSTS = {"START_COST_HOT": 1000, "START_COST_WARM": 3000, "START_COST_COLD": 5000, "NO_LOAD_COST": 2000}
OFFERED_COSTS |= {"HOT_HOURS": 2, "WARM_HOURS": 4}


def at(text):
    """The number of the half-hour that starts at an Irish clock time."""
    return int(datetime.fromisoformat(str(text)).replace(tzinfo=DUBLIN).timestamp()) // 1800


def half_hours(first_day, days=1):
    first_day = date.fromisoformat(str(first_day))
    return range(at(first_day), at(first_day + timedelta(days)))


def forced(*mods):
    """These modifications on, and the others off."""
    return Versions({mod: mod in mods for mod in MODS})


@dataclass
class Inputs:
    """`rows` are keyed by unit, period, name, order and band. `standing` has unit, from, to, name, order and value."""

    rows: dict = field(default_factory=dict)
    standing: list = field(default_factory=list)

    def give(self, unit, periods, order=None, band=None, **values):
        for period in [periods] if isinstance(periods, int) else periods:
            self.rows.update({(unit, period, name, order, band): value for name, value in values.items()})
        return self

    def stand(self, unit, since=LONG_AGO, until=None, order=None, **values):
        self.standing += [(unit, since, until, name, order, value) for name, value in values.items()]
        return self

    def without(self, *names, unit=None, periods=None):
        """A copy that lacks some rows. With no names, it lacks those of every name."""

        def goes(its_unit, period, name):
            return (not names or name in names) and unit in (None, its_unit) and (not periods or period in periods)

        rows = {key: value for key, value in self.rows.items() if not goes(*key[:3])}
        return Inputs(rows, [row for row in self.standing if not goes(row[0], None, row[3])])

    def figures(self, run="", kind=SourceKind.OWN):
        def numbers(column):
            return [BLANK if number is None else number for number in column]

        def days(column):
            return [(day - date(1970, 1, 1)).days if day else OPEN_ENDED for day in column]

        unit, period, name, order, band = zip(*self.rows, strict=True) if self.rows else [()] * 5
        keys = {"unit": unit, "period": period, "name": name, "order": numbers(order), "band": numbers(band)}
        rows = make_rows(**keys, value=list(self.rows.values()), run=run, line=range(2, len(unit) + 2))
        unit, since, until, name, order, value = zip(*self.standing, strict=True) if self.standing else [()] * 6
        standing = make_standing(
            **{"unit": unit, "first_day": days(since), "last_day": days(until), "name": name, "order": numbers(order)},
            value=[math.nan if isinstance(item, str) else item for item in value],
            text=[item if isinstance(item, str) else "" for item in value],
        )
        return Figures(rows, standing, sources=(Source(f"{run or kind}.csv", SourceKind.STATEMENT if run else kind),))

    def settle(self, versions=None, scope=None):
        return Settlement(self.figures(), versions, scope)


SUNDAY = date(2019, 1, 20)
WEEK = half_hours(SUNDAY, 7)
NOON = at("2019-01-21 12:00")


def idle_generator(periods=WEEK, unit="GU_1", inputs=None):
    """Off throughout, with its costs offered and the imbalance price at 100."""
    inputs = (inputs or Inputs()).stand(unit, **OFFERED_COSTS)
    return inputs.give("", periods, PIMB=100).give(unit, periods, QFPN=0, QD=0, QM=0)


def results(settlement):
    """Every calculated figure that has one value a half-hour, by unit, period and name. What is missing is absent."""
    table = settlement.periods(every_figure=True)
    table = table[table["order"].isna()]
    periods = table["period_start"].dt.as_unit("s").astype("int64") // 1800
    keys = zip(table["unit"].tolist(), periods.tolist(), table["name"].tolist(), strict=True)
    return dict(zip(keys, table["value"].tolist(), strict=True))


def value(settlement, unit, period, name):
    """One figure, given or calculated, as billed. NaN is missing."""
    table = settlement.columns([name])
    chosen = (table["unit"] == unit) & (table["period_start"] == datetime.fromtimestamp(period * 1800, DUBLIN))
    return table[name][chosen].item()


def values(settlement, unit, period, names):
    """Several figures, named in one string, to the sixth place. What is missing is None."""
    found = [value(settlement, unit, period, name) for name in names.split()]
    return [None if math.isnan(number) else round(number, 6) for number in found]


def said(settlement, kind):
    return "\n".join(note.text for note in settlement.notes if note.kind == kind)


def asked_for(settlement):
    return {name for note in settlement.notes if note.kind == "missing" for name in note.names}


def weekly(settlement, unit, name):
    """A charge's amount and whether it is complete, for each week."""
    totals = settlement.totals()
    chosen = totals[(totals["unit"] == unit) & (totals["name"] == name)]
    return list(zip(chosen["amount"], chosen["complete"], strict=True))


def disagreements(found, expected, within=1e-4):
    """The first few figures of `expected` that `found` lacks or has otherwise."""
    wrong = [key for key, wanted in expected.items() if not abs(found.get(key, math.nan) - float(wanted)) <= within]
    return [(key, found.get(key), float(expected[key])) for key in wrong[:10]]
