"""How a table's column is headed, shown, copied, sorted and searched."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from semdesk.gui.kit.text import GRADES, day_text, glossary, named, tip, unit_of
from semdesk_calc.arrays import Floats
from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import IRISH_TIME, day_date, irish_text
from semdesk_calc.money import money_text, number_text
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.csv_output import as_text


class Kind(Enum):
    TEXT = auto()
    NAME = auto()
    """A Code symbol, shown with its name in words."""
    MONEY = auto()
    NUMBER = auto()
    COUNT = auto()
    PERIOD = auto()
    """A period's number, shown as its start in Irish time."""
    TIME = auto()
    DAY = auto()
    """A date, or a day's number."""
    FLAG = auto()
    GRADE = auto()


_NUMERIC = (Kind.MONEY, Kind.NUMBER, Kind.COUNT)


@dataclass(frozen=True)
class Column:
    """`currency` names the frame's column that holds each row's currency. `tones` colours cells by their value."""

    key: str
    title: str
    kind: Kind = Kind.TEXT
    unit: str = ""
    places: int | None = 3
    currency: str = ""
    tones: Mapping[str, str] = field(default_factory=dict)
    stretch: bool = False
    missing: str | None = None
    """What stands for no value. A number says `missing`, and anything else is blank."""
    help: str = ""
    sized_as: str = ""
    """The column is at least as wide as this text."""

    @classmethod
    def of_term(cls, name: str, key: str = "", **options: Any) -> "Column":
        """A column of one of the vocabulary's figures."""
        measure = TERMS[name].measure if name in TERMS else Measure.FACTOR
        usual: dict[str, Any] = {
            "kind": Kind.MONEY if measure in (Measure.MONEY, Measure.COST) else Kind.NUMBER,
            "unit": unit_of(name),
            "places": {Measure.PRICE: 2, Measure.ENERGY: 3, Measure.POWER: 3}.get(measure),
            "title": named(name),
            "help": name,
        }
        return cls(key or name, **(usual | options))

    @property
    def numeric(self) -> bool:
        return self.kind in _NUMERIC

    @property
    def heading(self) -> str:
        unit = self.unit or ("Irish time" if self.kind in (Kind.PERIOD, Kind.TIME) else "")
        if not unit:
            return self.title
        return f"{self.title}, {unit}" if self.title.endswith(")") else f"{self.title} ({unit})"

    @property
    def heading_tip(self) -> str:
        return glossary(self.help or self.key) if self.help or self.key in TERMS else tip(self.heading)

    def shown(self, value: Any, currency: str = "") -> str:
        if is_missing(value):
            return self.missing if self.missing is not None else "missing" if self.numeric else ""
        match self.kind:
            case Kind.MONEY:
                return money_text(float(value), currency)
            case Kind.NUMBER if self.places is None:
                return number_text(float(value))
            case Kind.NUMBER:
                return f"{round(float(value), self.places) + 0.0:,.{self.places}f}"
            case Kind.COUNT:
                return "" if value == BLANK else f"{int(value):,}"
            case Kind.NAME:
                return named(str(value))
            case Kind.DAY:
                return day_text(_as_day(value))
        return self._plain(value)

    def copied(self, value: Any) -> str:
        """For Excel: numbers bare and with all their places, days as it reads them, and text never a formula."""
        if is_missing(value) or (self.kind is Kind.COUNT and value == BLANK):
            return self.shown(value)
        if self.numeric:
            return f"{float(value) + 0.0:.15g}"
        if self.kind is Kind.DAY:
            return _as_day(value).isoformat()
        return str(as_text(self.shown(value)))

    def cell_tip(self, value: Any) -> str:
        if is_missing(value):
            return ""
        if self.kind is Kind.GRADE:
            return tip(GRADES.get(str(value), ("", ""))[1])
        if self.kind in (Kind.NAME, Kind.TEXT):
            return glossary(str(value))
        return tip(self.copied(value)) if self.kind is Kind.NUMBER else ""

    def tone(self, value: Any) -> str:
        if is_missing(value):
            return "muted"
        if self.kind is Kind.GRADE:
            return GRADES.get(str(value), ("", ""))[0]
        return self.tones.get(str(value), "") if self.tones else ""

    def sort_keys(self, values: "pd.Series[Any]") -> Floats:
        """Numbers in the order of the values, and NaN for a missing one."""
        if self.numeric or self.kind is Kind.PERIOD:
            return values.to_numpy(np.float64, na_value=np.nan)
        positions, distinct = pd.factorize(values)
        by_value = self.kind in (Kind.DAY, Kind.TIME)
        keys = [value if by_value else self.shown(value).casefold() for value in distinct]
        ranks = np.full(len(keys) + 1, np.nan)
        ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
        return ranks[positions]

    def _plain(self, value: Any) -> str:
        if self.kind is Kind.PERIOD:
            return irish_text(int(value))
        if self.kind is Kind.TIME:
            local = value.astimezone(IRISH_TIME)
            # `irish_text` tells the two autumn hours apart, after the minutes.
            return f"{local:%Y-%m-%d %H:%M}{irish_text(int(value.timestamp() // 1800))[16:]}"
        if self.kind is Kind.FLAG:
            return "yes" if value else "no"
        return str(value)


def is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or value != value


def _as_day(value: Any) -> date:
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else day_date(int(value))
