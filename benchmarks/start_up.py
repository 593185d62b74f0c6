"""The command line answers --help without loading a heavy library."""

from collections.abc import Iterator

from benchmarks.harness import PYTHON, SEMDESK, Bench, Target


def measure(bench: Bench) -> Iterator[Target]:
    helped = bench.command(*SEMDESK, "--help", repeats=5)
    bare = bench.command(*PYTHON, "import pandas", repeats=5)
    yield Target("semdesk --help against importing pandas", helped.seconds, "s", 1, baseline=bare.seconds)
    listing = "import sys; from semdesk.cli.app import run; run(['--help']); print(*sys.modules)"
    loaded = set(bench.command(*PYTHON, listing).out.splitlines()[-1].split()) & {"pandas", "PySide6"}
    yield Target("pandas and Qt among what --help loads", len(loaded), "of 2", 0)
