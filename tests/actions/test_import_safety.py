"""Whatever happens to an importing process, the workspace stays whole."""

import hashlib
import multiprocessing
import sys
import time

import pytest

from semdesk.actions.importing import Status, import_files
from semdesk_formats.workspace import Workspace
from support import import_jobs
from support.statements import write_statements

FILES, VALUES = 6, 241


@pytest.fixture(scope="module")
def start():
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    if sys.platform != "win32":
        context.set_forkserver_preload(["pandas", "semdesk_formats.reading"])
    started = []

    def start_process(target, *arguments):
        started.append(context.Process(target=target, args=arguments))
        started[-1].start()
        return started[-1]

    start_process.event = context.Event
    yield start_process
    for process in started:
        process.kill()


@pytest.fixture
def files(tmp_path):
    return write_statements(tmp_path / "statements", FILES)[0].parent


def exit_code(process):
    process.join(120)
    return process.exitcode


def whole_files(folder):
    """How many files the workspace holds, having checked that each has all its figures and its original."""
    workspace = Workspace.create(folder)
    held = workspace.files()
    assert workspace.figures().rows["source"].value_counts().tolist() == [VALUES] * len(held)
    assert workspace.coverage()["figures"].tolist() == [VALUES] * len(held)
    assert all(hashlib.sha256(file.original.read_bytes()).hexdigest() == file.sha256 for file in held)
    return len(held)


def assert_can_be_finished(folder, files):
    held = whole_files(folder)
    assert import_files(Workspace.open(folder), [files]).count(Status.STORED) == FILES - held
    assert whole_files(folder) == FILES


@pytest.mark.parametrize(
    ("function", "call", "kept"),
    [("bring_up_to_date", 1, 0), ("_blocks", 2, 0), ("keep", 4, 2), ("_source_rows", 3, 2), ("list_files", 3, 2)],
)
def test_an_import_that_dies_keeps_only_whole_files(start, tmp_path, files, function, call, kept):
    assert exit_code(start(import_jobs.die_at, tmp_path / "work", files, function, call)) == import_jobs.KILLED
    assert whole_files(tmp_path / "work") == kept
    assert_can_be_finished(tmp_path / "work", files)


def test_an_import_killed_from_outside_again_and_again(start, tmp_path, files):
    for delay in (0.01, 0.04, 0.09, 0.15, 0.22, 0.3):
        started = start.event()
        process = start(import_jobs.import_in_pairs, tmp_path / "work", files, started)
        assert started.wait(120)
        time.sleep(delay)
        process.kill()
        process.join()
        assert whole_files(tmp_path / "work") in (0, 2, 4, 6)
    assert_can_be_finished(tmp_path / "work", files)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("room", [5_000, 20_000, 600_000])
def test_running_out_of_disk_loses_nothing(start, tmp_path, files, room):
    import_files(Workspace.create(tmp_path / "work"), [min(files.iterdir())])
    code = exit_code(start(import_jobs.with_room_for, tmp_path / "work", files, room))
    held = whole_files(tmp_path / "work")
    assert (code, held) == (0, FILES) or (code == import_jobs.REFUSED and 1 <= held < FILES)
    assert code == import_jobs.REFUSED or room > 20_000
    assert not list((tmp_path / "work" / ".incoming").iterdir())
    assert_can_be_finished(tmp_path / "work", files)


def test_two_processes_import_the_same_files_while_a_third_reads(start, tmp_path, files):
    processes = [start(import_jobs.import_in_pairs, tmp_path / "work", files) for _ in range(2)]
    while any(process.is_alive() for process in processes):
        assert set(Workspace.create(tmp_path / "work").figures().rows["source"].value_counts()) <= {VALUES}
        time.sleep(0.1)
    assert [exit_code(process) for process in processes] == [0, 0]
    assert whole_files(tmp_path / "work") == FILES
