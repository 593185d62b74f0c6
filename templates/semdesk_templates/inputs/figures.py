"""The figures table: any half-hourly figure, one to a row."""

from collections.abc import Iterable
from datetime import datetime

from semdesk_calc.figures import SCHEDULED_RUNS
from semdesk_calc.vocabulary import TERMS, Level, Measure
from semdesk_templates.input_template import DataSheet, Field, InputTemplate, Reference
from semdesk_templates.styles import TEXT, TIME, WHOLE

UNIT = Field("unit", "The unit's name, such as GU_400010. Leave it blank for a market-wide figure.", TEXT, width=14)
PERIOD_START = Field(
    "period_start",
    "The start of the half-hour, in Irish time. For the autumn hour that happens twice, write it in UTC, "
    "as 2025-10-26T01:00:00Z.",
    TIME,
)
ORDER = Field("order", "The number of an acceptance or an intraday trade. Otherwise blank.", WHOLE)
BAND = Field("band", "The price band of an acceptance. Otherwise blank.", WHOLE)
SIGNS = (
    "Quantities are MWh in the half-hour, and prices are euro per MWh. Export, sales and payments to you are "
    "positive; demand, purchases and charges are negative."
)
BLANKS = "A blank cell is missing, never zero. Leave out trades and acceptances that did not happen."


def names_reference(names: Iterable[str]) -> Reference:
    rows = []
    for term in (TERMS[name] for name in names):
        each = "" if term.level is Level.PERIOD else f", for each {term.level}"
        default = "" if term.default is None else f". Taken as {term.default:g} if not given"
        rows.append((term.name, str(term.measure), f"{term.title}{each}{default}"))
    return Reference("Names", ("Name", "Measured in", "Meaning"), rows)


_NAMES = sorted(name for name, term in TERMS.items() if term.measure is not Measure.TEXT)
_AT = datetime(2025, 9, 2, 17, 30)

TEMPLATE = InputTemplate(
    "Figures",
    [
        "Fill in the sheet 'Figures', save the workbook, and drop it on semdesk or name it on the command line.",
        f"{SIGNS} In Settlement Net Demand alone, demand and charges are positive.",
        BLANKS,
    ],
    [
        DataSheet(
            "Figures",
            "One row for each figure.",
            [
                UNIT,
                PERIOD_START,
                Field("name", "What the figure is. The instructions list the names.", TEXT, _NAMES, other_values=True),
                ORDER,
                BAND,
                Field("value", "A number.", width=14),
                Field(
                    "run",
                    "Blank for your own figure. For one copied from a statement, its run. Later ad hoc runs are "
                    "AH2, AH3 and so on.",
                    TEXT,
                    (*SCHEDULED_RUNS, "AH"),
                    other_values=True,
                ),
            ],
            [
                (None, _AT, "PIMB", None, None, 80, None),
                ("GU_400010", _AT, "QM", None, None, 40, None),
                ("GU_400010", _AT, "QTDA", None, None, 45, None),
                ("GU_400010", _AT, "PTDA", None, None, 92.5, None),
                ("GU_400010", _AT, "QTID", 1, None, 5, None),
                ("GU_400010", _AT, "PTID", 1, None, 101.25, None),
                ("GU_400010", _AT, "CIMB", None, None, -800, "INIT"),
            ],
        )
    ],
    [names_reference(_NAMES)],
)
