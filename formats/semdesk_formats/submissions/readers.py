"""How the ordinary reading of files meets submissions: built XML gives figures, and input tables are recognised."""

from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_calc.submissions.checks import time_errors
from semdesk_calc.submissions.records import Kind, Submission
from semdesk_calc.submissions.settlement import submitted_figures
from semdesk_formats.files import InputFile
from semdesk_formats.reader import FileReader, Reading, ReadOptions, TableReader, used_by
from semdesk_formats.safe_xml import parse_xml, xml_root
from semdesk_formats.submissions.bids_offers import SUBMISSION_KINDS
from semdesk_formats.submissions.notification_table import is_availability, is_notifications
from semdesk_formats.submissions.offer_table import is_offers
from semdesk_formats.submissions.xml_reader import read_submission
from semdesk_formats.submissions.xml_writer import ROOT

BUILT_SUBMISSION = "built submission"
TABLE_KINDS = {
    "offers table": is_offers,
    "notifications table": is_notifications,
    "availability table": is_availability,
}


def is_built(file: InputFile) -> bool:
    root = xml_root(file)
    return root is not None and root.tag == ROOT and "semdesk_schema" in root.attributes


def read_built(file: InputFile) -> Submission:
    """A file that was edited into one with broken times is refused, since figures could not be told from it."""
    root = parse_xml(file)
    if root.tag != ROOT or root.get("kind") not in list(Kind):
        fix = "Name a file that 'semdesk offer build' wrote without a schema pack."
        raise InputError.of("This is not a submission in semdesk's layout.", Place(file.name), fix)
    if problems := SUBMISSION_KINDS[Kind(root.get("kind", ""))].schema_problems(root, file.name):
        raise InputError(problems)
    submission = read_submission(root, file.name)
    if problems := time_errors(submission):
        raise InputError(problems)
    return submission


def _figures_of_built(file: InputFile, options: ReadOptions) -> Reading:
    submission = read_built(file)
    figures = submitted_figures(submission, file.name)
    if not figures.empty:
        return Reading(figures)
    message = f"This {SUBMISSION_KINDS[submission.kind].title} holds no figure that settlement uses."
    varying = any(offer.costs for offer in submission.offers) and not submission.demand_unit
    fix = "Its costs are not the same all week: give them as figures or as standing data." if varying else ""
    return Reading(problems=(Problem(Severity.NOTE, message, Place(file.name), fix),))


SUBMISSION_READERS: tuple[FileReader | TableReader, ...] = (
    FileReader(BUILT_SUBMISSION, is_built, _figures_of_built),
    *(TableReader(kind, recognises, used_by("semdesk offer")) for kind, recognises in TABLE_KINDS.items()),
)
