"""How far two figures may stand apart and still agree."""

import math
from dataclasses import dataclass

from semdesk_calc.problems import InputError
from semdesk_calc.vocabulary import TERMS, Measure

HALF_CENT = 0.005
TOLERANCE_TITLES = {
    "money": "Amounts, in € or £",
    "quantity": "Quantities, in MWh or MW",
    "price": "Prices and tariffs, in €/MWh",
    "factor": "Factors and exchange rates",
}
_KINDS = {
    **dict.fromkeys((Measure.MONEY, Measure.COST, Measure.HOURLY_COST, Measure.YEARLY_PRICE), "money"),
    **dict.fromkeys((Measure.ENERGY, Measure.POWER), "quantity"),
    **dict.fromkeys((Measure.PRICE, Measure.TARIFF), "price"),
}


@dataclass(frozen=True)
class Tolerances:
    """Each is for one figure in one half-hour. What a statement's rounding can explain is allowed on top."""

    money: float = 0.01
    quantity: float = 0.001
    price: float = 0.0001
    factor: float = 0.000001
    allow_for_rounding: bool = True

    def __post_init__(self) -> None:
        for kind in TOLERANCE_TITLES:
            value = getattr(self, kind)
            if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
                raise InputError.of(f"The {kind} tolerance is {value}.", fix="Give a number that is zero or more.")

    def of(self, name: str) -> float:
        """A name outside the vocabulary is a charge."""
        return float(getattr(self, _KINDS.get(TERMS[name].measure, "factor") if name in TERMS else "money"))
