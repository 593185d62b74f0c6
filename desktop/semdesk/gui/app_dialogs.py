"""The small dialogs that the menus open."""

import pandas as pd
from PySide6.QtCore import QSize, qVersion
from PySide6.QtWidgets import QDialog, QLabel, QListWidget, QWidget

from semdesk import __version__
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.columns import Column
from semdesk.gui.kit.icons import application_icon
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import GRADES, label, unit_of
from semdesk.gui.kit.widgets import Card, GradeBadge, button, column, row
from semdesk.gui.session import Session
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_templates.inputs import TEMPLATE_KINDS

_LIMITS = (
    "semdesk is not certified against the Trading and Settlement Code, and is no product of the market operator. "
    "Each rule carries a grade that says how sure it is:"
)
_MORE_LIMITS = (
    "Statements are read without the operator's own schema, so look at each file's notes. "
    "Submissions follow semdesk's own layout unless you choose a schema pack in Settings.",
    "Dates of reruns are estimates. Nothing is sent anywhere: semdesk works offline, and you upload its files.",
)


def edit_settings(parent: QWidget, session: Session) -> None:
    from semdesk.gui.settings.dialog import open_settings

    open_settings(parent, session)


def show_about(parent: QWidget, session: Session) -> None:
    dialog = QDialog(parent)
    logo = QLabel()
    logo.setPixmap(application_icon().pixmap(QSize(48, 48), parent.devicePixelRatio()))
    purpose = "Settlement and submissions for the Single Electricity Market"
    limits = Card("Know its limits", label(_LIMITS, wrap=True))
    for grade, (_, meaning) in GRADES.items():
        limits.body.addLayout(row(GradeBadge(grade), label(meaning), None))
    for text in _MORE_LIMITS:
        limits.body.addWidget(label(text, wrap=True))
    heading = row(logo, column(label(f"semdesk {__version__}", "title"), purpose, gap=0), None, gap=12)
    credit = f"Built with Qt {qVersion()} and PySide6, used under the LGPL, version 3."
    dialogs.lay_out(dialog, "About semdesk", heading, limits, row(credit, None, dialogs.close_button(dialog)))
    dialog.setFixedWidth(640)
    dialogs.run_once(dialog)


def show_glossary(parent: QWidget, session: Session) -> None:
    dialog = QDialog(parent)
    columns = [Column("name", "Symbol"), Column("title", "Meaning", stretch=True), Column("unit", "Unit")]
    table = Table(columns, filterable=True)
    terms = [
        (
            name,
            f"{term.title} (Part A)" if term.part_a else term.title,
            "€ or £" if term.measure is Measure.MONEY else unit_of(name),
        )
        for name, term in sorted(TERMS.items())
    ]
    table.set_frame(pd.DataFrame(terms, columns=[each.key for each in columns]))
    note = "Names that are words, such as BID_PRICE, are semdesk's own."
    dialogs.lay_out(dialog, "Glossary", Card("", table), row(note, None, dialogs.close_button(dialog)))
    dialog.resize(780, 560)
    dialogs.run_once(dialog)


def save_blank_template(parent: QWidget, session: Session) -> None:
    from semdesk.actions.template import save_template

    dialog, kinds = QDialog(parent), QListWidget()
    kinds.setSpacing(3)
    kinds.addItems(list(TEMPLATE_KINDS.values()))
    kinds.setCurrentRow(0)
    kinds.itemDoubleClicked.connect(dialog.accept)
    hint = label("Each workbook has instructions and an example. Fill it in, and drop it on the window.", "muted")
    buttons = row(None, dialogs.close_button(dialog, "Save…"), button("Cancel", dialog.reject))
    dialogs.lay_out(dialog, "Save a blank template", hint, Card("", kinds), buttons)
    dialog.resize(560, 400)
    if not dialogs.run_once(dialog):
        return
    kind = list(TEMPLATE_KINDS)[kinds.currentRow()]
    if path := dialogs.save_file(parent, "Save the template", f"{kind}.xlsx", dialogs.WORKBOOK):
        task = Task(
            "Saving the template",
            lambda _: save_template(kind, path),
            lambda _: session.say(f"Saved {path.name}.", path),
            failed=lambda problems: dialogs.show_problems(parent, "The template was not saved", problems),
            writes=True,
        )
        runner().start(task)
