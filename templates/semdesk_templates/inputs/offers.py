"""Offers: a row for each step of a curve."""

from datetime import datetime

from semdesk_calc.submissions.records import CURVES, OfferType
from semdesk_templates.input_template import DataSheet, Field, InputTemplate, Reference
from semdesk_templates.styles import TEXT, TIME

# Numbers keep the General format here: a fixed number of places would hide the digits that a check refuses.
UNIT = Field("unit", "The resource name, such as GU_400010.", TEXT, width=14)
FROM = Field("from", "The start, in Irish time. A trading day starts at 23:00 on the day before.", TIME)
TO = Field("to", "The end, in Irish time. For the autumn hour that happens twice, write 2025-10-26T01:00Z.", TIME)
CHANGE = Field("change", "'yes' if this changes data that you sent without semdesk. Else blank.", TEXT, ("yes",))
STEP_FIELDS = [
    Field("curve", "inc and dec for the balancing market. The mae rulebook has inc, demand and reserve.", TEXT, CURVES),
    Field("quantity", "The MW at the top of this step: the total, not the size of the step. 3 decimal places at most."),
    Field("price", "Euro per MWh, or per MW for reserve. 2 decimal places at most."),
    Field("type", "Blank means Complex if the offer has costs, else Simple.", TEXT, [each.value for each in OfferType]),
    Field("start_cost_hot", "Complex, generators: euro for a hot start. Give costs in the offer's first row."),
    Field("start_cost_warm", "Complex, generators: euro for a warm start."),
    Field("start_cost_cold", "Complex, generators: euro for a cold start."),
    Field("no_load_cost", "Complex, generators: euro per hour."),
    Field("shutdown_cost", "Complex, demand units: euro for a shutdown."),
    Field("min_energy_mw", "Reserve: the lowest output at which it is available. Give these in the curve's first row."),
    Field("range_min_mw", "Reserve: the bottom of the operating range."),
    Field("range_max_mw", "Reserve: the top of the operating range."),
    Field("response_ratio", "Reserve: MW of reserve for each MW of energy scheduled."),
    Field("response_seconds", "Reserve: seconds to respond in full."),
]
CURVE_RULES = Reference(
    "Curves",
    ("Curve", "Rulebook", "Rules"),
    [
        ("inc, dec", "sem", "Both are needed, with 1 to 10 steps each. Quantities rise, and prices never fall."),
        ("inc", "mae", "A generation offer of 1 to 10 steps from 0 MW. Quantities and prices rise. No costs."),
        ("demand", "mae", "Dispatchable demand, as positive MW. Quantities rise, and prices fall."),
        ("reserve_...", "mae", "A curve for each class, with all five reserve columns. Quantities and prices rise."),
    ],
)
HOW_TO_BUILD = (
    "Save the workbook, then run 'semdesk offer check' or 'semdesk offer build' on it and your standing data, "
    "which must give the unit's PARTICIPANT and MAX_MW. Or paste the rows into the Offers page."
)


def padded(row: tuple[object, ...], fields: list[Field]) -> tuple[object, ...]:
    return (*row, *[None] * (len(fields) - len(row)))


_FIELDS = [UNIT, FROM, TO, *STEP_FIELDS, CHANGE]
_DAY = ("GU_400010", datetime(2025, 9, 1, 23), datetime(2025, 9, 2, 23))
_EVENING = ("GU_400010", datetime(2025, 9, 2, 17), datetime(2025, 9, 2, 20))
_EXAMPLE = [
    (*_DAY, "inc", 40, 82.5, "complex", 6000, 9000, 14000, 950),
    (*_DAY, "inc", 110, 91, "complex"),
    (*_DAY, "dec", 40, 74, "complex"),
    (*_DAY, "dec", 110, 85, "complex"),
    (*_EVENING, "inc", 110, 140, "simple"),
    (*_EVENING, "dec", 110, 70, "simple"),
]

TEMPLATE = InputTemplate(
    "Offers",
    [
        "Rows with the same unit, times and type make one offer. List each curve's steps from the lowest MW up.",
        HOW_TO_BUILD,
    ],
    [DataSheet("Offers", "One row for each step.", _FIELDS, [padded(row, _FIELDS) for row in _EXAMPLE])],
    [CURVE_RULES],
)
