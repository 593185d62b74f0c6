"""Technical standing data: rows of the standing table that describe what a unit can do."""

from dataclasses import replace
from datetime import date

from semdesk_calc.submissions.technical import MOST_VALUES
from semdesk_calc.vocabulary import TERMS
from semdesk_templates.input_template import InputTemplate, Reference
from semdesk_templates.inputs.standing import standing_sheet

_ORDER_HELP = "The position in a list, from 1, such as which of five ramp rates. Otherwise blank."
_VALUES = [
    *(("PARTICIPANT", None, "PT_400010"), ("JURISDICTION", None, "ROI"), ("FUEL", None, "GAS")),
    *(("FIRM_ACCESS_MW", None, 110), ("MAX_MW", None, 110), ("MIN_STABLE_MW", None, 40)),
    *(("MIN_ON_HOURS", None, 2), ("MIN_OFF_HOURS", None, 1), ("RAMP_UP_RATE", 1, 4), ("RAMP_UP_BREAK", 1, 60)),
    *(("RAMP_UP_RATE", 2, 7), ("RAMP_DOWN_RATE", 1, 7)),
]
_SHEET = standing_sheet(["PARTICIPANT", *MOST_VALUES], [("GU_400010", date(2025, 1, 1), None, *row) for row in _VALUES])
_FIELDS = [replace(field, help=_ORDER_HELP) if field.heading == "order" else field for field in _SHEET.fields]
_NAMES = [
    (name, str(TERMS[name].measure), TERMS[name].title + (f". Up to {most}, by order" if most > 1 else ""))
    for name, most in MOST_VALUES.items()
]

TEMPLATE = InputTemplate(
    "Technical standing data",
    [
        "This is the check data for a unit's offers and notifications: name it beside them. "
        "'semdesk offer build --technical' also makes a submission of it.",
        "Rates are MW a minute, listed from the lowest output up, with a break point in MW between each two. "
        "Each soak or dwell time has a trigger point with the same order.",
    ],
    [replace(_SHEET, fields=_FIELDS)],
    [Reference("Names", ("Name", "Measured in", "Meaning"), _NAMES)],
)
