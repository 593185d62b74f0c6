"""The slow half of opening and filling a workspace. Tasks call these, and each imports what it needs."""

import os
import shutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from semdesk.actions.demo import SAMPLE_MARK
from semdesk.gui.kit.worker_process import in_worker_process
from semdesk.gui.libraries import load_libraries
from semdesk_calc.problems import InputError, Place, Progress

if TYPE_CHECKING:
    from semdesk.actions.importing import ImportResult
    from semdesk_formats.workspace import Workspace

_DATABASE = "semdesk.duckdb"
_WORTH_A_PROCESS = 1_000_000
"""Bytes. Less than this is read sooner than a worker process could start."""


def looks_like_workspace(path: Path) -> bool:
    """The workspace's folder or its database, told without loading the store."""
    return path.name == _DATABASE or os.path.isfile(path / _DATABASE)  # noqa: PTH113  This one never raises.


def looks_like_sample(path: Path) -> bool:
    return os.path.isfile(path / SAMPLE_MARK)  # noqa: PTH113


def state_of(workspace: "Workspace") -> object:
    """A value that differs once anything has been stored."""
    try:
        status = (workspace.path / _DATABASE).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def make_workspace(folder: Path) -> "Workspace":
    load_libraries()
    from semdesk_formats.workspace import Workspace

    return Workspace.create(folder)


def open_paths(paths: Sequence[Path], spare: Path) -> "tuple[Workspace, list[Path]]":
    """The workspace to show, made in `spare` if there are loose files, and the files to import into it."""
    load_libraries()
    from semdesk_formats.workspace import Workspace

    if absent := [path for path in paths if not os.path.exists(path)]:  # noqa: PTH110  This one never raises.
        raise InputError.of("There is no such file or folder.", Place(str(absent[0])), "Check its name.")
    folders = [path.parent if path.name == _DATABASE else path for path in paths if looks_like_workspace(path)]
    loose = [path for path in paths if not looks_like_workspace(path)]
    if len(folders) > 1:
        raise InputError.of("This is a second workspace.", Place(str(folders[1])), "Open one at a time.")
    if not folders:
        return Workspace.create(spare), loose
    workspace = Workspace.open(folders[0])
    return (copy_workspace(workspace, spare) if loose else workspace), loose


def copy_workspace(workspace: "Workspace", folder: Path) -> "Workspace":
    from semdesk_formats.atomic import write_refused
    from semdesk_formats.workspace import Workspace, database

    try:
        if folder.resolve().is_relative_to(workspace.path) or (folder.exists() and any(folder.iterdir())):
            raise InputError.of("This folder is in use.", Place(str(folder)), "Name a new or empty folder.")
        # The database goes last, and whole: a copy that stops half way is then not taken for a workspace.
        shutil.copytree(workspace.path, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(f"{_DATABASE}*"))
        with database.reading(workspace.path):
            for part in sorted(workspace.path.glob(f"{_DATABASE}*"), reverse=True):
                if part.is_file():
                    Path(shutil.copyfile(part, folder / ".copy.part")).replace(folder / part.name)
    except OSError as error:
        raise write_refused(folder, error) from error
    return Workspace.open(folder)


def make_sample(folder: Path, progress: Progress) -> "Workspace":
    load_libraries()
    from semdesk.actions.demo.workspace import make_sample_workspace
    from semdesk_formats.workspace import Workspace

    return Workspace.open(make_sample_workspace(folder / "sample", progress))


def import_paths(workspace: "Workspace", paths: Sequence[Path], zone: str, progress: Progress) -> "ImportResult":
    from semdesk.actions.importing import import_files

    if _is_much(paths):
        return in_worker_process(partial(import_files, timezone=zone), workspace, paths, progress=progress)
    return import_files(workspace, paths, timezone=zone, progress=progress)


def read_again(
    action: Callable[..., "ImportResult"], arguments: Sequence[object], size: int, progress: Progress
) -> "ImportResult":
    """Run an action that reads up to `size` bytes of kept files."""
    if size > _WORTH_A_PROCESS:
        return in_worker_process(action, *arguments, progress=progress)
    return action(*arguments, progress=progress)


def _is_much(paths: Sequence[Path]) -> bool:
    size = 0
    try:
        for path in paths:
            for file in path.rglob("*") if path.is_dir() else [path]:
                packed = file.suffix.lower() in (".zip", ".xlsx")
                size += file.stat().st_size * (10 if packed else 1)
                if size > _WORTH_A_PROCESS:
                    return True
    except OSError:  # The import itself says which file cannot be read.
        return True
    return False
