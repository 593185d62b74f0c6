"""Write a result as an Excel workbook."""

from collections.abc import Iterable
from pathlib import Path

from semdesk.actions.load import Loaded
from semdesk_calc.engine.notes import Note
from semdesk_calc.problems import InputError, Place, Progress, no_progress
from semdesk_calc.settlement import Settlement
from semdesk_templates.reports import EXPORT_KINDS
from semdesk_templates.reports.difference import write_difference
from semdesk_templates.reports.make_whole import write_make_whole
from semdesk_templates.reports.net_demand import write_net_demand
from semdesk_templates.workbook import new_workbook

_LIVE = {"make-whole": write_make_whole, "difference": write_difference, "net-demand": write_net_demand}


def export(
    kind: str,
    loaded: Loaded,
    path: Path,
    *,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    progress: Progress = no_progress,
) -> list[Note]:
    """Return what the workbook assumed and what it lacks. On any failure, the old file at `path` stands."""
    check_kind(kind)
    if path.exists() and any(Path(source.file).resolve() == path.resolve() for source in loaded.figures.sources):
        raise InputError.of("The export would replace one of its own inputs.", Place(str(path)), "Choose another name.")
    settlement = Settlement(loaded.figures, loaded.versions(on, off), loaded.scope)
    with new_workbook(path) as book:
        progress(0, 1, "Settling")
        return _LIVE[kind](book, settlement, progress)


def check_kind(kind: str) -> None:
    if kind not in EXPORT_KINDS:
        raise InputError.of(f"There is no export called '{kind}'.", fix=f"Choose from {', '.join(EXPORT_KINDS)}.")
