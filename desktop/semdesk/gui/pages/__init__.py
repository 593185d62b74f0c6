"""The pages, in the side bar's order. Each is imported when it is first shown, so the window appears before pandas."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from semdesk.gui.kit.page import Page
    from semdesk.gui.session import Session


@dataclass(frozen=True)
class PageEntry:
    """`key` also names the page's module here, and its icon."""

    key: str
    title: str
    class_name: str
    needs_workspace: bool = True

    def make(self, session: "Session") -> "Page":
        page: Page = getattr(importlib.import_module(f"{__name__}.{self.key}"), self.class_name)(session)
        return page


WELCOME = PageEntry("welcome", "Welcome", "WelcomePage", needs_workspace=False)
PAGES = (
    PageEntry("overview", "Overview", "OverviewPage"),
    PageEntry("data", "Data", "DataPage"),
    PageEntry("settlement", "Shadow settlement", "SettlementPage"),
    PageEntry("resettlement", "Resettlement", "ResettlementPage"),
    PageEntry("offers", "Offers", "OffersPage"),
    PageEntry("meter", "Meter data", "MeterPage", needs_workspace=False),
    PageEntry("trials", "Bid trials", "TrialsPage", needs_workspace=False),
)
