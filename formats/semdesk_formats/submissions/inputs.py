"""Reading a trader's files: tables as drafts, built XML as what was sent, and anything else in the ordinary way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from semdesk_calc.figures import Figures
from semdesk_calc.problems import Problem, Severity, errors_in
from semdesk_calc.submissions.drafts import merged
from semdesk_calc.submissions.records import COSTS, Submission
from semdesk_formats.files import InputFile
from semdesk_formats.own.tables import STANDING_TABLE
from semdesk_formats.reader import DEFAULT_OPTIONS, FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.reading import READERS, read_file, read_paths
from semdesk_formats.repeats import conflicts_between_files
from semdesk_formats.submissions.columns import in_our_words
from semdesk_formats.submissions.notification_table import (
    AVAILABILITY_COLUMNS,
    NOTIFICATION_COLUMNS,
    is_availability,
    is_notifications,
    is_public_notifications,
    read_availability,
    read_notifications,
)
from semdesk_formats.submissions.offer_table import OFFER_COLUMNS, is_offers, read_offers
from semdesk_formats.submissions.readers import BUILT_SUBMISSION, TABLE_KINDS, is_built, read_built
from semdesk_formats.tables import Headings, Table


@dataclass(frozen=True)
class Inputs:
    drafts: tuple[Submission, ...]
    built: tuple[Submission, ...]
    figures: Figures
    problems: tuple[Problem, ...]


class _Collector:
    """Readers that keep submissions, in front of the ordinary ones."""

    def __init__(self) -> None:
        self.drafts: list[Submission] = []
        self.built: list[Submission] = []
        offers, notifications, availability = TABLE_KINDS
        self.readers = (
            FileReader(BUILT_SUBMISSION, is_built, self._take_built),
            TableReader(offers, is_offers, partial(self._take_table, read_offers)),
            TableReader(notifications, is_notifications, partial(self._take_table, read_notifications)),
            TableReader(notifications, is_public_notifications, partial(self._take_table, read_notifications)),
            TableReader(availability, is_availability, partial(self._take_table, read_availability)),
            TableReader("costs table", _is_costs, _stray_costs),
            *READERS,
        )

    def _take_table(self, read: Callable[[Table], list[Submission]], table: Table, options: ReadOptions) -> Reading:
        self.drafts += read(table)
        return Reading()

    def _take_built(self, file: InputFile, options: ReadOptions) -> Reading:
        self.built.append(read_built(file))
        return Reading()


def _is_costs(headings: Headings) -> bool:
    """Costs and nothing else. A wider table that has them is standing data or figures."""
    ours = in_our_words(headings)
    return ours.has("unit", "from", "to") and bool(ours.first(*COSTS)) and not ours.other_than(*OFFER_COLUMNS)


def _stray_costs(table: Table, options: ReadOptions) -> Reading:
    """By whole days they are also standing data for settlement, which may lie in the same folder."""
    standing = STANDING_TABLE.read(table, options)
    severity = Severity.ERROR if errors_in([*table.problems, *standing.problems]) else Severity.WARNING
    table.problems.clear()
    message = "These costs are in a table of their own, so they do not go into the offers."
    fix = "Move the columns into the offers table, and fill them in on each Complex offer's first row."
    return Reading(problems=(Problem(severity, message, table.place(), fix),))


def read_inputs(paths: Iterable[Path], options: ReadOptions = DEFAULT_OPTIONS) -> Inputs:
    found, named = _Collector(), list(paths)
    reading = read_paths(named, options, readers=found.readers)
    standing = Figures(standing=reading.figures.standing, sources=reading.figures.sources)
    problems = (
        *(_refused_if_named(problem, named) for problem in reading.problems),
        *conflicts_between_files(standing),
    )
    return Inputs(tuple(merged(found.drafts)), tuple(found.built), reading.figures, problems)


def _refused_if_named(problem: Problem, named: list[Path]) -> Problem:
    """A build that went on without a file that was asked for would look complete, and leave a unit with no offer."""
    if problem.message.startswith("Skipped") and not problem.place.sheet and Path(problem.place.file) in named:
        fix = (
            f"An offers table has the headings {', '.join(OFFER_COLUMNS[:6])}; "
            f"a notifications table {', '.join(NOTIFICATION_COLUMNS[:5])}; "
            f"and an availability table {', '.join(AVAILABILITY_COLUMNS[:6])}."
        )
        return replace(problem, severity=Severity.ERROR, fix=fix)
    return problem


def read_tables(files: Iterable[tuple[InputFile, ReadOptions]]) -> Inputs:
    """Only the drafts of some files."""
    found = _Collector()
    problems = [problem for file, options in files for problem in read_file(file, options, found.readers).problems]
    return Inputs(tuple(merged(found.drafts)), (), Figures(), tuple(problems))
