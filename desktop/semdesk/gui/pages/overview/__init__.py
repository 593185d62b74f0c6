"""Overview: where the participant stands, and what to look at next."""

from semdesk.gui.kit.drop_zone import DropZone
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.widgets import GAP, row
from semdesk.gui.pages.overview.steps import StepsCard
from semdesk.gui.session import Session


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Overview")
        self.steps = StepsCard(session)
        self.body.addLayout(row(self.steps, DropZone(session), gap=GAP))

    def refresh(self) -> None:
        results = self.session.results
        self.run("Loading", lambda progress: results.readiness(progress).steps, self.steps.show_steps)
