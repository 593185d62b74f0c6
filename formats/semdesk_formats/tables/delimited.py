"""Delimited text: finding its separator and header, and reading the rows below."""

import csv
import io
from array import array
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TextIO

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.problems import InputError, Place
from semdesk_formats.files import InputFile
from semdesk_formats.tables.columns import MAX_CELLS, Column, columns_of
from semdesk_formats.tables.headings import MAX_TITLE_ROWS, Headings, Recogniser
from semdesk_formats.text import head_text, open_text

SEPARATORS = (",", ";", "\t", "|")
MAX_LINE = 1_000_000
_END = "\uffff"
"""A last line of our own. An unclosed quotation mark swallows it, and so shows itself."""

Record = tuple[int, list[str]]
Body = tuple[list[Column], Ints]


@dataclass(frozen=True)
class Header:
    headings: Headings
    line: int
    last_line: int
    separator: str
    title: list[list[str]]

    @property
    def width(self) -> int:
        return max(position for position, name in enumerate(self.headings.names) if name) + 1


def find_header(file: InputFile, recognises: Recogniser, renamed: Mapping[str, str]) -> Header | None:
    """The first row that, under some separator, holds headings that are recognised."""
    text = head_text(file)
    for separator in SEPARATORS:
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
        title: list[list[str]] = []
        line = 0
        with suppress(csv.Error):
            for fields in reader:
                if len(fields) > 1 and recognises(headings := Headings(fields, renamed)):
                    return Header(headings, line + 1, reader.line_num, separator, title)
                line = reader.line_num
                title += [fields] if any(fields) else []
                if len(title) == MAX_TITLE_ROWS:
                    break
    return None


def records(file: InputFile, encoding: str, separator: str, after_line: int = 0) -> Iterator[Record]:
    """Each row that is not empty, with the line on which it starts."""
    with open_text(file, encoding) as text:
        reader = csv.reader(islice(_lines(file, text), after_line, None), delimiter=separator, skipinitialspace=True)
        line = after_line + 1
        try:
            for fields in reader:
                if fields and fields[-1].endswith(f"\n{_END}"):
                    raise csv.Error
                if any(fields) and fields != [_END]:
                    yield line, fields
                line = after_line + reader.line_num + 1
        except csv.Error as error:
            message = "A quotation mark opens here and is never closed, or a cell is far too long."
            raise InputError.of(message, Place(file.name, line), "Close the quotation mark, or remove it.") from error


def read_rows(file: InputFile, encoding: str, header: Header) -> Body:
    """The columns under a header, then one with whatever stands to their right, and each row's line."""
    width, lines = header.width, array("i")
    most_rows = max(MAX_CELLS, file.size) // width

    def fitted() -> Iterator[list[str]]:
        for line, fields in records(file, encoding, header.separator, header.last_line):
            lines.append(line)
            if len(lines) > most_rows:
                message = f"The table spans more than the limit of {MAX_CELLS:,} cells, most of them left out."
                raise InputError.of(message, Place(file.name, header.line), "Delete the headings that are not used.")
            yield fields if len(fields) <= width else [*fields[:width], "".join(fields[width:])]

    return columns_of(fitted(), width + 1), np.array(lines, np.int32)


def _lines(file: InputFile, text: TextIO) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE), ""), 1):
        if len(line) == MAX_LINE:
            message = f"The line is longer than the limit of {MAX_LINE:,} characters."
            raise InputError.of(message, Place(file.name, number))
        yield line if line.endswith("\n") else f"{line}\n"
    yield _END
