"""Writing a file whole or not at all."""

import errno
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from semdesk_calc.problems import InputError, Place

_WINDOWS_DEVICES = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d)(\..*)?", re.IGNORECASE)
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` once the block ends. On any failure the old file stands."""
    draft = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        move_into_place(draft, path)
    except OSError as error:
        raise write_refused(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def move_into_place(draft: Path, path: Path) -> None:
    """On Windows a virus scanner holds a new file for a moment, so a refusal is tried again for about a second."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


def write_atomically(path: Path, content: bytes) -> None:
    with atomic_file(path) as stream:
        stream.write(content)


def write_refused(path: Path, error: OSError) -> InputError:
    """The system's refusal to write, in a user's words."""
    if isinstance(error, PermissionError):
        fix = "If it is open in Excel or another program, close it. Otherwise choose another folder."
    elif error.errno == errno.ENOSPC:
        fix = "Free some disk space and try again."
    else:
        fix = "Choose another name or folder."
    return InputError.of(f"Cannot write the file: {error.strerror or error}.", Place(str(path)), fix)


def safe_file_name(text: str) -> str:
    """Users' text as one part of a file name that is valid on Windows and cannot steer a path."""
    name = re.sub(r"[^A-Za-z0-9_.-]", "_", text)[:80].strip(".") or "_"
    return f"_{name}" if _WINDOWS_DEVICES.fullmatch(name) else name
