"""The front door for reading: each file goes to the first reader that recognises its content."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from semdesk_calc.figures import Figures, SourceKind
from semdesk_calc.problems import InputError, Place, Problem, Progress, Severity, errors_in, no_progress
from semdesk_formats.files import OTHER_ARCHIVES, InputFile, walk
from semdesk_formats.meter.documents import METER_READER, NDA_READER
from semdesk_formats.own.tables import FIGURES_TABLE, INCOMPLETE_TABLE, STANDING_TABLE
from semdesk_formats.public.five_minute import average_across_files
from semdesk_formats.public.semo import SEMO_JSON, SEMO_TABLE, SEMO_XML
from semdesk_formats.public.semopx import SEMOPX_RESULT
from semdesk_formats.reader import DEFAULT_OPTIONS, FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.repeats import settle_own_repeats
from semdesk_formats.safe_xml import is_xml, scan_xml, xml_root
from semdesk_formats.statements.readers import STATEMENT_TABLE, STATEMENT_XML
from semdesk_formats.submissions.readers import SUBMISSION_READERS
from semdesk_formats.tables import Headings, Table, find_tables
from semdesk_formats.trials.layouts import AUCTION_READER, DISPATCH_READER

Readers = Sequence[FileReader | TableReader]
READERS: Readers = (
    *SUBMISSION_READERS,
    METER_READER,
    NDA_READER,
    SEMO_XML,
    SEMO_JSON,
    SEMOPX_RESULT,
    SEMO_TABLE,
    STATEMENT_XML,
    AUCTION_READER,
    DISPATCH_READER,
    STATEMENT_TABLE,
    FIGURES_TABLE,
    STANDING_TABLE,
    INCOMPLETE_TABLE,
)
"""File readers are asked first, then table readers, each in this order."""
_WHAT_IS_READ = "A figures table has the headings unit, period_start, name, value."


def read_paths(
    paths: Iterable[Path | str],
    options: ReadOptions = DEFAULT_OPTIONS,
    progress: Progress = no_progress,
    readers: Readers = READERS,
) -> Reading:
    """Everything in some files, folders and archives. A file with an error gives no figures; the rest still do."""
    paths = list(paths)
    total = 0 if progress is no_progress else sum(1 for _ in walk(paths))
    parts: list[Figures] = []
    problems: list[Problem] = []
    for done, found in enumerate(walk(paths)):
        if isinstance(found, Problem):
            problems.append(found)
            continue
        progress(done, total, f"Reading {found.base_name}")
        reading = read_file(found, options, readers)
        parts.append(reading.figures)
        problems += reading.problems
    combined = combine(parts)
    return Reading(combined.figures, (*problems, *combined.problems))


def read_file(file: InputFile, options: ReadOptions = DEFAULT_OPTIONS, readers: Readers = READERS) -> Reading:
    """Bad input never raises: it gives problems, and no figures."""
    try:
        reading = _read(file, options, readers)
    except InputError as error:
        return Reading(problems=error.problems, kind="unreadable file")
    if errors_in(reading.problems):
        return replace(reading, figures=Figures())
    figures, conflicts = settle_own_repeats(reading.figures)
    problems = [*reading.problems, *conflicts]
    if figures.empty and not problems and readers is READERS:
        problems.append(Problem(Severity.WARNING, "The file holds no figures.", Place(file.name)))
    return Reading(Figures() if conflicts else figures, tuple(problems), reading.kind)


def combine(parts: Iterable[Figures]) -> Reading:
    """Several files' figures as one, with what can be decided only once they are together."""
    figures, problems = average_across_files(_by_publication(Figures.join(parts)))
    return Reading(figures, tuple(problems))


def _read(file: InputFile, options: ReadOptions, readers: Readers) -> Reading:
    if not file.head:
        return _skipped(Place(file.name), "the file is empty.")
    if file.head.startswith(OTHER_ARCHIVES):
        return _skipped(Place(file.name), "of archives, only zip is read.", "Unpack it first.")
    for reader in readers:
        if isinstance(reader, FileReader) and reader.recognises(file):
            reading = reader.read(file, options)
            return replace(reading, kind=reading.kind or reader.kind)
    if is_xml(file):
        return _skip_xml(file)
    found = find_tables(file, lambda headings: _reader_of(headings, readers) is not None, options)
    if found.report:
        return _skipped(Place(file.name), "this is a report that semdesk wrote.", severity=Severity.NOTE)
    if not found.tables:
        return _skipped(Place(file.name), "this is not a kind of file that semdesk reads.", _WHAT_IS_READ)
    readings = [_read_table(table, options, readers) for table in found.tables]
    readings += [_skipped(Place(file.name, sheet=name), "no table that semdesk reads.") for name in found.passed_over]
    return Reading(
        Figures.join(reading.figures for reading in readings),
        tuple(problem for reading in readings for problem in reading.problems),
        ", ".join(dict.fromkeys(reading.kind for reading in readings if reading.kind)),
    )


def _reader_of(headings: Headings, readers: Readers) -> TableReader | None:
    return next((reader for reader in readers if isinstance(reader, TableReader) and reader.recognises(headings)), None)


def _read_table(table: Table, options: ReadOptions, readers: Readers) -> Reading:
    reader = _reader_of(table.headings, readers)
    assert reader is not None
    reading = reader.read(table, options)
    problems = sorted(dict.fromkeys([*table.problems, *reading.problems]), key=lambda problem: problem.place.line or 0)
    return Reading(reading.figures, tuple(problems), reading.kind or reader.kind)


def _skip_xml(file: InputFile) -> Reading:
    """Broken XML, or XML past a limit, may be a file that matters: it is refused, not skipped."""
    root = xml_root(file)
    if b"<html" in file.head.lower():
        return _skipped(Place(file.name), "this is a web page.", "If you meant to download data, try again.")
    for _ in scan_xml(file):
        pass
    return _skipped(Place(file.name), f"semdesk does not read XML whose root is '{root.tag if root else ''}'.")


def _skipped(place: Place, reason: str, fix: str = "", severity: Severity = Severity.WARNING) -> Reading:
    return Reading(problems=(Problem(severity, f"Skipped: {reason}", place, fix),))


def _by_publication(figures: Figures) -> Figures:
    """Within a kind the later source wins, so files that say when they were published or sent go in that order."""
    dated: dict[int, datetime] = {
        position: source.published.replace(tzinfo=source.published.tzinfo or UTC)
        for position, source in enumerate(figures.sources)
        if source.published and source.kind in (SourceKind.SUBMITTED, SourceKind.PUBLIC, SourceKind.ESTIMATE)
    }
    in_order = sorted(dated, key=dated.__getitem__)
    if in_order == list(dated):
        return figures
    moved_to = np.arange(len(figures.sources), dtype=np.int32)
    moved_to[in_order] = list(dated)
    tables = (figures.rows, figures.standing, figures.totals)
    rows, standing, totals = (table.assign(source=moved_to[table["source"].to_numpy()]) for table in tables)
    return Figures(rows, standing, totals, tuple(figures.sources[source] for source in np.argsort(moved_to)))
