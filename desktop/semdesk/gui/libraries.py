"""The slow imports, done once and off the GUI thread while the window is already on show."""

import importlib
import threading

_SLOW = (
    "pandas",
    "duckdb",
    "pyqtgraph",
    "semdesk_formats.workspace",
    "semdesk.gui.pages.overview",
    "semdesk.gui.pages.data",
)
# Two threads that import one package at once can each see it half made.
_turn = threading.Lock()


def load_libraries() -> None:
    with _turn:
        for name in _SLOW:
            importlib.import_module(name)
