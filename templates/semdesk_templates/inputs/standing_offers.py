"""Standing offers: defaults by day of week and time of day."""

from semdesk_calc.submissions.records import WEEKDAYS
from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.inputs.offers import CURVE_RULES, HOW_TO_BUILD, STEP_FIELDS, UNIT, padded
from semdesk_templates.styles import TEXT

_DAYS = ("all", "Mon-Fri", "Sat-Sun", *WEEKDAYS)
_FIELDS = [
    UNIT,
    Field("days", "The days of the week on which it starts, such as Mon-Fri.", TEXT, _DAYS, other_values=True),
    Field("from", "The time of day at which it starts, such as 07:00.", TEXT),
    Field("to", "The time of day at which it ends. A time not after 'from' is on the next day.", TEXT),
    *STEP_FIELDS,
]
_EXAMPLE = [
    ("GU_400010", "all", "07:00", "23:00", "inc", 110, 120),
    ("GU_400010", "all", "07:00", "23:00", "dec", 110, 70),
    ("GU_400010", "all", "23:00", "07:00", "inc", 110, 95),
    ("GU_400010", "all", "23:00", "07:00", "dec", 110, 55),
]

TEMPLATE = InputTemplate(
    "Standing offers",
    ["A standing offer holds wherever no re-offer replaces it. Times are on the Irish clock.", HOW_TO_BUILD],
    [DataSheet("Standing offers", "One row for each step.", _FIELDS, [padded(row, _FIELDS) for row in _EXAMPLE])],
    [CURVE_RULES],
)
