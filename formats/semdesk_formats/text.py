"""Bytes as text, whichever encoding a program saved them in."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from semdesk_calc.problems import InputError, Place
from semdesk_formats.files import InputFile

UTF_8 = "utf-8-sig"
WINDOWS = "cp1252"
"""What Excel's plain CSV uses in Ireland and Britain."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or else by where the zero bytes fall."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:400:2], head[1:400:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def head_text(file: InputFile) -> str:
    """The opening of a file, good enough to recognise it by."""
    return file.head.decode(wide_encoding(file.head) or "utf-8", "replace").lstrip("\ufeff")


def encoding_of(file: InputFile, otherwise: str = WINDOWS) -> str:
    """Other encodings almost never make valid UTF-8, so a file that is valid UTF-8 to its end is taken as that."""
    if wide := wide_encoding(file.head):
        return wide
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in file.chunks():
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return otherwise
    return UTF_8


@contextmanager
def open_text(file: InputFile, encoding: str) -> Iterator[TextIO]:
    """The text, with every kind of line ending as a newline."""
    try:
        with file.open() as stream, io.TextIOWrapper(stream, encoding) as text:
            yield text
    except UnicodeError as error:
        message = "The text is damaged, or in an encoding that semdesk cannot tell."
        raise InputError.of(message, Place(file.name), "Save the file again as UTF-8.") from error
