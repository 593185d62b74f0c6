"""Final physical notifications: straight lines of MW, integrated into MWh for each half-hour."""

import numpy as np
import pandas as pd

from semdesk_calc.figures import Figures, codes, make_rows, stack_tables
from semdesk_calc.market_time import PERIOD_SECONDS, irish_text
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_formats.cells import CellError, parse_flag
from semdesk_formats.public.fields import latest_held, published, resources, seconds
from semdesk_formats.tables import Table

_LONGEST_SECONDS = 7 * 86400


def read_notifications(table: Table) -> Figures:
    segments = _segments(table)
    if table.refused or segments.empty:
        return published(table, make_rows())
    pieces = _pieces(segments)
    half_hours = pieces.groupby(["unit", "period"], observed=True, as_index=False).agg(
        energy=("energy", "sum"),
        covered=("covered", "sum"),
        overlaps=("overlaps", "any"),
        under_test=("under_test", "any"),
        line=("line", "first"),
    )
    whole = (half_hours["covered"] == PERIOD_SECONDS) & ~half_hours["overlaps"]
    _report_partial(table, half_hours[~whole])
    flagged = half_hours[whole | half_hours["under_test"]] if "UnderTestFlag" in table.headings else half_hours[:0]
    parts = [
        make_rows(unit=part["unit"], period=part["period"], name=name, value=part[column], line=part["line"])
        for name, column, part in (("QFPN", "energy", half_hours[whole]), ("UNDER_TEST", "under_test", flagged))
    ]
    return published(table, stack_tables(parts))


def _segments(table: Table) -> pd.DataFrame:
    start, end = seconds(table, "StartTime"), seconds(table, "EndTime")
    end = end + (end % 60 == 59)
    timed = (start > 0) & (end > 0)
    table.refuse(timed & (end < start), "EndTime", lambda _: CellError("The segment ends before it starts."))
    too_long = timed & (end - start > _LONGEST_SECONDS)
    table.refuse(too_long, "EndTime", lambda _: CellError("The segment lasts more than a week."))
    flags, flag_codes = table.parse("UnderTestFlag", parse_flag)
    segments = pd.DataFrame(
        {
            "unit": resources(table),
            "start": start,
            "end": end,
            "start_mw": table.numbers("StartMW"),
            "end_mw": table.numbers("EndMW"),
            "under_test": np.array([bool(flag) for flag in flags], bool)[flag_codes],
            "line": table.lines,
        }
    )
    # A segment is repeated when its unit, start and length are. `source` carries its row through the choice.
    keyed = make_rows(
        unit=segments["unit"],
        name="QFPN",
        period=start // 60,
        order=end - start,
        value=segments["start_mw"] + segments["end_mw"],
        line=table.lines,
        source=np.arange(len(table)),
    )
    latest = segments.take(latest_held(table, "StartMW", keyed)["source"].to_numpy())
    return latest[latest["end"] > latest["start"]]


def _pieces(segments: pd.DataFrame) -> pd.DataFrame:
    """The segments, cut at each half-hour."""
    first = segments["start"].to_numpy() // PERIOD_SECONDS
    counts = (segments["end"].to_numpy() - 1) // PERIOD_SECONDS - first + 1
    pieces = segments.take(np.repeat(np.arange(len(segments)), counts)).reset_index(drop=True)
    pieces["period"] = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(len(pieces))
    pieces["opens"] = np.maximum(pieces["start"], pieces["period"] * PERIOD_SECONDS)
    pieces["closes"] = np.minimum(pieces["end"], (pieces["period"] + 1) * PERIOD_SECONDS)
    pieces = pieces.take(np.lexsort((pieces["opens"], codes(pieces["unit"]))))
    along = ((pieces["opens"] + pieces["closes"]) / 2 - pieces["start"]) / (pieces["end"] - pieces["start"])
    pieces["covered"] = pieces["closes"] - pieces["opens"]
    pieces["energy"] = (pieces["start_mw"] + (pieces["end_mw"] - pieces["start_mw"]) * along) * pieces["covered"] / 3600
    pieces["overlaps"] = (pieces["unit"] == pieces["unit"].shift()) & (pieces["opens"] < pieces["closes"].shift())
    return pieces


def _report_partial(table: Table, half_hours: pd.DataFrame) -> None:
    if len(half_hours):
        first = half_hours.iloc[0]
        message = (
            f"Half-hours that notifications cover only in part, or twice, have no QFPN: {len(half_hours):,}, "
            f"the first for {first['unit']} at {irish_text(first['period'])}."
        )
        table.problems.append(Problem(Severity.WARNING, message, Place(table.file, int(first["line"]), table.sheet)))
