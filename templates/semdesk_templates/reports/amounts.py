"""The summary of a workbook that reports values. It has no formulas, so a mail preview shows all of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from semdesk_calc.money import money_text, round_money
from semdesk_templates.reports.charts import keep_room
from semdesk_templates.reports.summary import ROUNDING, SUMMARY, rounding_shows
from semdesk_templates.styles import MONEY, Role, Style, money_format
from semdesk_templates.workbook import Book, Cell, Column, Sheet

UNKNOWN = "unknown"
UNROUNDED = "The summary is rounded to the cent. The other sheets hold unrounded amounts, so that they add up to it."


@dataclass(frozen=True)
class Amounts:
    """A table in one currency. `headings` start with the labels', and each line is a label and unrounded amounts."""

    title: str
    currency: str
    headings: Sequence[str]
    lines: Sequence[tuple[str, Sequence[float]]]
    totalled: bool = True
    footnote: str = ""
    charted: int = 0
    """Which of a line's amounts a chart would show."""

    @property
    def shown(self) -> list[list[float]]:
        return [[round_money(amount) for amount in amounts] for _, amounts in self.lines]

    @property
    def totals(self) -> list[float]:
        """Of what is known. There are none for a single line."""
        columns = zip(*(amounts for _, amounts in self.lines), strict=True) if self.totalled and self.lines[1:] else ()
        return [round_money(float(np.nansum(column))) for column in columns]


def summary_sheet(book: Book, label_width: float, amounts: int) -> Sheet:
    return book.page(SUMMARY, [label_width, *[16] * amounts])


def write_amounts(sheet: Sheet, tables: Sequence[Amounts]) -> None:
    """Those that have lines, with a chart of the first beneath it."""
    for place, table in enumerate(table for table in tables if table.lines):
        rows = _write_table(sheet, table)
        if place == 0:
            bars = [amounts[table.charted] for amounts in table.shown]
            series = [(table.headings[table.charted + 1], table.charted + 2)]
            axis = money_format(table.currency, cents=max(map(abs, bars)) < 100)
            keep_room(sheet).draw(f"{table.title}, {table.currency}", rows, series, axis, bars)
    if any(table.totals and rounding_shows(table.shown, table.totals) for table in tables):
        sheet.append()
        sheet.paragraph(ROUNDING, Role.NOTE)


def _write_table(sheet: Sheet, table: Amounts) -> range:
    sheet.section(f"{table.title}, {table.currency}")
    number_format = money_format(table.currency)
    columns = [Column(table.headings[0], wrap=True), *(Column(text, 0, number_format) for text in table.headings[1:])]
    labelled = zip((label for label, _ in table.lines), table.shown, strict=True)
    rows = sheet.table(columns, [(label, *map(or_unknown, amounts)) for label, amounts in labelled])
    if table.totals:
        label = Cell("Total of what is known" if np.isnan(table.shown).any() else "Total", Style(Role.TOTAL))
        sheet.append([label, *(Cell(total, Style(Role.TOTAL, number_format, align="right")) for total in table.totals)])
    if table.footnote:
        sheet.paragraph(table.footnote, Role.NOTE)
    return rows


def or_unknown(amount: float) -> float | str:
    """A blank would be summed as zero without a word."""
    return UNKNOWN if math.isnan(amount) else amount


def amount_column(heading: str) -> Column:
    return Column(heading, 16, MONEY)


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def due_text(amounts: Mapping[str, float]) -> str:
    """`€5.00 due from you and £2.00 due to you`, or nothing if no amount reaches a cent."""
    return " and ".join(
        f"{money_text(abs(amount), currency)} due {'to' if amount > 0 else 'from'} you"
        for currency, amount in amounts.items()
        if round_money(amount)
    )
