"""The foot of the window: the last thing done, and the work under way."""

from pathlib import Path

from PySide6.QtWidgets import QStatusBar

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.task_progress import TaskProgress
from semdesk.gui.kit.text import ElidedLabel
from semdesk.gui.kit.widgets import button, holding, row


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self.message = ElidedLabel()
        self.progress = TaskProgress(lambda task: bool(task.label))
        self._path = Path()
        self._folder = button("Show in folder", lambda: dialogs.show_in_folder(self._path), link=True)
        self._folder.hide()
        whole = row(self.message, self._folder, None, self.progress)
        whole.setContentsMargins(10, 0, 8, 0)
        self.addWidget(holding(whole), 1)
        self.setFixedHeight(self.fontMetrics().height() + 14)

    def say(self, message: str, path: Path | None = None) -> None:
        self.message.setText(message)
        self._path = path or Path()
        self._folder.setVisible(path is not None)
