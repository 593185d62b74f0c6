"""Writing a set of meter or NDA files: all of them, or none if one is invalid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from semdesk_calc.problems import Problem, errors_in
from semdesk_formats.atomic import write_atomically
from semdesk_formats.meter.password import mask_password
from semdesk_formats.submissions.documents import Rendered
from semdesk_formats.workspace import Workspace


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
    for document in documents:
        write_atomically(folder / document.name, document.rendered.content)
        if workspace is not None:
            # Our own layout: in a pack's, the password could stand under a name that the mask does not know.
            kept = mask_password(document.rendered.own_content)
            workspace.keep_built(document.name, kept, kind=document.kind, day=document.day, built_at=now)
    return Built(tuple(folder / document.name for document in documents), problems, documents[0].rendered.notice)
