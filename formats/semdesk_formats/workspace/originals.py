"""The kept copies of files. A copy is on disk before the database names it, and stays until the database forgets it."""

import hashlib
import os
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from semdesk_formats.atomic import safe_file_name, write_refused
from semdesk_formats.workspace.records import Origin, StagedFile

INCOMING = ".incoming"
_FOLDERS = {Origin.IMPORTED: "originals", Origin.EDITED: "originals", Origin.BUILT: "built"}
_ABANDONED_AFTER_SECONDS = 24 * 3600


def stage(folder: Path, name: str, content: IO[bytes]) -> StagedFile:
    path = folder / INCOMING / secrets.token_hex(8)
    digest = hashlib.sha256()
    try:
        path.parent.mkdir(exist_ok=True)
        with path.open("xb") as copy:
            while block := content.read(1 << 20):
                digest.update(block)
                copy.write(block)
            copy.flush()
            os.fsync(copy.fileno())
            return StagedFile(name, path, digest.hexdigest(), copy.tell())
    except BaseException as error:
        discard(path)
        if isinstance(error, OSError):
            raise write_refused(folder, error) from error
        raise


def keep(folder: Path, staged: StagedFile, file: int, origin: Origin) -> str:
    """Give a staged copy its lasting name, which sorts in the order of import. Returns it, relative to `folder`."""
    base = staged.name.replace("\\", "/").rpartition("/")[2]
    relative = f"{_FOLDERS[origin]}/{file:06d}-{staged.sha256[:6]}-{safe_file_name(base[-80:])}"
    (folder / relative).parent.mkdir(exist_ok=True)
    staged.path.replace(folder / relative)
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
