"""Units of measure as statements spell them, held against the vocabulary's."""

import re
from dataclasses import dataclass

from semdesk_calc.market_time import H
from semdesk_calc.vocabulary import Measure

_CURRENCIES = {"€": "eur", "euros": "eur", "euro": "eur", "£": "gbp", "stg": "gbp"}
_PURE_NUMBER = {"factor": 1.0, "ratio": 1.0, "flag": 1.0, "number": 1.0, "pu": 1.0, "%": 0.01}
_PER_ENERGY = {"eur/mwh": 1.0, "eur": 1.0, "eur/kwh": 1e3, "c/kwh": 10.0, "cent/kwh": 10.0}
_FACTORS: dict[Measure, dict[str, float]] = {
    Measure.ENERGY: {"mwh": 1, "kwh": 1e-3, "gwh": 1e3, "mw": H, "kw": H * 1e-3},
    Measure.POWER: {"mw": 1, "kw": 1e-3, "mwh": 1 / H},
    Measure.PRICE: _PER_ENERGY,
    Measure.TARIFF: _PER_ENERGY,
    Measure.MONEY: {"eur": 1, "gbp": 1, "keur": 1e3, "eurk": 1e3, "eur000": 1e3, "eur'000": 1e3},
    Measure.COST: {"eur": 1},
    Measure.HOURLY_COST: {"eur/h": 1, "eur": 1},
    Measure.YEARLY_PRICE: {"eur/mw/year": 1, "eur/mw": 1, "eur": 1},
    Measure.FACTOR: _PURE_NUMBER,
    Measure.FLAG: _PURE_NUMBER,
    Measure.RANK: _PURE_NUMBER,
    Measure.HOURS: {"h": 1, "hours": 1},
    Measure.FREQUENCY: {"hz": 1},
}
_KNOWN = {spelling for factors in _FACTORS.values() for spelling in factors}
_KNOWN |= {spelling.replace("eur", "gbp") for spelling in _KNOWN}


@dataclass(frozen=True)
class StatedUnit:
    written: str
    spelling: str

    @classmethod
    def of(cls, text: str) -> "StatedUnit":
        spelling = re.sub(r"\s", "", text.casefold().replace(" per ", "/"))
        for symbol, currency in _CURRENCIES.items():
            spelling = spelling.replace(symbol, currency)
        return cls(text, "" if spelling in ("n/a", "na", "none", "-") else spelling)

    @property
    def understood(self) -> bool:
        return self.spelling in _KNOWN

    @property
    def is_currency(self) -> bool:
        return self.spelling in ("eur", "gbp")

    @property
    def is_power(self) -> bool:
        return self.spelling in ("mw", "kw")

    def factor_to(self, measure: Measure) -> float | None:
        """What turns a half-hour's value in this unit into the vocabulary's. None where nothing does."""
        return _FACTORS.get(measure, {}).get(self.spelling) if self.understood else 1.0


def names_a_resource(text: str) -> bool:
    """Whether the text of a field called `unit` is a market unit, like GU_400010, and no unit of measure."""
    return re.fullmatch(r"[^\W\d][\w .-]*[\d_][\w .-]*", text) is not None
