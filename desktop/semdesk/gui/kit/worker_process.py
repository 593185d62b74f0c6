"""Work in another process. Reading files is mostly Python, and on a thread it would starve the window of the GIL."""

import multiprocessing
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from semdesk_calc.problems import Cancelled, InputError, Progress

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.1


def in_worker_process(function: Callable[..., _Result], *arguments: object, progress: Progress) -> _Result:
    """`function(*arguments, progress=...)`, which with its arguments and result must pickle. Call it from a task.

    Cancelling never kills the process: its own progress callback raises, so it stops as it would on a thread.
    """
    # The only method that Windows has, and the only one that is safe in a process with threads.
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, function, arguments), daemon=True)
    process.start()
    theirs.close()
    try:
        kind, content = _outcome(ours, progress)
    except (EOFError, OSError):
        message = "The work stopped unexpectedly, perhaps for want of memory."
        raise InputError.of(message, fix="What was stored is safe. Try fewer files at a time.") from None
    finally:
        ours.close()
        process.join()
    if kind == "error":
        raise content
    return cast(_Result, content)


def _outcome(pipe: Any, progress: Progress) -> tuple[str, Any]:
    step, stopping = (0, 0, ""), False
    while True:
        if pipe.poll(_POLL_SECONDS):
            kind, content = pipe.recv()
            if kind != "step":
                return kind, content
            step = content
        try:
            progress(*step)
        except Cancelled:
            if not stopping:
                stopping = True
                with suppress(OSError):  # It has ended already, and its outcome is still to be read.
                    pipe.send("stop")


def _serve(pipe: Any, function: Callable[..., object], arguments: tuple[object, ...]) -> None:
    def progress(done: int, total: int, label: str) -> None:
        if pipe.poll():  # Asked to stop, or the window is gone.
            raise Cancelled
        pipe.send(("step", (done, total, label)))

    outcome: tuple[str, object]
    try:
        outcome = ("result", function(*arguments, progress=progress))
    except (Cancelled, InputError) as error:
        outcome = ("error", error)
    except Exception:
        outcome = ("error", RuntimeError(f"In the worker process:\n{traceback.format_exc()}"))
    with suppress(EOFError, OSError):
        pipe.send(outcome)
        while True:  # Closing with a request unread would reset the pipe, so the window closes first.
            pipe.recv()
