"""Work for a worker process, which has to import it by name."""

import itertools
import os
import time

from semdesk_calc.problems import Cancelled, InputError


def count_until_stopped(progress):
    for count in itertools.count():
        try:
            progress(count, 0, "counting")
        except Cancelled:
            return os.getpid(), count
        time.sleep(0.005)
    return None


def refuse(progress):
    raise InputError.of("Not a statement.")


def divide_by_zero(progress):
    return 1 / 0


def die(progress):
    os._exit(1)
