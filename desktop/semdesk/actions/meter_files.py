"""Writing a set of meter or NDA files. If one is invalid, none is written."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from semdesk_calc.meter.series import MOST_LISTED
from semdesk_calc.problems import Place, Problem, Severity, errors_in, listed
from semdesk_formats.atomic import write_atomically
from semdesk_formats.meter.password import mask_password
from semdesk_formats.submissions.documents import Rendered
from semdesk_formats.workspace import NewBuilt, Workspace


@dataclass(frozen=True)
class Document:
    kind: str
    name: str
    day: date
    rendered: Rendered


@dataclass(frozen=True)
class Built:
    """`notice` says what the files were checked against, and goes with every build."""

    files: tuple[Path, ...] = ()
    problems: tuple[Problem, ...] = ()
    notice: str = ""


def write_documents(documents: Sequence[Document], folder: Path, workspace: Workspace | None, now: datetime) -> Built:
    problems = tuple(dict.fromkeys(problem for document in documents for problem in document.rendered.problems))
    if errors_in(problems) or not documents:
        return Built(problems=problems)
    paths = tuple(folder / document.name for document in documents)
    if replaced := [path.name for path in paths if os.path.lexists(path)]:
        problems += (
            Problem(Severity.NOTE, f"Replaced the earlier {listed(replaced, MOST_LISTED)}.", Place(str(folder))),
        )
    for path, document in zip(paths, documents, strict=True):
        write_atomically(path, document.rendered.content)
    if workspace is not None:
        workspace.keep_all_built([_to_keep(document, now) for document in documents])
    return Built(paths, problems, documents[0].rendered.notice)


def _to_keep(document: Document, now: datetime) -> NewBuilt:
    """In our own layout: in a pack's, the password could stand under a name that the mask does not know."""
    content = mask_password(document.rendered.own_content)
    return NewBuilt(document.name, content, document.kind, day=document.day, built_at=now)
