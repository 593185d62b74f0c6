"""Inputs that many rows use stand once, so that one change reaches them all: market prices, and standing data."""

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.book import MARKET_WIDE
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.standing import NO_ROW
from semdesk_calc.figures import BLANK, OPEN_ENDED
from semdesk_calc.market_time import day_date
from semdesk_calc.vocabulary import TERMS, Level, Measure
from semdesk_templates.reports.headings import HALF_HOUR, ORDER, half_hours, heading_of, unit_heading
from semdesk_templates.reports.live_table import Heading, LiveColumn, LiveTable
from semdesk_templates.styles import DAY, GENERAL

_ALL_UNITS = "All units"
_STANDING_HEADINGS = (
    Heading("name", "Name", "", GENERAL, 19),
    Heading("meaning", "Meaning", "", GENERAL, 42),
    Heading("from", "From", "", DAY, 11),
    Heading("to", "To", "", DAY, 11),
    ORDER,
    Heading("value", "Value", "", "#,##0.00####", 15),
    Heading("measure", "Measured in", "", GENERAL, 15),
    Heading("source", "Taken from", "", GENERAL, 60),
)


class SharedInputs:
    def __init__(self, calculation: Calculation, rows: Mask) -> None:
        """`rows` of the grid give the half-hours that the workbook covers."""
        self.calculation = calculation
        self._periods = np.unique(calculation.grid.period[rows])
        note = "Figures that hold for the whole market. A change here reaches every unit."
        self._market = LiveTable("Market", note, len(self._periods), frozen_columns=1)
        self._market.add(HALF_HOUR).labels(half_hours(self._periods))
        note = (
            "Standing data, and the defaults that were assumed. A change here reaches every half-hour that it covers."
        )
        self._standing = LiveTable("Standing data", note, 0)
        self._standing_rows: dict[tuple[str, int], int] = {}

    def supply(self, table: LiveTable, column: LiveColumn, name: str, places: Ints, wanted: Mask) -> None:
        """Fill the wanted rows with a figure's inputs: a reference to a shared one, or else the value itself."""
        figure, term, grid = self.calculation.column(name), TERMS[name], self.calculation.grid
        values, source = figure.values[places], self.calculation.given(name).row[places]
        standing = wanted & ((source < NO_ROW) | (figure.assumed[places] & (term.default != 0)))
        standing &= not term.sparse
        if standing.any():
            table.link(f"standing_{name}", self._standing, self._standing_places(name, source, standing))
            column.formula(f"[standing_{name}.value]", standing)
        market = np.zeros(len(places), bool)
        if term.level is Level.PERIOD and not term.sparse and term.measure is not Measure.MONEY:
            slots = np.searchsorted(self._periods, grid.period[places])
            written = wanted & (source >= 0)
            market[written] = grid.book.unit[source[written]] == MARKET_WIDE
            if market.any():
                self._add_market_column(name)
                table.link("market", self._market, slots)
                market |= wanted & np.isnan(values)
                column.formula(f"[market.{name}]", market)
        column.inputs(values, wanted & ~standing & ~market)

    def tables(self) -> list[LiveTable]:
        """Those that anything refers to. Ask once, after every other sheet has its columns."""
        described = [self._described(name, row) for name, row in self._standing_rows]
        self._standing.length = len(described)
        headings = (unit_heading([str(row[0]) for row in described]), *_STANDING_HEADINGS)
        for heading, values in zip(headings, zip(*described, strict=True), strict=False):
            column = self._standing.add(heading)
            column.inputs(np.array(values)) if heading.symbol == "value" else column.labels(values)
        return [table for table in (self._market, self._standing) if len(table.columns) > 1]

    def _add_market_column(self, name: str) -> None:
        if name not in self._market.columns:
            book, values = self.calculation.grid.book, np.full(len(self._periods), np.nan)
            rows = book.market.rows_of(name)
            # The user's own and public rows win over a statement's, and the last of them over the earlier.
            rows = rows[np.argsort(~book.stated[rows], kind="stable")]
            periods = book.calendar.periods[book.slot[rows]]
            inside = np.isin(periods, self._periods)
            values[np.searchsorted(self._periods, periods[inside])] = book.value[rows[inside]]
            self._market.add(heading_of(name)).inputs(values)

    def _standing_places(self, name: str, source: Ints, chosen: Mask) -> Ints:
        places = np.full(len(source), -1)
        distinct, which = np.unique(source[chosen], return_inverse=True)
        known = self._standing_rows
        places[chosen] = np.array([known.setdefault((name, row), len(known)) for row in distinct.tolist()])[which]
        return places

    def _described(self, name: str, source: int) -> tuple[object, ...]:
        term, figures = TERMS[name], self.calculation.grid.book.figures
        if source == NO_ROW:
            return _ALL_UNITS, name, term.title, None, None, None, term.default, term.measure, "Assumed: the default"
        row = figures.standing.iloc[NO_ROW - 1 - source]
        days = day_date(row["first_day"]), None if row["last_day"] == OPEN_ENDED else day_date(row["last_day"])
        order, place = None if row["order"] == BLANK else row["order"], figures.place(row["source"], row["line"])
        return row["unit"] or _ALL_UNITS, name, term.title, *days, order, row["value"], term.measure, str(place)
