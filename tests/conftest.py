import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=30, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Published market files and worked cases. They belong to others, so they stand beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("the published market files and worked cases are not beside this checkout")
    return folder


@dataclass
class Ran:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run a semdesk command line in this process."""
    from semdesk.cli.app import run

    def run_command(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return run_command


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """The sample participant's files. Every test shares them: copy before changing."""
    from semdesk.actions.demo.folder import write_sample

    folder = tmp_path_factory.mktemp("demo") / "sample"
    write_sample(folder)
    return folder


@pytest.fixture(autouse=True)
def private_home(monkeypatch, tmp_path_factory):
    """No test reads or writes the real user's preferences or log."""
    home = tmp_path_factory.getbasetemp() / "homes" / os.urandom(6).hex()
    monkeypatch.setenv("SEMDESK_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def _imported_sample(tmp_path_factory):
    from semdesk.actions.demo.workspace import make_sample_workspace

    return make_sample_workspace(tmp_path_factory.mktemp("demo"))


@pytest.fixture
def demo_workspace(_imported_sample, tmp_path):
    """The sample as a workspace: this test's own copy."""
    return Path(shutil.copytree(_imported_sample, tmp_path / "sample_workspace"))
