"""The window starts quickly, and keeps answering while it imports, settles, scrolls and sorts.

Each measurement is a process of its own: `python -m benchmarks.window MODE ARGUMENT...` prints its figures as JSON.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

from benchmarks.harness import PYTHON, Bench, CannotMeasure, Target

LONGEST_STALL_MS = 100
_BEAT_MS = 5
_EXIT_ON_FIRST_PAINT = """
import os
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QMainWindow
class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and isinstance(watched, QMainWindow):
            watched.removeEventFilter(self)
            self.startTimer(0)
        return False
    def timerEvent(self, event):
        os._exit(0)
watcher, show = Watcher(), QMainWindow.show
QMainWindow.show = lambda window: (window.installEventFilter(watcher), show(window))
"""
_BARE = "qt = QApplication([]); window = QMainWindow(); window.resize(1366, 768); window.show(); qt.exec()"
_OURS = "from semdesk.cli.app import run; run(['gui'])"


def measure(bench: Bench) -> Iterator[Target]:
    from benchmarks.data import YEAR, fleet_folder

    env = {"QT_QPA_PLATFORM": "offscreen", "SEMDESK_HOME": str(bench.folder / "home")}
    # An installed program has its bytecode, so a first run writes it, even where the checkout is kept free of it.
    cached = env | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(bench.folder / "bytecode")}
    starts = [_EXIT_ON_FIRST_PAINT + code for code in (_OURS, _OURS, _BARE)]
    _, ours, bare = (bench.command(*PYTHON, start, repeats=5, env=cached) for start in starts)
    yield Target("First paint against a bare PySide6 window", ours.seconds, "s", 3, baseline=bare.seconds)

    def stalls(*arguments: object) -> Iterator[Target]:
        ran = bench.command(sys.executable, "-m", "benchmarks.window", *arguments, env=env)
        figures = json.loads(ran.out)
        if "wrong" in figures:
            raise CannotMeasure(figures["wrong"])
        for title, stall in figures.items():
            yield Target(f"Longest stall while {title}", stall, "ms", LONGEST_STALL_MS)

    yield from stalls("table", bench.size(1_000_000, 100_000))
    units, days = bench.size((50, YEAR), (5, 56))
    yield from stalls(
        "fleet", fleet_folder(bench, units, days), bench.folder / "workspace", f"{units} units, {days} days"
    )


def longest_stall(start: Callable[[], object], each_beat: Callable[[], object], least_beats: int = 1) -> float:
    """The longest wait, in milliseconds, between the beats of a timer, from `start` until no task is left."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from semdesk.gui.kit.tasks import runner

    beats, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=_BEAT_MS)

    def beat() -> None:
        beats.append(time.perf_counter())
        if len(beats) > least_beats + 1 and not runner().running:
            loop.quit()
        each_beat()

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    timer.start()
    start()
    loop.exec()
    timer.stop()
    return 1000 * max(later - earlier for earlier, later in pairwise(beats))


def _table(rows: str) -> dict[str, object]:
    import numpy as np
    import pandas as pd
    from PySide6.QtCore import Qt

    from semdesk.gui.kit.columns import Column, Kind
    from semdesk.gui.kit.table import Table

    random, count = np.random.default_rng(0), int(rows)
    frame = pd.DataFrame({name: random.normal(0, 1e4, count) for name in ("QM", "PIMB", "CIMB")})
    frame["unit"] = pd.Categorical.from_codes(np.arange(count) % 57, [f"GU_{800000 + unit}" for unit in range(57)])
    frame["period"] = 924_000 + np.arange(count) // 57
    columns = [
        Column("unit", "Unit"),
        Column("period", "Half-hour", Kind.PERIOD),
        *map(Column.of_term, frame.columns[:3]),
    ]
    table = Table(columns, filterable=True)
    table.resize(1150, 650)
    table.show()
    bar, header = table.view.verticalScrollBar(), table.view.horizontalHeader()

    def scroll() -> None:
        bar.setValue(int(random.integers(bar.maximum() + 1)))

    longest_stall(lambda: None, lambda: None)
    figures: dict[str, object] = {
        f"{count:,} rows load and scroll": longest_stall(lambda: table.set_frame(frame), scroll, least_beats=60),
        "they sort": longest_stall(lambda: header.setSortIndicator(4, Qt.SortOrder.DescendingOrder), lambda: None),
    }
    if table.model.value(0, "CIMB") != frame["CIMB"].max():
        return {"wrong": "The sorted table does not start with its largest amount."}
    figures["all are selected and scroll"] = longest_stall(table.view.selectAll, scroll, least_beats=10)
    figures["they are filtered"] = longest_stall(lambda: table.filter.setText("GU_800007"), lambda: None)
    return figures


def _fleet(files: str, folder: str, size: str) -> dict[str, object]:
    from semdesk.gui.kit.tasks import runner
    from semdesk.gui.main_window import MainWindow
    from semdesk_formats.workspace import Workspace

    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.workspaces.open([Workspace.create(folder).path])
    runner().wait()
    window.show_page("data")
    runner().wait()
    # Painting the whole window on every beat stands for a user who keeps it busy.
    figures: dict[str, object] = {
        f"{size} import": longest_stall(lambda: window.session.add_files([Path(files)]), window.update),
        f"{size} settle": longest_stall(lambda: window.show_page("overview"), window.update),
    }
    if not any(character.isdigit() for character in window.page.net.value.text()):
        return {"wrong": "The overview shows no net amount."}
    return figures


if __name__ == "__main__":
    from semdesk.gui.app import start_application

    start_application("light")
    print(json.dumps({"table": _table, "fleet": _fleet}[sys.argv[1]](*sys.argv[2:])))
