"""Filling in and reading back the workbooks that the product writes."""

from openpyxl import load_workbook

from semdesk.actions.template import save_template
from semdesk_templates.inputs import template_of


def filled_template(kind, path):
    """A template with its own example typed into the blank sheets."""
    save_template(kind, path)
    book = load_workbook(path)
    for sheet in template_of(kind).sheets:
        for row in sheet.example:
            book[sheet.name].append(list(row))
    book.save(path)
    return path
