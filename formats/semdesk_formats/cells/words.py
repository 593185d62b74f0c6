"""Cells as text, flags and runs."""

import re
import unicodedata
from datetime import date, time, timedelta

from semdesk_calc.figures import is_run

Cell = str | int | float | date | time | timedelta | None
"""Text from a file, or what a workbook's cell holds."""

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its result."""
MISSING_WORDS = ("", "NULL", "N/A", "NA", "NAN", "NONE", "\\N")
_EXCEL_ERROR = re.compile(r"#(N/A|[A-Z_/0]+[!?]|#+)|Err:\d{3}")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad\u202a\u202c\x1a"))
_FLAGS = {
    **dict.fromkeys(("1", "1.0", "Y", "YES", "TRUE", "T"), True),
    **dict.fromkeys(("0", "0.0", "N", "NO", "FALSE", "F"), False),
}
_RUNS = {"INDICATIVE": "INDIC", "INITIAL": "INIT", "I4": "INIT", "AH1": "AH"}


class CellError(ValueError):
    def __init__(self, message: str, fix: str = "") -> None:
        super().__init__(f"{message} {fix}".strip())
        self.message, self.fix = message, fix


def quoted(cell: Cell) -> str:
    text = str(cell).strip()
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def plain_text(cell: Cell) -> str:
    """The cell as it looks, without stray spaces or invisible characters."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = str(cell)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE).translate(_FULL_WIDTH))
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    # An apostrophe is how spreadsheets, and our own CSV, keep text from being run as a formula.
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def cell_text(cell: Cell) -> str:
    """`plain_text`, refusing what a spreadsheet left in place of a value."""
    text = plain_text(cell)
    if text == UNCALCULATED:
        raise CellError("This formula has no stored result.", "Open the workbook in Excel, and save it again.")
    if text.startswith(("#", "Err")) and _EXCEL_ERROR.fullmatch(text):
        raise CellError(f"The cell holds the spreadsheet error {text}.", "Mend the formula, or clear the cell.")
    if not text.isprintable():
        raise CellError(f"{text[:60]!r} holds a control character.", "The file may be damaged.")
    return text


def value_text(cell: Cell) -> str:
    """`cell_text`, with the words that databases write for a missing value as blank."""
    text = cell_text(cell)
    return "" if text.upper() in MISSING_WORDS else text


def is_blank(cell: Cell) -> bool:
    return not plain_text(cell)


def flag_word(cell: Cell) -> bool | None:
    """The flag that a cell spells, if it spells one."""
    return _FLAGS.get(plain_text(cell).upper())


def parse_flag(cell: Cell) -> bool | None:
    if value_text(cell) and flag_word(cell) is None:
        raise CellError(f"{quoted(cell)} is neither yes nor no.", "Write 1 or 0, or Y or N.")
    return flag_word(cell)


def parse_run(cell: Cell) -> str | None:
    text = re.sub(r"[\s+_-]", "", value_text(cell).upper()).replace("ADHOC", "AH")
    text = re.sub(r"(?<=.)(RE)?(SETTLEMENT|RUN)+", "", text)
    run = _RUNS.get(text, text)
    if run and not is_run(run):
        fix = "Write INDIC, INIT, M4, M13, AH, AH2 and so on, or leave it blank for your own figure."
        raise CellError(f"{quoted(cell)} is not a settlement run.", fix)
    return run or None
