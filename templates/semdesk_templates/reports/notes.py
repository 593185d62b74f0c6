"""The notes sheet of every export: what it covers, what it assumed, how sure each rule is, and its source files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from semdesk_calc.engine.calculation import rests_on
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import GRADE_MEANINGS, RULES, Grade, Rule
from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.versions import MODIFICATIONS, Versions
from semdesk_calc.figures import Source
from semdesk_calc.market_time import IRISH_TIME
from semdesk_calc.vocabulary import TERMS
from semdesk_templates.styles import Role, Style
from semdesk_templates.workbook import Book, Cell, Column, Sheet

_CAUTION = "These are semdesk's own calculations, not certified against the Code. The notes grade each rule."
_WARNINGS_SHOWN = 3
_WIDTHS = (20, 38, 12, 13, 75)
_LEGEND = (
    (
        Role.INPUT,
        "Input",
        "Change it, and the formulas follow. An emptied price or meter reading is missing, not zero.",
    ),
    (Role.PLAIN, "Formula", "Calculated by the spreadsheet. Do not sort, insert or delete rows."),
    (Role.FIXED, "Fixed", "Worked out by the program at export. It does not follow the inputs."),
    (
        Role.PLAIN,
        "#N/A",
        "Missing, like all that depends on it. A price may be missing where nothing was traded at it.",
    ),
)


@dataclass(frozen=True)
class Notes:
    about: Sequence[str]
    versions: Versions
    rules: Iterable[Rule]
    assumptions: Sequence[Note]
    sources: Sequence[Source]
    fixed_steps: Sequence[str] = ()
    """Only a workbook with live formulas has them."""


def bears_on_reports(note: Note) -> bool:
    """Many generators are in no Capacity Market Unit, and that casts no doubt on an answer."""
    return (note.kind, note.names) != (NoteKind.NOT_SET_UP, ("CMU",))


def write_opening(
    sheet: Sheet, title: str, answers: Iterable[str], days: tuple[date, date] | None, notes: Iterable[Note]
) -> None:
    """The top of a summary. What could make the answer wrong stands beneath it, for those who read no further."""
    sheet.title(title)
    # By its first words the readers know a report, and pass over one that is saved among its inputs.
    sheet.paragraph(f"Written by semdesk on {datetime.now(IRISH_TIME):%Y-%m-%d at %H:%M}{_days_text(days)}.", Role.NOTE)
    sheet.append()
    for answer in answers:
        sheet.paragraph(answer, Role.LEAD)
    doubts = [note for note in notes if note.kind is not NoteKind.ASSUMPTION and bears_on_reports(note)]
    for note in doubts[:_WARNINGS_SHOWN]:
        sheet.paragraph(f"{note.kind.capitalize()}: {note.text}", Role.WARNING)
    if len(doubts) > _WARNINGS_SHOWN:
        sheet.paragraph(f"The notes list {len(doubts) - _WARNINGS_SHOWN} more.", Role.WARNING)
    sheet.paragraph(_CAUTION, Role.NOTE)


def _days_text(days: tuple[date, date] | None) -> str:
    if days is None:
        return ""
    first, last = days
    return f", for the settlement day {first}" if first == last else f", for the settlement days {first} to {last}"


def rules_beneath(names: Iterable[str]) -> list[Rule]:
    """Every version of the rules for some figures, and for all that those rest on."""
    return [rule for name in names if name in TERMS for step in rests_on(name) for rule in RULES.get(step, ())]


def write_notes(book: Book, notes: Notes) -> None:
    sheet = book.page("Notes", _WIDTHS)
    sheet.title("Notes")
    for text in [*notes.about, "Times are Irish time."]:
        sheet.paragraph(text)
    if notes.fixed_steps:
        sheet.section("The cells")
        for role, label, meaning in _LEGEND:
            sheet.labelled(Cell(label, Style(role)), meaning)
        sheet.section("What stays fixed")
        for text in notes.fixed_steps:
            sheet.paragraph(text)
    sheet.section("What was assumed, and what is missing")
    for note in notes.assumptions:
        sheet.labelled(note.kind.capitalize(), note.text)
    if not notes.assumptions:
        sheet.paragraph("Nothing.")
    used = set(notes.rules)
    rules = [rule for name in TERMS for rule in RULES.get(name, ()) if rule in used]
    _write_versions(sheet, notes.versions, {rule.mod for rule in rules})
    _write_rules(sheet, rules)
    sheet.section("Source files")
    for source in dict.fromkeys((source.kind, source.file) for source in notes.sources):
        sheet.labelled(source[0].capitalize(), source[1])


def _write_versions(sheet: Sheet, versions: Versions, used: set[str]) -> None:
    mods = [mod for name, mod in MODIFICATIONS.items() if name in used or name in versions.forced]
    if mods:
        sheet.section("Rule versions")
    for mod in mods:
        first = versions.first_day(mod.name)
        state = f"In force from {first}." if first else "Not in force."
        state += f" {mod.date_note}" if first == mod.in_force_from else " That is the workspace's own setting."
        if mod.name in versions.forced:
            state = f"Forced {'on' if versions.forced[mod.name] else 'off'} for all days."
        sheet.labelled(mod.name, f"{mod.changes}. {state}")


def _write_rules(sheet: Sheet, rules: Sequence[Rule]) -> None:
    sheet.section("Rules")
    for grade in Grade:
        sheet.labelled(grade.capitalize(), GRADE_MEANINGS[grade])
    sheet.append()
    rows = [
        (
            rule.name,
            TERMS[rule.name].title + (f", with {rule.mod}" if rule.mod else ""),
            rule.paragraph,
            rule.grade,
            f"{rule.formula}\n{rule.caveat}".strip(),
        )
        for rule in rules
    ]
    sheet.table([Column(heading, wrap=True) for heading in ("Figure", "Meaning", "Paragraph", "Grade", "Rule")], rows)
