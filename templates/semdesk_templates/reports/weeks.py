"""The sheet that sums a live workbook by unit and billing week, and from which its summary is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.scope import Scope
from semdesk_calc.market_time import billing_weeks, day_date
from semdesk_templates.reports.figure_table import FigureTable
from semdesk_templates.reports.live_table import Heading
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.reports.summary import Line, Total
from semdesk_templates.styles import DAY, GENERAL, WHOLE

IN_BILL_CURRENCY = "EUR or GBP"
_KEY = "WEEK_NUMBER"


class Weeks(FigureTable):
    def __init__(self, shared: SharedInputs, first_rows: Ints, partial: Mask) -> None:
        note = "A row for each unit and billing week, unrounded. #N/A is missing: the notes say what to supply."
        super().__init__("Weeks", note, shared, first_rows, timed=False)
        self.partial = partial
        self.sundays = billing_weeks(self.grid.day[first_rows])
        self.sterling = self.grid.sterling[first_rows]
        self.add(Heading("week", "Billing week from", "", DAY, 11)).labels(list(map(day_date, self.sundays)))
        self.add(Heading("currency", "Currency", "", GENERAL, 9)).labels(np.where(self.sterling, "GBP", "EUR"))
        self.add(Heading("loaded", "Loaded", "", GENERAL, 8)).labels(np.where(partial, "in part", "in full"))
        self._values: dict[str, Floats] = {}

    @property
    def currencies(self) -> list[str]:
        return [currency for currency, rows in (("EUR", ~self.sterling), ("GBP", self.sterling)) if rows.any()]

    def check(self, values: Mapping[str, Floats]) -> None:
        """Put the program's values beside some columns. Only these can stand in the summary."""
        self._values, self.group = dict(values), "By the program, as exported"
        for symbol, column in values.items():
            self.add(replace(self.columns[symbol].heading, symbol=symbol.lower())).fixed(column)
        self.add_check({symbol: symbol.lower() for symbol in values})

    def by_unit(self, symbols: Sequence[str], currency: str = "") -> list[Line]:
        units, chosen = np.array(self.units, object), self._billed_in(currency)
        lines = [self._line(unit, symbols, chosen & (units == unit), currency) for unit in dict.fromkeys(units[chosen])]
        return [*lines, self.line("All units", symbols, currency, is_total=True)] if len(lines) > 1 else lines

    def by_week(self, symbols: Sequence[str], currency: str = "") -> list[Line]:
        chosen, lines = self._billed_in(currency), []
        for sunday in map(int, np.unique(self.sundays[chosen])):
            day = day_date(sunday)
            criterion = f"DATE({day.year},{day.month},{day.day})"
            lines.append(self._line(str(day), symbols, chosen & (self.sundays == sunday), currency, criterion))
        return [*lines, self.line("All weeks", symbols, currency, is_total=True)] if len(lines) > 1 else lines

    def line(self, label: str, symbols: Sequence[str], currency: str = "", is_total: bool = False) -> Line:
        """The sum over every unit and week."""
        return replace(self._line(label, symbols, self._billed_in(currency), currency), is_total=is_total)

    def _billed_in(self, currency: str) -> Mask:
        return np.asarray(self.sterling == (currency == "GBP")) if currency else np.ones(self.length, bool)

    def _line(self, label: str, symbols: Sequence[str], chosen: Mask, currency: str, week: str = "") -> Line:
        # Units are picked by their rows, since SUMIFS would read a name as a pattern.
        rows = np.flatnonzero(chosen)
        span = int(rows[0]), int(rows[-1]) + 1
        criteria = ""
        if len(rows) < span[1] - span[0]:
            criteria += f',{self.cells("currency", *span)},"{currency}"' if currency else ""
            criteria += f",{self.cells('week', *span)},{week}" if week else ""
        totals = [
            Total(f"{'SUMIFS' if criteria else 'SUM'}({self.cells(symbol, *span)}{criteria})", values[rows].sum())
            for symbol, values in ((symbol, self._values[symbol]) for symbol in symbols)
        ]
        return Line(label, totals, partial=bool(self.partial[rows].any()))


class SummedWeeks(Weeks):
    """Weeks that are plain sums of a sheet of half-hours. Only its rows within the scope count."""

    def __init__(self, half_hours: FigureTable, scope: Scope) -> None:
        grid, rows = half_hours.grid, half_hours.rows
        self._counted = np.flatnonzero(scope.rows(grid)[rows])
        counted = rows[self._counted]
        _, first, self._week = np.unique(
            grid.week[counted] * 2 + grid.sterling[counted], return_index=True, return_inverse=True
        )
        lacking = grid.by_row(grid.cells_with(scope.rows(grid) & (half_hours.position[:-1] < 0), whole_weeks=True))
        super().__init__(half_hours.shared, counted[first], lacking[counted[first]])
        starts, stops = self._counted[first], np.zeros(self.length, np.int64)
        np.maximum.at(stops, self._week, self._counted + 1)
        self.link("rows", half_hours, starts, stops)
        self._in_runs = bool((stops - starts == np.bincount(self._week)).all())
        if not self._in_runs:
            heading, numbers = Heading(_KEY, "Number on the sheet 'Weeks'", "", WHOLE), np.zeros(len(rows), np.int64)
            numbers[self._counted] = self._week + 1
            half_hours.group = ""
            half_hours.add(heading).fixed(numbers)
            self.add(replace(heading, title="Number")).fixed(np.arange(1, self.length + 1))

    def sum_of(self, heading: Heading, symbol: str, values: Floats) -> Floats:
        """Add the sum of a column, and return the same sum of the program's `values` for its rows."""
        self.add(heading).formula(
            f"SUM([rows.{symbol}])" if self._in_runs else f"SUMIFS([rows.{symbol}],[rows.{_KEY}],[{_KEY}])"
        )
        return np.bincount(self._week, values[self._counted], self.length).astype(np.float64)
