"""The sample as a workspace, ready to open."""

from pathlib import Path

from semdesk.actions.demo.folder import write_sample
from semdesk.actions.importing import import_files
from semdesk_calc.problems import Cancelled, InputError, Progress, errors_in, no_progress
from semdesk_formats.workspace import Workspace


def make_sample_workspace(folder: Path, progress: Progress = no_progress) -> Path:
    """Write the sample to `folder/files`, import it into `folder/workspace`, and give the latter."""
    write_sample(folder / "files", progress)
    workspace = Workspace.create(folder / "workspace")
    imported = import_files(workspace, [folder / "files"], progress=progress)
    # Part of the sample would show differences that are not in it.
    if imported.cancelled:
        raise Cancelled
    if errors := errors_in(imported.problems):
        raise InputError(errors)
    return workspace.path
