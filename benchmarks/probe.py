"""Run a command, and write its exit code, time and peak memory to a file: `probe.py REPORT COMMAND...`.

A child's peak memory starts from its parent's, so the parent has to be a process as small as this one.
"""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path


def main(report: Path, command: list[str]) -> None:
    started = time.perf_counter()
    child = subprocess.Popen(command)
    if sys.platform == "win32":
        code, cpu_seconds, peak_bytes = child.wait(), math.nan, math.nan
    else:
        _, status, usage = os.wait4(child.pid, 0)
        code = child.returncode = os.waitstatus_to_exitcode(status)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    seconds = time.perf_counter() - started
    report.write_text(json.dumps([code, seconds, cpu_seconds, peak_bytes / 1e6]), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
