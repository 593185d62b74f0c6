"""Cells to and from Excel, which puts them on the clipboard separated by tabs."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtWidgets import QApplication


def cells_as_text(rows: Iterable[Iterable[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, dialect="excel-tab", lineterminator="\n").writerows(rows)
    return stream.getvalue()


def pasted_cells() -> list[list[str]]:
    text = QApplication.clipboard().text().replace("\0", "")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), dialect="excel-tab", strict=True))
    except csv.Error:  # A stray quotation mark: these are not Excel's quoted cells.
        rows = [line.split("\t") for line in text.splitlines()]
    return [[cell.strip() for cell in cells] or [""] for cells in rows]
