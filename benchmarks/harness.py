"""Measuring whole processes, and judging what was measured against a target."""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

_Size = TypeVar("_Size")
_PROBE = Path(__file__).with_name("probe.py")
_CHECKOUT = Path(__file__).resolve().parents[1]


class CannotMeasure(Exception):
    """A command failed, gave a wrong result, or needs a program that this machine lacks."""


@dataclass(frozen=True)
class Run:
    """One whole process. Windows reports neither its CPU time nor its memory here, so there they are NaN."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    out: str


@dataclass(frozen=True)
class Target:
    """`measured / baseline`, or `measured` alone where there is no baseline, is held against `limit`."""

    title: str
    measured: float
    unit: str
    limit: float
    baseline: float | None = None
    at_least: bool = False

    @property
    def figure(self) -> float:
        return self.measured if self.baseline is None else self.measured / self.baseline

    @property
    def verdict(self) -> str:
        if math.isnan(self.figure):
            return "not measured"
        return "ok" if (self.figure >= self.limit if self.at_least else self.figure <= self.limit) else "MISS"

    def __str__(self) -> str:
        bound = "at least" if self.at_least else "at most"
        measured = f"{_shown(self.measured)} {self.unit}"
        if self.baseline is None:
            result = f"{measured} ({bound} {self.limit:,g})"
        else:
            against = f"{measured} against {_shown(self.baseline)} {self.unit}"
            result = f"{self.figure:.2f} times ({bound} {self.limit:,g}): {against}"
        return f"{self.verdict:<4}  {self.title}: {result}"


def _shown(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Bench:
    """What a benchmark works with. `folder` is its own, and is deleted when it ends; all of a run share `data`."""

    quick: bool
    folder: Path
    data: Path

    def size(self, full: _Size, quick: _Size) -> _Size:
        return quick if self.quick else full

    def command(
        self,
        *arguments: object,
        repeats: int = 1,
        codes: Collection[int] = (0,),
        env: Mapping[str, str] | None = None,
        before: Callable[[], object] | None = None,
    ) -> Run:
        """The fastest of some runs (one when quick). `before` prepares each; `codes` are the exit codes allowed."""
        runs = []
        for _ in range(self.size(repeats, 1)):
            if before:
                before()
            runs.append(_measure([str(argument) for argument in arguments], codes, env or {}))
        return min(runs, key=lambda run: run.seconds)


SEMDESK = (sys.executable, "-m", "semdesk")
PYTHON = (sys.executable, "-c")


def _measure(command: list[str], codes: Collection[int], env: Mapping[str, str]) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.json")
        probe = subprocess.run(
            [sys.executable, str(_PROBE), str(report), *command],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            cwd=_CHECKOUT,
            # An installed program has its bytecode, so writing it is allowed wherever the benchmark is run.
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", **env},
            check=False,
        )
        if probe.returncode:
            raise CannotMeasure(f"Cannot start {command[0]}: {probe.stderr.strip().splitlines()[-1]}")
        code, seconds, cpu_seconds, peak_mb = json.loads(report.read_text(encoding="utf-8"))
    if code not in codes:
        raise CannotMeasure(f"`{' '.join(command)[:200]}` ended with exit code {code}:\n{probe.stderr[-2000:]}")
    return Run(seconds, cpu_seconds, peak_mb, probe.stdout)
