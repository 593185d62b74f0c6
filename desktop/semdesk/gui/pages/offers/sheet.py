"""The grid of a submission. Its columns are those of the template, so that rows paste both ways."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QPaintEvent

from semdesk.actions.offer_grids import Grid, blank_grid, every_heading, new_row
from semdesk.actions.offer_times import in_full, in_short
from semdesk.gui.kit.clipboard import pasted_cells
from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.problem_list import paint_placeholder
from semdesk.gui.kit.text import counted, unit_of
from semdesk.gui.pages.offers.bench import TITLES, Bench
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.submissions.records import CURVES, WEEKDAYS, Kind, OfferType
from semdesk_calc.submissions.technical import MOST_VALUES
from semdesk_calc.vocabulary import TERMS

_EMPTY = "Choose Start from, click Add a row, or paste from Excel."
_ONCE = "Give it in the offer's first row."
_TIMES = ("from", "to")
_FITTED = ("unit", "days", *_TIMES, "curve", "name")
"""Columns that widen for their longest text."""
_WIDEST = 26
_DAY_GROUPS = {" ".join(WEEKDAYS): "all", " ".join(WEEKDAYS[:5]): "weekdays", " ".join(WEEKDAYS[5:]): "weekend"}
_SHORT_PRICE = re.compile(r"(-?\d+)(?:\.(\d))?")


def _figure(key: str, title: str, unit: str, help: str) -> GridColumn:
    return GridColumn(key, title, unit, numeric=True, help=help, stacked=True)


def _with_cents(text: str) -> str:
    """Never rounded: a price with too many places must be seen as it is."""
    found = _SHORT_PRICE.fullmatch(text)
    return f"{found[1]}.{found[2] or 0}0" if found else text


def _days_in_short(text: str) -> str:
    return _DAY_GROUPS.get(text, text)


def _meaning(cells: Mapping[str, str]) -> str:
    name = cells["name"].upper()
    if name not in MOST_VALUES:
        return ""
    return f"{TERMS[name].title} ({unit_of(name)})" if unit_of(name) else TERMS[name].title


COLUMNS = {
    column.key: column
    for column in (
        GridColumn("unit", "Unit", width=9, help="The resource name."),
        GridColumn(
            "days",
            "Days",
            choices=[*_DAY_GROUPS.values()],
            width=4,
            help="Such as all or Mon-Fri.",
            shown=_days_in_short,
        ),
        GridColumn(
            "from", "From", width=11, help="Irish time, such as 7:30. A trading day starts at 23:00 on its eve."
        ),
        GridColumn("to", "To", width=11, help="The Irish time at which it ends, such as 19:00."),
        GridColumn("curve", "Curve", choices=CURVES, width=6, help="inc offers to raise output, dec to lower it."),
        _figure("quantity", "Up to", "MW", "The total MW at the top of this step, not the size of the step."),
        replace(_figure("price", "Price", "€/MWh", "For reserve, euro per MW."), width=8, shown=_with_cents),
        GridColumn("type", "Type", choices=list(OfferType), width=7, help="Blank is Complex with costs, else Simple."),
        _figure("start_cost_hot", "Hot start", "€", _ONCE),
        _figure("start_cost_warm", "Warm start", "€", _ONCE),
        _figure("start_cost_cold", "Cold start", "€", _ONCE),
        _figure("no_load_cost", "No-load", "€/h", _ONCE),
        _figure("shutdown_cost", "Shutdown", "€", f"For a demand unit. {_ONCE}"),
        _figure("min_energy_mw", "Minimum energy", "MW", "The lowest output at which the reserve is available."),
        _figure("range_min_mw", "Range from", "MW", "The bottom of the reserve's operating range."),
        _figure("range_max_mw", "Range to", "MW", "The top of the reserve's operating range."),
        _figure("response_ratio", "Response ratio", "", "MW of reserve for each MW of energy scheduled."),
        _figure("response_seconds", "Response", "s", "Seconds to respond in full."),
        GridColumn("change", "Change", choices=("yes",), width=4, help="yes if it alters data sent without semdesk."),
        _figure("from_mw", "Start", "MW", "The level at the start of the line."),
        _figure("to_mw", "End", "MW", "The level at the end of the line."),
        GridColumn("under_test", "Test", choices=("yes",), width=3, help="yes if the unit is under test."),
        _figure("availability", "Available", "MW", "Forecast availability."),
        _figure("min_stable", "Min. stable", "MW", "Forecast minimum stable generation."),
        _figure("min_output", "Min. output", "MW", "Forecast minimum output."),
        GridColumn("reason", "Reason", help="A row with a reason is a re-declaration."),
        GridColumn("name", "Name", choices=list(MOST_VALUES), width=12, help="Type a letter to see the names."),
        GridColumn("order", "Order", numeric=True, width=3, help="Numbers the rates or break points of a list."),
        GridColumn("value", "Value", numeric=True, width=8, help="In the unit that the last column gives."),
    )
}


class Sheet(EditGrid):
    """`day` is the trading day that its rows were started for."""

    def __init__(self, kind: Kind, bench: Bench) -> None:
        super().__init__(self._columns_of(kind))
        self._kind, self._bench, self._headings, self.day = kind, bench, every_heading(kind), bench.day
        self._narrowest = [column.width for column in self.columns]
        self.setAccessibleName(TITLES[kind])
        self.cells.edited.connect(self.show_used_columns)

    def as_grid(self) -> Grid:
        rows = [list(cells[: len(self._headings)]) for cells in self._with_typing()]
        for at in (at for at, key in enumerate(self._headings) if key in _TIMES):
            # This follows each key stroke, and a day's thousand steps have few distinct times.
            full = {text: self._in_full(self._headings[at], text) for text in {row[at] for row in rows}}
            for row in rows:
                row[at] = full[row[at]]
        return Grid(self._kind, self.day, self._headings, rows)

    @property
    def is_empty(self) -> bool:
        return not any(map(any, self._with_typing()))

    def show_used_columns(self) -> None:
        """Those that the rulebook has no use for are hidden while they are empty."""
        used, before = blank_grid(self._bench.desk, self._kind, self._bench.day).headings, self._arrangement()
        for at, key in enumerate(self._headings):
            texts = {row[at] for row in self.cells.cells}
            self.setColumnHidden(at, key not in used and not any(texts))
            if key in _FITTED:
                longest = max(map(len, map(self.columns[at].shown or str, texts)), default=0)
                width = max(self._narrowest[at], min(longest + (key == "name"), _WIDEST))
                self.columns[at] = replace(self.columns[at], width=width)
        if self._arrangement() != before:
            self.fit_columns()

    def mark(self, grid: Grid, problems: Iterable[Problem]) -> None:
        """A cell shows its worst problem. One about a whole row goes on the row's first cell."""
        marks = {}
        for problem in sorted(problems, key=lambda each: -list(Severity).index(each.severity)):
            if cell := grid.cell_of(problem):
                marks[cell[0], self._headings[cell[1] or 0]] = problem
        self.set_problems(marks)

    def add_row(self) -> None:
        """Beneath the current row, with all that follows from that one filled in."""
        self.finish_typing()
        rows, current = self.rows(), self.currentIndex().row()
        at = current + 1 if 0 <= current < len(rows) else len(rows)
        row = self._new_row(rows[at - 1] if at else None)
        self.replace([*rows[:at], row, *rows[at:]], "add a row")
        self.go_to(at, next(key for key in self._headings if key not in row))

    def paste(self) -> None:
        """Under headings, columns go by name. New rows get the unit and times that the cells leave out."""
        block, rows, top = pasted_cells(), self.rows(), self._selection()[0].start
        if keys := self._keys_of(block[0]) if len(block) > 1 else []:
            pasted = [dict(zip(keys, cells, strict=False)) for cells in block[1:]]
        elif block and top + len(block) > len(rows) and self._fit(block):
            keys = list(self._headings[self._selection()[1].start :])
            pasted = [dict(zip(keys, cells, strict=False)) for cells in block]
        else:
            super().paste()
            return
        for at, cells in enumerate(pasted, top):
            if at >= len(rows):
                rows.append(self._new_row(rows[-1] if rows else None) if any(cells.values()) else {})
            rows[at] |= cells
        self.replace(rows, f"paste {counted(len(pasted), 'row')}")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.cells.cells:
            paint_placeholder(self, _EMPTY)

    def _columns_of(self, kind: Kind) -> list[GridColumn]:
        columns = {heading: COLUMNS[heading] for heading in every_heading(kind)}
        if kind is Kind.TECHNICAL:
            return [*columns.values(), GridColumn("meaning", "Meaning", derive=_meaning)]
        for key in _TIMES:
            if kind is Kind.STANDING_OFFER:
                columns[key] = replace(columns[key], width=6, help="Irish time.")
            else:
                columns[key] = replace(columns[key], shown=partial(self._in_short, key))
        return list(columns.values())

    def _in_full(self, key: str, text: str) -> str:
        return text if self._kind is Kind.STANDING_OFFER else in_full(text, self.day, end=key == "to")

    def _in_short(self, key: str, text: str) -> str:
        return in_short(self._in_full(key, text), self._bench.day) if text else ""

    def _arrangement(self) -> list[int | None]:
        return [None if self.isColumnHidden(at) else column.width for at, column in enumerate(self.columns)]

    def _new_row(self, above: Mapping[str, str] | None) -> dict[str, str]:
        return new_row(self._kind, self._bench.unit, self.day, above)

    def _fit(self, block: Sequence[Sequence[str]]) -> bool:
        return not any(any(cells[len(self._headings) - self._selection()[1].start :]) for cells in block)

    def _keys_of(self, cells: Sequence[str]) -> list[str]:
        """Nothing unless every cell is a heading."""
        known = {name.casefold(): each.key for each in self.columns for name in (each.key, each.title, each.heading)}
        keys = [known.get(cell.casefold(), "") for cell in cells]
        return keys if all(keys) and len(set(keys)) == len(keys) else []


def rows_of(grid: Grid) -> list[dict[str, str]]:
    return [dict(zip(grid.headings, row, strict=True)) for row in grid.rows]


def with_heading(problem: Problem) -> Problem:
    """A problem in a grid names its column as the grid heads it."""
    place = problem.place
    if place.file or place.column not in COLUMNS:
        return problem
    return replace(problem, place=replace(place, column=COLUMNS[place.column].heading))
