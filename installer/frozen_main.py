"""Where both frozen programs start: `semdesk`, and `semdesk-window`, which has no console."""

import multiprocessing
import os
import sys
from pathlib import Path

from semdesk.cli.app import main

if __name__ == "__main__":
    # Without a console, Windows gives a program no standard streams.
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    multiprocessing.freeze_support()
    if Path(sys.executable).stem == "semdesk-window":
        sys.argv.insert(1, "gui")
    main()
