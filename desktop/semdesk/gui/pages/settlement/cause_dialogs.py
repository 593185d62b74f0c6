"""Marking causes, opening a query on them, and the evidence behind one."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QPlainTextEdit, QSizePolicy, QWidget

from semdesk.actions.marks import Marks, State
from semdesk.actions.reconcile import findings_table
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import counted, label
from semdesk.gui.kit.widgets import Banner, Card, Choice, Part, button, row, split
from semdesk_calc.reconcile.findings import Finding, Group, impacts_of
from semdesk_calc.reconcile.reconciliation import Reconciliation
from semdesk_calc.reconcile.runs import run_title
from semdesk_calc.reconcile.wording import DOUBT, headline, impacts_text, sentence, when

_STATES = {
    "Open: not yet looked into": State.OPEN,
    "Queried: raised with SEMO": State.QUERIED,
    "Accepted: you will not pursue it": State.ACCEPTED,
    "Resolved: it has been put right": State.RESOLVED,
}
_FINDINGS = [
    Column("unit", "Unit"),
    Column("when", "When", unit="Irish time"),
    Column("sentence", "Finding", stretch=True),
    Column("impact", "Impact", Kind.MONEY, currency="currency", missing="unknown"),
]


class MovedTable(Table):
    """The charges that correcting a cause moves."""

    def __init__(self) -> None:
        name = Column("name", "Charge that correcting it moves", Kind.NAME, stretch=True)
        amount = Column("amount", "Impact", Kind.MONEY, currency="currency")
        super().__init__([Column("unit", "Unit"), name, amount], empty_text="It moves no charge.")

    def show_cause(self, result: Reconciliation, group: Group) -> None:
        moves = result.moved_by(group.findings)
        self.set_frame(moves[moves["billed"]])


def findings_in(groups: Sequence[Group]) -> list[Finding]:
    return [finding for group in groups for finding in group.findings]


def ask_for_mark(parent: QWidget, groups: Sequence[Group], marks: Marks) -> tuple[State, str | None] | None:
    """The note is None where it was not edited, so that each finding keeps its own."""
    held = [marks.of(finding) for finding in findings_in(groups)]
    state, note = Choice("State", _STATES), QLineEdit(held[0].note if len({one.note for one in held}) == 1 else "")
    state.choose(State.QUERIED if held[0].state is State.OPEN else held[0].state)
    note.setAccessibleName("Note")
    note.setPlaceholderText("Such as the query's reference")
    before = note.text()
    if not _ask(parent, "Mark", groups, "Mark as", state, "Note", note, action="Mark"):
        return None
    return state.value(), None if note.text() == before else note.text().strip()


def ask_for_query(parent: QWidget, groups: Sequence[Group], draft: str) -> tuple[str, bool] | None:
    """The user's opening words, and whether to mark the causes as queried."""
    message, mark = QPlainTextEdit(draft, tabChangesFocus=True), QCheckBox("Mark as queried")
    message.setAccessibleName("Opening words")
    mark.setChecked(True)
    lead = "Your opening words. The figures, formulas and files are added for you."
    asked = _ask(parent, "Write a query", groups, lead, message, mark, action="Save…")
    return (message.toPlainText().strip(), mark.isChecked()) if asked else None


def _ask(parent: QWidget, title: str, groups: Sequence[Group], *parts: Part, action: str) -> bool:
    dialog = QDialog(parent)
    subject = headline(groups[0]) if len(groups) == 1 else counted(len(groups), "cause")
    impact = label(f"Impact: {impacts_text(impacts_of(findings_in(groups)))}")
    buttons = row(None, button("Cancel", dialog.reject), dialogs.close_button(dialog, action))
    dialogs.lay_out(dialog, title, label(subject, "heading", wrap=True), impact, *parts, buttons)
    dialog.setMinimumWidth(520)
    return dialogs.run_once(dialog)


def show_details(parent: QWidget, result: Reconciliation, group: Group, marks: Marks) -> None:
    dialog, found, moved = QDialog(parent), Table(_FINDINGS), MovedTable()
    evidence, findings = label(wrap=True), list(group.findings)
    words = {
        "unit": [one.unit or "All units" for one in findings],
        "when": [when(one) for one in findings],
        "sentence": [sentence(one) for one in findings],
    }
    found.set_frame(findings_table(findings, marks).assign(**words))
    found.row_chosen.connect(lambda place: evidence.setText(_evidence(findings[place], marks)))
    found.choose(0)
    moved.show_cause(result, group)
    above = Card(counted(len(findings), "finding"), found)
    above.body.addWidget(evidence)
    dialogs.lay_out(
        dialog,
        "Details of a cause",
        label(headline(group), "heading", wrap=True),
        Banner(DOUBT * any(one.doubtful for one in findings), "warning"),
        panes := split(above, Card("", moved), vertical=True, sizes=(1, 1)),
        row(None, dialogs.close_button(dialog)),
    )
    panes.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
    dialog.resize(980, 620)
    dialogs.run_once(dialog)


def _evidence(finding: Finding, marks: Marks) -> str:
    mark = marks.of(finding)
    facts = {
        "Run": run_title(finding.run),
        "Stated in": finding.stated_at,
        "Yours is in": finding.expected_at,
        "Code paragraph": finding.paragraph and f"{finding.paragraph}, {finding.grade}",
        "Assumed": " ".join(finding.assumptions),
        "Marked": mark.day and f"{mark.state} on {mark.day}. {mark.note}",
    }
    return "\n".join([sentence(finding), *(f"{title}: {fact}" for title, fact in facts.items() if fact)])
