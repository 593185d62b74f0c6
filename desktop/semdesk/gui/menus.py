"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QWidget

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.theme import THEMES, apply_theme
from semdesk.gui.libraries import load_libraries
from semdesk.gui.pages import WELCOME
from semdesk.gui.preferences import log_folder, recent_workspaces

if TYPE_CHECKING:
    from semdesk.gui.main_window import MainWindow

_NEED_A_WORKSPACE = ("save_as", "close", "refresh")


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.commands: dict[str, QAction] = {}
        self._add_file(window.menuBar().addMenu("&File"))
        self._add_edit(window.menuBar().addMenu("&Edit"))
        self._add_view(window.menuBar().addMenu("&View"))
        self._add_help(window.menuBar().addMenu("&Help"))

    def trigger(self, name: str) -> None:
        self.commands[name].trigger()

    def show_state(self) -> None:
        for name in _NEED_A_WORKSPACE:
            self.commands[name].setEnabled(self._window.session.workspace is not None)
        for key in self._window.entries.keys() - {WELCOME.key}:
            self.commands[key].setEnabled(self._window.can_show(key))

    def _add(self, menu: QMenu, name: str, text: str, slot: Callable[[], object], *keys: str) -> QAction:
        action = self.commands[name] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: slot())
        return action

    def _add_file(self, menu: QMenu) -> None:
        workspaces = self._window.workspaces
        self._add(menu, "new", "&New workspace…", workspaces.ask_to_make, "Ctrl+N")
        self._add(menu, "open", "&Open…", workspaces.ask_to_open, "Ctrl+O")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "sample", "&Try the sample", workspaces.try_sample)
        menu.addSeparator()
        self._add(menu, "add_files", "Add &files…", workspaces.ask_for_files, "Ctrl+I")
        self._add(menu, "add_folder", "Add a fol&der…", workspaces.ask_for_folder, "Ctrl+Shift+I")
        self._add(menu, "template", "Save a &blank template…", partial(self._open_dialog, "save_blank_template"))
        menu.addSeparator()
        self._add(menu, "save", "&Save", lambda: self._window.page.save(), "Ctrl+S")
        self._add(menu, "save_as", "Save workspace &as…", workspaces.ask_to_save, "Ctrl+Shift+S")
        self._add(menu, "close", "&Close workspace", workspaces.close, "Ctrl+W")
        menu.addSeparator()
        self._add(menu, "settings", "S&ettings…", partial(self._open_dialog, "edit_settings"), "Ctrl+,")
        self._add(menu, "quit", "E&xit", self._window.close, "Ctrl+Q")

    def _add_edit(self, menu: QMenu) -> None:
        self._add(menu, "undo", "&Undo", partial(self._step, QUndoStack.undo), "Ctrl+Z")
        self._add(menu, "redo", "&Redo", partial(self._step, QUndoStack.redo), "Ctrl+Y", "Ctrl+Shift+Z")
        menu.addSeparator()
        for name, text, key in (("cut", "Cu&t", "Ctrl+X"), ("copy", "&Copy", "Ctrl+C"), ("paste", "&Paste", "Ctrl+V")):
            self._add(menu, name, text, partial(_tell_focused, name), key)
        menu.addSeparator()
        self._add(menu, "find", "&Filter", self._go_to_filter, "Ctrl+F")
        menu.aboutToShow.connect(self._name_steps)
        menu.aboutToHide.connect(self._allow_steps)

    def _add_view(self, menu: QMenu) -> None:
        entries = [entry for entry in self._window.entries.values() if entry is not WELCOME]
        for number, entry in enumerate(entries, 1):
            self._add(menu, entry.key, entry.title, partial(self._window.show_page, entry.key), f"Ctrl+{number}")
        menu.addSeparator()
        self._add(menu, "refresh", "&Refresh", self._window.session.notify_changed, "F5")
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name, title in THEMES.items():
            group.addAction(self._add(themes, name, title, partial(self._choose_theme, name))).setCheckable(True)
        themes.aboutToShow.connect(self._tick_theme)

    def _add_help(self, menu: QMenu) -> None:
        self._add(menu, "glossary", "&Glossary", partial(self._open_dialog, "show_glossary"), "F1")
        self._add(menu, "log", "Show the &log", lambda: dialogs.show_in_folder(log_folder()))
        self._add(menu, "about", "&About semdesk", partial(self._open_dialog, "show_about"))

    def _open_dialog(self, name: str) -> None:
        load_libraries()
        from semdesk.gui import app_dialogs

        getattr(app_dialogs, name)(self._window, self._window.session)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_workspaces():
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._window.workspaces.open_recent, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _choose_theme(self, name: str) -> None:
        self._window.session.preferences.setValue("theme", name)
        apply_theme(name)

    def _tick_theme(self) -> None:
        name = str(self._window.session.preferences.value("theme"))
        self.commands[name if name in THEMES else "system"].setChecked(True)

    def _undo_stack(self) -> QUndoStack | None:
        """That of the grid with the focus, or else of the first on show."""
        widgets = [self._window.focusWidget(), *self._window.page.findChildren(QWidget)]
        stacks = (getattr(widget, "undo_stack", None) for widget in widgets if widget and widget.isVisible())
        return next((stack for stack in stacks if isinstance(stack, QUndoStack)), None)

    def _step(self, step: Callable[[QUndoStack], None]) -> None:
        if (stack := self._undo_stack()) is not None:
            step(stack)

    def _name_steps(self) -> None:
        stack = self._undo_stack() or QUndoStack()
        for name, text, possible in (
            ("undo", stack.undoText(), stack.canUndo()),
            ("redo", stack.redoText(), stack.canRedo()),
        ):
            self.commands[name].setText(f"&{name.title()} {text.replace('&', '&&')}".strip())
            self.commands[name].setEnabled(possible)

    def _allow_steps(self) -> None:
        """The shortcuts must work whatever was true when the menu was last open."""
        self.commands["undo"].setEnabled(True)
        self.commands["redo"].setEnabled(True)

    def _go_to_filter(self) -> None:
        for box in self._window.page.findChildren(QLineEdit):
            if box.isVisible() and box.accessibleName() == "Filter":
                box.setFocus()
                box.selectAll()
                return


def _tell_focused(command: str) -> None:
    if callable(method := getattr(QApplication.focusWidget(), command, None)):
        method()
