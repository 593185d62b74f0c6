"""The installer's decisions. .ci/run does the real installing and freezing."""

import importlib
import pkgutil
import re
import sys
from pathlib import Path

import pytest
from packaging.utils import canonicalize_name

from semdesk.cli import commands

CHECKOUT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(CHECKOUT / "installer")
    return importlib.import_module


@pytest.fixture
def installs(script, monkeypatch, tmp_path):
    """Call it as start.py would. It gives what pip was asked for, in a checkout with a working environment."""
    environment = script("environment")
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("one", encoding="utf-8")
    asked = []
    monkeypatch.setattr(environment, "CHECKOUT", tmp_path)
    monkeypatch.setattr(environment, "_works", lambda folder: True)
    monkeypatch.setattr(environment, "install", lambda folder, *requirements: asked.append(requirements[-1]))

    def start(requirement):
        asked.clear()
        environment.ensure_installed(tmp_path, requirement)
        return list(asked)

    return start


def test_a_later_start_installs_only_what_is_new(installs):
    assert [installs(wanted) for wanted in (".", ".", ".[test]", ".[test]", ".")] == [["."], [], [".[test]"], [], []]


def test_new_versions_are_installed_at_the_next_start(installs, tmp_path):
    installs(".[test]")
    (tmp_path / "constraints.txt").write_text("two", encoding="utf-8")
    assert [installs("."), installs(".[test]")] == [["."], [".[test]"]]


def test_a_failed_installation_is_tried_again(installs, script, monkeypatch):
    with monkeypatch.context() as offline, pytest.raises(SystemExit):
        offline.setattr(script("environment"), "install", lambda *arguments: sys.exit("no network"))
        installs(".")
    assert installs(".") == ["."]


def test_an_old_python_is_told_which_it_needs(script, monkeypatch):
    environment = script("environment")
    with monkeypatch.context() as old, pytest.raises(SystemExit) as stop:
        old.setattr(sys, "version_info", (3, 9, 2))
        environment.require_python()
    assert "needs Python 3.11 or later, and this is 3.9" in str(stop.value)


@pytest.mark.parametrize(
    ("arguments", "display", "expected"),
    [
        ([], True, ["semdesk demo sample", "semdesk gui sample"]),
        ([], False, ["semdesk demo sample"]),
        (["test", "-q"], True, ["semdesk demo sample", "pytest -q"]),
    ],
)
def test_what_a_start_runs(script, monkeypatch, arguments, display, expected):
    start, ran = script("start"), []
    monkeypatch.setattr(start, "ensure_installed", lambda *arguments: None)
    monkeypatch.setattr(start, "has_display", lambda: display)
    monkeypatch.setattr("subprocess.call", lambda command, cwd: ran.append(" ".join(command[2:])) or 0)
    assert start.main(arguments) == 0
    assert ran == expected


def test_failing_tests_fail_the_start(script, monkeypatch):
    start = script("start")
    monkeypatch.setattr(start, "ensure_installed", lambda *arguments: None)
    monkeypatch.setattr("subprocess.call", lambda command, cwd: int("pytest" in command))
    assert start.main(["test"]) == 1


def test_every_library_is_pinned_by_version_alone(script):
    lines = (CHECKOUT / "constraints.txt").read_text(encoding="utf-8").splitlines()[1:]
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    pinned = {canonicalize_name(line.split("==")[0]) for line in lines}
    assert set(script("notices").libraries_of("semdesk")) <= pinned


def test_every_library_has_its_licence_in_the_notices(script):
    notices = script("notices")
    texts = {name: "".join(notices.licence_texts(held)) for name, held in notices.libraries_of("semdesk").items()}
    assert {"pandas", "elementpath"} <= set(texts)
    assert "pytest" not in texts
    assert [name for name, text in texts.items() if len(text) < 200] == []
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["pyside6-essentials"]


def test_the_frozen_application_is_tried_on_a_command_of_every_module(script):
    jobs = (job.command.replace("semdesk-window", "semdesk gui") for job in script("try_frozen").JOBS)
    tried = {job.split()[1].replace("import", "importing") for job in jobs}
    assert tried == {module.name for module in pkgutil.iter_modules(commands.__path__)}
