"""Numbers as people write them: `1,234.50`, `1.234,50`, `(12.5)`, `€ 80`, `98.5%`."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice

from semdesk_formats.cells.words import Cell, CellError, plain_text, quoted, value_text

LARGEST = 1e15
"""Beyond this a float no longer holds every whole number, let alone cents."""
MARK_NAMES = {".": "point", ",": "comma"}
_MARKS_COUNTED = 1000
_DASHES = str.maketrans("−–—‐‑’", "-----'")
_CURRENCY = re.compile(r"[€£]|EUR|GBP", re.IGNORECASE)
_PARTS = re.compile(r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,' ]*[0-9][.,]?)(?P<power>[eE][+-]?[0-9]{1,3})? ?(?P<end>[%-]?)")
_PLAIN = re.compile(r"-?[0-9]{1,14}(\.[0-9]+)?")
_SPELLINGS = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(\2[0-9]{3})*)(\.[0-9]*)?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(\2[0-9]{3})*)(,[0-9]*)?"),
}


def parse_decimal(cell: Cell, mark: str = "") -> Decimal | None:
    """The exact number. `mark` is the decimal mark of the numbers around it, where they show one."""
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            f"{quoted(cell)} is a date or a time, not a number.", "Format the cell as a number, and retype it."
        )
    text = value_text(cell)
    if not text:
        return None
    parts, bracketed = _parts(text)
    if parts is None or not (readings := _readings(parts["digits"])):
        if text.translate(_DASHES).strip("€£ ") == "-":
            raise CellError("A dash could mean zero or missing.", "Write 0, or leave the cell blank.")
        raise CellError(f"{quoted(text)} is not a number.", "Write it like 1234.5, or leave it blank if it is missing.")
    digits = _choose(text, readings, mark if isinstance(cell, str) else ".")
    negative = bracketed or "-" in (parts["sign"], parts["end"])
    number = Decimal(f"{'-' if negative else ''}{digits}{parts['power'] or ''}")
    if abs(number) >= LARGEST:
        raise CellError(f"{quoted(text)} is too large to be a real figure.")
    return number.scaleb(-2) if parts["end"] == "%" else number


def parse_number(cell: Cell, mark: str = "") -> float | None:
    if isinstance(cell, float) and abs(cell) < LARGEST:
        return cell
    if isinstance(cell, str) and mark == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    number = parse_decimal(cell, mark)
    return None if number is None else float(number)


def parse_whole(cell: Cell, mark: str = "") -> int | None:
    number = parse_decimal(cell, mark)
    if number is None:
        return None
    if number != number.to_integral_value():
        raise CellError(f"{quoted(cell)} is not a whole number.")
    if abs(number) >= 2**31 - 1:
        raise CellError(f"{quoted(cell)} is too large.", "Use a number below 2,000,000,000.")
    return int(number)


def usual_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that most of the cells prove, or blank if none proves one."""
    shown = Counter(islice(filter(None, map(_mark_shown, cells)), _MARKS_COUNTED))
    return shown.most_common(1)[0][0] if shown else ""


def _mark_shown(cell: Cell) -> str:
    """The decimal mark that a written number proves, or blank: `12,5` proves a comma, and `1,234` nothing."""
    if not isinstance(cell, str) or ("." not in cell and "," not in cell):
        return ""
    parts, _ = _parts(plain_text(cell))
    readings = _readings(parts["digits"]) if parts else {}
    return next(iter(readings)) if len(readings) == 1 else ""


def _parts(text: str) -> tuple[re.Match[str] | None, bool]:
    bare = _CURRENCY.sub("", text.translate(_DASHES), count=1).strip().removeprefix("'")
    bracketed = bare.startswith("(") and bare.endswith(")")
    parts = _PARTS.fullmatch(bare[1:-1].strip() if bracketed else bare) if len(bare) < 400 else None
    if parts and bracketed + bool(parts["sign"]) + (parts["end"] == "-") > 1:
        return None, False
    return parts, bracketed


def _readings(digits: str) -> dict[str, str]:
    """The plain digits under each decimal mark with which the spelling makes sense."""
    return {
        mark: re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(digits)
    }


def _choose(text: str, readings: dict[str, str], mark: str) -> str:
    if mark in readings:
        return readings[mark]
    if mark:
        message = f"{quoted(text)} does not fit the other numbers here, which have a decimal {MARK_NAMES[mark]}."
        raise CellError(message, "Write them all the same way.")
    if len(readings) == 2 and "," in text:
        message = f"{quoted(text)} could be {readings['.']} or {readings[',']}, and no other number here shows which."
        raise CellError(message, "Write the one you mean, with a decimal point and no thousands separator.")
    return next(iter(readings.values()))
