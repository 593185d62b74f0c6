"""A year of the whole market imports and settles from a workspace, at a cost in step with its size."""

from collections.abc import Iterator

from benchmarks.data import YEAR, fleet_folder, require_whole_fleet
from benchmarks.harness import SEMDESK, Bench, Run, Target


def measure(bench: Bench) -> Iterator[Target]:
    units, days = bench.size((50, YEAR), (2, 14))
    small, large = _import_and_settle(bench, units, days), _import_and_settle(bench, 10 * units, days)
    for step, few, many in zip(("Import", "Settle"), small, large, strict=True):
        title = f"{step} {10 * units} units against {units}, {days} days"
        yield Target(f"{title}, time", many.seconds, "s", 12, baseline=few.seconds)
        yield Target(f"{title}, memory", many.peak_mb, "MB", 12, baseline=few.peak_mb)
        yield Target(f"{step} {10 * units} units, peak memory", many.peak_mb, "MB", 8000)


def _import_and_settle(bench: Bench, units: int, days: int) -> tuple[Run, Run]:
    workspace = bench.folder / f"{units}_units"
    imported = bench.command(*SEMDESK, "import", workspace, fleet_folder(bench, units, days))
    settled = bench.command(*SEMDESK, "settle", workspace, "--format", "csv")
    require_whole_fleet(settled, units, days)
    return imported, settled
