"""Tells a statement's totals from its detail, and places the values that have a date and no time."""

from dataclasses import replace
from datetime import date

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.figures import ALL_CHARGES, BLANK
from semdesk_calc.market_time import billing_weeks, day_number, first_periods, settlement_days
from semdesk_calc.problems import InputError, Problem, Severity
from semdesk_formats.statements.values import Values

_FOR_THE_TRADING_DAY = "FX_EUR_GBP"
_MAP_THE_UNIT = "If a field holds the unit, map it to 'resource' with 'semdesk workspace map-column'."


def with_participant_as_all(values: Values) -> Values:
    """A participant that stands among its units, with the same charges, gives their sum."""
    of_participant = np.array([unit.startswith("PT_") for unit in values.units], bool)[values.unit]
    if not of_participant.any():
        return values
    money = values.where(lambda kind: kind.is_money)
    sums = values.sharing(["name"], money & ~of_participant & ~values.of_no_unit)
    sums |= values.where(lambda kind: kind.name == ALL_CHARGES)
    units = list(dict.fromkeys([*values.units, ""]))
    return replace(values, units=units, unit=np.where(of_participant & sums, units.index(""), values.unit))


def without_unowned(values: Values, problems: list[Problem]) -> Values:
    """A figure with no resource holds for every unit that lacks its own, which a quantity never does."""
    unowned = values.of_no_unit & values.where(lambda kind: kind.is_energy and kind.term and not kind.term.part_a)
    values.remark(
        problems, Severity.WARNING, unowned, "Quantities that name no unit are left out: {names}.", _MAP_THE_UNIT
    )
    return values.without(unowned)


def check_owners(values: Values, problems: list[Problem]) -> None:
    """A charge with no unit is the sum of the units' own. Where they have none, its unit has more likely been lost."""
    billed = values.where(lambda kind: kind.term and kind.term.billed and not (kind.in_summary or kind.term.weekly))
    unowned, owned = billed & values.timed & values.of_no_unit, billed & ~values.of_no_unit
    if not unowned.any():
        return
    of_units = values.sharing(["name"], owned & values.timed)
    if (alone := unowned & of_units & (values.value != 0) & ~values.sharing(("name", "period"), owned)).any():
        message = "This charge names no unit, though the same charge does at other times."
        raise InputError.of(message, values.place(int(alone.argmax())), "Give the unit beside each of its values.")
    message = "Charges that name no unit cannot be checked against any: {names}."
    values.remark(problems, Severity.WARNING, unowned & ~of_units, message, _MAP_THE_UNIT)


def timed_totals(values: Values) -> Mask:
    """Money that bears a time but sums other values. As detail it would be counted twice."""
    money = values.where(lambda kind: kind.is_money) & values.timed
    in_summary, of_no_unit = money & values.where(lambda kind: kind.in_summary), money & values.of_no_unit
    if not (in_summary | of_no_unit).any():
        return in_summary
    if len(np.unique(values.period[in_summary])) > 1:
        in_summary &= values.sharing(["name"], money & ~in_summary)
    of_no_unit &= values.sharing(["name"], money & ~of_no_unit)
    return in_summary | of_no_unit | (money & values.where(lambda kind: kind.name == ALL_CHARGES))


def as_totals(values: Values, day: date | None) -> Values:
    """Each day's sum of some timed values."""
    days = np.full(len(values), day_number(day)) if day else settlement_days(values.period)
    blank = np.full(len(values), BLANK)
    return replace(values, period=blank, day=days, order=blank, band=blank).summed()


def with_weekly_placed(values: Values, day: date | None) -> Values:
    """A unit's weekly charge goes on its billing week's first half-hour, however the statement dates it."""
    weekly = values.where(lambda kind: kind.term and kind.term.weekly) & ~values.of_no_unit
    if not weekly.any():
        return values
    weekly &= values.timed | ~values.sharing(("unit", "name"), weekly & values.timed)
    moved = values.take(weekly)
    periods = moved.period.copy()
    periods[~moved.timed] = first_periods(moved.day[~moved.timed])
    starts = first_periods(billing_weeks(settlement_days(periods)))
    if day:
        # Where stamps mark ends, the midnight that opens the week reads as the last half-hour of the week before.
        (own_start,) = first_periods(billing_weeks(np.array([day_number(day)])))
        starts[periods == own_start - 1] = own_start
    return values.without(weekly).joined(replace(moved, period=starts, day=np.full(len(moved), BLANK)).summed())


def spread_over_days(values: Values, day: date | None, problems: list[Problem]) -> Values:
    """A price, factor or level with only a date holds in each period of that day."""
    daily = ~values.timed & ~values.where(lambda kind: kind.is_money)
    if not daily.any():
        return values
    detailed = daily & values.sharing(("unit", "name"), values.timed)
    message = "Given for the day as well as by period. The periods' values are used: {names}."
    values.remark(problems, Severity.NOTE, detailed, message)
    sums = daily & ~detailed & values.where(lambda kind: kind.is_energy and not kind.unit.is_power)
    message = "A quantity for a whole day cannot be shared among its periods, so it is left out: {names}."
    values.remark(problems, Severity.WARNING, sums, message)
    held = values.take(daily & ~detailed & ~sums)
    starts, stops = first_periods(held.day), first_periods(held.day + 1)
    trading = held.where(lambda kind: kind.name == _FOR_THE_TRADING_DAY)
    # The hour before the statement's own day belongs to the statement of the day before.
    starts = starts - 2 * (trading & (held.day != (day_number(day) if day else BLANK)))
    lengths = stops - 2 * trading - starts
    spread = held.take(np.repeat(np.arange(len(held)), lengths))
    periods = np.arange(len(spread)) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return values.without(daily).joined(replace(spread, period=periods, day=np.full(len(spread), BLANK)))
