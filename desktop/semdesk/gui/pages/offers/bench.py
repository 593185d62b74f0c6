"""What the tabs of the Offers page share."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from semdesk.actions.offer_history import History
from semdesk.actions.offers import Desk
from semdesk.gui.kit.page import Page
from semdesk_calc.figures import Figures
from semdesk_calc.submissions.records import Kind
from semdesk_calc.submissions.rulebooks import SEM
from semdesk_calc.submissions.units import StandingData

TITLES = {
    Kind.OFFER: "Offer",
    Kind.STANDING_OFFER: "Standing offer",
    Kind.NOTIFICATION: "Notification",
    Kind.AVAILABILITY: "Availability",
    Kind.REDECLARATION: "Re-declaration",
    Kind.TECHNICAL: "Technical data",
}


@dataclass
class Bench:
    page: Page
    desk: Desk = field(default_factory=lambda: Desk(StandingData(Figures()), History(), SEM))
    unit: str = ""
    day: date = date.min
    clock_offset: timedelta | None = None
    """How far the user has set the clock from the computer's."""

    def now(self) -> datetime:
        """The time of sending."""
        return (self.page.session.now() + (self.clock_offset or timedelta())).replace(microsecond=0)
