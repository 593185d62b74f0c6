"""What the pages share: the open workspace, its results, and the way to ask things of the window."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from semdesk.gui.kit.tasks import runner
from semdesk.gui.preferences import user_preferences
from semdesk.gui.results import Results

if TYPE_CHECKING:
    from semdesk.actions.importing import ImportResult
    from semdesk_formats.workspace import Workspace


class Session(QObject):
    changed = Signal()
    """Something in the workspace changed."""
    opened = Signal()
    """Another workspace was opened, or none is open any more."""
    navigation_asked = Signal(str, object)
    import_asked = Signal(object)
    recent_asked = Signal(object)
    command_asked = Signal(str)
    said = Signal(str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace: Workspace | None = None
        self.is_sample = False
        self.results = Results(None)
        self.preferences = user_preferences()
        self.now: Callable[[], datetime] = lambda: datetime.now(UTC)
        self.page_key = ""
        """The page on show."""
        self.last_import: ImportResult | None = None
        self.last_paths: list[Path] = []
        """What the last import was given."""
        self.timezone = ""
        """How the next import reads times with no offset. Blank is Irish time."""
        self.changed_by: object = None
        """The page that made the last change and has no need to refresh for it."""

    @property
    def paths(self) -> list[Path]:
        return self.results.paths

    def open(self, workspace: "Workspace | None", *, sample: bool = False) -> None:
        runner().drop_all()
        self.workspace, self.is_sample, self.last_import = workspace, sample, None
        self.results, self.timezone = Results(workspace), ""
        self.opened.emit()

    def notify_changed(self, by: object = None, *, keep_results: bool = False) -> None:
        """Every page but `by` refreshes when it is next on show."""
        if not keep_results:
            self.results = Results(self.workspace)
        self.changed_by = by
        self.changed.emit()

    def navigate(self, page: str, **target: object) -> None:
        """Show a page. Once it has its figures, its `go_to` is given the target."""
        self.navigation_asked.emit(page, target)

    def add_files(self, paths: Sequence[Path]) -> None:
        self.import_asked.emit(list(paths))

    def command(self, name: str) -> None:
        """Do what one of the menus' commands does, such as `settings` or `add_files`."""
        self.command_asked.emit(name)

    def say(self, message: str, path: Path | None = None) -> None:
        """A line in the status bar. With a path, it offers to show that file's folder."""
        self.said.emit(message, path)
