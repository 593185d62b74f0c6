"""Filling in, recalculating and reading back the workbooks that the product writes."""

import os
import shutil
import subprocess

import pytest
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


def libreoffice():
    """The program's path. Without it a test skips, except in CI, where a skip would hide a broken formula."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice, which recalculates workbooks, is absent")
    return program


def recalculated(paths, folder):
    """Copies of some workbooks, in which LibreOffice has stored every formula's result."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [libreoffice(), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [folder / path.name for path in paths]
