"""Every kind of XML document that semdesk writes. `validate` and schema packs cover whatever is listed here."""

from pathlib import Path

from lxml import etree

from semdesk_formats.meter.documents import METER, NDA
from semdesk_formats.submissions.bids_offers import SUBMISSION_KINDS
from semdesk_formats.submissions.documents import DocumentKind
from semdesk_formats.submissions.packs import Pack, read_pack

KINDS: tuple[DocumentKind, ...] = (
    # One line for each kind, or group of kinds.
    *SUBMISSION_KINDS.values(),
    METER,
    NDA,
)


def kind_of(root: etree._Element) -> DocumentKind | None:
    """Kinds that share a root element are told apart by its attribute `kind`."""
    alike = [kind for kind in KINDS if kind.root == root.tag]
    return next((kind for kind in alike if len(alike) == 1 or kind.name == root.get("kind")), None)


def load_pack(path: Path) -> Pack:
    return read_pack(path, [kind.name for kind in KINDS])
