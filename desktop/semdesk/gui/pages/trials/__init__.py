"""The Bid trials page. It works on files of its own, apart from the workspace."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QTabWidget

from semdesk.gui.kit.page import Page
from semdesk.gui.pages.trials.auction import AuctionPanel
from semdesk.gui.pages.trials.dispatch import DispatchPanel
from semdesk.gui.session import Session


class TrialsPage(Page):
    def __init__(self, session: Session) -> None:
        subtitle = "Try a bid against assumed rivals. Neither design is how the market runs today."
        super().__init__(session, "Bid trials", subtitle)
        self.auction, self.dispatch = AuctionPanel(self), DispatchPanel(self)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.auction, "System services auction")
        self.tabs.addTab(self.dispatch, "Nodal dispatch")
        self.body.addWidget(self.tabs, 1)
        if session.is_sample:
            self.auction.open_sample()
            self.dispatch.open_sample()

    def unsaved(self) -> str:
        return "the trial's bids" if self.auction.grid.dirty else ""

    def save(self) -> None:
        if self.unsaved():
            self.auction.save_bids()

    def take_drop(self, paths: Sequence[Path]) -> bool:
        (self.auction, self.dispatch)[self.tabs.currentIndex()].open(paths)
        return True
