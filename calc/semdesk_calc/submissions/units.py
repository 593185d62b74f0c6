"""A unit's standing data, which is the check data for all that it submits."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from semdesk_calc.figures import BLANK, Figures
from semdesk_calc.market_time import day_number
from semdesk_calc.submissions.records import Characteristic, Origin, decimal_of


class UnitData:
    def __init__(self, unit: str, values: Iterable[Characteristic] = ()) -> None:
        """Of two values with one name and order, the later wins."""
        self.unit = unit
        self.values = {(value.name, value.order): value for value in values}

    def get(self, name: str, order: int = 1) -> Characteristic | None:
        return self.values.get((name, order))

    def text(self, name: str) -> str:
        held = self.get(name)
        return "" if held is None else str(held.value)

    def number(self, name: str, order: int = 1) -> Decimal | None:
        held = self.get(name, order)
        return held.value if held and isinstance(held.value, Decimal) else None

    def listed(self, name: str) -> list[Characteristic]:
        return sorted((value for value in self.values.values() if value.name == name), key=lambda value: value.order)

    def numbers(self, name: str) -> list[Decimal]:
        return [held.value for held in self.listed(name) if isinstance(held.value, Decimal)]

    def first_held(self, *names: str) -> tuple[str, Decimal] | None:
        """The first of these numbers that the unit has, with its name."""
        return next(((name, value) for name in names if (value := self.number(name)) is not None), None)

    @property
    def maximum(self) -> tuple[str, Decimal] | None:
        return self.first_held("MAX_MW", "REGISTERED_MW")

    @property
    def min_mw(self) -> Decimal:
        """0 by default. A unit of which no limit is known could be storage, so it has none."""
        held = self.number("MIN_MW")
        return held if held is not None else Decimal(0 if self.maximum else "-Infinity")

    @property
    def demand_unit(self) -> bool:
        if declared := self.text("TYPE"):
            return declared in ("demand_side", "supplier")
        return self.unit.upper().startswith(("DSU_", "SU_"))


@dataclass(frozen=True)
class _Dated:
    first_day: int
    last_day: int
    value: Characteristic


class StandingData:
    """Standing rows by unit. The latest `from` that covers a day wins, and a unit's row wins over a market-wide one."""

    def __init__(self, figures: Figures) -> None:
        self._rows: dict[str, list[_Dated]] = defaultdict(list)
        table = figures.standing.sort_values("first_day", kind="stable")
        columns = ("unit", "first_day", "last_day", "name", "order", "value", "text", "source", "line")
        for unit, first, last, name, order, number, text, source, line in zip(
            *(table[column].tolist() for column in columns), strict=True
        ):
            if text or number == number:
                place = figures.place(source, line)
                origin = Origin(place.file, place.line, place.sheet, {"value": "value"})
                value = Characteristic(name, text or decimal_of(number), 1 if order == BLANK else order, origin)
                self._rows[unit].append(_Dated(first, last, value))

    @property
    def units(self) -> list[str]:
        return sorted(unit for unit in self._rows if unit)

    def of(self, unit: str, day: date) -> UnitData:
        number = day_number(day)
        rows = [*self._rows.get("", ()), *self._rows.get(unit, ())]
        return UnitData(unit, (row.value for row in rows if row.first_day <= number <= row.last_day))
