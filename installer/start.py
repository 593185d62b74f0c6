"""Install semdesk into .venv, and run it on its sample.

python installer/start.py                   opens the sample in the window, or prints its summary with no display
python installer/start.py test [OPTION...]  prints the summary and runs the tests; the options go to pytest
"""

import os
import subprocess
import sys

from environment import CHECKOUT, ensure_installed, program_in, require_python, run

ENVIRONMENT = CHECKOUT / ".venv"
SAMPLE = "sample"


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def activation_command() -> str:
    return r".venv\Scripts\activate" if sys.platform == "win32" else "source .venv/bin/activate"


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    if arguments and not testing:
        print(__doc__)
        return 0 if arguments[0] in ("-h", "--help") else 2
    require_python()
    ensure_installed(ENVIRONMENT, ".[test]" if testing else ".")
    python = program_in(ENVIRONMENT, "python")
    run(python, "-m", "semdesk", "demo", SAMPLE, failure="semdesk is installed, but its demo failed.")
    if testing:
        return subprocess.call([str(python), "-m", "pytest", *arguments[1:]], cwd=CHECKOUT)
    print(f"\nTo type semdesk commands, first run this in {CHECKOUT}:\n  {activation_command()}", flush=True)
    if has_display():
        failure = "The window failed. On Linux it needs some system libraries: see docs/install.md."
        run(python, "-m", "semdesk", "gui", SAMPLE, failure=failure)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
