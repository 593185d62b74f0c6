"""The sample's statements, and what is wrong with them.

Initial statements follow the make-whole rule from before Mod_34_18, as SEMO's did until June 2019. The first two weeks
have been rerun under the new rule, with actual meter readings for estimated ones. The last week has no statement.
"""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd

from semdesk.actions.demo.billing import daily_statements, stated_rows
from semdesk.actions.demo.market import TARIFFS
from semdesk.actions.demo.participant import PARTICIPANT, PEAKER_UNIT, SPIKE_DAY, SUPPLIER_UNIT, WEEKS, own_figures
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import Figures, make_rows, stack_tables
from semdesk_calc.market_time import IRISH_TIME, first_period, period_of
from semdesk_calc.timetable import Timetable
from semdesk_formats.statements.writer import write_statement

FIRST_NOT_RERUN, FIRST_NOT_BILLED = WEEKS[2], WEEKS[5]

MISTYPED_PRICE_AT = datetime.combine(SPIKE_DAY, time(18), IRISH_TIME)
"""The imbalance price has its second and third digits swapped."""
WRONG_TARIFF_WEEK, WRONG_TARIFF = WEEKS[2], 5.9
"""The imperfections price."""
DOUBLED_READING_AT = datetime(2019, 3, 27, 18, tzinfo=IRISH_TIME)
"""The supplier's meter reading is counted twice."""
UNKNOWN_CHARGE, UNKNOWN_CHARGE_AT, UNKNOWN_AMOUNT = "CMANADJ", datetime(2019, 4, 4, tzinfo=IRISH_TIME), -1250.0
"""A manual adjustment to the peaker's bill, for which there is no rule."""

_ESTIMATED_SHARE = 0.988
_PUBLISHED_AT = time(11, tzinfo=IRISH_TIME)


def statement_files() -> Iterator[tuple[str, bytes]]:
    true = _with_tariffs(own_figures())
    initial = stated_rows(true.with_rows(_with_errors(true.rows)), Versions().forcing(off=["mod_34_18"]))
    adjustment = make_rows(
        unit=PEAKER_UNIT, period=[period_of(UNKNOWN_CHARGE_AT)], name=UNKNOWN_CHARGE, value=UNKNOWN_AMOUNT
    )
    yield from _files(stack_tables([initial, adjustment]), "INIT", before=FIRST_NOT_BILLED)
    yield from _files(stated_rows(true, Versions()), "M4", before=FIRST_NOT_RERUN)


def _with_tariffs(figures: Figures) -> Figures:
    """A statement gives the tariffs that it used, for every half-hour."""
    periods = np.unique(figures.rows["period"])
    tariffs = [make_rows(period=periods, name=name, value=value) for name, value in TARIFFS.items()]
    return figures.with_rows(stack_tables([figures.rows, *tariffs]))


def _with_errors(rows: pd.DataFrame) -> pd.DataFrame:
    period, name, value = rows["period"], rows["name"], rows["value"].copy()
    demand = (rows["unit"] == SUPPLIER_UNIT) & (name == "QM")
    estimated = demand & (period < first_period(FIRST_NOT_RERUN))
    value[estimated] = (value[estimated] * _ESTIMATED_SHARE).round(3)
    value[demand & (period == period_of(DOUBLED_READING_AT))] *= 2

    week = first_period(WRONG_TARIFF_WEEK), first_period(WRONG_TARIFF_WEEK + timedelta(weeks=1))
    value[(name == "PIMP") & period.between(*week, inclusive="left")] = WRONG_TARIFF

    mistyped = (name == "PIMB") & (period == period_of(MISTYPED_PRICE_AT))
    digits = f"{value[mistyped].item():.2f}"
    value[mistyped] = float(digits[0] + digits[2] + digits[1] + digits[3:])
    return rows.assign(value=value)


def _files(rows: pd.DataFrame, run: str, before: date) -> Iterator[tuple[str, bytes]]:
    timetable = Timetable()
    for day, figures in daily_statements(rows[rows["period"] < first_period(before)]):
        issued = timetable.initial_statement(day) if run == "INIT" else timetable.bill(day, run).document
        published = datetime.combine(issued, _PUBLISHED_AT)
        name, content = write_statement(figures, day, run=run, participant=PARTICIPANT, published=published)
        yield f"statements/{name}", content
