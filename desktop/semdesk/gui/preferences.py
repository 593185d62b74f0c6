"""What the window keeps for each user, and where. `SEMDESK_HOME` moves it all to one folder."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("SEMDESK_HOME")
    return Path(home, name) if home else usual


def log_folder() -> Path:
    return _folder("logs", platformdirs.user_log_path("semdesk", appauthor=False))


def data_folder() -> Path:
    """Holds rescued edits."""
    return _folder("data", platformdirs.user_data_path("semdesk", appauthor=False))


def user_preferences() -> QSettings:
    folder = _folder("settings", platformdirs.user_config_path("semdesk", appauthor=False))
    return QSettings(str(folder / "window.ini"), QSettings.Format.IniFormat)


def recent_workspaces() -> list[Path]:
    """The latest first. They are not looked for here: a network drive that is away would hold the window up."""
    return [Path(line) for line in str(user_preferences().value("recent", "")).splitlines()]


def remember_workspace(path: Path) -> None:
    _keep_recent([path, *(other for other in recent_workspaces() if other != path)])


def forget_workspace(path: Path) -> None:
    _keep_recent([other for other in recent_workspaces() if other != path])


def _keep_recent(paths: list[Path]) -> None:
    user_preferences().setValue("recent", "\n".join(str(path) for path in paths[:_MOST_RECENT]))
