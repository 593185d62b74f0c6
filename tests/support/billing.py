"""An operator who bills by the tests' own reading of the rules, and can be made to go wrong."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache

from semdesk_calc.figures import Figures, make_totals
from semdesk_calc.reconcile.reconciling import reconcile
from semdesk_calc.vocabulary import CHARGES
from support.erratic import erratic_market
from support.reference import reference
from support.settling import DUBLIN, Inputs

SUNDAY = date(2019, 2, 3)
"""Mod_34_18 is in force, and Mod_07_19 is not."""
DETERMINANTS = ("QMLF", "QEX", "CSU", "CSUR", "CNL", "CNLR", "COCMWP", "CREVMWP", "CMWP", "QCOB")


@cache
def _market(seed, sunday, weeks):
    return erratic_market(seed, sunday, weeks)


def market(seed=1, sunday=SUNDAY, weeks=1, sterling=False):
    """A copy of its own."""
    inputs = _market(seed, sunday, weeks).without("nothing")
    return inputs if sterling else inputs.without("CURRENCY")


def statement(inputs, forced=None, hiding=()):
    """The half-hourly inputs, and the results that are not zero. Standing data is not shown."""
    results = {
        (*key, None, None): float(value)
        for key, value in reference(inputs, forced).items()
        if key[2] in (*CHARGES, *DETERMINANTS) and (value or key[2] in ("QMLF", "QEX"))
    }
    return Inputs({key: value for key, value in {**inputs.rows, **results}.items() if key[2] not in hiding})


def issued(stated, run="INIT", totals=(), published=None):
    """`totals` has unit, day, name and value."""
    figures = stated.figures(run)
    source = replace(figures.sources[0], participant="PT_1", market="BALIMB", published=published)
    unit, day, name, value = zip(*totals, strict=True) if totals else [()] * 4
    days = [(one - date(1970, 1, 1)).days for one in day]
    return Figures(
        figures.rows, totals=make_totals(unit=unit, day=days, name=name, value=value, run=run), sources=(source,)
    )


def reconciled(own, stated, *, totals=(), **options):
    return reconcile(Figures.join([own.figures(), issued(stated, totals=totals)]), **options)


def bill(stated, *names, unit=None):
    return sum(value for key, value in stated.rows.items() if key[2] in (names or CHARGES) and unit in (None, key[0]))


def day_of(period):
    return datetime.fromtimestamp(period * 1800, UTC).astimezone(DUBLIN).date()


def day_totals(stated):
    sums = Counter()
    for (unit, period, name, _, _), value in stated.rows.items():
        if name in CHARGES:
            sums[unit, day_of(period), name] += value
    return {key: round(value, 2) for key, value in sums.items()}


def causes(result):
    return [(str(one.cause), one.unit, one.name, one.period) for one in result.findings]


def impact(result):
    return sum(finding.impact for finding in result.findings)
