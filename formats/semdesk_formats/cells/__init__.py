"""One cell's value, however it is spelt. A blank cell gives None, and a bad one raises `CellError`."""

from semdesk_formats.cells.numbers import parse_decimal, parse_number, parse_whole
from semdesk_formats.cells.times import instants, parse_clock, parse_day, parse_time, to_utc
from semdesk_formats.cells.words import Cell, CellError, cell_text, is_blank, parse_flag, parse_run

__all__ = [
    "Cell",
    "CellError",
    "cell_text",
    "instants",
    "is_blank",
    "parse_clock",
    "parse_day",
    "parse_decimal",
    "parse_flag",
    "parse_number",
    "parse_run",
    "parse_time",
    "parse_whole",
    "to_utc",
]
