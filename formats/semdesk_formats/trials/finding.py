"""Finding a trial's tables and offers among files, folders and zips."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_calc.submissions.drafts import merged
from semdesk_calc.submissions.records import DEC, Kind, Submission
from semdesk_calc.submissions.rulebooks import MAE
from semdesk_formats.files import InputFile, walk
from semdesk_formats.reader import DEFAULT_OPTIONS, ReadOptions
from semdesk_formats.submissions.notification_table import is_availability, read_availability
from semdesk_formats.submissions.offer_table import has_offers, read_offers
from semdesk_formats.submissions.readers import is_built, read_built
from semdesk_formats.tables import Headings, Table, find_tables
from semdesk_formats.tables.headings import Recogniser
from semdesk_formats.trials.layouts import is_auction_table, is_dispatch_table
from semdesk_formats.workspace import Workspace, is_workspace

Source = Path | str | InputFile
_MOST_NAMED = 3
_OFFER_KINDS = (Kind.OFFER, Kind.STANDING_OFFER, Kind.AVAILABILITY, Kind.REDECLARATION)


@dataclass
class Found:
    """Each table's own problems are in the table."""

    tables: list[Table] = field(default_factory=list)
    submissions: list[Submission] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def in_memory(files: Iterable[tuple[str, bytes]]) -> list[Source]:
    return [InputFile.of_bytes(name, content) for name, content in files]


def find_auction(sources: Iterable[Source]) -> Found:
    return _find(sources, is_auction_table, DEFAULT_OPTIONS, with_built=False)


def find_dispatch(sources: Iterable[Source], options: ReadOptions) -> Found:
    def recognises(headings: Headings) -> bool:
        return has_offers(headings) or is_availability(headings) or is_dispatch_table(headings)

    found = _find(sources, recognises, options, with_built=True)
    drafts: list[Submission] = []
    for table in found.tables:
        if is_availability(table.headings):
            drafts += read_availability(table)
        elif has_offers(table.headings):
            offered = read_offers(table)
            if any(offer.curve(DEC) for draft in offered for offer in draft.offers):
                found.problems.append(_not_mae(Place(table.file, sheet=table.sheet), "has dec curves"))
            else:
                drafts += offered
    found.submissions += merged(drafts)
    return found


def _find(sources: Iterable[Source], recognises: Recogniser, options: ReadOptions, with_built: bool) -> Found:
    found, skipped = Found(), []
    for file in _files(sources):
        try:
            if isinstance(file, Problem):
                found.problems.append(file)
            elif with_built and is_built(file):
                if (built := read_built(file)).rulebook == MAE.name:
                    found.submissions.append(built)
                else:
                    found.problems.append(_not_mae(Place(file.name), f"was built under the {built.rulebook} rulebook"))
            else:
                inside = find_tables(file, recognises, options)
                found.tables += inside.tables
                sheets = [f"sheet {sheet} of {file.base_name}" for sheet in inside.passed_over]
                skipped += sheets if inside.tables else [file.base_name]
        except InputError as error:
            found.problems += error.problems
    if skipped:
        more = f" and {len(skipped) - _MOST_NAMED:,} more" if len(skipped) > _MOST_NAMED else ""
        message = f"Skipped, with no table of this trial: {', '.join(skipped[:_MOST_NAMED])}{more}."
        found.problems.append(Problem(Severity.WARNING, message, fix="If one should count, check its headings."))
    return found


def _files(sources: Iterable[Source]) -> Iterator[InputFile | Problem]:
    """A workspace keeps no trial's tables, but it does keep the offers that were built in it."""
    paths = []
    for source in sources:
        if isinstance(source, InputFile):
            yield source
        elif is_workspace(Path(source)):
            built = Workspace.open(Path(source)).built_files()
            yield from (InputFile.of_path(file.original, file.name) for file in built if file.kind in _OFFER_KINDS)
        else:
            paths.append(source)
    yield from walk(paths)


def _not_mae(place: Place, because: str) -> Problem:
    message = f"Skipped: this {because}, so it is for today's market."
    return Problem(Severity.WARNING, message, place, "The dispatch trial takes only offers under the mae rulebook.")
