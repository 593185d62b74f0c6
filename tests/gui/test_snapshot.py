import pytest
from PySide6.QtGui import QImage

from semdesk.gui.kit.theme import DARK
from semdesk.gui.pages import PAGES
from semdesk.gui.preferences import recent_workspaces
from semdesk_formats.workspace import Workspace


def test_every_page_of_an_empty_workspace_is_saved_at_the_size_asked_for(cli, tmp_path):
    ran = cli("gui", Workspace.create(tmp_path / "desk").path, "--snapshot", tmp_path / "out", "--size", "1366x700")
    assert (ran.code, ran.err) == (0, "")
    pictures = {path.stem: QImage(str(path)) for path in (tmp_path / "out").iterdir()}
    assert {page.key for page in PAGES} | {"data-files", "data-units"} <= set(pictures)
    assert {name: (each.width(), each.height()) for name, each in pictures.items()} == dict.fromkeys(
        pictures, (1366, 700)
    )
    assert recent_workspaces() == []


def test_one_page_in_the_dark_theme(cli, tmp_path):
    ran = cli("gui", "--snapshot", tmp_path, "--theme", "dark", "--page", "welcome")
    assert ran.out.splitlines() == [str(tmp_path / "welcome.png")]
    assert QImage(str(tmp_path / "welcome.png")).pixelColor(1360, 60).name() == DARK.window


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["absent.csv"], "no such file"), (["--size", "big"], "not a size"), (["--page", "home"], "no page 'home'")],
)
def test_a_mistake_saves_nothing(cli, tmp_path, arguments, words):
    ran = cli("gui", *arguments, "--snapshot", tmp_path / "out")
    assert (ran.code, words in ran.err, (tmp_path / "out").exists()) == (2, True, False)


def test_with_no_display_the_window_says_what_to_do(cli, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    ran = cli()
    assert (ran.code, "--snapshot" in ran.err) == (2, True)
