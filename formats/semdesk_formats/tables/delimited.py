"""Delimited text: finding its separator and header, and reading the rows below."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import codes, labels
from semdesk_calc.problems import InputError, Place
from semdesk_formats.cells.numbers import LARGEST
from semdesk_formats.files import InputFile
from semdesk_formats.tables.columns import CellColumn, Column, NumberColumn, columns_of
from semdesk_formats.tables.headings import MAX_TITLE_ROWS, Headings, Recogniser
from semdesk_formats.text import UTF_8, WINDOWS, head_text, open_text

SEPARATORS = (",", ";", "\t", "|")
LARGE_BYTES = 100_000
"""Above this size pandas' parser repays its cost of starting."""
MAX_LINE = 1_000_000
MAX_COLUMNS = 16_384
_PLAIN_NUMBER = re.compile(r"(-?\d+(\.\d+)?([eE][+-]?\d+)?)?", re.ASCII)
_SAMPLE_ROWS = 1000

Record = tuple[int, list[str]]
Body = tuple[list[Column], Ints]


@dataclass(frozen=True)
class Header:
    headings: Headings
    line: int
    last_line: int
    separator: str


def find_header(file: InputFile, recognises: Recogniser, renamed: Mapping[str, str]) -> Header | None:
    """The first row that, under some separator, holds headings that are recognised."""
    text = head_text(file)
    for separator in SEPARATORS:
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
        tried = line = 0
        with suppress(csv.Error):
            for fields in reader:
                if len(fields) > 1 and recognises(headings := Headings(fields, renamed)):
                    return Header(headings, line + 1, reader.line_num, separator)
                line, tried = reader.line_num, tried + any(fields)
                if tried == MAX_TITLE_ROWS:
                    break
    return None


def records(file: InputFile, encoding: str, separator: str, after_line: int = 0) -> Iterator[Record]:
    """Each row that is not empty, with the line on which it starts."""
    with open_text(file, encoding) as text:
        lines = _bounded(file, iter(lambda: text.readline(MAX_LINE), ""))
        reader = csv.reader(islice(lines, after_line, None), delimiter=separator, skipinitialspace=True)
        line = after_line + 1
        try:
            for fields in reader:
                last = after_line + reader.line_num
                if len(fields) > MAX_COLUMNS:
                    raise InputError.of(
                        f"The row is wider than the limit of {MAX_COLUMNS:,} columns.", Place(file.name, line)
                    )
                if last >= line and fields and fields[-1].endswith(f"\n{_END}"):
                    raise csv.Error
                if any(fields) and fields != [_END]:
                    yield line, fields
                line = last + 1
        except csv.Error as error:
            message = "A quotation mark opens here and is never closed, or a cell is far too long."
            raise InputError.of(message, Place(file.name, line), "Close the quotation mark, or remove it.") from error


def read_body(file: InputFile, encoding: str, header: Header) -> Body:
    """The columns under a header, with any that stand to its right, and each row's line."""
    if file.size > LARGE_BYTES and encoding in (UTF_8, WINDOWS) and (body := _read_large(file, encoding, header)):
        return body
    lines, rows = [], []
    width = len(header.headings.names)
    for line, fields in records(file, encoding, header.separator, header.last_line):
        lines.append(line)
        rows.append(fields if len(fields) <= width else [*fields[:width], " ".join(fields[width:])])
    return columns_of(rows, width + 1), np.array(lines, np.int32)


_END = "\uffff"
"""A last line of our own. An unclosed quotation mark swallows it, and so shows itself."""


def _bounded(file: InputFile, lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if len(line) == MAX_LINE:
            raise InputError.of(
                f"The line is longer than the limit of {MAX_LINE:,} characters.", Place(file.name, number)
            )
        yield line if line.endswith("\n") else f"{line}\n"
    yield _END


def _read_large(file: InputFile, encoding: str, header: Header) -> Body | None:
    """A regular file, one row to a line, at pandas' speed. None leaves anything irregular to be read row by row."""
    sample = [fields for _, fields in islice(records(file, encoding, header.separator, header.last_line), _SAMPLE_ROWS)]
    width = max(map(len, [header.headings.names, *sample]))
    line_count = _count_lines(file)
    if line_count is None or not sample or width * line_count > 4 * file.size:
        return None
    numeric = [at for at in range(width) if header.separator == "," and _looks_numeric(sample, header.headings, at)]
    frame = _read_frame(file, encoding, header, width, numeric)
    if frame is not None and not all(_holds_numbers(frame[at]) for at in numeric):
        del frame
        frame = _read_frame(file, encoding, header, width, numeric := [])
    if frame is None or len(frame) != line_count - header.last_line:
        return None
    columns: list[Column] = [
        NumberColumn(frame[at].to_numpy(np.float64))
        if at in numeric
        else CellColumn(labels(frame[at]), codes(frame[at]))
        for at in range(width)
    ]
    return columns, np.arange(header.last_line + 1, line_count + 1, dtype=np.int32)


def _count_lines(file: InputFile) -> int | None:
    """None for a file with a zero byte, at which pandas would silently end a cell, or with an overlong line."""
    count, last = 0, b"\n"
    for chunk in file.chunks():
        found = int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        if b"\0" in chunk or (not found and len(chunk) >= MAX_LINE):
            return None
        count, last = count + found, chunk[-1:]
    return count + (last != b"\n")


def _looks_numeric(sample: list[list[str]], headings: Headings, at: int) -> bool:
    """Columns of whole numbers are left as text: they are few in kind, and may be names."""
    texts = [fields[at] for fields in sample if at < len(fields)]
    plain = all(_PLAIN_NUMBER.fullmatch(text) for text in texts)
    return plain and (at in headings.positions("value") or any("." in text for text in texts))


def _holds_numbers(column: "pd.Series[float]") -> bool:
    return column.dtype.kind in "if" and not (column.max() >= LARGEST or column.min() <= -LARGEST)


def _read_frame(file: InputFile, encoding: str, header: Header, width: int, numeric: list[int]) -> pd.DataFrame | None:
    blanks: dict[Any, list[str]] = {at: [""] for at in numeric}
    with file.open() as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        for _ in range(header.last_line):
            stream.readline()
        try:
            frame = pd.read_csv(
                stream,
                sep=header.separator,
                encoding="utf-8" if encoding == UTF_8 else encoding,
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
