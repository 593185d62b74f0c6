"""Exporting a market written in a test, changing it in step with its workbook, and holding the two together."""

import math
from datetime import datetime
from itertools import pairwise

from python_calamine import CalamineWorkbook

from semdesk.actions.export import export
from semdesk.actions.load import Loaded
from semdesk.actions.settings import load_settings
from semdesk_calc.engine.scope import Scope
from support.settling import Inputs, at
from support.workbooks import records, sheet_rows

AGREES = "Every formula total agrees with the program's value."
START = "Half-hour from, Irish time"
# For each kind: a column of the sheet 'Weeks', the charge that it sums, and the modification that is off or on.
_COLUMNS = {
    "make-whole": {
        f"{name}_{side}": (name, {switch: ["mod_34_18"]})
        for name in ("CFC", "CMWP")
        for side, switch in (("BEFORE", "off"), ("WITH", "on"))
    },
    "difference": {
        "CDIFFCDA": ("CDIFFCDA", {}),
        "CDIFFCNP": ("CDIFFCNP", {}),
        "CDIFFCWD_WITHOUT": ("CDIFFCWD", {"off": ["mod_09_22"]}),
        "CDIFFCWD_WITH": ("CDIFFCWD", {"on": ["mod_09_22"]}),
    },
    "net-demand": {name: (name, {}) for name in ("NDA", "SND", "ENC", "CC", "IMPC", "VMOC")},
}


def exported(kind, inputs, path, scope=None):
    export(kind, Loaded(inputs.figures(), (), None, load_settings(None), scope or Scope()), path)
    return path


def sheet_totals(kind, path):
    """By unit, week and column, in the currency of the bill. NaN is missing."""
    return {
        (week["Unit"], str(week["Billing week from"])[:10], column): math.nan if amount == "" else amount
        for week in records(path, "Weeks")
        for column in _COLUMNS[kind]
        for amount in [week.get(f"{column}_BILLED", week.get(column, ""))]
    }


def engine_totals(kind, settlement):
    """Like `sheet_totals`, from the tables that `semdesk settle` prints. An incomplete total is NaN."""
    totals, tables = {}, {}
    for column, (name, switch) in _COLUMNS[kind].items():
        if str(switch) not in tables:
            version = settlement.under(settlement.versions.forcing(**switch))
            tables[str(switch)] = version.totals(exact=True), version.workings(exact=True)
        for row in (row for table in tables[str(switch)] for row in table[table["name"] == name].itertuples()):
            totals[row.unit, str(row.week)[:10], column] = row.amount if row.complete else math.nan
    return totals


def status(path):
    """What the summary says of its own checks."""
    texts = [row[0] for row in sheet_rows(path, "Summary")]
    return next(above for above, text in pairwise(texts) if "this is a preview" in text)


def summary_lines(path, title):
    """A table of a summary, by label."""
    rows = sheet_rows(path, "Summary")
    below = rows[next(place for place, row in enumerate(rows) if row[0] == title) + 1 :]
    below = below[2:] if below[0][0] == "" else below[1:]
    lines = below[: next((place for place, row in enumerate(below) if row[1] == ""), len(below))]
    return {row[0]: [cell for cell in row[1:] if cell != ""] for row in lines}


def input_cells(path, inputs):
    """Where a workbook, not yet calculated, holds each of a market's rows: its sheet, row and column."""
    found = {}
    with CalamineWorkbook.from_path(path) as book:
        names = book.sheet_names[3:]
    for sheet in names:
        for record in records(path, sheet):
            if START in record and "Kind" not in record:
                start = record[START]
                # The hour that happens twice is written as text, and a time at midnight reads as a day.
                period = None if isinstance(start, str) else at(datetime.fromisoformat(str(start)))
                parts = [None if record.get(part, "") == "" else int(record[part]) for part in ("Order", "Band")]
                for column, (name, value) in enumerate(record.items(), 1):
                    key = record.get("Unit", ""), period, name, *parts
                    if key in inputs.rows and value == inputs.rows[key]:
                        found[key] = sheet, record["row"], column
    return found


def standing_cell(path, unit, name):
    (record,) = (row for row in records(path, "Standing data") if (row["Unit"], row["Name"]) == (unit, name))
    return "Standing data", record["row"], list(record).index("Value") + 1


def with_rows(inputs, rows):
    return Inputs(inputs.rows | rows, list(inputs.standing))
