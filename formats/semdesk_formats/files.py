"""Input files: one record for each, and a walk through folders and zip archives within the limits."""

import glob
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PureWindowsPath
from typing import IO

from semdesk_calc.problems import InputError, Place, Problem, Severity

GB = 1 << 30
MAX_FILE_BYTES = 2 * GB
MAX_UNPACKED_BYTES = 4 * GB
HEAD_BYTES = 1 << 16
CHUNK_BYTES = 1 << 20
WORKSPACE_DATABASE = "semdesk.duckdb"
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, UnicodeDecodeError)

_LITTER = ("desktop.ini", "thumbs.db", "__macosx")
OTHER_ARCHIVES = (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ")
_DAMAGED = "Download or copy it again."


@dataclass(frozen=True)
class InputFile:
    """`name` is for people: a zip member is `archive.zip/member.csv`. It is never used as a path."""

    name: str
    size: int
    opener: Callable[[], IO[bytes]]

    @classmethod
    def of_path(cls, path: Path | str, name: str | None = None) -> "InputFile":
        shown = name or _shown(path)
        try:
            size = Path(path).stat().st_size
        except OSError as error:
            raise _unreadable(shown, error) from error
        return cls(shown, size, lambda: Path(path).open("rb"))

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> "InputFile":
        return cls(name, len(content), lambda: io.BytesIO(content))

    @property
    def base_name(self) -> str:
        return PureWindowsPath(self.name).name

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if self.size > MAX_FILE_BYTES:
            message = f"The file is larger than the limit of {MAX_FILE_BYTES // GB} GB."
            raise InputError.of(message, Place(self.name), "Split it into smaller files.")
        try:
            with self.opener() as stream:
                yield stream
        except OSError as error:
            raise _unreadable(self.name, error) from error
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError) as error:
            raise InputError.of(f"The file is damaged: {error}.", Place(self.name), _DAMAGED) from error

    def read_bytes(self) -> bytes:
        with self.open() as stream:
            return stream.read()

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(partial(stream.read, CHUNK_BYTES), b"")


def walk(paths: Iterable[Path | str]) -> Iterator[InputFile | Problem]:
    """Each file once: paths in the order given, and what a folder or archive holds by name.

    Nothing is unpacked to disk, so a zip member can be opened only until the walk leaves its archive.
    """
    seen: set[str] = set()
    for path in paths:
        for found in _matches(path):
            yield from _visit(found, seen, named=True)


def open_archive(file: InputFile, stream: IO[bytes]) -> zipfile.ZipFile:
    """A zip or a workbook, if it is whole and within the limit. `zipfile` holds each member to its stated size."""
    try:
        archive = zipfile.ZipFile(stream)
    except (*ZIP_FAULTS, ValueError) as error:
        raise InputError.of(
            "The zip archive or workbook is damaged or cut short.", Place(file.name), _DAMAGED
        ) from error
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        message = f"The archive unpacks to more than the limit of {MAX_UNPACKED_BYTES // GB} GB."
        raise InputError.of(message, Place(file.name), "Split it into smaller archives.")
    return archive


def open_member(file: InputFile, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    place = Place(file.name)
    if member.flag_bits & 1:
        raise InputError.of("The archive is protected by a password.", place, "Unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the other methods without a bound on memory, or not at all.
        raise InputError.of("The archive is compressed by an unusual method.", place, "Unpack it first.")
    try:
        return archive.open(member)
    except (*ZIP_FAULTS, ValueError) as error:
        raise InputError.of(f"The archive is damaged: {error}.", place, _DAMAGED) from error


def _matches(path: Path | str) -> list[Path]:
    """Windows' shells leave `*` and `?` to the program. Brackets are only part of a name."""
    if not {"*", "?"} & set(str(path)) or os.path.lexists(path):
        return [Path(path)]
    pattern = str(path).replace("[", "[[]")
    found = map(Path, sorted(glob.glob(pattern)))  # noqa: PTH207  Path.glob takes no absolute pattern.
    return [match for match in found if not _is_litter(match.name)] or [Path(path)]


def _visit(path: Path, seen: set[str], named: bool = False) -> Iterator[InputFile | Problem]:
    real = os.path.realpath(path)
    if real in seen:
        return
    seen.add(real)
    try:
        if path.is_dir():
            yield from _folder(path, seen, named)
        elif path.is_file():
            yield from _file(InputFile.of_path(path))
        elif path.exists():
            message = "This is a pipe or a device, not a file."
            yield Problem(Severity.ERROR if named else Severity.WARNING, message, Place(_shown(path)))
        else:
            yield Problem(Severity.ERROR, "There is no such file or folder.", Place(_shown(path)), "Check its name.")
    except OSError as error:
        yield from _unreadable(_shown(path), error).problems
    except InputError as error:
        yield from error.problems


def _folder(path: Path, seen: set[str], named: bool) -> Iterator[InputFile | Problem]:
    entries = sorted(entry for entry in path.iterdir() if not _is_litter(entry.name))
    if any(entry.name == WORKSPACE_DATABASE for entry in entries):
        fix = "To use its figures, name the workspace itself."
        yield Problem(Severity.NOTE, "Skipped: this folder is a workspace.", Place(_shown(path)), fix)
        return
    if named and not entries:
        yield Problem(Severity.WARNING, "The folder is empty.", Place(_shown(path)))
    for entry in entries:
        yield from _visit(entry, seen)


def _file(file: InputFile) -> Iterator[InputFile | Problem]:
    if not file.head.startswith(ZIP_MARKS):
        yield file
        return
    with file.open() as stream, open_archive(file, stream) as archive:
        if _is_document(archive):
            yield file
            return
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        if not members:
            yield Problem(Severity.WARNING, "The archive is empty.", Place(file.name))
        for member in sorted(members, key=lambda member: member.filename):
            try:
                yield from _member(file, archive, member)
            except InputError as error:
                yield from error.problems


def _member(file: InputFile, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[InputFile]:
    # Read as a Windows path, a name shows every way out of a folder: either slash, a drive, `..`.
    inner = PureWindowsPath(member.filename)
    if inner.anchor or ".." in inner.parts:
        message = f"The archive's member '{member.filename}' points outside the archive."
        raise InputError.of(message, Place(file.name), "Ask its sender for a plain archive.")
    if any(_is_litter(part) for part in inner.parts):
        return
    found = InputFile(f"{file.name}/{inner.as_posix()}", member.file_size, partial(open_member, file, archive, member))
    if found.head.startswith(OTHER_ARCHIVES) or (found.head.startswith(ZIP_MARKS) and not _holds_document(found)):
        message = "An archive inside an archive is not read: the limit is one level."
        raise InputError.of(message, Place(found.name), "Unpack the outer archive first.")
    yield found


def _holds_document(file: InputFile) -> bool:
    with file.open() as stream, open_archive(file, stream) as archive:
        return _is_document(archive)


def _is_document(archive: zipfile.ZipFile) -> bool:
    """Office and OpenDocument files are zips too."""
    return not {"[Content_Types].xml", "META-INF/manifest.xml"}.isdisjoint(archive.namelist())


def _is_litter(name: str) -> bool:
    """Hidden files, Excel's lock files, and what file managers leave behind."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _shown(path: Path | str) -> str:
    """A name that is not valid Unicode could be neither printed nor stored."""
    return str(path).encode("utf-8", "replace").decode("utf-8")


def _unreadable(name: str, error: OSError) -> InputError:
    locked = isinstance(error, PermissionError)
    fix = "If it is open in Excel or another program, close it. Otherwise check your access to it." if locked else ""
    return InputError.of(f"Cannot read it: {error.strerror or error}.", Place(name), fix)
