"""The window: a side bar, the current page and a status bar."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QMargins, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.icons import application_icon
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.tasks import runner
from semdesk.gui.kit.text import ElidedLabel
from semdesk.gui.kit.widgets import button, column, holding, row
from semdesk.gui.libraries import load_libraries
from semdesk.gui.menus import Menus
from semdesk.gui.page_frame import PageFrame
from semdesk.gui.pages import PAGES, WELCOME, PageEntry
from semdesk.gui.session import Session
from semdesk.gui.side_bar import SideBar
from semdesk.gui.status_bar import StatusBar
from semdesk.gui.workspaces import Workspaces
from semdesk_calc.problems import Problem

_FIRST_SIZE, _LEAST_SIZE = (1366, 768), (640, 420)


class MainWindow(QMainWindow):
    def __init__(self, entries: Sequence[PageEntry] = PAGES, *, remember: bool = True) -> None:
        """Without `remember`, the user's layout is neither used nor changed."""
        super().__init__()
        self.entries = {entry.key: entry for entry in (WELCOME, *entries)}
        self.pages: dict[str, Page] = {}
        self._frames: dict[str, PageFrame] = {}
        self._remember = remember
        self.session = Session(self)
        self.workspaces = Workspaces(self, self.session, self.edits_settled, remember=remember)
        self.side_bar = SideBar(entries, lambda: self.session.command("settings"))
        self.status = StatusBar()
        self._stack = QStackedWidget()
        self._notice_text = ElidedLabel()
        notice = row(self._notice_text, button("Save as a workspace…", self.workspaces.ask_to_save, link=True), None)
        notice.setContentsMargins(20, 3, 20, 3)
        self._notice = holding(notice)
        self._notice.setObjectName("notice")
        self.setCentralWidget(holding(row(self.side_bar, column(self._notice, self._stack, gap=0), gap=0)))
        self.setStatusBar(self.status)
        self.menus = Menus(self)
        self.setWindowIcon(application_icon())
        self.setMinimumSize(*_LEAST_SIZE)
        self.setAcceptDrops(True)
        self._connect()
        self._restore_geometry()
        self._on_opened()

    @property
    def current_key(self) -> str:
        return self.session.page_key

    @property
    def page(self) -> Page:
        return self.pages[self.current_key]

    def can_show(self, key: str) -> bool:
        return key in self.entries and (self.session.workspace is not None or not self.entries[key].needs_workspace)

    def show_page(self, key: str, target: Mapping[str, object] | None = None) -> None:
        if not self.can_show(key):
            return
        if key not in self.pages:
            self.pages[key] = self._make_page(key)
        self.session.page_key = key
        self._stack.setCurrentWidget(self._frames[key])
        self.side_bar.show_current(key)
        if target:
            self.page.aim_at(target)

    def edits_settled(self) -> bool:
        """Have each page's unsaved edits saved or given up. False if the user would rather stay."""
        for key, page in list(self.pages.items()):
            if not (what := page.unsaved()):
                continue
            self.show_page(key)
            answer = dialogs.ask(self, f"Save {what}?", "Your changes are lost if you don't.", "Save", "Don't save")
            if answer == "Save":
                page.save()
                runner().wait_for(page)
            if answer is None or (answer == "Save" and page.unsaved()):
                return False
        return True

    def show_failure(self, title: str, problems: Sequence[Problem]) -> None:
        dialogs.show_problems(self, title, problems)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.workspaces.may_leave():
            event.ignore()
            return
        self.shut_down()

    def shut_down(self) -> None:
        """Close with no questions."""
        if self._remember and self.isVisible():
            self.session.preferences.setValue("geometry", self.saveGeometry())
            self.session.preferences.sync()
        self.hide()
        runner().drop_all()
        runner().wait()
        self.workspaces.clean_up()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _paths_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _paths_in(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Explorer waits until this returns, and taking the files may ask a question.
        QTimer.singleShot(0, self, lambda: self._take(paths))

    def _take(self, paths: list[Path]) -> None:
        if paths and not self.page.take_drop(paths):
            self.workspaces.add_files(paths)

    def _connect(self) -> None:
        self.side_bar.chosen.connect(self.show_page)
        self.session.navigation_asked.connect(self.show_page)
        self.session.import_asked.connect(self.workspaces.add_files)
        self.session.recent_asked.connect(self.workspaces.open_recent)
        self.session.command_asked.connect(self.menus.trigger)
        self.session.said.connect(self.status.say)
        self.session.opened.connect(self._on_opened)
        self.workspaces.failed.connect(self.show_failure)

    def _on_opened(self) -> None:
        old, self.pages, self._frames = self._frames, {}, {}
        name = self.workspaces.name
        self.setWindowTitle(f"{name} – semdesk" if name else "semdesk")
        self.side_bar.show_workspace(name)
        self.status.say("")
        self._notice.setVisible(self.workspaces.is_temporary)
        self._notice_text.setText(
            "This is the sample. Its participant, units and prices are invented."
            if self.session.is_sample
            else "These files are open in a temporary workspace."
        )
        self.menus.show_state()
        self.show_page(next(key for key in self.entries if key != WELCOME.key) if name else WELCOME.key)
        for frame in old.values():
            self._stack.removeWidget(frame)
            frame.deleteLater()

    def _make_page(self, key: str) -> Page:
        if key != WELCOME.key:
            load_libraries()
        page = self.entries[key].make(self.session)
        if self._remember:
            for number, splitter in enumerate(page.findChildren(QSplitter)):
                self._remember_divider(f"dividers/{key}-{number}", splitter)
        self._frames[key] = PageFrame(page)
        self._stack.addWidget(self._frames[key])
        return page

    def _restore_geometry(self) -> None:
        geometry = self.session.preferences.value("geometry") if self._remember else None
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(*_FIRST_SIZE).boundedTo(self.screen().availableSize().shrunkBy(QMargins(8, 32, 8, 8))))

    def _remember_divider(self, name: str, splitter: QSplitter) -> None:
        if isinstance(state := self.session.preferences.value(name), QByteArray):
            splitter.restoreState(state)
        splitter.splitterMoved.connect(lambda: self.session.preferences.setValue(name, splitter.saveState()))


def _paths_in(dropped: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dropped.urls() if url.isLocalFile()]
