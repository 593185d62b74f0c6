"""Turns gathered entries into figures, one source for each statement."""

import re
from dataclasses import replace
from datetime import date, tzinfo

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import ALL_CHARGES, BLANK, Figures, Source, SourceKind, make_rows, make_totals
from semdesk_calc.market_time import day_number, day_periods
from semdesk_calc.problems import InputError, Problem, Severity
from semdesk_calc.vocabulary import Level
from semdesk_formats.cells import CellError, parse_whole
from semdesk_formats.cells.times import one_zone
from semdesk_formats.cells.words import value_text
from semdesk_formats.reader import Reading, ReadOptions
from semdesk_formats.statements.amounts import check_currencies, with_words_read
from semdesk_formats.statements.clock import choose_clock
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import Field
from semdesk_formats.statements.header import Header, split_by_header
from semdesk_formats.statements.names import read_names, remarks_on
from semdesk_formats.statements.stamps import read_stamps
from semdesk_formats.statements.totals import (
    as_totals,
    check_owners,
    spread_over_days,
    timed_totals,
    with_participant_as_all,
    with_weekly_placed,
    without_unowned,
)
from semdesk_formats.statements.values import Values, at_their_levels, without_repeats
from semdesk_formats.tables.periods import TRADING_DAY_NOTE, in_second_hour


def interpret(entries: Entries, file_name: str, options: ReadOptions, zone: tzinfo | None) -> Reading:
    """`zone` is that of times with no offset, where the user or a heading gives one."""
    problems: list[Problem] = []
    parts = []
    if entries.has(Field.ZONE):
        zone = _zone_of(entries, problems) or zone
    for header, own in split_by_header(entries, file_name, problems):
        values = _timed(_untimed(own, options, problems), own, header.day, zone, problems)
        parts.append(_figures(_tidied(values, header.day, problems), header))
    # A file of many statements would say the same thing about each.
    distinct = {(problem.severity, problem.message): problem for problem in reversed(problems)}
    return Reading(Figures.join(parts), tuple(reversed(distinct.values())))


def _zone_of(entries: Entries, problems: list[Problem]) -> tzinfo | None:
    try:
        return one_zone(entries.texts[code] for code in pd.unique(entries.fields[Field.ZONE]))
    except CellError as error:
        problems.append(Problem(Severity.WARNING, f"{error.message} It is not used.", entries.origin))
        return None


def _untimed(entries: Entries, options: ReadOptions, problems: list[Problem]) -> Values:
    kinds, kind = read_names(entries, options)
    problems += remarks_on(kinds, kind, entries)
    name_numbers, names = pd.factorize(np.array([each.name for each in kinds], object))
    resources, resource = entries.interpreted([Field.RESOURCE], _resource)
    unit_numbers, units = pd.factorize(np.array(resources, object))
    orders, order = entries.interpreted([Field.ORDER, Field.RO_TRADE], _order)
    bands, band = entries.interpreted([Field.BAND], lambda texts: _whole(texts[Field.BAND]))
    blank = np.full(len(entries), BLANK)
    values = Values(
        *(entries.origin, kinds, list(names), list(units), kind, name_numbers[kind], unit_numbers[resource]),
        *(blank, blank, np.array(orders)[order], np.array(bands)[band]),
        *(entries.amounts * np.array([each.factor for each in kinds])[kind], entries.lines),
    )
    check_currencies(values, entries, problems)
    return with_words_read(values, entries, problems)


def _resource(texts: dict[Field, str]) -> str:
    """A spreadsheet labels its subtotals like `GU_400010 Total`."""
    resource = value_text(texts[Field.RESOURCE]).upper().removesuffix(" TOTAL")
    return "" if resource in ("ALL", "GRAND", "TOTAL", "PT_ALL", "MARKET", "SYSTEM") else resource


def _order(texts: dict[Field, str]) -> int:
    """A capacity contract's `ro_trade` is its order. It may be a number behind a prefix, like RO_12."""
    return _whole(texts[Field.ORDER] or re.sub(r"^[A-Za-z][A-Za-z_ -]*(?=\d+$)", "", texts[Field.RO_TRADE]))


def _whole(text: str) -> int:
    number = parse_whole(text)
    return BLANK if number is None else number


def _timed(values: Values, entries: Entries, day: date | None, zone: tzinfo | None, problems: list[Problem]) -> Values:
    stamps, stamp = read_stamps(entries, day)
    # Weekly charges and totals say nothing about how the day's half-hours are stamped.
    telling = ~values.where(lambda kind: (kind.term and kind.term.weekly) or kind.name == ALL_CHARGES)
    clock, decided = choose_clock(stamps, np.bincount(stamp[telling], minlength=len(stamps)), day, zone, entries.origin)
    problems += decided
    if entries.has(Field.PERIOD) and entries.has(Field.TRADING_DAY):
        fix = "If periods count from midnight, map the trading day to 'ignore' with 'semdesk workspace map-column'."
        problems.append(Problem(Severity.NOTE, TRADING_DAY_NOTE, entries.origin, fix, "times"))
    periods, latest = clock.periods[stamp, 0], clock.periods[stamp, 1]
    days = np.array([day_number(each.day) if each.day else BLANK for each in stamps])[stamp]
    unplaced = (periods == BLANK) & (days == BLANK)
    if (serious := unplaced & values.where(lambda kind: kind.term or kind.is_money)).any():
        at = int(serious.argmax())
        message = f"{stamps[stamp[at]].moment:%Y-%m-%d %H:%M:%S} is not the edge of a half-hour in {clock.zone}."
        raise InputError.of(message, values.place(at), "A statement gives one value for each half-hour.")
    several = np.array([each.several_days for each in stamps])[stamp]
    if (several := several & values.where(lambda kind: kind.is_money and not (kind.term and kind.term.weekly))).any():
        message = "This amount is for several days, so it cannot be held against one day's figures."
        fix = "If start and end are the billing period's, map them to 'ignore' with 'semdesk workspace map-column'."
        raise InputError.of(message, values.place(int(several.argmax())), fix)
    values.remark(problems, Severity.WARNING, unplaced, "Not stamped on half-hours, so left out: {names}.")
    values = replace(values, period=_in_their_hours(values, periods, latest), day=days)
    blank = np.isnan(entries.amounts) & (entries.fields.get(Field.WORD, 0) == 0)
    values.remark(problems, Severity.WARNING, blank, "Some amounts are blank, which is missing and not zero: {names}.")
    return values.without(values.sharing(["name"], unplaced) if unplaced.any() else unplaced)


def _in_their_hours(values: Values, earliest: Ints, latest: Ints) -> Ints:
    """On the day the clocks go back, row order tells the two hours with the same local times apart."""
    doubtful = earliest != latest
    if not doubtful.any():
        return earliest
    second = in_second_hour(earliest, doubtful, [values.unit, values.kind, values.order, values.band])
    periods = earliest.copy()
    for index in np.flatnonzero(doubtful).tolist():
        if index not in second:
            message = "This time happens twice, as the clocks go back, and the order of values does not show which."
            fix = "Add +01:00 to the time for the first, or +00:00 for the second."
            raise InputError.of(message, values.place(index), fix)
        periods[index] = latest[index] if second[index] else earliest[index]
    return periods


def _tidied(values: Values, day: date | None, problems: list[Problem]) -> Values:
    values = values.without(np.isnan(values.value))
    nameless = values.where(lambda kind: not kind.name)
    if (nameless & values.timed).any() or (len(values) and nameless.all()):
        fix = "If a field holds the name, map it to 'name' with 'semdesk workspace map-column'."
        raise InputError.of("This value has no determinant or charge name.", values.place(int(nameless.argmax())), fix)
    values.remark(problems, Severity.WARNING, nameless, "An amount with no name and no time is left out.")
    values = values.without(nameless)
    values = without_unowned(with_participant_as_all(values), problems)
    check_owners(values, problems)
    summing = timed_totals(values)
    totals = as_totals(without_repeats(values.take(summing), problems), day) if summing.any() else None
    values = without_repeats(values.without(summing), problems)
    values = at_their_levels(spread_over_days(values, day, problems), problems)
    values = with_weekly_placed(values, day)
    if totals is not None:
        values = without_repeats(values.joined(totals), problems)
    _remark_on_oddities(values, day, problems)
    return values


def _remark_on_oddities(values: Values, day: date | None, problems: list[Problem]) -> None:
    ordered = values.where(lambda kind: kind.term and kind.term.level not in (Level.PERIOD, Level.CONTRACT))
    banded = values.where(lambda kind: kind.term and kind.term.level is Level.BAND)
    lacking = values.timed & ((ordered & (values.order == BLANK)) | (banded & (values.band == BLANK)))
    fix = "If a field holds it, map that with 'semdesk workspace map-column'."
    values.remark(problems, Severity.WARNING, lacking, "The order or the band is not given for {names}.", fix)
    if day:
        periods = day_periods(day)
        outside = values.timed & ((values.period < periods.start) | (values.period >= periods.stop))
        outside &= ~values.where(lambda kind: kind.term and kind.term.weekly)
        values.remark(problems, Severity.WARNING, outside, f"Some values lie outside {day}, and are kept: {{names}}.")


def _figures(values: Values, header: Header) -> Figures:
    charges = frozenset(kind.name for kind in values.kinds if kind.is_money and not kind.term) - {"", ALL_CHARGES}
    source = Source(
        *(values.origin.file, SourceKind.STATEMENT, values.origin.sheet, header.publication),
        *(header.participant, header.market, header.report_type, charges),
    )
    detail, sums = values.without(~values.timed), values.take(~values.timed)
    rows = make_rows(period=detail.period, order=detail.order, band=detail.band, run=header.run, **_shared(detail))
    return Figures(rows, totals=make_totals(day=sums.day, run=header.run, **_shared(sums)), sources=(source,))


def _shared(values: Values) -> dict[str, object]:
    unit, name = _labelled(values.unit, values.units), _labelled(values.name, values.names)
    return {"unit": unit, "name": name, "value": values.value, "line": values.line}


def _labelled(codes: Ints, texts: list[str]) -> "pd.Categorical":
    used = np.bincount(codes, minlength=len(texts)) > 0
    labels = pd.Index([text for text, is_used in zip(texts, used, strict=True) if is_used], dtype="str")
    return pd.Categorical.from_codes((np.cumsum(used) - 1)[codes], labels)
