"""Blank input workbooks, built from a declaration: instructions, an example, and sheets to fill in."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from semdesk_templates.styles import GENERAL, TEXT, Role, Style
from semdesk_templates.workbook import MAX_ROWS, Book, Cell, Column, Sheet, new_workbook

INSTRUCTIONS, EXAMPLE, LISTS = "Instructions", "Example", "Lists"
"""Sheets that the readers pass over."""


@dataclass(frozen=True)
class Field:
    """A column to fill in. With `other_values`, the drop-down warns of a value outside `choices` but takes it."""

    heading: str
    help: str
    number_format: str = GENERAL
    choices: Sequence[str | int] = ()
    other_values: bool = False
    width: float = 0

    @property
    def column(self) -> Column:
        longest = max(len(str(text)) for text in [self.heading, self.number_format, *self.choices])
        return Column(self.heading, self.width or max(longest + 4, 11), self.number_format, Role.INPUT)


@dataclass(frozen=True)
class DataSheet:
    """`example` rows, one value for each field, stand on the Example sheet. The sheet itself is left blank."""

    name: str
    purpose: str
    fields: Sequence[Field]
    example: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Reference:
    """A look-up table at the foot of the instructions. Its rows hold a name, a short text and a long one."""

    title: str
    headings: tuple[str, str, str]
    rows: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class InputTemplate:
    title: str
    instructions: Sequence[str]
    sheets: Sequence[DataSheet]
    references: Sequence[Reference] = ()


def write_template(template: InputTemplate, path: Path) -> None:
    with new_workbook(path) as book:
        _write_instructions(book, template)
        blanks = [_blank_sheet(book, sheet) for sheet in template.sheets]
        _write_example(book, template)
        lists: list[Sequence[str | int]] = []
        for blank, sheet in zip(blanks, template.sheets, strict=True):
            for number, field in enumerate(sheet.fields, 1):
                blank.native.data_validations.append(_validation(field, get_column_letter(number), lists))
        if lists:
            _write_lists(book, lists)


def _write_instructions(book: Book, template: InputTemplate) -> None:
    page = book.page(INSTRUCTIONS, [24, 26, 66])
    page.title(template.title)
    for text in template.instructions:
        page.paragraph(text)
    page.paragraph(f"Keep the headings as they are. The sheets '{INSTRUCTIONS}' and '{EXAMPLE}' are never read.")
    for sheet in template.sheets:
        page.section(f"Sheet '{sheet.name}'")
        page.paragraph(sheet.purpose)
        rows = [(field.heading, _choices_text(field), field.help) for field in sheet.fields]
        page.table([Column(heading, wrap=True) for heading in ("Column", "Choices", "What to enter")], rows)
    for reference in template.references:
        page.section(reference.title)
        page.table([Column(heading, wrap=True) for heading in reference.headings], reference.rows)


def _choices_text(field: Field) -> str:
    return "See the drop-down" if len(field.choices) > 6 else ", ".join(map(str, field.choices))


def _blank_sheet(book: Book, sheet: DataSheet) -> Sheet:
    columns = [field.column for field in sheet.fields]
    blank = book.grid(sheet.name, [column.width for column in columns])
    for number, column in enumerate(columns, 1):
        book.dress(blank.native.column_dimensions[get_column_letter(number)], column.style)
    blank.table(columns, [])
    return blank


def _write_example(book: Book, template: InputTemplate) -> None:
    widths = [
        max(sheet.fields[index].column.width for sheet in template.sheets if index < len(sheet.fields))
        for index in range(max(len(sheet.fields) for sheet in template.sheets))
    ]
    page = book.page(EXAMPLE, widths)
    page.title("Example")
    page.paragraph("Made-up figures that show the layout. This sheet is never read.", Role.NOTE)
    for sheet in template.sheets:
        page.section(f"Sheet '{sheet.name}'")
        page.table([Column(field.heading, number_format=field.number_format) for field in sheet.fields], sheet.example)


def _validation(field: Field, letter: str, lists: list[Sequence[str | int]]) -> DataValidation:
    """A tip for each column, and a drop-down where it has choices. Excel limits the lengths of both texts."""
    validation = DataValidation(
        sqref=f"{letter}2:{letter}{MAX_ROWS}",
        allow_blank=True,
        showInputMessage=True,
        promptTitle=field.heading[:32],
        prompt=field.help if len(field.help) <= 255 else f"{field.help[:254]}…",
    )
    if field.choices:
        # A list written into the validation itself may not pass 255 characters.
        lists.append(field.choices)
        source = get_column_letter(len(lists))
        validation.type, validation.formula1 = "list", f"{LISTS}!${source}$1:${source}${len(field.choices)}"
        validation.showErrorMessage, validation.error = True, "That is not one of the choices in the drop-down."
        validation.errorStyle = "warning" if field.other_values else "stop"
    return validation


def _write_lists(book: Book, lists: Sequence[Sequence[str | int]]) -> None:
    sheet = book.page(LISTS, [24] * len(lists))
    sheet.native.sheet_state = "hidden"
    for index in range(max(map(len, lists))):
        values = [choices[index] if index < len(choices) else None for choices in lists]
        sheet.append(Cell(value, Style(number_format=TEXT)) if isinstance(value, str) else value for value in values)
