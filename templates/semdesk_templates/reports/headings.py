"""The headings and labels of the live sheets, from the vocabulary."""

from collections.abc import Sequence

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import irish_text, period_start
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_templates.reports.live_table import MOVED, Heading
from semdesk_templates.styles import ENERGY, FACTOR, GENERAL, MONEY, PRICE, TIME, WHOLE

HALF_HOUR = Heading("start", "Half-hour from, Irish time", "", TIME, 19)
ORDER, BAND = Heading("order", "Order", "", WHOLE, 8), Heading("band", "Band", "", WHOLE, 8)
MOVED_HEADING = Heading(MOVED, "1 if a change has moved a fixed step", "", WHOLE)

_SHOWN = {
    Measure.ENERGY: ("MWh", ENERGY),
    Measure.POWER: ("MW", ENERGY),
    Measure.TARIFF: ("EUR/MWh", FACTOR),
    Measure.MONEY: ("EUR", MONEY),
    Measure.FACTOR: ("", FACTOR),
    Measure.FLAG: ("", WHOLE),
}


def working(symbol: str, title: str, measure: Measure, required: bool = True) -> Heading:
    """A step that is not one of the vocabulary's figures."""
    return Heading(symbol, title, *_SHOWN.get(measure, (str(measure), PRICE)), required=required)


def heading_of(name: str, symbol: str = "") -> Heading:
    term = TERMS[name]
    return working(symbol or name, term.title, term.measure, required=not term.sparse and term.default != 0)


def unit_heading(units: Sequence[str], symbol: str = "unit", title: str = "Unit") -> Heading:
    return Heading(symbol, title, "", GENERAL, min(max([10, *map(len, units)]) + 3, 40))


def half_hours(periods: Ints) -> list[object]:
    """Times, except in the autumn hour that happens twice, where text says which of the two it is."""
    distinct, places = np.unique(periods, return_inverse=True)
    texts = {period: irish_text(period) for period in distinct.tolist()}
    labels = [text if text[-1].isalpha() else period_start(period) for period, text in texts.items()]
    return [labels[place] for place in places.tolist()]


def orders(numbers: Ints) -> list[object]:
    return [None if number == BLANK else number for number in numbers.tolist()]
