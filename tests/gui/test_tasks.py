import os
import threading
import time

import pytest

from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.worker_process import in_worker_process
from semdesk.gui.results import Results
from semdesk_calc.problems import Cancelled, InputError, no_progress
from support import worker_jobs
from support.gui import settle, wait_until


def until_cancelled(progress):
    while True:
        progress(1, 2, "half way")
        time.sleep(0.005)


def test_work_runs_elsewhere_and_its_result_arrives_here():
    seen = []
    runner().start(
        Task("Work", lambda _: threading.get_ident(), lambda there: seen.extend([there, threading.get_ident()]))
    )
    settle()
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_newer_run_drops_the_older_result():
    seen, gate = [], threading.Event()
    runner().start(Task("Settle", lambda _: gate.wait() and "old", seen.append))
    runner().start(Task("Settle", lambda _: "new", seen.append))
    wait_until(lambda: seen)
    gate.set()
    settle()
    assert seen == ["new"]


def test_the_result_of_a_write_is_never_dropped():
    seen, gate = [], threading.Event()
    runner().start(Task("Save", lambda _: gate.wait() and "saved", seen.append, writes=True))
    runner().drop_all()
    gate.set()
    settle()
    assert seen == ["saved"]


def test_cancel_stops_the_work_at_its_next_report():
    seen = []
    task = runner().start(Task("Work", until_cancelled, seen.append, stopped=lambda: seen.append("stopped")))
    wait_until(lambda: task.step == (1, 2, "half way"))
    task.cancel()
    settle()
    assert seen == ["stopped"]


def test_a_shared_result_is_worked_out_once_and_taken_over_after_a_cancel():
    results, seen = Results(None), []
    first = runner().start(Task("First", lambda p: results.cached("key", until_cancelled, p), seen.append))
    wait_until(lambda: first.step[0] == 1)
    runner().start(Task("Second", lambda p: results.cached("key", lambda _: 42, p), seen.append))
    first.cancel()
    settle()
    assert seen == [42]
    assert results.cached("key", lambda _: 0, no_progress) == 42


def test_a_worker_process_reports_progress_and_stops_when_asked():
    def stop_at_three(done, total, label):
        if done >= 3:
            raise Cancelled

    process, reached = in_worker_process(worker_jobs.count_until_stopped, progress=stop_at_three)
    assert process != os.getpid()
    assert reached >= 3


@pytest.mark.parametrize(
    ("job", "kind", "words"),
    [
        (worker_jobs.refuse, InputError, "Not a statement"),
        (worker_jobs.divide_by_zero, RuntimeError, "ZeroDivisionError"),
        (worker_jobs.die, InputError, "stopped unexpectedly"),
    ],
)
def test_a_worker_process_brings_its_failure_back(job, kind, words):
    with pytest.raises(kind, match=words):
        in_worker_process(job, progress=no_progress)
