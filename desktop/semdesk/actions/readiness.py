"""What a workspace holds for each day, and what it still needs before a week can be checked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

import pandas as pd

from semdesk_calc.figures import SCHEDULED_RUNS, SourceKind
from semdesk_calc.market_time import billing_week
from semdesk_calc.vocabulary import title_of
from semdesk_formats.workspace import Workspace

OWN, MARKET, AD_HOC = "own", "market", "AH"
STREAMS = (OWN, MARKET, *SCHEDULED_RUNS, AD_HOC)
"""The user's figures, public reports, and each run of statements."""
_SUPPLIER_TARIFFS = ("PIMP", "PREV", "RMVIP", "PCC", "PCCSUP", "FSOCDIFFP", "PVMO")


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


def coverage_of(workspace: Workspace) -> Coverage:
    held = workspace.coverage()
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


def first_steps(workspace: Workspace, coverage: Coverage) -> list[Step]:
    """The steps from a new workspace to a checked week, in order."""
    names, standing = set(workspace.names()), workspace.standing().standing
    given = standing[standing["value"].notna() | (standing["text"] != "")]
    names |= set(given["name"])
    types = given[given["name"] == "TYPE"]
    units = [unit for unit in workspace.units() if unit not in set(given.loc[given["name"] == "CMU", "text"])]
    untyped = [unit for unit in units if unit not in set(types["unit"])]
    lacking = [name for name in _SUPPLIER_TARIFFS if name not in names] if "supplier" in set(types["text"]) else []
    stated = {day for (stream, day), held in coverage.items() if stream not in (OWN, MARKET) and held.files}
    own = {day for (stream, day), held in coverage.items() if stream == OWN and held.files}
    return [
        Step(
            "statements", "Add your statements", bool(stated), _days(stated) or "The operator's XML files, of any run."
        ),
        Step(
            "figures",
            "Add your own figures",
            bool(own),
            _days(own) or "Meter readings, trades and acceptances. Without them, only the arithmetic can be checked.",
        ),
        Step(
            "prices",
            "Add imbalance prices",
            "PIMB" in names,
            "Held." if "PIMB" in names else "SEMO's 30-minute report, BM-026, unless your statements give them.",
        ),
        Step("units", "Describe your units", bool(units) and not untyped, _units_detail(units, untyped)),
        Step("tariffs", "Enter tariffs", not lacking and not types.empty, _tariffs_detail(types.empty, lacking)),
    ]


def _days(days: set[date]) -> str:
    if not days:
        return ""
    first, last = (f"{day.day} {day:%b %Y}" for day in (min(days), max(days)))
    return f"One day, {first}." if len(days) == 1 else f"{len(days):,} days, from {first} to {last}."


def _units_detail(units: list[str], untyped: list[str]) -> str:
    if untyped:
        return f"No type is given for {_listed(untyped)}."
    return f"{_listed(units)}." if units else "Each unit's type, jurisdiction and loss factor."


def _tariffs_detail(no_units: bool, lacking: list[str]) -> str:
    if lacking:
        return f"Still missing: {_listed(f'{title_of(name).lower()} ({name})' for name in lacking)}."
    return "A supplier unit needs the year's published tariffs." if no_units else "None is missing."


def _listed(items: Iterable[str], most: int = 4) -> str:
    texts = list(items)
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
