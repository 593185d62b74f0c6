"""Meter data for an SEM-MDP message: the figures table in its wide form."""

from datetime import datetime

from semdesk_templates.input_template import DataSheet, Field, InputTemplate
from semdesk_templates.inputs.figures import PERIOD_START
from semdesk_templates.styles import TEXT

# The number columns show every place that is typed. A format of three would hide a fourth, which is an error.
TEMPLATE = InputTemplate(
    "Meter data",
    [
        "Fill in the sheet 'Meter data' and save the workbook. Then load it on semdesk's Meter data page, or run "
        "'semdesk meter build'. Each settlement day becomes one SEM-MDP file.",
        "Give every half-hour of each day, from midnight to midnight Irish time: 48 rows for a unit, 46 on the day "
        "the clocks go forward and 50 on the day they go back.",
        "Generation is positive and demand is negative. Use three decimal places at most: semdesk refuses more, and "
        "never rounds for you. A blank cell is missing, so write a zero as 0.",
        "The password does not go in this workbook. semdesk asks for it when it builds the files.",
    ],
    [
        DataSheet(
            "Meter data",
            "One row for each unit and half-hour.",
            [
                Field("unit", "The unit's name, such as GU_400010 or SU_400020.", TEXT, width=14),
                PERIOD_START,
                Field("QM", "Metered quantity: MWh in the half-hour, not MW. Demand is negative.", width=14),
                Field(
                    "NIEP",
                    "For a supplier unit, the share of its demand that has no interval meter, from 0 to 1. "
                    "Blank for other units.",
                    width=14,
                ),
            ],
            [
                ("GU_400010", datetime(2025, 9, 2, 0, 0), 41.275, None),
                ("GU_400010", datetime(2025, 9, 2, 0, 30), 0, None),
                ("SU_400020", datetime(2025, 9, 2, 0, 0), -63.108, 0.54),
                ("SU_400020", datetime(2025, 9, 2, 0, 30), -60.9, 0.525),
            ],
        )
    ],
)
