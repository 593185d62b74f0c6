"""The DuckDB file: made whole or not at all, held briefly, and waited for politely."""

import os
import random
import re
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from semdesk_calc.problems import InputError, Place
from semdesk_formats.atomic import move_into_place
from semdesk_formats.workspace import schema

DATABASE = "semdesk.duckdb"
BACKUPS = "backups"
WAIT_SECONDS = 120.0

_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "memory_limit": "2GB",
}
_LOCKED = re.compile(r"set lock|conflicting lock|already open|another process", re.IGNORECASE)
_STORAGE_ERRORS = (
    duckdb.IOException,
    duckdb.TransactionException,
    duckdb.FatalException,
    duckdb.SerializationException,
)
# DuckDB refuses to open one file for reading and for writing in the same process, so threads take turns.
_turns: dict[Path, threading.Lock] = {}


def create(folder: Path) -> None:
    """Make an empty database. If another process makes one meanwhile, that one stands."""
    draft = folder / f".{secrets.token_hex(6)}.part"
    try:
        with _in_users_words(folder), duckdb.connect(draft, config=_CONFIG) as connection:
            connection.execute(f"BEGIN; {schema.TABLES} INSERT INTO workspace VALUES ({schema.FORMAT}, 1); COMMIT")
            connection.execute("CHECKPOINT")
        try:
            os.link(draft, folder / DATABASE)
        except OSError:
            if not (folder / DATABASE).exists():  # This file system has no hard links.
                with suppress(FileExistsError):
                    draft.rename(folder / DATABASE)
    finally:
        for leftover in (draft, draft.with_name(f"{draft.name}.wal")):
            leftover.unlink(missing_ok=True)


def bring_up_to_date(folder: Path) -> None:
    """Refuse a newer format. Back an older one up, then migrate it in one transaction."""
    with _connected(folder, read_only=True) as connection:
        if _format_of(connection, folder) == schema.FORMAT:
            return
    with _connected(folder, read_only=False) as connection:
        found = _format_of(connection, folder)
        if found < schema.FORMAT:
            _back_up(connection, folder, found)
            connection.begin()
            for step in range(found, schema.FORMAT):
                schema.MIGRATIONS[step](connection)
            connection.execute(f"UPDATE workspace SET format = {schema.FORMAT}")
            connection.commit()


@contextmanager
def reading(folder: Path) -> Iterator[DuckDBPyConnection]:
    with _connected(folder, read_only=True) as connection:
        _format_of(connection, folder)
        yield connection


@contextmanager
def writing(folder: Path) -> Iterator[DuckDBPyConnection]:
    """One transaction. Closing without a commit rolls it back."""
    with _connected(folder, read_only=False) as connection:
        _format_of(connection, folder)
        connection.begin()
        yield connection
        connection.commit()


def _format_of(connection: DuckDBPyConnection, folder: Path) -> int:
    try:
        found = int(connection.execute("SELECT format FROM workspace").fetchall()[0][0])
    except (duckdb.CatalogException, duckdb.BinderException, IndexError):
        raise _damaged(folder, "it holds no format version") from None
    if found > schema.FORMAT:
        raise InputError.of(
            f"This workspace has format {found}, and this version of semdesk reads formats up to {schema.FORMAT}.",
            Place(str(folder)),
            "Install a newer semdesk. The workspace has not been changed.",
        )
    return found


def _back_up(connection: DuckDBPyConnection, folder: Path, found: int) -> None:
    # Copied by DuckDB: Windows lets nobody else open the file while it is locked.
    backups = folder / BACKUPS
    backups.mkdir(exist_ok=True)
    draft = backups / f".{secrets.token_hex(6)}.part"
    current = connection.execute("SELECT current_database()").fetchall()[0][0]
    quoted = str(draft).replace("'", "''")
    connection.execute(f"ATTACH '{quoted}' AS backup (TYPE duckdb)")
    connection.execute(f'COPY FROM DATABASE "{current}" TO backup; CHECKPOINT backup; DETACH backup')
    move_into_place(draft, backups / f"format-{found}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.duckdb")


@contextmanager
def _connected(folder: Path, *, read_only: bool) -> Iterator[DuckDBPyConnection]:
    deadline = time.monotonic() + WAIT_SECONDS
    turn = _turns.setdefault(folder, threading.Lock())
    if not turn.acquire(timeout=WAIT_SECONDS):
        raise _busy(folder)
    try:
        with _in_users_words(folder), _connect(folder, read_only, deadline) as connection:
            yield connection
    finally:
        turn.release()


def _connect(folder: Path, read_only: bool, deadline: float) -> DuckDBPyConnection:
    if not (folder / DATABASE).is_file():
        raise InputError.of("The workspace is no longer there.", Place(str(folder)), "Was it moved or deleted?")
    while True:
        try:
            connection = duckdb.connect(folder / DATABASE, read_only=read_only, config=_CONFIG)
        except duckdb.IOException as error:
            if not _LOCKED.search(str(error)):
                raise
            if time.monotonic() > deadline:
                raise _busy(folder) from error
            time.sleep(random.uniform(0.01, 0.08))
        else:
            connection.execute("SET enable_progress_bar = false")
            return connection


@contextmanager
def _in_users_words(folder: Path) -> Iterator[None]:
    try:
        yield
    except (*_STORAGE_ERRORS, OSError) as error:
        reason = str(error).splitlines()[0].rstrip(".")
        if re.search(r"not a valid DuckDB|corrupt|checksum|serializ|could not read enough", reason, re.IGNORECASE):
            raise _damaged(folder, reason) from error
        if "version number" in reason:
            fix = "Install a newer semdesk."
        else:
            fix = "Check that the disk has space and that you may write to the folder. What was stored is safe."
        raise InputError.of(f"Cannot use the workspace: {reason}.", Place(str(folder)), fix) from error


def _busy(folder: Path) -> InputError:
    message = f"Another program has held the workspace for {WAIT_SECONDS:g} seconds."
    return InputError.of(message, Place(str(folder)), f"Close whatever has {DATABASE} open, and try again.")


def _damaged(folder: Path, reason: str) -> InputError:
    fix = "Restore it from a backup, or import the workspace's 'originals' folder into a new workspace."
    return InputError.of(f"The workspace's database is damaged: {reason}.", Place(str(folder / DATABASE)), fix)
