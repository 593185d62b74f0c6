"""What a result assumed and what it lacks, briefly: one line for many units and a run of periods."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import Role
from semdesk_calc.engine.grid import Grid
from semdesk_calc.engine.roster import WITHOUT_THEIR_RULES
from semdesk_calc.engine.trace import trace
from semdesk_calc.market_time import settlement_day, spans_text
from semdesk_calc.money import number_text
from semdesk_calc.problems import listed
from semdesk_calc.vocabulary import TERMS, Measure, title_of

Spans = tuple[tuple[int, int], ...]
"""Runs of periods, each from its first to its last."""

_LINES_FOR_A_TOPIC = 4
_ONE_FOR_THE_MARKET = ("PIMB", "PSTR", "FSQC", "SMP", "CPDP", EXCHANGE_RATE)
_NOTHING_LOADED = "Nothing is loaded"
_DEFAULTS = "Taken at the default"
_FROM_STATEMENT = "Taken as the statement gives it, since what it is calculated from is not all held"


@dataclass(frozen=True)
class Note:
    """`names` are the figures that it is about: for `missing` and `not set up`, those to supply."""

    kind: NoteKind
    text: str
    names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.kind}: {self.text}"


class Notebook:
    """Gathers notes from each batch of units, and words them at the end."""

    def __init__(self) -> None:
        self._spans: dict[tuple[NoteKind, str, str], dict[str, Spans]] = defaultdict(dict)

    def add(self, grid: Grid, rows: Mask, kind: NoteKind, topic: str = "", name: str = "") -> None:
        places = np.flatnonzero(rows)
        if not len(places):
            return
        unit, period = grid.unit[places], grid.period[places]
        breaks = np.diff(unit) != 0
        if kind is NoteKind.MISSING:
            breaks |= np.diff(period) != 1
        firsts, lasts = np.flatnonzero(np.append(True, breaks)), np.flatnonzero(np.append(breaks, True))
        found = defaultdict(set)
        for number, first, last in zip(
            *(part.tolist() for part in (unit[firsts], period[firsts], period[lasts])), strict=True
        ):
            found[grid.units[number]].add((first, last))
        held = self._spans[kind, topic, name]
        held.update({unit: _joined([*held.get(unit, ()), *spans]) for unit, spans in found.items()})

    def read(self, calculation: Calculation, results: Mapping[str, Mask]) -> None:
        """Note what these rows of these figures rest on."""
        grid, wanted = calculation.grid, dict(results)
        for name, rows in results.items():
            for lacking, unset in calculation.not_set_up(name).items():
                self.add(grid, rows & unset, NoteKind.NOT_SET_UP, lacking, name)
                wanted[name] = wanted[name] & ~unset
        for name, rows in trace(calculation, wanted).items():
            self._read_assumptions(calculation, name, rows)
        unknown = {}
        for name, rows in wanted.items():
            column = calculation.column(name)
            unknown[name] = rows & (np.isnan(column.values) | column.partial) & ~column.given
            if TERMS[name].measure is Measure.MONEY and grid.sterling.any():
                unconverted = rows & np.isnan(calculation.shown(name)) & np.isnan(calculation[EXCHANGE_RATE])
                self.add(grid, unconverted & grid.sterling, NoteKind.MISSING, name=EXCHANGE_RATE)
        for name, rows in trace(calculation, unknown, only_missing=True).items():
            column = calculation.column(name)
            lacking_rows = grid.up(TERMS[name].level, rows & ~column.covered & ~column.given)
            self.add(grid, lacking_rows & grid.loaded, NoteKind.MISSING, name=name)
            self.add(grid, lacking_rows & ~grid.loaded, NoteKind.MISSING, _NOTHING_LOADED)

    def _read_assumptions(self, calculation: Calculation, name: str, rows: Mask) -> None:
        grid, level, column = calculation.grid, TERMS[name].level, calculation.column(name)
        self.add(grid, grid.up(level, rows & column.assumed), NoteKind.ASSUMPTION, _DEFAULTS, name)
        for worked in column.worked:
            for remark in worked.context.remarks:
                used = grid.up(level, rows & worked.rows & column.calculated)
                self.add(grid, used & remark.rows, remark.kind, remark.text)
        if name == "FCLAF":
            implied = rows & column.given & ~calculation.layers.merged(name).written
            self.add(grid, implied, NoteKind.ASSUMPTION, "FCLAF is taken as the stated QMLF divided by the stated QM")
        elif column.worked and (standing_in := rows & column.covered & column.given).any():
            stated = standing_in & calculation.layers.side(name, stated=True).written
            stated &= ~calculation.layers.side(name, stated=False).written
            self.add(grid, grid.up(level, stated), NoteKind.ASSUMPTION, _FROM_STATEMENT, name)

    def read_units(self, calculation: Calculation, rows: Mask) -> None:
        """Note what is special about the units of these rows."""
        grid = calculation.grid
        in_use = grid.by_row(grid.cells_with(rows & grid.loaded, whole_weeks=True))
        self.add(grid, rows & in_use & ~grid.loaded, NoteKind.MISSING, _NOTHING_LOADED)
        rows = rows & grid.loaded
        for kind, title in WITHOUT_THEIR_RULES.items():
            text = f"{title} (TYPE {kind}) have rules of their own that semdesk lacks. The general rules are used"
            self.add(grid, rows & grid.of_type(kind), NoteKind.WARNING, text)
        untyped = grid.by_row(grid.of_cells(grid.book.roster.type_assumed))
        self.add(grid, rows & untyped, NoteKind.ASSUMPTION, "With no TYPE or known prefix, a unit is a generator")
        without_cmu = np.array([not grid.book.standing.holds("CMU", unit) for unit in grid.units])[grid.unit]
        self.add(grid, rows & grid.has(Role.GENERATOR) & without_cmu, NoteKind.NOT_SET_UP, "CMU")
        text = "A Capacity Market Unit is shown in euro, though its generators are in sterling. Give it CURRENCY too"
        self.add(
            grid,
            rows & grid.cmu.any(grid.sterling) & ~grid.sterling & ~grid.cmu.any(~grid.sterling),
            NoteKind.WARNING,
            text,
        )

    def notes(self) -> list[Note]:
        lines: dict[tuple[NoteKind, str, tuple[str, ...], str], list[str]] = defaultdict(list)
        unset: dict[tuple[tuple[str, ...], bool], list[tuple[str, str]]] = defaultdict(list)
        for (kind, topic, name), spans in self._spans.items():
            if kind is NoteKind.NOT_SET_UP:
                unset[tuple(sorted(spans)), bool(name)].append((name, topic))
                continue
            if name in _ONE_FOR_THE_MARKET:
                spans = dict.fromkeys(spans, _joined(run for runs in spans.values() for run in runs))
            for units, when in _runs_by_units(spans) if kind is NoteKind.MISSING else [_all_days(spans)]:
                lines[kind, topic, units, when] += [name] if name else []
        notes = [_worded(*key, _in_order(names)) for key, names in lines.items()]
        notes += [_not_set_up(units, pairs) for (units, _), pairs in unset.items()]
        return sorted(notes, key=lambda note: (list(NoteKind).index(note.kind), note.text))


def _worded(kind: NoteKind, topic: str, units: tuple[str, ...], when: str, names: tuple[str, ...]) -> Note:
    whom = listed(units, most=4)
    if not topic:
        return Note(kind, f"Supply {listed([_titled(name) for name in names])} for {whom}: {when}.", names, units)
    if topic == _DEFAULTS:
        topic += ": " + ", ".join(f"{name} {number_text(TERMS[name].default or 0)}" for name in names)
    elif names:
        topic += f": {', '.join(names)}"
    return Note(kind, f"{topic} ({whom}; {when}).", names, units)


def _not_set_up(units: tuple[str, ...], pairs: list[tuple[str, str]]) -> Note:
    """Each pair is a charge and what it lacks."""
    charges, lacking = _in_order(pair[0] for pair in pairs if pair[0]), _in_order(pair[1] for pair in pairs)
    what = listed(charges) or "Capacity payments and difference charges"
    why = f"{listed(map(_titled, lacking))} {'was' if len(lacking) == 1 else 'were'} never given"
    return Note(NoteKind.NOT_SET_UP, f"{what} for {listed(units, most=4)}: {why}.", lacking, units)


def _in_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=list(TERMS).index))


def _joined(spans: Iterable[tuple[int, int]]) -> Spans:
    """In order, with those that touch or overlap made one."""
    joined: list[tuple[int, int]] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1] + 1:
            joined[-1] = (joined[-1][0], max(last, joined[-1][1]))
        else:
            joined.append((first, last))
    return tuple(joined)


def _titled(name: str) -> str:
    return f"{name} ({title_of(name)})"


def _runs_by_units(spans: Mapping[str, Spans]) -> list[tuple[tuple[str, ...], str]]:
    units_of = defaultdict(list)
    for unit, runs in sorted(spans.items()):
        units_of[runs].append(unit)
    if len(units_of) <= _LINES_FOR_A_TOPIC:
        return [(tuple(units), spans_text(runs)) for runs, units in units_of.items()]
    units, days = _all_days(spans)
    return [(units, f"some half-hours of {days}")]


def _all_days(spans: Mapping[str, Spans]) -> tuple[tuple[str, ...], str]:
    first = settlement_day(min(runs[0][0] for runs in spans.values()))
    last = settlement_day(max(run[1] for runs in spans.values() for run in runs))
    return tuple(sorted(spans)), str(first) if first == last else f"{first} to {last}"
