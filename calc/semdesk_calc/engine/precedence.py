"""Which of several rows for one figure counts: the user's over the operator's, and a later run over an earlier."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.figures import BLANK, SCHEDULED_RUNS, Figures, Source, SourceKind, codes, labels, run_position
from semdesk_calc.market_time import billing_weeks, first_periods, settlement_days
from semdesk_calc.vocabulary import TERMS, Level, Market, Measure

KIND_RANKS = {kind: rank for rank, kind in enumerate(reversed(SourceKind))}
_UNDATED = datetime.min.replace(tzinfo=UTC)
_MARKETS = list(Market)


def name_mask(table: pd.DataFrame, names: "set[str] | frozenset[str]") -> Mask:
    return np.array([name in names for name in labels(table["name"])], bool)[codes(table["name"])]


def is_stated(table: pd.DataFrame) -> Mask:
    return np.array([run != "" for run in labels(table["run"])], bool)[codes(table["run"])]


def market_of(name: str) -> Market:
    term = TERMS.get(name)
    return (term.billed or (Market.PART_A if term.part_a else Market.BALANCING)) if term else Market.BALANCING


@dataclass(frozen=True)
class Issue:
    """What one file says of one day in one run. `series` holds the issues that replace one another."""

    series: tuple[object, ...]
    day: int
    run: str
    source: Source
    rank: int = 0
    """0 for the latest run of its series and day, -1 for the one before, and so on."""
    republished: bool = False
    """The same run was published again later."""


def issues_of(figures: Figures) -> tuple[list[Issue], Ints, Ints]:
    """Every issue, and the place among them of each row and each total. A row with no run has -1."""
    rows, totals = figures.rows, figures.totals
    stated = np.flatnonzero(is_stated(rows))
    stated_rows = rows if len(stated) == len(rows) else rows.take(stated)
    found: dict[Issue, int] = {}
    days = _statement_days(figures.sources, stated_rows["source"].to_numpy(), stated_rows["period"].to_numpy())
    of_row = np.full(len(rows), -1, np.int32)
    of_row[stated] = _number_issues(figures.sources, stated_rows, days, found)
    of_total = _number_issues(figures.sources, totals, totals["day"].to_numpy(), found)
    return _ranked(list(found)), of_row, of_total


def _statement_days(sources: tuple[Source, ...], source: Ints, periods: Ints) -> Ints:
    """A day's statement may hold a few figures stamped earlier, such as the week's CFC. They belong to its day."""
    days = settlement_days(periods)
    if not len(days):
        return days
    low, span = int(days.min()), int(np.ptp(days)) + 1
    places, pairs = pd.factorize(source.astype(np.int64) * span + (days - low))
    counts, owners = np.bincount(places), pairs // span
    dated = np.array([origin.published is not None for origin in sources], bool)
    main = (counts * 3 > np.bincount(owners, counts)[owners] * 2) & dated[owners]
    main_day = np.full(len(sources), BLANK, np.int32)
    main_day[owners[main]] = pairs[main] % span + low
    return np.where(main_day[source] == BLANK, days, main_day[source])


def _number_issues(sources: tuple[Source, ...], table: pd.DataFrame, days: Ints, found: dict[Issue, int]) -> Ints:
    if table.empty:
        return np.zeros(0, np.int32)
    source, units, runs = table["source"].to_numpy(), labels(table["unit"]), labels(table["run"])
    # A file that names its participant and market speaks for all their units and charges. A plain table does not.
    by_unit = np.array([not origin.participant for origin in sources])[source]
    by_market = np.array([not origin.market for origin in sources])[source]
    markets = np.array([_MARKETS.index(market_of(name)) for name in labels(table["name"])], np.int8)
    parts = (source, codes(table["run"]), days - days.min(), (codes(table["unit"]) + 1) * by_unit)
    parts += ((markets[codes(table["name"])] + 1) * by_market,)  # type: ignore[assignment]
    shape = [int(part.max()) + 1 for part in parts]
    places, keys = pd.factorize(np.ravel_multi_index(parts, shape))
    numbers, first_day = [], int(days.min())
    for number, run, day, unit, market in np.transpose(np.unravel_index(keys, shape)).tolist():
        origin = sources[number]
        series = (origin.participant or units[unit - 1], origin.market or _MARKETS[market - 1].value)
        numbers.append(found.setdefault(Issue(series, first_day + day, runs[run], origin), len(found)))
    return np.array(numbers, np.int32)[places]


def _ranked(issues: list[Issue]) -> list[Issue]:
    families = defaultdict(list)
    for issue in issues:
        families[issue.series, issue.day].append(issue)
    ranked = {}
    for family in families.values():
        places = {issue: _place_among_runs(issue, family) for issue in family}
        order = sorted(set(places.values()))
        for issue, place in places.items():
            again = any(_publishes_again(other, issue) for other in family)
            ranked[issue] = replace(issue, rank=order.index(place) + 1 - len(order), republished=again)
    return [ranked[issue] for issue in issues]


def _place_among_runs(issue: Issue, family: list[Issue]) -> tuple[int, int, datetime, int]:
    """An ad hoc run follows the scheduled runs that were published before it: all of them, if dates are lacking."""
    if issue.run in SCHEDULED_RUNS:
        return SCHEDULED_RUNS.index(issue.run), 0, _UNDATED, 0
    dates = [other.source.published for other in family if other.run == issue.run and other.source.published]
    published = max(dates, default=None)
    earlier = [
        SCHEDULED_RUNS.index(other.run)
        for other in family
        if other.run in SCHEDULED_RUNS and not (published and (other.source.published or _UNDATED) > published)
    ]
    return max(earlier, default=-1), 1, published or _UNDATED, int(issue.run[2:] or 1) if issue.run[2:].isdigit() else 1


def _publishes_again(other: Issue, issue: Issue) -> bool:
    if (other.run, other.source.report_type) != (issue.run, issue.source.report_type) or not issue.source.published:
        return False
    return (other.source.published or _UNDATED) > issue.source.published


def in_force(figures: Figures) -> Figures:
    """The rows that count, with the winner of any repeated key last.

    A later run replaces an earlier one's money and sparse figures whole, since it may leave its zeros out.
    Its other figures fall back on the earlier run.
    """
    rows, totals = figures.rows, figures.totals
    by_kind = np.argsort([KIND_RANKS[source.kind] for source in figures.sources], kind="stable")
    priority = np.argsort(by_kind).astype(np.int32)[rows["source"].to_numpy()]
    if is_stated(rows).any() or len(totals):
        issues, of_row, of_total = issues_of(figures)
        latest = np.array([*(issue.rank == 0 and not issue.republished for issue in issues), True])
        ranks = np.array([*(2 * issue.rank - 1 - issue.republished for issue in issues), 0], np.int32)
        lasting = {name for name, term in TERMS.items() if not term.sparse and term.measure is not Measure.MONEY}
        keep = latest[of_row] | name_mask(rows, lasting)
        overtaken = _overtaken(figures, issues, of_row, latest[of_row])
        keep &= ~overtaken
        whole = latest & ~np.isin(np.arange(len(latest)), of_row[overtaken])
        priority = np.where(of_row < 0, priority, ranks[of_row])[keep]
        rows, totals = rows if keep.all() else rows[keep], totals[whole[of_total]]
    if np.any(priority[1:] < priority[:-1]):
        narrow = priority.astype(np.int16) if len(figures.sources) < 2**14 else priority
        rows = rows.take(np.argsort(narrow, kind="stable"))
    rows = _restamp_weekly(_sum_over_orders(rows.reset_index(drop=True)))
    return replace(figures, rows=rows, totals=totals.reset_index(drop=True))


def _overtaken(figures: Figures, issues: list[Issue], of_row: Ints, latest: Mask) -> Mask:
    """A unit's day may have one run in the operator's file and another in a plain table, which are separate series.

    The later run replaces the figures that it gives anywhere.
    """
    found = np.zeros(len(of_row), bool)
    plain = np.array([not issue.source.participant for issue in issues], bool)
    if plain.all() or not plain.any():
        return found
    places = np.flatnonzero((of_row >= 0) & latest)
    order = np.array([run_position(one.run) for one in issues])
    issue, names = of_row[places], codes(figures.rows["name"])[places]
    markets = np.array([_MARKETS.index(market_of(name)) for name in labels(figures.rows["name"])])
    day = [codes(figures.rows["unit"])[places], np.array([one.day for one in issues])[issue], markets[names]]
    for side in (plain[issue], ~plain[issue]):
        last = pd.Series(np.where(side, order[issue], -1)).groupby(day).transform("max").to_numpy()
        gives = np.zeros((len(SCHEDULED_RUNS) + 1, len(markets)), bool)
        gives[order[issue][side], names[side]] = True
        found[places] |= ~side & (last > order[issue]) & gives[last, names]
    return found


def _sum_over_orders(rows: pd.DataFrame) -> pd.DataFrame:
    """A statement may split a period's money or energy by trade or band. The sum stands on its first line."""
    additive = (Measure.MONEY, Measure.ENERGY)
    names = {name for name, term in TERMS.items() if term.level is Level.PERIOD and term.measure in additive}
    split = name_mask(rows, names) & ((rows["order"].to_numpy() != BLANK) | (rows["band"].to_numpy() != BLANK))
    if not split.any():
        return rows
    key = ["source", "run", "unit", "period", "name"]
    parts = rows[split].drop_duplicates([*key, "order", "band"], keep="last")
    sums = parts.assign(value=parts.groupby(key, observed=True)["value"].transform("sum"))
    sums = sums.assign(order=np.int32(BLANK), band=np.int32(BLANK))
    # A whole figure in the same file wins over the sum of its parts.
    both: pd.DataFrame = pd.concat([rows[~split], sums])
    surplus = both.duplicated(key).to_numpy() & (np.arange(len(both)) >= len(both) - len(sums))
    return both[~surplus].sort_index().reset_index(drop=True)


def _restamp_weekly(rows: pd.DataFrame) -> pd.DataFrame:
    weekly = np.flatnonzero(name_mask(rows, {name for name, term in TERMS.items() if term.weekly}))
    periods = rows["period"].to_numpy()
    firsts = first_periods(billing_weeks(settlement_days(periods[weekly])))
    moved = firsts != periods[weekly]
    if not moved.any():
        return rows
    restamped = periods.copy()
    restamped[weekly] = firsts
    # The other half-hours of a weekly figure may be padded with zeros, which must not hide it.
    padding = (rows["value"].to_numpy()[weekly] == 0) & (moved | ~_alone(rows.take(weekly), firsts))
    return rows.assign(period=restamped).drop(index=weekly[padding]).reset_index(drop=True)


def _alone(rows: pd.DataFrame, weeks: Ints) -> Mask:
    """No other row of the same unit, week and run has an amount."""
    amounts = rows.assign(week=weeks, filled=rows["value"] != 0)
    return ~amounts.groupby(["unit", "name", "run", "week"], observed=True)["filled"].transform("any").to_numpy(bool)
