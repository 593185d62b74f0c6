"""Exit 1 means differences, so nothing else may end with it."""

import subprocess
import sys
from pathlib import Path

import pytest

from semdesk.cli import app
from support.bills import idle, times, write_participant

SEMDESK = [sys.executable, "-m", "semdesk"]


def test_a_pipe_that_is_closed_early_ends_quietly(tmp_path):
    folder = write_participant(tmp_path / "in", idle(times(70)), {"GU_1": {"FCLAF": 1}})
    with subprocess.Popen([*SEMDESK, "show", folder], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as show:
        assert show.stdout.readline().startswith(b"unit")
        show.stdout.close()
        assert (show.stderr.read(), show.wait(120)) == (b"", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no device that is always full")
def test_a_full_disk_is_a_message():
    with Path("/dev/full").open("w") as full:
        ran = subprocess.run([*SEMDESK, "--version"], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (ran.returncode, ran.stderr) == (2, "error: No space left on device.\n")


@pytest.mark.parametrize(("raised", "code"), [(ZeroDivisionError, 3), (KeyboardInterrupt, 130)])
def test_a_fault_or_an_interruption_has_a_code_of_its_own(monkeypatch, capsys, raised, code):
    def fail(*arguments):
        raise raised

    monkeypatch.setattr("semdesk.cli.loading.load_and_report", fail)
    monkeypatch.setattr(sys, "argv", ["semdesk", "settle", "anything"])
    with pytest.raises(SystemExit) as stopped:
        app.main()
    assert stopped.value.code == code
    assert ("Traceback" in capsys.readouterr().err) == (code == 3)
