"""What stands beside a grid: its chart, its changes, what will be in force, and its XML."""

from PySide6.QtWidgets import QTabWidget, QWidget

from semdesk.actions.offer_review import Review, change_table
from semdesk.gui.kit.columns import Column
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.widgets import Card, column
from semdesk.gui.kit.xml_view import XmlView
from semdesk.gui.pages.offers.changes import ChangeTable, scope_columns
from semdesk.gui.pages.offers.curve_view import CurveView
from semdesk_calc.submissions.records import Kind

_IN_FORCE = [
    Column("offer", "Offer"),
    Column("when", "When", unit="Irish time"),
    Column("source", "Comes from", tones={"No offer": "bad", "This grid": "accent"}, stretch=True),
]


class ReviewView(QWidget):
    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self.curves, self.changes, self.in_force, self.xml = CurveView(kind), ChangeTable(), Table(_IN_FORCE), XmlView()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.curves, "Chart")
        self.tabs.addTab(self.changes, "Changes")
        self.tabs.setTabVisible(self.tabs.addTab(self.in_force, "In force"), kind is Kind.OFFER)
        self.tabs.addTab(self.xml, "XML")
        self.setLayout(column(Card("", self.tabs)))
        self._review: Review | None = None
        self.tabs.currentChanged.connect(self._fill_tab)

    def show_review(self, review: Review, row: int) -> None:
        self._review = review
        self.curves.show_plots(review.plots, row, partial=review.checked.unreadable)
        count = 0 if review.changes is None else len(review.changes)
        self.tabs.setTabText(self.tabs.indexOf(self.changes), f"Changes ({count:,})" if count else "Changes")
        self._fill_tab()

    def _fill_tab(self) -> None:
        """Only the tab on show, since this follows every key stroke."""
        review, shown = self._review, self.tabs.currentWidget()
        if review is None:
            return
        empty = not review.checked.submissions and not review.checked.problems
        if shown is self.xml:
            self.xml.show_xml(review.xml, "The grid is empty." if empty else "There is no XML while there are errors.")
        elif shown is self.in_force:
            self.in_force.set_frame(review.in_force, [*scope_columns(review.in_force), *_IN_FORCE])
        elif shown is self.changes and review.changes is None:
            self.changes.show_changes(change_table([]), "Mend the errors to see what changes.")
        elif shown is self.changes and review.changes is not None:
            same = "The grid is empty." if empty else "Nothing differs from what is in force."
            self.changes.show_changes(review.changes, same)
