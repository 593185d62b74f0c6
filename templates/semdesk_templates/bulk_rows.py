"""Long runs of rows, written as XML and spliced into the sheets that openpyxl saves.

openpyxl makes two objects and several calls for each cell, so a quarter's workbook would take minutes.
"""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_END_OF_ROWS = b"</sheetData>"


class BulkRows:
    """The last rows of one sheet. They wait on disk, so memory does not grow with them."""

    def __init__(self) -> None:
        self.file = TemporaryFile()  # noqa: SIM115 - the book closes it.

    def add(self, numbers: Iterable[int], columns: Sequence[Sequence[str]]) -> None:
        """Each column has the XML of its cells, with empty text where there is none."""
        rows = zip(numbers, zip(*columns, strict=True), strict=True)
        self.file.write("".join(f'<row r="{number}">{"".join(cells)}</row>' for number, cells in rows).encode())


def splice(saved: IO[bytes], rows: Mapping[str, BulkRows], target: IO[bytes]) -> None:
    """Copy a workbook, adding rows to the parts that `rows` names."""
    with ZipFile(saved) as old, ZipFile(target, "w", ZIP_DEFLATED) as new:
        for part in old.infolist():
            if part.filename not in rows:
                new.writestr(part, old.read(part))
                continue
            head, end, tail = old.read(part).rpartition(_END_OF_ROWS)
            waiting, longer = rows[part.filename].file, ZipInfo(part.filename, part.date_time)
            # The size tells zipfile whether the part needs the 64-bit format.
            longer.compress_type, longer.file_size = ZIP_DEFLATED, part.file_size + waiting.tell()
            waiting.seek(0)
            with new.open(longer, "w") as stream:
                stream.write(head)
                shutil.copyfileobj(waiting, stream)
                stream.write(end + tail)
