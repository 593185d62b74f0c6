"""A day's dispatch on 100 nodes with 100 units, and an auction at its limit of outcomes."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from math import pi, sin
from pathlib import Path
from random import Random

from benchmarks.harness import PYTHON, SEMDESK, Bench, CannotMeasure, Target

_START = datetime(2025, 1, 14, 23)
_RESERVES = (("primary", 0.75), ("secondary", 0.75), ("tertiary", 1))


def measure(bench: Bench) -> Iterator[Target]:
    size = bench.size(100, 10)
    system = write_system(bench.folder / "system", size)
    day = (*SEMDESK, "trial", "dispatch", system, "--show", "periods", "--format", "csv")
    title = f"a day on {size} nodes with {size} units, losses and three reserves"
    for demand, half_hours, limit in ((("--demand", "medium"), 48, 6), ((), 144, 15)):
        run = bench.command(*day, *demand, repeats=3)
        rows = list(csv.DictReader(io.StringIO(run.out)))
        spare = [float(r["generation_mw"]) - float(r["supplied_mw"]) - float(r["losses_mw"]) for r in rows]
        if len(rows) != half_hours or max(map(abs, spare)) > 0.01:
            raise CannotMeasure("The dispatch does not balance in every half-hour.")
        yield Target(title if demand else "that day under low, medium and high demand", run.seconds, "s", limit)
        if demand:
            bare = bench.command(*PYTHON, "import pandas", repeats=5)
            yield Target("the same against importing pandas", run.seconds, "s", 15, baseline=bare.seconds)

    bidders = bench.size(5, 2)
    cleared = bench.command(*SEMDESK, "trial", "auction", write_auction(bench.folder / "auction", bidders), repeats=3)
    yield Target(f"an auction of {10**bidders:,} outcomes in 14 services", cleared.seconds, "s", 5)
    refused = bench.command(*SEMDESK, "trial", "auction", write_auction(bench.folder / "vast", 20), codes=(2,))
    yield Target("refusing an auction of 10^20 outcomes", refused.seconds, "s", 2)


def write_system(folder: Path, size: int) -> Path:
    """A ring with a chord from every other node. Each unit offers ten steps of energy and every class of reserve."""
    draw, nodes = Random(size), range(size)
    ends = [(node, (node + 1) % size) for node in nodes] + [
        (node, (node + size // 7 + 2) % size) for node in nodes[::2]
    ]
    lines = [(f"N{a}", f"N{b}", round(draw.uniform(0.03, 0.15), 3), draw.randint(90, 250), 0.005) for a, b in ends]
    day = (_START, _START + timedelta(days=1))
    offers: list[Sequence[object]] = []
    for unit in nodes:
        top, price = draw.randint(5, 20) * 10, draw.uniform(10, 110)
        offers += [(f"G{unit}", *day, "inc", top * step // 10, round(price + 2 * step, 2)) for step in range(1, 11)]
        for name, _ in _RESERVES:
            offers.append(
                (f"G{unit}", *day, f"reserve_{name}", top // 5, round(draw.uniform(1, 9), 2), 0, 0, top, 0.5, 5)
            )
    peaks = [draw.uniform(40, 110) for _ in nodes]
    demand = [
        (_START + timedelta(minutes=30 * half), f"N{node}", round(peak * (0.8 - 0.2 * sin(half * pi / 24)), 1))
        for half in range(48)
        for node, peak in enumerate(peaks)
    ]
    details = "min_energy_mw range_min_mw range_max_mw response_ratio response_seconds"
    _write(folder / "offers.csv", f"unit from to curve quantity price {details}", offers)
    _write(folder / "units.csv", "unit node ramp_up ramp_down", [(f"G{node}", f"N{node}", 2, 3) for node in nodes])
    _write(folder / "lines.csv", "from_node to_node reactance limit_mw resistance", lines)
    _write(folder / "demand.csv", "period_start node demand_mw", demand)
    _write(folder / "reserves.csv", "reserve share", _RESERVES)
    return folder


def write_auction(folder: Path, bidders: int) -> Path:
    draw, services = Random(bidders), [f"S{number}" for number in range(14)]
    bids = [
        (f"G{bidder}", f"G{bidder}-{bid}", service, round(draw.uniform(1, 20), 2), draw.randint(900, 1100), 1)
        for bidder in range(bidders)
        for bid in range(10)
        for service in services
    ]
    _write(folder / "bids.csv", "bidder bid service price quantity years", bids)
    _write(folder / "services.csv", "service min max", [(name, 900 * bidders, 1080 * bidders) for name in services])
    return folder


def _write(path: Path, headings: str, rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([headings.split(), *rows])
