"""Writing the sample's files without ever replacing one of the user's."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path

from semdesk.actions.demo import SAMPLE_MARK, meter, offers, participant, statements, trials
from semdesk_calc.problems import InputError, Place, Problem, Progress, Severity, no_progress
from semdesk_formats.atomic import write_atomically, write_refused

PARTS: tuple[Callable[[], Iterable[tuple[str, bytes]]], ...] = (
    # Each gives (path inside the sample, content).
    participant.input_files,
    statements.statement_files,
    offers.offer_files,
    meter.meter_files,
    trials.trial_files,
)


def write_sample(folder: Path, progress: Progress = no_progress) -> list[Problem]:
    """Write the sample into a new or empty folder, or refresh an earlier one. An edited file is kept, and named."""
    try:
        written = _digests_written(folder)
        files: dict[str, bytes] = {}
        for done, part in enumerate(PARTS):
            progress(done, len(PARTS), "Inventing the sample")
            files.update(part())
        edited = {name for name in files if _holds_other_content(folder / name, written)}
        # The record goes first, so that a run which is cut short can be finished by the next.
        record = written | {_digest(content) for content in files.values()}
        write_atomically(folder / SAMPLE_MARK, "\n".join(sorted(record)).encode("ascii"))
    except OSError as error:
        raise write_refused(folder, error) from error
    for name, content in files.items():
        if name not in edited:
            write_atomically(folder / name, content)
    fix = "Delete it and run the demo again to get the original."
    return [
        Problem(Severity.NOTE, "This sample file was edited, so it is left as it is.", Place(str(folder / name)), fix)
        for name in sorted(edited)
    ]


def _digests_written(folder: Path) -> set[str]:
    if (folder / SAMPLE_MARK).is_file():
        return set((folder / SAMPLE_MARK).read_text(encoding="ascii", errors="replace").split())
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError.of(
            "This is not an empty folder, and invented figures must not get mixed with real ones.",
            Place(str(folder)),
            "Name a new folder for the sample.",
        )
    return set()


def _holds_other_content(path: Path, written: set[str]) -> bool:
    return path.exists() and _digest(path.read_bytes()) not in written


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
