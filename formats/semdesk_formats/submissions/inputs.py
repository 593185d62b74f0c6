"""Reading a trader's files: tables as drafts, built XML as what was sent, and anything else in the ordinary way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from semdesk_calc.figures import Figures
from semdesk_calc.problems import Problem
from semdesk_calc.submissions.drafts import merged
from semdesk_calc.submissions.records import Submission
from semdesk_formats.files import InputFile
from semdesk_formats.reader import DEFAULT_OPTIONS, FileReader, Reading, ReadOptions, TableReader
from semdesk_formats.reading import READERS, read_paths
from semdesk_formats.submissions.notification_table import (
    is_availability,
    is_notifications,
    is_public_notifications,
    read_availability,
    read_notifications,
)
from semdesk_formats.submissions.offer_table import is_offers, read_offers
from semdesk_formats.submissions.readers import BUILT_SUBMISSION, is_built, read_built
from semdesk_formats.tables import Table


@dataclass(frozen=True)
class Inputs:
    drafts: tuple[Submission, ...]
    built: tuple[Submission, ...]
    figures: Figures
    problems: tuple[Problem, ...]


def read_inputs(paths: Iterable[Path], options: ReadOptions = DEFAULT_OPTIONS) -> Inputs:
    drafts: list[Submission] = []
    built: list[Submission] = []

    def drafted(read: Callable[[Table], list[Submission]]) -> Callable[[Table, ReadOptions], Reading]:
        def take(table: Table, options: ReadOptions) -> Reading:
            drafts.extend(read(table))
            return Reading()

        return take

    def take_built(file: InputFile, options: ReadOptions) -> Reading:
        built.append(read_built(file))
        return Reading()

    readers = (
        FileReader(BUILT_SUBMISSION, is_built, take_built),
        TableReader("offers table", is_offers, drafted(read_offers)),
        TableReader("notifications table", is_notifications, drafted(read_notifications)),
        TableReader("notifications table", is_public_notifications, drafted(read_notifications)),
        TableReader("availability table", is_availability, drafted(read_availability)),
    )
    reading = read_paths(paths, options, readers=(*readers, *READERS))
    return Inputs(tuple(merged(drafts)), tuple(built), reading.figures, reading.problems)
