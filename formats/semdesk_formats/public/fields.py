"""The fields that SEMO's reports share, and what to do with their repeats and gaps."""

from datetime import UTC

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import Figures, Source, SourceKind
from semdesk_calc.market_time import PERIOD_SECONDS
from semdesk_calc.problems import Severity
from semdesk_formats.cells import Cell, CellError, parse_time, to_utc
from semdesk_formats.cells.words import quoted, value_text
from semdesk_formats.repeats import ROW_KEY, differ, repeated_pairs, without
from semdesk_formats.tables import Table

_STRAY_PERIODS = 365 * 48


def seconds(table: Table, heading: str, step: int = 1) -> Ints:
    """UTC times as seconds from 1970, each a multiple of `step`. Zero stands for a refused cell."""

    def parse(cell: Cell) -> int | None:
        moment = parse_time(cell)
        stamp = int(to_utc(moment, UTC).timestamp()) if moment else None
        if stamp and stamp % step:
            raise CellError(f"{quoted(cell)} is not the start of a period of {step // 60} minutes.")
        return stamp

    table.note_date_order(heading)
    table.refuse_month_first(heading)
    values, codes = table.parse(heading, parse)
    stamps: Ints = np.array([value or 0 for value in values], np.int64)[codes]
    table.require(heading, stamps == 0)
    return stamps


def start_periods(table: Table) -> Ints:
    """Rows are keyed on their start, since `EndTime` is :29:59 on some and :30:00 on others."""
    periods = seconds(table, "StartTime", PERIOD_SECONDS) // PERIOD_SECONDS
    if len(periods) and periods.all():
        stray = abs(periods - np.sort(periods)[len(periods) // 2]) > _STRAY_PERIODS
        if stray.mean() < 0.01:
            table.remark(Severity.NOTE, stray, "StartTime", "The time is over a year from the rest in {rows}: kept.")
    return periods


def resources(table: Table) -> "pd.Categorical":
    units = table.texts("ResourceName", lambda text: value_text(text).upper())
    table.require("ResourceName", np.asarray(units == ""))
    return units


def latest_held(table: Table, heading: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Of `rows`, one for each of the table's, those that have a value and are the last with their key."""
    missing = np.isnan(rows["value"].to_numpy())
    if not table.refused:
        table.remark(Severity.NOTE, missing, heading, "There is no value in {rows}: missing, not zero.")
    positions = np.flatnonzero(~missing)
    held = rows.take(positions).reset_index(drop=True)
    earlier, later = repeated_pairs(held, ROW_KEY)
    changed = np.zeros(len(table), bool)
    changed[positions[later[differ(held, earlier, later)]]] = True
    if not table.refused:
        message = "An earlier row's figure is repeated with another value in {rows}. The last row wins."
        table.remark(Severity.WARNING, changed, heading, message)
    return without(held, earlier)


def published(table: Table, rows: pd.DataFrame, kind: SourceKind = SourceKind.PUBLIC) -> Figures:
    return Figures(rows, sources=(Source(table.file, kind, table.sheet),))
