"""The product's own tables: figures and standing data, each in a long and a wide form."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.figures import BLANK, OPEN_ENDED, Figures, Source, make_rows, make_standing, stack_tables
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.cells import CellError, parse_run
from semdesk_formats.own.values import (
    MEASURE_HEADINGS,
    Names,
    check_keys,
    check_measures,
    check_owner,
    parse_text_value,
    parse_unit,
    read_values,
)
from semdesk_formats.reader import Reading, ReadOptions, TableReader
from semdesk_formats.tables import Headings, Table
from semdesk_formats.tables.headings import bare_heading, heading_key
from semdesk_formats.tables.periods import TIME_HEADINGS, has_periods, read_periods

_UNITS = ("unit", "unit_id", "unit_name", "resource", "resource_name")
_FROM, _TO = ("from", "valid_from", "from_date", "first_day"), ("to", "valid_to", "to_date", "last_day")
_REMARKS = ("note", "notes", "comment", "comments", "remarks", "description", "file", "line")
_FIGURE_KEYS = (*_UNITS, *TIME_HEADINGS, "order", "band", "run", *MEASURE_HEADINGS, *_REMARKS)
_STANDING_KEYS = (*_UNITS, *_FROM, *_TO, "order", *MEASURE_HEADINGS, *_REMARKS)
_TERM_NAMES = {heading_key(name): name for name in TERMS}


@dataclass(frozen=True)
class _Given:
    """One column of values, with each row's name. The long form has one such column, and the wide form many."""

    heading: str
    names: Names


def _is_figures(headings: Headings) -> bool:
    if headings.has("name", "value"):
        return has_periods(headings)
    return has_periods(headings) and (_has_term(headings) or headings.has("unit", "period_start"))


def _is_standing(headings: Headings) -> bool:
    return headings.first(*_FROM) is not None and (headings.has("name", "value") or _has_term(headings))


def _is_incomplete(headings: Headings) -> bool:
    """Enough of our headings to show what was meant."""
    return (
        sum(heading in headings for heading in ("unit", "name", "value", "period_start", "from", "order", "band")) >= 3
    )


def _has_term(headings: Headings) -> bool:
    # Any table might have a column headed "Type" or "Currency".
    names = (_TERM_NAMES.get(heading_key(heading)) for heading in headings)
    return any(name and (TERMS[name].measure is not Measure.TEXT or headings.has("unit", "from")) for name in names)


def _read_figures(table: Table, options: ReadOptions) -> Reading:
    columns = _value_columns(table, options, _FIGURE_KEYS)
    unit, run = _units(table), table.texts("run", parse_run)
    order, band = table.wholes("order"), table.wholes("band")
    period = read_periods(table, [unit.codes, order, band, run.codes, columns[0].names.codes] if columns else [])
    keys = {"unit": unit, "period": period, "order": order, "band": band, "run": run, "line": table.lines}
    parts = []
    for given in columns:
        textual = given.names.where(lambda term: term.measure is Measure.TEXT)
        message = "is standing data, not a half-hourly figure."
        fault = given.names.fault(message, "Put it in a table headed unit, from, name, value.")
        table.refuse(textual & ~table.column(given.heading).blank(), given.heading, fault)
        values = read_values(table, given.heading, given.names, ~textual)
        held = ~np.isnan(values)
        check_keys(table, given.names, held, order, band)
        if not table.refused:
            check_owner(table, given.names, held & (unit == ""), table.headings.first(*_UNITS) or "")
        _note_blanks(table, given, ~held)
        rows = make_rows(name=given.names.column, value=values, **keys)
        parts.append(rows if held.all() else rows[held])
    return Reading(Figures(_stacked(parts, make_rows), sources=(Source(table.file, sheet=table.sheet),)))


def _read_standing(table: Table, options: ReadOptions) -> Reading:
    start, end = table.headings.first(*_FROM) or "from", table.headings.first(*_TO) or "to"
    first_day, last_day, order = table.days(start), table.days(end), table.wholes("order")
    table.require(start, first_day == BLANK)
    last_day = np.where(last_day == BLANK, OPEN_ENDED, last_day)
    table.refuse(last_day < first_day, end, lambda _: CellError(f"'{end}' is before '{start}'."))
    keys = {"unit": _units(table), "first_day": first_day, "last_day": last_day, "order": order, "line": table.lines}
    parts = []
    for given in _value_columns(table, options, _STANDING_KEYS):
        values, texts = _standing_values(table, given)
        held = ~np.isnan(values) | (texts != "")
        check_keys(table, given.names, held, order, None)
        _note_blanks(table, given, ~held)
        parts.append(make_standing(name=given.names.column, value=values, text=texts, **keys)[held])
    return Reading(Figures(standing=_stacked(parts, make_standing), sources=(Source(table.file, sheet=table.sheet),)))


def _refuse_incomplete(table: Table, options: ReadOptions) -> Reading:
    lacking = [f"'{heading}'" for heading in ("name", "value") if heading not in table.headings]
    if not has_periods(table.headings) and not table.headings.first(*_FROM):
        lacking.append("'period_start' (or, for standing data, 'from')")
    message = f"The table has no column headed {' or '.join(lacking)}. Its headings are: {', '.join(table.headings)}."
    return Reading(problems=(Problem(Severity.ERROR, message, table.place(), "Add or rename the column."),))


def _standing_values(table: Table, given: _Given) -> tuple[Floats, NDArray[np.object_]]:
    """A name outside the vocabulary may hold a number or a word."""
    numeric = given.names.where(lambda term: term.measure is not Measure.TEXT)
    values = read_values(table, given.heading, given.names, numeric)
    textual = given.names.where(lambda term: term.measure is Measure.TEXT)
    values = np.where(textual, np.nan, values)
    texts = np.full(len(table), "", object)
    for code, name in enumerate(given.names.column.categories):
        rows = (given.names.codes == code) & ~numeric & np.isnan(values)
        if rows.any():
            parsed, codes = table.parse(given.heading, partial(parse_text_value, name), rows)
            texts[rows] = np.array([text or "" for text in parsed], object)[codes[rows]]
    return values, texts


def _units(table: Table) -> "pd.Categorical":
    return table.texts(table.headings.first(*_UNITS) or "unit", parse_unit)


def _value_columns(table: Table, options: ReadOptions, keys: tuple[str, ...]) -> list[_Given]:
    if table.headings.has("name", "value"):
        names = Names(table.texts("name", partial(_name, options)))
        table.require("name", names.among({""}))
        for heading in table.headings.other_than(*keys, "name", "value"):
            table.problems.append(Problem(Severity.WARNING, "This column is not read.", table.place(None, heading)))
        names.report_unknown(table, "name")
        check_measures(table, "value", names)
        return [_Given("value", names)]
    if table.headings.first("name", "value") and not _has_term(table.headings):
        table.problems += _refuse_incomplete(table, options).problems
        return []
    _report_unheaded(table)
    columns = []
    for heading in table.headings.other_than(*keys, "name"):
        name = _name(options, bare_heading(heading))
        if name not in TERMS and not _holds_numbers(table, heading):
            table.problems.append(Problem(Severity.WARNING, "This column is not read.", table.place(None, heading)))
            continue
        names = Names(pd.Categorical.from_codes(np.zeros(len(table), np.int8), pd.Index([name], dtype="str")))
        names.report_unknown(table, heading)
        check_measures(table, heading, names)
        columns.append(_Given(heading, names))
    return columns


def _report_unheaded(table: Table) -> None:
    """The first column is let pass: it is where programs put row numbers."""
    for column, heading in zip(table.columns[1:], table.headings.names[1:], strict=False):
        if not heading:
            table.remark(Severity.WARNING, ~column.blank(), "", "A cell under no heading is not read, in {rows}.")


def _holds_numbers(table: Table, heading: str) -> bool:
    return any(re.fullmatch(r"[^A-Za-z]*\d[^A-Za-z:/]*", str(cell)) for cell in table.column(heading).coded.cells)


def _name(options: ReadOptions, written: str) -> str:
    name = options.name_for(written)
    return _TERM_NAMES.get(heading_key(name), name) if re.fullmatch(r"[\w -]+", name) else name


def _note_blanks(table: Table, given: _Given, absent: Mask) -> None:
    """Blanks are usual in the wide form. In the long form each is a row with nothing to say."""
    if given.heading == "value" and not table.refused:
        table.remark(Severity.NOTE, absent, "value", "The value is blank in {rows}: missing, not zero.")


def _stacked(parts: list[pd.DataFrame], make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    if len(parts) < 2:
        return parts[0].reset_index(drop=True) if parts else make()
    return stack_tables(parts).sort_values("line", kind="stable", ignore_index=True)


FIGURES_TABLE = TableReader("figures table", _is_figures, _read_figures)
STANDING_TABLE = TableReader("standing data", _is_standing, _read_standing)
INCOMPLETE_TABLE = TableReader("table", _is_incomplete, _refuse_incomplete)
