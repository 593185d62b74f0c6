"""The kinds of document whose root is `bids_offers`."""

from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from semdesk_calc.problems import Problem
from semdesk_calc.submissions.checks import file_problems
from semdesk_calc.submissions.records import Kind
from semdesk_calc.submissions.rulebooks import RULEBOOKS
from semdesk_formats.submissions.documents import DocumentKind
from semdesk_formats.submissions.xml_reader import read_submission
from semdesk_formats.submissions.xml_writer import ROOT

_TITLES = {
    Kind.OFFER: "offer",
    Kind.STANDING_OFFER: "standing offer",
    Kind.NOTIFICATION: "physical notification",
    Kind.AVAILABILITY: "forecast availability",
    Kind.REDECLARATION: "re-declaration",
    Kind.TECHNICAL: "technical standing data",
}


def _check(root: etree._Element, file: str) -> Iterator[Problem]:
    submission = read_submission(root, file)
    return file_problems(submission, None, RULEBOOKS[submission.rulebook])


SUBMISSION_KINDS = {
    kind: DocumentKind(kind.value, title, ROOT, Path(__file__).with_name("xsd") / f"{kind}.xsd", _check)
    for kind, title in _TITLES.items()
}
