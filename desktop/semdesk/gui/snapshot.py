"""Pictures of every page, each taken once its work has ended."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from PySide6.QtCore import QBuffer, QCoreApplication
from PySide6.QtWidgets import QTabWidget

from semdesk.gui.kit.tasks import runner
from semdesk.gui.main_window import MainWindow
from semdesk.gui.pages import WELCOME
from semdesk_formats.atomic import write_atomically

_LAYOUT_PASSES = 4


def save_snapshots(window: MainWindow, folder: Path, keys: Collection[str] = ()) -> Iterator[Path]:
    """`<page>.png` for each page that can be shown, and `<page>-<tab>.png` for its other tabs."""
    for key in window.entries:
        superseded = key == WELCOME.key and window.session.workspace is not None
        if window.can_show(key) and not superseded and (not keys or key in keys):
            window.show_page(key)
            yield _save(window, folder / f"{key}.png")
            yield from _other_tabs(window, folder, key, set())


def _other_tabs(window: MainWindow, folder: Path, stem: str, seen: set[QTabWidget]) -> Iterator[Path]:
    found = [tabs for tabs in window.page.findChildren(QTabWidget) if tabs.isVisible() and tabs not in seen]
    seen.update(found)
    for tabs in found:
        first = tabs.currentIndex()
        for index in range(tabs.count()):
            if index != first and tabs.isTabVisible(index):
                tabs.setCurrentIndex(index)
                name = "-".join([stem, *re.findall(r"[a-z]+", tabs.tabText(index).lower())])
                yield _save(window, folder / f"{name}.png")
                yield from _other_tabs(window, folder, name, seen)
        tabs.setCurrentIndex(first)


def _save(window: MainWindow, path: Path) -> Path:
    # Charts size their axes as they paint, and nested layouts settle one level at a time.
    for _ in range(_LAYOUT_PASSES):
        runner().wait()
        QCoreApplication.processEvents()
    buffer = QBuffer()
    window.grab().save(buffer, "PNG")
    write_atomically(path, bytes(buffer.data().data()))
    return path
