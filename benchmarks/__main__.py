"""`python -m benchmarks [NAME...] [--quick]`. Exits 1 if a target is missed or cannot be measured."""

import argparse
import importlib
import os
import pkgutil
import platform
import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import Bench, CannotMeasure

_SUPPORT = {"__main__", "data", "harness", "probe"}


def benchmark_names() -> list[str]:
    """Every other module here has `measure(bench)`, which yields its targets."""
    return [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.name not in _SUPPORT]


def hardware() -> str:
    processor, memory = platform.processor() or platform.machine(), ""
    if sys.platform == "linux":
        model = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
        processor = model[1] if model else processor
        memory = f", {os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GiB"
    software = f"{platform.system()}, Python {platform.python_version()}, pandas {version('pandas')}"
    return f"{processor}, {os.cpu_count()} cores{memory}; {software}"


def run_benchmark(name: str, quick: bool, data: Path) -> bool:
    """Print one benchmark's targets as they come, and say whether all of them held."""
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
    held = True
    with tempfile.TemporaryDirectory(prefix="semdesk-benchmark-") as folder:
        try:
            for target in module.measure(Bench(quick, Path(folder), data)):
                print(f"  {target}", flush=True)
                held &= target.verdict == "ok"
        except CannotMeasure as error:
            print(f"  not measured  {error}", flush=True)
            return False
    return held


def main(arguments: list[str]) -> int:
    known = benchmark_names()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure semdesk against its targets.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; default all")
    parser.add_argument("--quick", action="store_true", help="small sizes, which only show that a benchmark runs")
    parser.add_argument("--data", type=Path, metavar="DIR", help="keep the invented inputs here for the next run")
    options = parser.parse_args(arguments)
    if unknown := sorted(set(options.names) - set(known)):
        parser.error(f"no benchmark is called {', '.join(unknown)}. Choose from {', '.join(known)}.")
    print(hardware())
    if options.quick:
        print("Quick sizes: the targets are set for the full ones.")
    with tempfile.TemporaryDirectory(prefix="semdesk-benchmark-data-") as scratch:
        data = (options.data or Path(scratch)).resolve()
        failed = [name for name in options.names or known if not run_benchmark(name, options.quick, data)]
    print(f"\nMissed or not measured: {', '.join(failed)}" if failed else "\nEvery target held.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
