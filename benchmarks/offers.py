"""A day's offers and notifications for 50 units check and build in about a second."""

import shutil
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from benchmarks.harness import PYTHON, SEMDESK, Bench, CannotMeasure, Target

_START = datetime(2025, 1, 14, 23, tzinfo=UTC)
_AT = "2025-01-14T12:00Z"
_STEPS, _SIMPLE_OFFERS = 10, 6


def measure(bench: Bench) -> Iterator[Target]:
    """Each unit has a Complex offer and six Simple ones, all with 10 steps each way, and a line for each half-hour."""
    units = [f"GU_{400000 + number}" for number in range(bench.size(50, 3))]
    inputs, built = bench.folder / "inputs", bench.folder / "built"
    _write_inputs(inputs, units)
    clear = partial(shutil.rmtree, built, ignore_errors=True)
    run = bench.command(*SEMDESK, "offer", "build", inputs, "--at", _AT, "-o", built, repeats=5, before=clear)
    if len(list(built.glob("*.xml"))) != 2 * len(units):
        raise CannotMeasure("The build did not write an offer and a notification for each unit.")
    bare = bench.command(*PYTHON, "import pandas", repeats=5)
    yield Target(f"Checking and building for {len(units)} units, start-up included", run.seconds, "s", 1.5)
    yield Target("The same against importing pandas", run.seconds, "s", 4, baseline=bare.seconds)


def _write_inputs(folder: Path, units: list[str]) -> None:
    standing = ["unit,from,name,value"]
    offers = ["unit,from,to,curve,quantity,price,type,start_cost_hot,start_cost_warm,start_cost_cold,no_load_cost"]
    lines = ["unit,from,to,from_mw,to_mw"]
    length = 48 // _SIMPLE_OFFERS
    blocks = [(0, 48, "complex,9000,15000,24000,2000")] + [
        (at, at + length, "simple,,,,") for at in range(0, 48, length)
    ]
    for number, unit in enumerate(units):
        facts = ("PARTICIPANT,PT_400000", "MAX_MW,400", "RAMP_UP_RATE,5", "RAMP_DOWN_RATE,5")
        standing += [f"{unit},2024-01-01,{fact}" for fact in facts]
        offers += [
            f"{unit},{_span(first, stop)},{curve},{40 * step},{base + 3 * step + first + number / 100:.2f},{rest}"
            for first, stop, rest in blocks
            for curve, base in (("inc", 60), ("dec", 45))
            for step in range(1, _STEPS + 1)
        ]
        levels = [150 + number + 37.125 * (half % 4) for half in range(49)]
        lines += [f"{unit},{_span(half, half + 1)},{levels[half]},{levels[half + 1]}" for half in range(48)]
    folder.mkdir()
    for name, rows in (("standing", standing), ("offers", offers), ("notifications", lines)):
        (folder / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")


def _span(first: int, stop: int) -> str:
    return ",".join(f"{_START + timedelta(minutes=30 * half):%Y-%m-%d %H:%M}" for half in (first, stop))
