"""A workspace: a folder of imported originals, and a DuckDB file with their figures and the user's decisions."""

from semdesk_formats.workspace.originals import CannotStore
from semdesk_formats.workspace.records import BuiltFile, NewBuilt, Origin, ReadFile, StagedFile, StoredFile
from semdesk_formats.workspace.store import Workspace, is_workspace

__all__ = [
    "BuiltFile",
    "CannotStore",
    "NewBuilt",
    "Origin",
    "ReadFile",
    "StagedFile",
    "StoredFile",
    "Workspace",
    "is_workspace",
]
