"""A kind of XML document, and how one is written: checked against its schema, and through a pack if one is chosen."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from threading import Lock

from lxml import etree

from semdesk_calc.problems import Place, Problem, Severity, errors_in
from semdesk_formats.submissions.packs import Pack
from semdesk_formats.submissions.schema import Schema

NOTICE = "Built to semdesk's schema, not yet checked against the operator's."

_SECRET = re.compile("password|passwd|pwd", re.IGNORECASE)
_own_schema = cache(Schema)
_own_schema_lock = Lock()
"""A compiled schema keeps one log of errors, so threads take turns with it."""


@dataclass(frozen=True)
class DocumentKind:
    """`name` is how a schema pack refers to it. `check` gives the business rules that a schema-valid file breaks."""

    name: str
    title: str
    root: str
    xsd: Path
    check: Callable[[etree._Element, str], Iterable[Problem]]

    def schema_problems(self, root: etree._Element, file: str) -> list[Problem]:
        with _own_schema_lock:
            return _own_schema(self.xsd).problems(root, file)


@dataclass(frozen=True)
class Rendered:
    """`content` is the file to write, and is empty if there is an error. `own_content` is in semdesk's layout."""

    content: bytes
    own_content: bytes
    problems: tuple[Problem, ...]
    notice: str
    """What the file was checked against, to be shown with every build."""


def render(kind: DocumentKind, root: etree._Element, file: str, pack: Pack | None = None) -> Rendered:
    """`file` names the document in messages, none of which quotes a password."""
    own = b'<?xml version="1.0" encoding="UTF-8"?>\n<!-- %b -->\n%b' % (
        NOTICE.encode(),
        etree.tostring(root, encoding="UTF-8", pretty_print=True),
    )
    written = etree.fromstring(own)
    content, problems, notice = own, kind.schema_problems(written, file), NOTICE
    if pack and kind.name not in pack.kinds:
        message = f"The schema pack has no entry for {kind.name}, so those files keep semdesk's layout."
        problems.append(Problem(Severity.WARNING, message, Place(str(pack.file)), f"Add [{kind.name}].", "pack-kind"))
    elif pack and not problems:
        content, problems = pack.convert(kind.name, written, own, file)
        notice = pack.notice
    return Rendered(b"" if errors_in(problems) else content, own, tuple(without_secrets(problems, root)), notice)


def without_secrets(problems: list[Problem], root: etree._Element) -> list[Problem]:
    """A schema or a stylesheet may quote any value, under any name."""
    if not problems:
        return problems
    elements = list(root.iter("*"))
    secrets = [element.text or "" for element in elements if _SECRET.search(element.tag)]
    secrets += [str(value) for element in elements for name, value in element.items() if _SECRET.search(str(name))]
    for secret in filter(str.strip, secrets):
        forms = (secret, repr(secret)[1:-1], " ".join(secret.split()))
        quoted = re.compile("|".join(map(re.escape, forms)))
        problems = [replace(problem, message=quoted.sub("********", problem.message)) for problem in problems]
    return problems
