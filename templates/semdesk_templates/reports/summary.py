"""The summary of a live workbook. Beside each total stand the program's value and a check of one against the other.

A file holds no results until a spreadsheet has calculated it, so a preview shows the program's values alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from semdesk_calc.money import round_money
from semdesk_templates.reports.live_table import DIFFERS, OK, highlight_failures
from semdesk_templates.styles import ALARM_FONT, ENERGY, Role, Style, money_format
from semdesk_templates.workbook import MAX_ROWS, Book, Cell, Formula, lines_needed

SUMMARY = "Summary"
INCOMPLETE = "incomplete"
MWH = "MWh"
ROUNDING = "A total is summed before it is rounded, so its last digit may differ from the sum of its lines."
UNRELIABLE = "Do not rely on the formulas: an input holds text, or a change has moved a fixed step. See the notes."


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
    partial: bool = False
    """It covers a week that is loaded only in part."""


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


@dataclass(frozen=True)
class Table:
    title: str
    label: str
    """The heading over the lines' labels."""
    layout: Layout
    lines: Sequence[Line]


def rounding_shows(lines: Sequence[Sequence[float]], total: Sequence[float]) -> bool:
    return any(abs(sum(column) - whole) > 1e-4 for *column, whole in zip(*lines, total, strict=True))


class LiveSummary:
    def __init__(self, book: Book, tables: Sequence[Table]) -> None:
        totals_in_a_line = max(len(table.layout.headings) for table in tables)
        self.sheet = book.page(SUMMARY, [24, *[17 if totals_in_a_line <= 3 else 15] * (2 * totals_in_a_line), 9])
        self._rounding_said = False

    def status(self, doubts: Sequence[str]) -> None:
        """Say whether all the checks below hold. `doubts` count changed inputs that the formulas cannot follow."""
        below = f"B{self.sheet.next_row + 1}:{get_column_letter(len(self.sheet.widths))}{MAX_ROWS}"
        highlight_failures(self.sheet, below, f'"{DIFFERS}"')
        text = (
            f'IF(COUNTIF({below},"{DIFFERS}")=0,"Every formula total agrees with the program\'s value.",'
            "\"Some formula totals differ from the program's values, which stand as they were exported. "
            'That is expected if an input has been changed.")'
        )
        row = self.sheet.next_row
        alarm = Rule("expression", formula=[f'$A${row}="{UNRELIABLE}"'], dxf=DifferentialStyle(font=ALARM_FONT))
        self.sheet.native.conditional_formatting.add(f"A{row}", alarm)
        self.sheet.paragraph(Formula(f'IF({"+".join(doubts) or 0}>0,"{UNRELIABLE}",{text})'))
        advice = "If the formula columns are empty, this is a preview: open the file in Excel and enable editing."
        self.sheet.paragraph(advice, Role.NOTE)

    def table(self, table: Table) -> range:
        """Return the rows of the lines that are not totals."""
        label, layout, lines = table.label, table.layout, table.lines
        self.sheet.section(table.title)
        count = len(layout.headings)
        self.sheet.groups(
            [("", 1), ("By the formulas in this workbook", count), ("By the program, as exported", count)]
        )
        headings = [label, *layout.headings, *layout.headings, "Check"]
        self.sheet.append(
            [Cell(text, Style(Role.HEADING, align="right" if index else "")) for index, text in enumerate(headings)],
            max(map(lines_needed, headings, (width - 2 for width in self.sheet.widths))),
        )
        first = self.sheet.next_row
        for line in lines:
            self._write_line(layout, line)
        if any(line.partial for line in lines):
            self.sheet.paragraph("* Covers only the part of a billing week that is loaded.", Role.NOTE)
        if any(math.isnan(total.value) for line in lines for total in line.totals):
            self.sheet.paragraph("An incomplete total lacks an input. The notes say what to supply.", Role.NOTE)
        shown = [layout.shown(line.totals) for line in lines]
        if not self._rounding_said and lines[-1].is_total and rounding_shows(shown[:-1], shown[-1]):
            self.sheet.paragraph(ROUNDING, Role.NOTE)
            self._rounding_said = True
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
                Cell(f"{line.label} *" if line.partial else line.label, Style(role, wrap=True)),
                *(Cell(Formula(f'IFERROR({text},"{INCOMPLETE}")'), live) for text in formulas),
                *(Cell(INCOMPLETE if math.isnan(value) else value, fixed) for value in layout.shown(line.totals)),
                Cell(
                    Formula(f'IF(SUMPRODUCT(--({ours}<>{programs}))=0,"{OK}","{DIFFERS}")'), Style(role, align="right")
                ),
            ],
            lines_needed(line.label, self.sheet.widths[0]),
        )
