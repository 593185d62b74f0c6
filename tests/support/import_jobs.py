"""Imports for a test to run in a process of their own, so that it can kill them or starve them of disk."""

import os
import sys

from semdesk.actions import importing
from semdesk_calc.problems import InputError
from semdesk_formats.workspace import Workspace

KILLED, REFUSED = 9, 2


def import_in_pairs(folder, files, started=None):
    importing.BATCH_FILES = 2
    if started:
        started.set()
    importing.import_files(Workspace.create(folder), [files])


def die_at(folder, files, function, call):
    """Exits with no clean-up on entering a function of this name for the `call`th time."""
    calls = []

    def watch(frame, event, argument):
        if event == "call" and frame.f_code.co_name == function and "workspace" in frame.f_code.co_filename:
            calls.append(function)
            if len(calls) == call:
                os._exit(KILLED)

    sys.setprofile(watch)
    import_in_pairs(folder, files)


def with_room_for(folder, files, size):
    """No file can grow past `size`: every write beyond it fails, as on a full disk."""
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    try:
        import_in_pairs(folder, files)
    except InputError:
        sys.exit(REFUSED)
