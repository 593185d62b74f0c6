"""Freeze semdesk into dist/semdesk, from a new virtual environment. On Windows, make the setup program as well."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from environment import CHECKOUT, install, make_environment, program_in, require_python, run

BUILD = CHECKOUT / "build"
APPLICATION = CHECKOUT / "dist" / "semdesk"


def freeze() -> None:
    environment = BUILD / "environment"
    make_environment(environment)
    install(environment, "--no-compile", ".", "pyinstaller")
    python = program_in(environment, "python")
    print("Freezing", flush=True)
    options = ("--noconfirm", "--clean", "--log-level=WARN", "--distpath", APPLICATION.parent, "--workpath", BUILD)
    run(python, "-m", "PyInstaller", *options, "installer/semdesk.spec", failure="PyInstaller failed.")
    notices = APPLICATION / "THIRD-PARTY-NOTICES.txt"
    run(python, "installer/notices.py", notices, failure="The third-party notices could not be written.")
    print(f"Built {APPLICATION}", flush=True)


def compile_setup(trial: bool) -> None:
    """A trial only shows that the script compiles, so it is not compressed and stays out of dist."""
    compiler = shutil.which("makensis") or shutil.which(Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS/makensis"))
    if not compiler:
        sys.exit("The setup program needs NSIS. Install it, then run this again.")
    program = APPLICATION / ("semdesk.exe" if sys.platform == "win32" else "semdesk")
    version = subprocess.check_output([program, "--version"], encoding="utf-8").split()[-1]
    setup = BUILD / "trial-setup.exe" if trial else APPLICATION.with_name(f"semdesk-{version}-setup.exe")
    facts = {"VERSION": version, "ICON": BUILD / "semdesk" / "semdesk.ico", "APPLICATION": APPLICATION, "SETUP": setup}
    defined = [f"-D{name}={value}" for name, value in facts.items()] + (["-DTRIAL"] if trial else [])
    run(compiler, "-V2", "-WX", *defined, CHECKOUT / "installer" / "setup.nsi", failure="NSIS failed.")
    print(f"Built {setup}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trial-setup", action="store_true", help="compile the setup script on any system, as a check")
    trial = parser.parse_args().trial_setup
    require_python()
    freeze()
    if trial or sys.platform == "win32":
        compile_setup(trial)


if __name__ == "__main__":
    main()
