"""Standing data: what holds for a unit, or the market, from one day to another."""

from collections.abc import Sequence
from datetime import date

from semdesk_calc.vocabulary import TEXT_CHOICES
from semdesk_templates.input_template import DataSheet, Field, InputTemplate, Reference
from semdesk_templates.inputs.figures import UNIT, names_reference
from semdesk_templates.styles import DAY, TEXT, WHOLE

COST_NAMES = ("NO_LOAD_COST", "START_COST_HOT", "START_COST_WARM", "START_COST_COLD", "HOT_HOURS", "WARM_HOURS")
_NAMES = (
    *("TYPE", "PARTICIPANT", "JURISDICTION", "CURRENCY", "FCLAF", "REGISTERED_MW", "DISPATCHABLE", *COST_NAMES),
    *("CMU", "CAPACITY_MW", "CAPACITY_PRICE", "COMMISSIONED_MW", "DERATING", "NP_OPENING"),
    *("PSTR", "FSQC", "FSLLA", "FSLLB", "TOLENG", "TOLMW", "FUREG", "FPUG", "FDOG", "PTESTTARIFF", "FX_EUR_GBP"),
    *("PIMP", "FCIMP", "PREV", "RMVIP", "FNIEP", "PCC", "FCCA", "PCCSUP", "FSOCDIFFP", "PVMO"),
    *("WHOLE_MARKET", "IMP", "IMPF", "VMOP", "CPPS"),
)
CHOICES = Reference(
    "Values that are words",
    ("Name", "Give", "Choices"),
    [(name, "one of", ", ".join(choices)) for name, choices in TEXT_CHOICES.items()],
)


def standing_sheet(names: Sequence[str], example: Sequence[Sequence[object]]) -> DataSheet:
    fields = [
        UNIT,
        Field("from", "The first settlement day on which the value holds.", DAY),
        Field("to", "The last settlement day, inclusive. Blank means until further notice.", DAY),
        Field("name", "What the value is. The instructions list the names.", TEXT, names, other_values=True),
        Field("order", "The number of a capacity contract. Otherwise blank.", WHOLE),
        Field("value", "A number, or a word for TYPE, CURRENCY and the like.", width=16),
    ]
    purpose = "One row for each value. Where several rows cover a day, the one with the latest 'from' wins."
    return DataSheet("Standing data", purpose, fields, example)


_FROM = date(2025, 10, 1)

TEMPLATE = InputTemplate(
    "Standing data",
    [
        "Fill in the sheet 'Standing data', save the workbook, and drop it on semdesk or name it on the command line.",
        "When a value changes, add a row with a later 'from' and keep the old one: earlier days still need it.",
        "Prices and tariffs have no default. A charge whose tariff or contract is not given is listed as not set up.",
    ],
    [
        standing_sheet(
            _NAMES,
            [
                ("GU_400010", _FROM, None, "TYPE", None, "generator"),
                ("GU_400010", _FROM, date(2026, 9, 30), "FCLAF", None, 0.985),
                ("GU_400010", _FROM, None, "CMU", None, "CMU_400010"),
                ("CMU_400010", _FROM, date(2026, 9, 30), "CAPACITY_MW", 1, 100),
                ("CMU_400010", _FROM, date(2026, 9, 30), "CAPACITY_PRICE", 1, 46000),
                (None, _FROM, None, "PSTR", None, 500),
            ],
        )
    ],
    [names_reference(_NAMES), CHOICES],
)
