"""Forecast availability, and re-declarations of it."""

from datetime import datetime

from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.inputs.offers import FROM, HOW_TO_BUILD, TO, UNIT
from semdesk_templates.styles import TEXT

_FIELDS = [
    *(UNIT, FROM, TO),
    Field("availability", "The most that the unit can give, in MW."),
    Field("min_stable", "Its minimum stable generation, in MW. No more than the availability."),
    Field("min_output", "Its minimum output, in MW: 0, or negative for storage."),
    Field("reason", "Only for a re-declaration: what happened to the unit.", TEXT, width=32),
]
_EXAMPLE = [
    ("GU_400010", datetime(2025, 9, 1, 23), datetime(2025, 9, 2, 23), 110, 40, 0, None),
    ("GU_400010", datetime(2025, 9, 2, 14), datetime(2025, 9, 2, 16), 70, 40, 0, "Cooling water pump failed"),
]

TEMPLATE = InputTemplate(
    "Availability",
    ["A row with a reason is a re-declaration. Only the mae rulebook takes one after the gate.", HOW_TO_BUILD],
    [DataSheet("Availability", "One row for each span of whole half-hours.", _FIELDS, _EXAMPLE)],
)
