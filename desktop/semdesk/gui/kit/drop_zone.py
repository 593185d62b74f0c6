"""The place that invites a drop. The whole window takes drops: this only says so, and offers the file dialogs."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLabel

from semdesk.gui.kit.icons import icon
from semdesk.gui.kit.text import label
from semdesk.gui.kit.theme import colours
from semdesk.gui.kit.widgets import button, column, row
from semdesk.gui.session import Session


class DropZone(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("dropZone")
        picture = QLabel()
        picture.setPixmap(icon("drop", colours().faint).pixmap(QSize(36, 36), self.devicePixelRatio()))
        words = (
            picture,
            label("Drop files, folders or zip archives here", "heading"),
            label("Statements, SEMO and SEMOpx reports, and your own figures as CSV or Excel.", "muted", wrap=True),
        )
        for each in words:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        files = button("Choose files…", lambda: session.command("add_files"))
        folder = button("Choose a folder…", lambda: session.command("add_folder"))
        whole = column(None, *words, row(None, files, folder, None), None)
        whole.setContentsMargins(20, 20, 20, 20)
        self.setLayout(whole)
