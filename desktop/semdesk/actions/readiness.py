"""What a workspace holds for each day, and what it still needs before a week can be checked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

import pandas as pd

from semdesk.actions.standing_data import Entry, load_entries
from semdesk_calc.figures import SCHEDULED_RUNS, SourceKind
from semdesk_calc.market_time import billing_week
from semdesk_calc.vocabulary import TEXT_CHOICES, title_of
from semdesk_formats.workspace import Workspace

OWN, MARKET, AD_HOC = "own", "market", "AH"
STREAMS = (OWN, MARKET, *SCHEDULED_RUNS, AD_HOC)
"""The user's figures, public reports, and each run of statements."""
RUN_TITLES = {"INDIC": "Indicative", "INIT": "Initial", "M4": "M+4", "M13": "M+13", "AH": "Ad hoc"}
STREAM_TITLES = {OWN: "Your figures", MARKET: "Market reports", **RUN_TITLES}
_STEP_TITLES = {
    "statements": "Add your statements",
    "figures": "Add your own figures",
    "prices": "Add imbalance prices",
    "units": "Describe your units",
    "tariffs": "Enter tariffs",
}
_UNIT_BASICS = ("TYPE", "JURISDICTION", "CURRENCY", "FCLAF")
_SUPPLIER_TARIFFS = ("PIMP", "PREV", "RMVIP", "PCC", "PCCSUP", "FSOCDIFFP", "PVMO", "PSTR")


class Cover(StrEnum):
    HELD = "held"
    PARTLY = "partly held"
    """Fewer units or markets than another day of the same week and stream."""
    GAP = "missing"
    """Nothing, although earlier and later days of the stream are held."""


@dataclass(frozen=True)
class DayCover:
    cover: Cover
    files: int = 0
    units: int = 0
    markets: tuple[str, ...] = ()


Coverage = dict[tuple[str, date], DayCover]
"""By stream and day. Days before a stream's first and after its last are left out."""


@dataclass(frozen=True)
class Step:
    """`key` is one of figures, prices, units, tariffs and statements."""

    key: str
    title: str
    done: bool
    detail: str


@dataclass(frozen=True)
class Readiness:
    coverage: Coverage
    standing: list[Entry]
    standing_wanted: list[tuple[str, str]]
    """The units and names of standing data still to be given. A tariff has a blank unit."""
    steps: list[Step]
    """From a new workspace to a checked week, in order."""


def readiness_of(workspace: Workspace) -> Readiness:
    coverage, standing = _coverage(workspace.coverage()), load_entries(workspace)
    units, names = workspace.units(), {*workspace.names(), *(entry.name for entry in standing)}
    wanted = _standing_wanted(standing, units, names)
    return Readiness(coverage, standing, wanted, _steps(coverage, wanted, bool(units), "PIMB" in names))


def _coverage(held: pd.DataFrame) -> Coverage:
    days: Coverage = {}
    for day, kind, run, market, files, units in zip(
        *(held[column] for column in ("day", "kind", "run", "market", "files", "units")), strict=True
    ):
        key = (_stream(kind, run), day)
        so_far = days.get(key, DayCover(Cover.HELD))
        markets = tuple(sorted({*so_far.markets, market} - {""}))
        days[key] = DayCover(Cover.HELD, so_far.files + int(files), max(so_far.units, int(units)), markets)
    return _with_gaps(_with_part_days(days))


def _stream(kind: str, run: str) -> str:
    if run:
        return run if run in SCHEDULED_RUNS else AD_HOC
    return OWN if kind in (SourceKind.OWN, SourceKind.SUBMITTED) else MARKET


def _with_part_days(days: Coverage) -> Coverage:
    most: dict[tuple[str, date], tuple[int, int]] = {}
    for (stream, day), held in days.items():
        units, markets = most.get((stream, billing_week(day)), (0, 0))
        most[stream, billing_week(day)] = (max(units, held.units), max(markets, len(held.markets)))
    return {
        (stream, day): held
        if (held.units, len(held.markets)) == most[stream, billing_week(day)] or stream in (MARKET, AD_HOC)
        else replace(held, cover=Cover.PARTLY)
        for (stream, day), held in days.items()
    }


def _with_gaps(days: Coverage) -> Coverage:
    whole = dict(days)
    for stream in {stream for stream, _ in days} - {AD_HOC}:
        held = [day for each, day in days if each == stream]
        for day in pd.date_range(min(held), max(held)).date:
            whole.setdefault((stream, day), DayCover(Cover.GAP))
    return whole


def _standing_wanted(entries: list[Entry], all_units: list[str], names: set[str]) -> list[tuple[str, str]]:
    given = {(entry.unit, entry.name) for entry in entries}
    types = {entry.unit: entry.value for entry in entries if entry.name == "TYPE"}
    not_traded = {*TEXT_CHOICES["JURISDICTION"], *(entry.value for entry in entries if entry.name == "CMU")}
    units = [unit for unit in all_units if unit not in not_traded and not unit.startswith("CMU")]
    wanted = [(unit, name) for unit in units for name in _UNIT_BASICS if (unit, name) not in given]
    if any(types.get(unit, "supplier" if unit.startswith("SU_") else "") == "supplier" for unit in units):
        wanted += [("", name) for name in _SUPPLIER_TARIFFS if name not in names]
    return wanted


def _steps(coverage: Coverage, wanted: list[tuple[str, str]], has_units: bool, has_prices: bool) -> list[Step]:
    stated = {day for (stream, day), held in coverage.items() if stream not in (OWN, MARKET) and held.files}
    own = {day for (stream, day), held in coverage.items() if stream == OWN and held.files}
    untyped = [unit for unit, name in wanted if name == "TYPE"]
    tariffs = [f"{title_of(name).lower()} ({name})" for unit, name in wanted if not unit]
    details = {
        "statements": _days(stated) or "The operator's XML files, of any run.",
        "figures": _days(own) or "Meter readings, trades and acceptances. Without them only the sums can be checked.",
        "prices": "SEMO's report or a statement gives them."
        if has_prices
        else "SEMO's 30-minute report, BM-026, unless your statements give them.",
        "units": f"Still to describe: {_listed(untyped)}." if untyped else "Type, currency and loss factor of each.",
        "tariffs": f"Still missing: {_listed(tariffs)}." if tariffs else "Those that your supplier units pay.",
    }
    done = (bool(stated), bool(own), has_prices, has_units and not untyped, has_units and not tariffs)
    return [Step(key, _STEP_TITLES[key], is_done, details[key]) for key, is_done in zip(details, done, strict=True)]


def _days(days: set[date]) -> str:
    if not days:
        return ""
    first, last = (f"{day.day} {day:%b %Y}" for day in (min(days), max(days)))
    return f"One day, {first}." if len(days) == 1 else f"{len(days):,} days, from {first} to {last}."


def _listed(items: Iterable[str], most: int = 4) -> str:
    texts = list(items)
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
