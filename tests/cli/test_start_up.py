import subprocess
import sys

import pytest

HEAVY = {"pandas", "PySide6", "duckdb", "openpyxl"}


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["demo", "--help"]], ids=" ".join)
def test_help_loads_no_heavy_library(arguments):
    script = f"import sys; from semdesk.cli.app import run; code = run({arguments}); print(code, *sys.modules)"
    output = subprocess.check_output([sys.executable, "-X", "utf8", "-c", script], encoding="utf-8")
    code, *loaded = output.splitlines()[-1].split()
    assert code == "0"
    assert "semdesk.cli.commands.demo" in loaded
    assert HEAVY.isdisjoint(loaded)
