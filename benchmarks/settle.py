"""A year for 50 generators settles from CSV, as a whole process."""

from collections.abc import Iterator

from benchmarks.data import YEAR, fleet_folder, require_whole_fleet
from benchmarks.harness import PYTHON, SEMDESK, Bench, Target


def measure(bench: Bench) -> Iterator[Target]:
    units, days = bench.size((50, YEAR), (5, 28))
    folder = fleet_folder(bench, units, days)
    read = "import sys, pandas; print(len(pandas.read_csv(sys.argv[1])))"
    bare = bench.command(*PYTHON, read, folder / "figures_0.csv", repeats=3)
    settled = bench.command(*SEMDESK, "settle", folder, "--format", "csv", repeats=3)
    require_whole_fleet(settled, units, days)
    title = f"{units} units, {days} days, {int(bare.out):,} rows, against pandas.read_csv"
    yield Target(title, settled.seconds, "s", 5, baseline=bare.seconds)
    yield Target("Peak memory", settled.peak_mb, "MB", 3000)
