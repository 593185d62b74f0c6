"""All that the make-whole calculation needs, with a column for each name."""

from datetime import date, datetime

from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.inputs.figures import BLANKS, PERIOD_START, SIGNS, names_reference
from semdesk_templates.inputs.standing import COST_NAMES, standing_sheet
from semdesk_templates.styles import ENERGY, PRICE, TEXT, WHOLE

_UNIT = Field("unit", "The generator's name, such as GU_400010.", TEXT, width=14)
_STANDING_NAMES = ("FCLAF", *COST_NAMES, "REGISTERED_MW", "TYPE", "DISPATCHABLE", "CURRENCY", "FX_EUR_GBP")
_AT = datetime(2025, 9, 2, 17, 30)
_FROM = date(2025, 1, 1)


def _field(name: str, advice: str = "") -> Field:
    term = TERMS[name]
    text = f"{term.title} ({term.measure}). {advice}".strip()
    if term.measure is Measure.FLAG:
        return Field(name, text, WHOLE, (0, 1))
    return Field(name, text, ENERGY if term.measure is Measure.ENERGY else PRICE)


TEMPLATE = InputTemplate(
    "Make-whole inputs",
    [
        "Fill in the five sheets that follow, and save the workbook. Then run: "
        "semdesk export make-whole THIS_FILE.xlsx -o result.xlsx",
        "Give every half-hour of each billing week, Sunday to Saturday, with 0 where the unit was off. Give the days "
        "before it too if you can: they decide whether the unit was already on, and how warm its first start was.",
        SIGNS,
        BLANKS,
    ],
    [
        DataSheet(
            "Half-hours",
            "One row for each unit and half-hour.",
            [
                _UNIT,
                PERIOD_START,
                _field("PIMB", "Leave it blank if you load the published prices as well."),
                _field("QM"),
                _field("QD", "An unbroken run that is not zero is a Contiguous Operating Period."),
                _field("QFPN"),
                _field("QTDA"),
                _field("PTDA"),
            ],
            [
                ("GU_400010", datetime(2025, 9, 2, 17, 0), 95, 0, 0, 0, None, None),
                ("GU_400010", _AT, 100, 50, 50, 0, None, None),
                ("GU_400010", datetime(2025, 9, 2, 18, 0), 90, 0, 0, 0, None, None),
            ],
        ),
        DataSheet(
            "Acceptances",
            "One row for each price band of each accepted offer or bid.",
            [
                _UNIT,
                PERIOD_START,
                Field("order", "The acceptance's number, earliest first.", WHOLE),
                Field("band", "The price band.", WHOLE),
                _field("PBO"),
                _field("QAO", "Zero or more."),
                _field("QAB", "Zero or less."),
                *(_field(name, "Part of QAO.") for name in ("QAOOPO", "QAOTOTSO")),
                *(_field(name, "Part of QAB.") for name in ("QABBPO", "QABNF", "QABCURL", "QABTOTSO")),
            ],
            [("GU_400010", _AT, 1, 1, 60, 50, *[None] * 7)],
        ),
        DataSheet(
            "Acceptance flags",
            "One row for each acceptance that is Complex or a synchronise instruction, in each half-hour it covers.",
            [
                _UNIT,
                PERIOD_START,
                Field("order", "The acceptance's number, as on the sheet 'Acceptances'.", WHOLE),
                _field("BOA_COMPLEX"),
                _field("BOA_SYNC"),
            ],
            [("GU_400010", _AT, 1, 1, 1)],
        ),
        DataSheet(
            "Intraday trades",
            "One row for each intraday trade. Leave the sheet empty if there were none.",
            [
                _UNIT,
                PERIOD_START,
                Field("order", "The trade's number, earliest first.", WHOLE),
                _field("QTID", "A sale is positive, and a purchase negative."),
                _field("PTID"),
            ],
            [("GU_400010", _AT, 1, 5, 98.5), ("GU_400010", _AT, 2, -5, 97)],
        ),
        standing_sheet(
            _STANDING_NAMES,
            [
                ("GU_400010", _FROM, None, name, None, value)
                for name, value in zip(COST_NAMES, (2000, 3000, 4000, 5000, 12, 48), strict=True)
            ],
        ),
    ],
    [names_reference(_STANDING_NAMES)],
)
