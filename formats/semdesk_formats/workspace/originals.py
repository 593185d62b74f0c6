"""The kept copies of files. A copy is on disk before the database names it, and stays until the database forgets it."""

import hashlib
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from semdesk_calc.problems import InputError, Place
from semdesk_formats.atomic import move_into_place, safe_file_name, write_refused
from semdesk_formats.meter.password import without_password
from semdesk_formats.workspace.records import Origin, StagedFile

INCOMING = ".incoming"
_FOLDERS = {Origin.IMPORTED: "originals", Origin.EDITED: "originals", Origin.BUILT: "built"}
_ABANDONED_AFTER_SECONDS = 24 * 3600


class CannotStore(InputError):
    """The fault is the workspace's and not one file's, so an import stops."""


def stage(folder: Path, name: str, content: IO[bytes]) -> StagedFile:
    """A meter message's password is masked before any byte reaches the folder."""
    path = folder / INCOMING / secrets.token_hex(8)
    digest = hashlib.sha256()
    try:
        path.parent.mkdir(exist_ok=True)
        with path.open("xb") as copy:
            for block in _blocks(name, content):
                digest.update(block)
                copy.write(block)
            copy.flush()
            os.fsync(copy.fileno())
            return StagedFile(name, path, digest.hexdigest(), copy.tell())
    except BaseException as error:
        discard(path)
        if isinstance(error, OSError):
            raise CannotStore(write_refused(folder, error).problems) from error
        raise


def _blocks(name: str, content: IO[bytes]) -> Iterator[bytes]:
    try:
        masked = without_password(content)
        while block := masked.read(1 << 20):
            yield block
    except OSError as error:
        raise InputError.of(f"Cannot read the file: {error.strerror or error}.", Place(name)) from error


def keep(folder: Path, staged: StagedFile, file: int, origin: Origin) -> str:
    """Give a staged copy its lasting name, which sorts in the order of import. Returns it, relative to `folder`."""
    base = staged.name.replace("\\", "/").rpartition("/")[2]
    relative = f"{_FOLDERS[origin]}/{file:06d}-{staged.sha256[:6]}-{safe_file_name(base[-80:])}"
    (folder / relative).parent.mkdir(exist_ok=True)
    move_into_place(staged.path, folder / relative)
    return relative


def discard(path: Path) -> None:
    """A copy that cannot be deleted, say because Excel has it open, only takes up space."""
    with suppress(OSError):
        path.unlink()


def discard_abandoned(folder: Path) -> None:
    """Delete what killed imports left. Younger copies may belong to an import that is still running."""
    for path in (folder / INCOMING).glob("*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                path.unlink()
