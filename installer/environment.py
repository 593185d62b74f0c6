"""A virtual environment with semdesk in it. Only the standard library is at hand here."""

import hashlib
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
_OLDEST_PYTHON = (3, 11)
_RECORD = "semdesk-installed.txt"


def require_python() -> None:
    if sys.version_info < _OLDEST_PYTHON:
        needed, found = (".".join(map(str, version[:2])) for version in (_OLDEST_PYTHON, sys.version_info))
        sys.exit(f"semdesk needs Python {needed} or later, and this is {found}. Get it from python.org.")


def program_in(environment: Path, name: str) -> Path:
    return environment / "Scripts" / f"{name}.exe" if sys.platform == "win32" else environment / "bin" / name


def run(*command: object, failure: str) -> None:
    """Run a step in the checkout, and stop with `failure` if it fails."""
    if subprocess.call([str(part) for part in command], cwd=CHECKOUT):
        sys.exit(failure)


def make_environment(environment: Path) -> None:
    """A new environment, in place of any that is there."""
    print(f"Making a virtual environment in {environment}", flush=True)
    failure = "Python could not make a virtual environment. On Debian or Ubuntu, install the python3-venv package."
    run(sys.executable, "-m", "venv", "--clear", environment, failure=failure)


def install(environment: Path, *requirements: str) -> None:
    print("Installing semdesk and its libraries. The first time takes a few minutes.", flush=True)
    pip = (program_in(environment, "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    failure = "The installation failed: pip's reason is above. Behind a proxy, set HTTPS_PROXY. Then run this again."
    run(*pip, "--constraint", "constraints.txt", *requirements, failure=failure)


def ensure_installed(environment: Path, requirement: str) -> None:
    """Install the checkout in place, unless that was done already. So later starts need no network."""
    record = environment / _RECORD
    if not _works(environment):
        make_environment(environment)
    inputs = b"".join((CHECKOUT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(bytes(CHECKOUT) + inputs).hexdigest()
    lines = record.read_text(encoding="utf-8").splitlines() if record.exists() else []
    held = lines if lines[:1] == [digest] else [digest]
    if not any(line.startswith(requirement) for line in held):  # ".[test]" holds "." too
        install(environment, "--editable", requirement)
        record.write_text("\n".join([*held, requirement]), encoding="utf-8")


def _works(environment: Path) -> bool:
    """False too where making it was cut short, or the Python that it was made from has gone."""
    try:
        check = [str(program_in(environment, "python")), "-c", "import pip"]
        return subprocess.call(check, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False
