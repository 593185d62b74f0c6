"""A live sheet laid over a calculation. A figure is a formula where the program calculated it, and else an input."""

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation
from semdesk_calc.vocabulary import Level, Measure
from semdesk_templates.reports.headings import BAND, HALF_HOUR, ORDER, half_hours, heading_of, orders, unit_heading
from semdesk_templates.reports.headings import working as working_heading
from semdesk_templates.reports.live_table import CHECK, DIFFERS, OK, Heading, LiveColumn, LiveTable, times
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.styles import GENERAL, MONEY


class FigureTable(LiveTable):
    """`places` are the sheet's rows among those of the level, and `rows` their half-hours in the grid."""

    def __init__(
        self, name: str, note: str, shared: SharedInputs, places: Ints, level: Level = Level.PERIOD, timed: bool = True
    ) -> None:
        super().__init__(name, note, len(places))
        self.shared, self.calculation, self.grid = shared, shared.calculation, shared.calculation.grid
        self.places = places
        self.rows: Ints = places if level is Level.PERIOD else self.grid.parts(level).parent[places]
        self.position: Ints = np.full(self.grid.length(level) + 1, -1)
        """For each row of the level: where it stands in the sheet, or -1. That holds for row -1 too."""
        self.position[places] = np.arange(len(places))
        self.units: list[str] = np.array(self.grid.units, object)[self.grid.unit[self.rows]].tolist()
        self.add(unit_heading(list(set(self.units)))).labels(self.units)
        if timed:
            self.add(HALF_HOUR).labels(half_hours(self.grid.period[self.rows]))
        if level is not Level.PERIOD:
            self.add(ORDER).labels(orders(self.grid.parts(level).order[places]))
        if level is Level.BAND:
            self.add(BAND).labels(orders(self.grid.bands.band[places]))

    def given(self, names: str, rows: Mask | None = None) -> None:
        """Inputs. Outside `rows` they play no part, and the cells are blank."""
        for name in names.split():
            wanted = np.ones(self.length, bool) if rows is None else rows
            self.shared.supply(self, self.add(heading_of(name)), name, self.places, wanted)

    def figure(self, name: str, formula: str, *, under: Calculation | None = None, symbol: str = "") -> LiveColumn:
        """`under` is the calculation of another rule version, whose column needs a `symbol` of its own."""
        figure = (under or self.calculation).column(name)
        calculated = figure.calculated[self.places]
        column = self.add(heading_of(name, symbol)).formula(formula)
        if under is None:
            self.shared.supply(self, column, name, self.places, ~calculated)
            return column
        return column.inputs(figure.values[self.places], ~calculated)

    def variant(self, name: str, formula: str, rows: Mask) -> None:
        """Another formula for some of the rows in which a figure is calculated."""
        self.columns[name].formula(formula, rows & self.calculated(name))

    def unknown(self, symbol: str, rows: Mask) -> None:
        """Missing, for a reason that no input cell shows."""
        self.columns[symbol].fixed(np.full(self.length, np.nan), rows)

    def calculated(self, name: str) -> Mask:
        return self.calculation.column(name).calculated[self.places]

    def working(self, symbol: str, title: str, measure: Measure, required: bool = True) -> LiveColumn:
        return self.add(working_heading(symbol, title, measure, required))

    def copy(self, link: str, names: str) -> None:
        for name in names.split():
            self.add(heading_of(name)).formula(f"[{link}.{name}]")

    def add_check(self, pairs: dict[str, str]) -> None:
        """Compare columns of formulas with those that hold the program's values."""
        tests = (f"IFERROR(ABS([{a}]-[{b}])<0.0005,ISNA([{a}])=ISNA([{b}]))" for a, b in pairs.items())
        self.add(Heading(CHECK, "Check", "", GENERAL, 8)).formula(f'IF(AND({",".join(tests)}),"{OK}","{DIFFERS}")')

    def link_parts(self, name: str, table: LiveTable, parents: Ints) -> None:
        """Lead each row to its run of the table's rows. `parents` are their places in this sheet, in rising order."""
        own = np.arange(self.length)
        self.link(name, table, np.searchsorted(parents, own), np.searchsorted(parents, own, side="right"))

    def billed(self, titles: dict[str, str], sterling: Mask) -> dict[str, str]:
        """Add some amounts again in the currency of the bill, if any is sterling. Return the symbol to sum for each."""
        if not sterling.any():
            return {symbol: symbol for symbol in titles}
        self.group = "In the currency of the unit's bill"
        self.given(EXCHANGE_RATE, sterling)
        for symbol, title in titles.items():
            column = self.add(Heading(f"{symbol}_BILLED", title, "EUR or GBP", MONEY)).formula(f"[{symbol}]")
            column.formula(times(f"[{symbol}]", f"[{EXCHANGE_RATE}]"), sterling)
        return {symbol: f"{symbol}_BILLED" for symbol in titles}


def parts_table(
    name: str, note: str, parents: FigureTable, level: Level, link: str, chosen: Mask | None = None
) -> FigureTable:
    """The bands, trades or contracts of a sheet's half-hours. They reach their half-hour by the link `period`."""
    position = parents.position[parents.grid.parts(level).parent]
    places = np.flatnonzero((position >= 0) if chosen is None else (position >= 0) & chosen)
    places = places[np.argsort(position[places], kind="stable")]
    table = FigureTable(name, note, parents.shared, places, level)
    table.link("period", parents, position[places])
    parents.link_parts(link, table, position[places])
    return table
