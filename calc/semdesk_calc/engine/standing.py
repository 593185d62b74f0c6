"""Standing data looked up by unit and day. The latest first day wins, and a unit's row wins over a market-wide one."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from semdesk_calc.arrays import Floats, Ints
from semdesk_calc.engine.precedence import KIND_RANKS
from semdesk_calc.figures import Figures, codes, labels

NO_ROW = -1


class Standing:
    def __init__(self, figures: Figures, days: Ints) -> None:
        table = figures.standing
        self._days = len(days)
        self.values: Floats = np.append(table["value"].to_numpy(), np.nan)
        """By row, and NaN at `NO_ROW`."""
        self._texts = [*labels(table["text"]), ""]
        self._text_codes = np.append(codes(table["text"]), len(self._texts) - 1)
        kinds = np.array([KIND_RANKS[source.kind] for source in figures.sources], np.int8)[table["source"].to_numpy()]
        starts = np.searchsorted(days, table["first_day"].to_numpy()).tolist()
        stops = np.searchsorted(days, table["last_day"].to_numpy(), side="right").tolist()
        names, units, orders = (table[column].tolist() for column in ("name", "unit", "order"))
        self._spans: dict[str, dict[str, list[tuple[int, int, int, int]]]] = defaultdict(partial(defaultdict, list))
        for row in np.lexsort((table["first_day"].to_numpy(), kinds)).tolist():
            self._spans[names[row]][units[row]].append((orders[row], starts[row], stops[row], row))

    def holds(self, name: str, unit: str) -> bool:
        """On any day, loaded or not."""
        return name in self._spans and (unit in self._spans[name] or "" in self._spans[name])

    def units_with(self, name: str) -> set[str]:
        return set(self._spans.get(name, ())) - {""}

    def orders(self, name: str, units: Sequence[str]) -> set[int]:
        spans = self._spans.get(name, {})
        return {span[0] for unit in ("", *units) for span in spans.get(unit, ())}

    def rows(self, name: str, units: Sequence[str], order: int | None = None) -> Ints:
        """The row in force for each unit and day, or `NO_ROW`. With an order, only rows that have that one."""
        found = np.full((len(units), self._days), NO_ROW, np.int32)
        spans = self._spans.get(name, {})
        for where, unit in ((slice(None), ""), *((slice(place, place + 1), unit) for place, unit in enumerate(units))):
            for row_order, start, stop, row in spans.get(unit, ()):
                if order is None or row_order == order:
                    found[where, start:stop] = row
        return found

    def choices(self, name: str, units: Sequence[str], among: Sequence[str]) -> Ints:
        """The place in `among` of each unit's text on each day, or -1."""
        places = {text: place for place, text in enumerate(among) if text}
        of_text = np.array([places.get(text, -1) for text in self._texts])
        return np.asarray(of_text[self._text_codes[self.rows(name, units)]])

    def texts(self, name: str) -> set[str]:
        rows = [span[-1] for spans in self._spans.get(name, {}).values() for span in spans]
        return {self._texts[code] for code in self._text_codes[rows]} - {""}
