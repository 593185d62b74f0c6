"""Holding the values in the user's own tables to what the vocabulary says of their names."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.figures import ALL_CHARGES, BLANK
from semdesk_calc.problems import Severity
from semdesk_calc.vocabulary import TERMS, TEXT_CHOICES, Level, Measure, Term, nearest_name
from semdesk_formats.cells import Cell, CellError
from semdesk_formats.cells.words import flag_word, quoted, value_text
from semdesk_formats.tables import Table
from semdesk_formats.tables.columns import CellColumn
from semdesk_formats.tables.measures import check_heading, contradicts
from semdesk_formats.tables.table import MOST_LISTED

_OTHER_SPELLINGS = {"IE": "ROI", "IRELAND": "ROI", "NORTHERN_IRELAND": "NI", "EURO": "EUR", "€": "EUR", "£": "GBP"}
MEASURE_HEADINGS = ("measure", "units", "uom", "unit_of_measure")
_A_MEASURE = re.compile(r"[KMG]WH?|(EUR|GBP|€|£)(/\w+)?")
_A_TOTAL = re.compile(r"(.* )?(SUB)?TOTALS?")


@dataclass(frozen=True)
class Names:
    """The name in each row of a table."""

    column: "pd.Categorical"

    @property
    def codes(self) -> Ints:
        return np.asarray(self.column.codes)

    def among(self, names: Collection[str]) -> Mask:
        return CellColumn(list(self.column.categories), self.codes).where(lambda name: name in names)

    def where(self, test: Callable[[Term], bool]) -> Mask:
        """The rows whose name is in the vocabulary and passes the test."""
        return self.among({name for name, term in TERMS.items() if test(term)})

    def fault(self, message: str, fix: str = "") -> Callable[[int], CellError]:
        return lambda index: CellError(f"{self.column[index]} {message}", fix)

    def report_unknown(self, table: Table, heading: str) -> None:
        unknown = [name for name in self.column.categories if name not in TERMS and name not in ("", ALL_CHARGES)]
        for name in unknown[:MOST_LISTED]:
            nearest = nearest_name(name)
            message = f"{quoted(name)} is not a name that semdesk knows. It is kept, but no rule uses it ({{rows}})."
            table.remark(Severity.WARNING, self.among({name}), heading, message, f"Is it {nearest}?" if nearest else "")
        if rest := unknown[MOST_LISTED:]:
            message = f"{len(rest):,} more names are unknown, and kept ({{rows}})."
            table.remark(Severity.WARNING, self.among(set(rest)), heading, message)


def read_values(table: Table, heading: str, names: Names, numeric: Mask) -> Floats:
    """A column's numbers, with yes and no for flags. Only in `numeric` rows is anything else an error."""
    column = table.column(heading)
    flags = names.where(lambda term: term.measure is Measure.FLAG)
    if isinstance(column, CellColumn) and flags.any():
        words = np.array([flag_word(cell) for cell in column.cells], np.float64)[column.codes]
        spelt = flags & ~np.isnan(words)
        values = np.where(spelt, words, table.numbers(heading, numeric & ~spelt))
    else:
        values = table.numbers(heading, numeric)
    neither = flags & (values != 0) & (values != 1) & ~np.isnan(values)
    table.refuse(neither, heading, names.fault("is a flag.", "Write 1 or 0, or Y or N."))
    fix = "Accepted offers are zero or more, and accepted bids zero or less."
    table.refuse(names.among({"QAO"}) & (values < 0), heading, names.fault("cannot be negative.", fix))
    table.refuse(names.among({"QAB"}) & (values > 0), heading, names.fault("cannot be positive.", fix))
    return values


def check_keys(table: Table, names: Names, held: Mask, order: Ints, band: Ints | None) -> None:
    """`order` and `band` must be given where a name has one value for each, and nowhere else.

    Standing data has no bands, and a unit with one capacity contract need not number it.
    """
    ordered = names.where(lambda term: term.level in (Level.TRADE, Level.ACCEPTANCE, Level.BAND))
    has_order = order != BLANK
    plain = names.where(lambda term: term.level is Level.PERIOD)
    # In the long form a stray order on a row with no value is most likely the value, a column too early.
    meant = held | table.headings.has("name", "value")
    table.refuse(plain & has_order & meant, "order", names.fault("takes no order.", "Leave 'order' blank."))
    if band is None:
        fault = names.fault("belongs to a half-hour, so it is not standing data.", "Put it in a figures table.")
        table.refuse(ordered & held, "name", fault)
        return
    fault = names.fault("needs an order.", "Give the number of its trade or acceptance under 'order'.")
    table.refuse(table.left_blank("order", ordered & ~has_order & held), "order", fault)
    has_band = band != BLANK
    banded = names.where(lambda term: term.level is Level.BAND)
    fault = names.fault("needs a band.", "Give its price band under 'band'.")
    table.refuse(table.left_blank("band", banded & ~has_band & held), "band", fault)
    unbanded = names.where(lambda term: term.level is not Level.BAND)
    table.refuse(unbanded & has_band & meant, "band", names.fault("takes no band.", "Leave 'band' blank."))


def check_owner(table: Table, names: Names, market_wide: Mask, heading: str) -> None:
    """A market-wide figure stands for every unit that lacks its own, which no one means for a quantity."""
    quantities = names.where(lambda term: term.measure is Measure.ENERGY and not term.part_a)
    message = "A quantity has no unit in {rows}, so it would apply to every unit."
    table.remark(Severity.WARNING, market_wide & quantities, heading, message, "Give its unit under 'unit'.")


def parse_unit(text: str) -> str:
    """A row of totals would be settled as one more unit, and so count everything twice."""
    unit = value_text(text).upper()
    if _A_TOTAL.fullmatch(unit):
        raise CellError(f"{quoted(text)} is a total, not a unit.", "Delete the rows of totals.")
    if _A_MEASURE.fullmatch(unit):
        raise CellError(f"{quoted(text)} is a unit of measure.", "Give the market unit here, such as GU_400010.")
    return unit


def check_measures(table: Table, heading: str, names: Names) -> None:
    """A column headed `QM (MW)`, or a row that says MW beside QM, would be out by a factor of two."""
    beside = table.headings.first(*MEASURE_HEADINGS)
    for term in (TERMS[name] for name in names.column.categories if name in TERMS):
        check_heading(table, heading, term.name, term.measure)
        if beside:
            wrong = names.among({term.name}) & table.column(beside).coded.where(partial(contradicts, term.measure))
            fault = names.fault(f"must be given as {term.measure}.", "Convert the values.")
            table.refuse(wrong & ~table.column(heading).blank(), beside, fault)


def parse_text_value(name: str, cell: Cell) -> str:
    """A word in standing data, spelt as the rules expect it."""
    text = value_text(cell)
    if not text or name not in TEXT_CHOICES:
        return text.upper() if name in TERMS else text
    word = re.sub(r"[\s-]+", "_", text.upper())
    for choice in TEXT_CHOICES[name]:
        if choice.upper() == _OTHER_SPELLINGS.get(word, word):
            return choice
    raise CellError(f"{quoted(text)} is not a choice for {name}.", f"Write one of: {', '.join(TEXT_CHOICES[name])}.")
