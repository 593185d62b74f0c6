"""The page shown while no workspace is open."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QWidget

from semdesk.gui.kit.drop_zone import DropZone
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.text import ElidedLabel, label
from semdesk.gui.kit.widgets import GAP, Card, button, column, empty_out, holding, row
from semdesk.gui.preferences import recent_workspaces
from semdesk.gui.session import Session

_JOBS = {
    "Check statements": "Settle each week yourself, and see the cause of every difference from the operator's figures.",
    "Forecast resettlement": "See what the reruns will pay or take back, and when. Export it to Excel with formulas.",
    "Prepare submissions": "Build offers and meter data files, checked as you type and before the gate closes.",
}
_WIDEST = 980


class WelcomePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "")
        self.title.hide()
        self.subtitle.hide()
        self._recent = Card("Recent workspaces")
        starts = row(
            button("Try the sample", partial(session.command, "sample"), primary=True),
            button("Open…", partial(session.command, "open")),
            button("New workspace…", partial(session.command, "new")),
            None,
        )
        starts.setContentsMargins(0, 6, 0, 14)
        middle = row(DropZone(session), self._recent, gap=GAP)
        middle.setStretch(0, 2)
        middle.setStretch(1, 1)
        introduction = "Settlement and submissions for the Single Electricity Market. Your data stays on this computer."
        heading = column(label("Welcome to semdesk", "title"), label(introduction, "muted", wrap=True), gap=2)
        jobs = row(*(_job(title, text) for title, text in _JOBS.items()), gap=GAP)
        sheet = holding(column(heading, starts, middle, jobs, gap=GAP))
        sheet.setMaximumWidth(_WIDEST)
        self._recent.setMinimumHeight(270)
        centred = row(None, sheet, None)
        centred.setStretch(1, 100)
        self.body.addStretch(2)
        self.body.addLayout(centred)
        self.body.addStretch(3)

    def refresh(self) -> None:
        empty_out(self._recent.body)
        paths = recent_workspaces()
        for path in paths:
            opens = button(path.name, partial(self.session.recent_asked.emit, path), link=True)
            opens.setMaximumWidth(180)
            self._recent.body.addLayout(row(opens, ElidedLabel(str(path.parent), "muted"), None))
        if not paths:
            text = "None yet. A workspace is a folder that keeps the files you add, their figures and your decisions."
            self._recent.body.addWidget(label(text, "muted", wrap=True))
        self._recent.body.addStretch(1)


def _job(title: str, text: str) -> QWidget:
    card = Card(title, label(text, "muted", wrap=True))
    card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    card.body.addStretch(100)
    return card
