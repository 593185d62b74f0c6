"""The benchmarks are too slow to run here, but they must load, and their verdicts must be right."""

import importlib
import math
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(CHECKOUT)
    return lambda name: importlib.import_module(f"benchmarks.{name}")


def test_every_benchmark_loads_and_is_in_the_manual(module):
    page = (CHECKOUT / "docs" / "performance.md").read_text(encoding="utf-8")
    names = module("__main__").benchmark_names()
    assert "settle" in names
    assert [name for name in names if not callable(module(name).measure) or f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    ("measured", "at_least", "verdict"),
    [
        (10, False, "ok"),
        (10.1, False, "MISS"),
        (10, True, "ok"),
        (9.9, True, "MISS"),
        (math.nan, False, "not measured"),
    ],
)
def test_a_ratio_is_held_against_its_limit(module, measured, at_least, verdict):
    assert module("harness").Target("", measured, "s", 5, baseline=2, at_least=at_least).verdict == verdict


def test_a_command_that_fails_is_not_timed(module, tmp_path):
    harness = module("harness")
    with pytest.raises(harness.CannotMeasure, match="exit code 3"):
        harness.Bench(True, tmp_path, tmp_path).command(sys.executable, "-c", "raise SystemExit(3)")
