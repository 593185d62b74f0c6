"""Large delimited files at pandas' speed. Anything irregular is left to be read row by row, with the same result."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd

from semdesk_calc.figures import codes, labels
from semdesk_formats.cells.numbers import LARGEST, usual_mark
from semdesk_formats.files import CHUNK_BYTES, InputFile
from semdesk_formats.tables.columns import CellColumn, Column, NumberColumn
from semdesk_formats.tables.delimited import MAX_LINE, Body, Header, records
from semdesk_formats.text import UTF_8, open_text

LARGE_BYTES = 100_000
"""Above this size pandas' parser repays its cost of starting."""
_SAMPLE_ROWS = 1000
_OLD_MAC_LINE_END = re.compile(rb"\r[^\n]")


def read_in_bulk(file: InputFile, encoding: str, header: Header) -> Body | None:
    """None unless the file is large and has one row to a line, so that a row's position gives its line."""
    if file.size < LARGE_BYTES or (encoding == UTF_8 and _OLD_MAC_LINE_END.search(file.head)):
        return None
    sample = [fields for _, fields in islice(records(file, encoding, header.separator, header.last_line), _SAMPLE_ROWS)]
    width = max(map(len, [header.headings.names, *sample]))
    line_count = _count_lines(file, encoding)
    if line_count is None or not sample or width * line_count > file.size:
        return None
    mark = usual_mark(cell for fields in sample for cell in fields) or ("." if header.separator == "," else "")
    numeric = _number_columns(sample, header, mark) if mark and mark != header.separator else []
    frame = _read_frame(file, encoding, header, width, numeric, mark)
    if frame is not None and not all(_holds_numbers(frame[at]) for at in numeric):
        del frame
        frame = _read_frame(file, encoding, header, width, numeric := [], mark)
    if frame is None or len(frame) != line_count - header.last_line:
        return None
    columns: list[Column] = [
        NumberColumn(column.to_numpy(np.float64), mark) if at in numeric else CellColumn(labels(column), codes(column))
        for at, column in frame.items()
    ]
    return columns, np.arange(header.last_line + 1, line_count + 1, dtype=np.int32)


def _count_lines(file: InputFile, encoding: str) -> int | None:
    """None for a file with a zero byte, at which pandas would silently end a cell, or with an overlong line."""
    count, last = 0, b"\n"
    for chunk in _utf8_chunks(file, encoding):
        found = int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        if b"\0" in chunk or (not found and len(chunk) >= MAX_LINE):
            return None
        count, last = count + found, chunk[-1:]
    return count + (last != b"\n")


def _utf8_chunks(file: InputFile, encoding: str) -> Iterator[bytes]:
    if encoding == UTF_8:
        yield from file.chunks()
    else:
        with open_text(file, encoding) as text:
            yield from map(str.encode, iter(partial(text.read, CHUNK_BYTES), ""))


def _number_columns(sample: list[list[str]], header: Header, mark: str) -> list[int]:
    """Other columns of whole numbers are left as text: they are few in kind, and may be names."""
    plain = re.compile(rf"(-?\d+([{mark}]\d+)?([eE][+-]?\d+)?)?", re.ASCII)
    found = []
    for at in range(header.width):
        texts = [fields[at] for fields in sample if at < len(fields)]
        measured = at in header.headings.positions("value") or any(mark in text for text in texts)
        if measured and all(map(plain.fullmatch, texts)):
            found.append(at)
    return found


def _holds_numbers(column: "pd.Series[float]") -> bool:
    return column.dtype.kind in "if" and not (column.max() >= LARGEST or column.min() <= -LARGEST)


def _read_frame(
    file: InputFile, encoding: str, header: Header, width: int, numeric: list[int], mark: str
) -> pd.DataFrame | None:
    blanks: dict[Any, list[str]] = {at: [""] for at in numeric}
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        stream: IO[Any] = stack.enter_context(file.open() if encoding == UTF_8 else open_text(file, encoding))
        for _ in range(header.last_line):
            stream.readline()
        try:
            frame = pd.read_csv(
                stream,
                sep=header.separator,
                decimal=mark if numeric else ".",
                header=None,
                names=range(width),
                dtype={at: "category" for at in range(width) if at not in numeric},
                keep_default_na=False,
                na_values=blanks,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except (ValueError, OverflowError):
            return None
    return frame
