"""Physical notifications: a row for each straight line."""

from datetime import datetime
from itertools import pairwise

from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.inputs.offers import CHANGE, FROM, HOW_TO_BUILD, TO, UNIT
from semdesk_templates.styles import TEXT

_FIELDS = [
    *(UNIT, FROM, TO),
    Field("from_mw", "The MW at the start. 3 decimal places at most."),
    Field("to_mw", "The MW at the end."),
    Field("under_test", "'yes' while the unit is under test. Else blank.", TEXT, ("yes",)),
    CHANGE,
]
_POINTS = [
    (datetime(2025, 9, 1, 23), 0),
    (datetime(2025, 9, 2, 6, 40), 0),
    (datetime(2025, 9, 2, 7, 5), 100),
    (datetime(2025, 9, 2, 23), 100),
]
_EXAMPLE = [("GU_400010", start, end, low, high, None, None) for (start, low), (end, high) in pairwise(_POINTS)]

TEMPLATE = InputTemplate(
    "Physical notifications",
    [
        "Times are whole minutes, and each line starts where the last one ends. The first notification covers the "
        "trading day, 23:00 to 23:00. An update covers part of it, and starts and ends on the MW already notified.",
        HOW_TO_BUILD,
    ],
    [DataSheet("Notifications", "One row for each straight line.", _FIELDS, _EXAMPLE)],
)
