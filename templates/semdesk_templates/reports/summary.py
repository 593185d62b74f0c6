"""The summary of a live workbook. Beside each total stand the program's value and a check of one against the other.

A file holds no results until a spreadsheet has calculated it, so a preview shows the program's values alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from semdesk_calc.money import round_money
from semdesk_templates.reports.live_table import DIFFERS, OK, highlight_failures
from semdesk_templates.styles import ENERGY, Role, Style, money_format
from semdesk_templates.workbook import MAX_ROWS, Book, Cell, Formula, lines_needed

SUMMARY = "Summary"
INCOMPLETE = "incomplete"
MWH = "MWh"


@dataclass(frozen=True)
class Total:
    """One sum, unrounded: as the sheet works it out, and as the program did."""

    formula: str
    value: float


@dataclass(frozen=True)
class Line:
    label: str
    totals: Sequence[Total]
    is_total: bool = False


@dataclass(frozen=True)
class Layout:
    """With `change`, the last heading is for the second total less the first, so that each line adds up as shown."""

    headings: Sequence[str]
    measure: str
    """A currency, or `MWH`."""
    change: bool = False

    @property
    def places(self) -> int:
        return 3 if self.measure == MWH else 2

    @property
    def number_format(self) -> str:
        return ENERGY if self.measure == MWH else money_format(self.measure)

    def shown(self, totals: Sequence[Total]) -> list[float]:
        scale = 10 ** (self.places - 2)
        values = [round(round_money(total.value * scale) / scale, self.places) for total in totals]
        return [*values, round_money(values[1] - values[0])] if self.change else values


class LiveSummary:
    def __init__(self, book: Book, totals_in_a_line: int) -> None:
        self.sheet = book.page(SUMMARY, [27, *[15] * (2 * totals_in_a_line), 8])
        self._check = get_column_letter(len(self.sheet.widths))

    def status(self, stale: str = "") -> None:
        """Say whether all the checks below hold. `stale` counts changed inputs that the formulas cannot follow."""
        below = f"{self._check}{self.sheet.next_row + 1}:{self._check}{MAX_ROWS}"
        highlight_failures(self.sheet, below)
        text = (
            f'IF(COUNTIF({below},"{DIFFERS}")=0,"Every formula total agrees with the program\'s value.",'
            "\"Some formula totals differ from the program's values, which stand as they were exported. "
            'That is expected if an input has been changed.")'
        )
        if stale:
            warning = "Do not rely on the formulas: a changed input moves a step that is fixed here. See the notes."
            text = f'IF({stale}>0,"{warning}",{text})'
        self.sheet.paragraph(Formula(text), Role.LEAD)
        advice = "If the formula columns are empty, this is a preview: open the file in Excel and enable editing."
        self.sheet.paragraph(advice, Role.NOTE)

    def table(self, title: str, label: str, layout: Layout, lines: Sequence[Line]) -> range:
        """Return the rows of the lines that are not totals."""
        self.sheet.section(title)
        count = len(layout.headings)
        self.sheet.groups(
            [("", 1), ("By the formulas in this workbook", count), ("By the program, as exported", count)]
        )
        headings = [label, *layout.headings, *layout.headings, "Check"]
        self.sheet.append(
            [Cell(text, Style(Role.HEADING, align="right" if index else "")) for index, text in enumerate(headings)],
            max(map(lines_needed, headings, self.sheet.widths)),
        )
        first = self.sheet.next_row
        for line in lines:
            self._write_line(layout, line)
        return range(first, first + sum(not line.is_total for line in lines))

    def _write_line(self, layout: Layout, line: Line) -> None:
        row, count = self.sheet.next_row, len(layout.headings)
        formulas = [f"ROUND(ROUND({total.formula},8),{layout.places})" for total in line.totals]
        if layout.change:
            formulas.append(f"ROUND(C{row}-B{row},{layout.places})")
        ours = f"B{row}:{get_column_letter(count + 1)}{row}"
        programs = f"{get_column_letter(count + 2)}{row}:{get_column_letter(2 * count + 1)}{row}"
        role = Role.TOTAL if line.is_total else Role.PLAIN
        live = Style(role, layout.number_format, align="right")
        fixed = Style(Role.FIXED_TOTAL if line.is_total else Role.FIXED, layout.number_format, align="right")
        self.sheet.append(
            [
                Cell(line.label, Style(role, wrap=True)),
                *(Cell(Formula(f'IFERROR({text},"{INCOMPLETE}")'), live) for text in formulas),
                *(Cell(INCOMPLETE if math.isnan(value) else value, fixed) for value in layout.shown(line.totals)),
                Cell(Formula(f'IF(SUMPRODUCT(--({ours}<>{programs}))=0,"{OK}","{DIFFERS}")'), live),
            ],
            lines_needed(line.label, self.sheet.widths[0]),
        )
