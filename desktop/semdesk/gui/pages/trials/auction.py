"""The auction's side of the page: change a bid, and see it clear again."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtCore import QTimer

from semdesk.actions.demo.trials import auction_files
from semdesk.actions.trials.auction import TYPED_BIDS, AuctionTrial, save_bids, try_auction
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.chart import Chart
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.tasks import Task, runner
from semdesk.gui.kit.text import counted
from semdesk.gui.kit.widgets import Card, Choice, button, split
from semdesk.gui.pages.trials.panel import TrialPanel
from semdesk_calc.money import money_text, number_text
from semdesk_calc.problems import InputError, Problem, Severity
from semdesk_calc.trials.auction import AUCTION_CAVEAT

_TYPING_PAUSE_MS = 350
_FIRST_LINE = 2
"""The grid's first row, as a line of a table under its headings."""
_CLEARING = "Clearing the auction"
_GRID = [
    *(GridColumn("bidder", "Bidder"), GridColumn("bid", "Bid"), GridColumn("service", "Service", width=7)),
    GridColumn("price", "Price", "€", numeric=True, width=7),
    GridColumn("quantity", "Quantity", numeric=True, width=9, help="The volume offered in a year."),
    GridColumn("years", "Years", numeric=True, width=5),
]


def _figure(key: str, title: str, missing: str | None = None) -> Column:
    return Column(key, title, Kind.NUMBER, places=None, missing=missing)


def _euro(key: str, title: str, missing: str | None = None) -> Column:
    return Column(key, title, Kind.MONEY, "€", missing=missing)


_BIDDER, _BID, _SERVICE = Column("bidder", "Bidder"), Column("bid", "Bid"), Column("service", "Service")
_PERIOD, _PRICE = Column("period", "Period"), Column("price", "Price", Kind.NUMBER, "€")
_QUANTITY = Column("quantity", "Quantity", Kind.NUMBER, places=0)
_TABLES = {
    "curves": [_SERVICE, _BIDDER, _BID, _PRICE, _QUANTITY, Column("result", "Result", tones={"accepted": "good"})],
    "prices": [
        *(_SERVICE, Column("basis", "Paid on"), _PRICE, Column("volume", "Volume", Kind.NUMBER, places=0)),
        _euro("cost", "Cost a year"),
    ],
    "contracts": [
        *(
            _BIDDER,
            _BID,
            _SERVICE,
            _figure("years", "Years"),
            _QUANTITY,
            Column("bid_price", "Bid price", Kind.NUMBER, "€"),
        ),
        *(_PRICE, Column("rent", "Rent", Kind.NUMBER, "€"), _euro("annual_rent", "Rent a year")),
        _euro("annual_revenue", "Revenue a year"),
    ],
    "outcomes": [
        *(
            Column("outcome", "Outcome", Kind.COUNT),
            _euro("cost", "Cost a year"),
            Column("viable", "Viable", Kind.FLAG),
        ),
        *(Column("bids", "Bids"), Column("losers", "Losers", stretch=True)),
    ],
    "reserve": [_PERIOD, _SERVICE, _figure("requirement", "Required"), _figure("shortfall", "Short"), _PRICE],
    "revenue": [
        *(
            _PERIOD,
            _BIDDER,
            _SERVICE,
            _figure("available", "Available"),
            _figure("dispatched", "Dispatched", "n/a"),
        ),
        *(Column("basis", "Paid on"), _euro("revenue", "Revenue"), _euro("on_capability", "On capability", "n/a")),
        *(_euro("on_availability", "On availability", "n/a"), _euro("on_dispatch", "On dispatch", "n/a")),
    ],
}
_NO_WINNER = "There is no winning outcome."
_NO_PERIODS = "This needs a winning outcome, and the template's sheets Requirements and Availability."


class AuctionPanel(TrialPanel):
    def __init__(self, page: Page) -> None:
        super().__init__(page, "auction", "Try bids in the system services auction", AUCTION_CAVEAT, auction_files)
        self.trial: AuctionTrial | None = None
        self.cost, self.winners = self.headline("Cost of the winning outcome"), self.headline("Winning bids")
        self.revenue = self.headline("Revenue a year from contracts")
        self.bidder, self.service = Choice("Bidder"), Choice("Service")
        self.tools.insertWidget(1, self.bidder)
        self.grid, self.chart = EditGrid(_GRID), Chart("Price (€)", "Volume a year")
        self.tables = {
            name: Table(
                columns,
                filterable=name in ("outcomes", "revenue"),
                empty_text=_NO_PERIODS if name in ("reserve", "revenue") else _NO_WINNER,
            )
            for name, columns in _TABLES.items()
        }
        bids, curve = Card("Bids: change one to clear again", self.grid), Card("Supply curve", self.chart)
        bids.tools.addWidget(button("Save bids…", self.save_bids))
        curve.tools.addWidget(self.service)
        prices = Card("Clearing prices", self.tables["prices"]), Card("Merit order", self.tables["curves"])
        self.add_views(
            {
                "Bids": split(bids, curve, sizes=(6, 5)),
                "Prices": split(*prices, sizes=(4, 5)),
                "Contracts": Card("", self.tables["contracts"]),
                "Outcomes": Card("", self.tables["outcomes"]),
                "Reserve by period": Card("", self.tables["reserve"]),
                "Revenue by period": Card("", self.tables["revenue"]),
            }
        )
        self._as_read: AuctionTrial | None = None
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._clear_typed_bids)
        self.grid.edited.connect(self._pause.start)
        self.service.chosen.connect(self._draw)
        self.bidder.chosen.connect(self._show_revenue)

    def start(self) -> None:
        self._as_read = None
        self._load_grid([])
        self.grid.setEnabled(False)
        self.blank("Not cleared yet")
        self.page.run(_CLEARING, partial(try_auction, self.sources, ()), self._opened, self.refuse)

    def may_replace(self) -> bool:
        self.grid.finish_typing()
        if not self.grid.dirty:
            return True
        answer = dialogs.ask(self, "Save the bids that you changed?", "Otherwise they are lost.", "Save", "Discard")
        return answer == "Discard" or (answer == "Save" and self.save_bids())

    def save_bids(self) -> bool:
        """A few rows are written at once, so that nothing replaces them before they are known to be safe."""
        self.grid.finish_typing()
        if path := dialogs.save_file(self, "Save the bids", "bids.csv", "CSV (*.csv)"):
            try:
                save_bids(self.grid.as_sheet(), path)
            except InputError as error:
                dialogs.show_problems(self, "The bids were not saved", error.problems)
                return False
            self.grid.mark_saved()
            self.page.session.say(f"Saved {path.name}", path)
        return path is not None

    def clear_results(self) -> None:
        self.trial = None
        self.chart.clear()
        for name, table in self.tables.items():
            table.set_frame(pd.DataFrame(columns=[column.key for column in _TABLES[name]]))

    def _load_grid(self, rows: Sequence[dict[str, str]]) -> None:
        self.grid.load(rows)
        self._pause.stop()

    def _opened(self, trial: AuctionTrial) -> None:
        self._as_read = trial
        self._load_grid(trial.bid_rows)
        self.grid.setEnabled(True)
        self._show(trial)

    def _clear_typed_bids(self) -> None:
        work = partial(try_auction, self.sources, self.grid.as_sheet())
        stopped = partial(self.blank, "Stopped: change a bid to clear again")
        runner().start(Task(_CLEARING, work, self._show, failed=self._mark_cells, stopped=stopped, owner=self.page))

    def _mark_cells(self, problems: Sequence[Problem]) -> None:
        self.blank("No result")
        self.show_problems(problems)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        super().show_problems(problems)
        keys = {column.heading: column.key for column in _GRID}
        marks = {
            (problem.place.line - _FIRST_LINE, keys[problem.place.column]): problem
            for problem in problems
            if problem.place.file == TYPED_BIDS and problem.place.line and problem.place.column in keys
        }
        self.grid.set_problems({cell: each for cell, each in marks.items() if each.severity is not Severity.NOTE})

    def _show(self, trial: AuctionTrial) -> None:
        self.trial, winner = trial, trial.auction.winner
        self.show_problems(trial.problems)
        for name, table in self.tables.items():
            table.set_frame(getattr(trial, name))
        viable = f"{trial.outcomes['viable'].sum():,} of {counted(len(trial.outcomes), 'outcome')} viable"
        if winner:
            self.cost.show_figure(money_text(winner.cost, "EUR"), f"Outcome {winner.outcome:,}; {viable}")
            self.winners.show_figure(f"{len(winner.accepted)}", ", ".join(trial.winning_bids))
        else:
            self.cost.show_figure("No winner", viable, "warning")
            self.winners.show_figure("0", "No outcome meets every minimum")
        self.bidder.fill({f"Bidder: {row['bidder']}": row["bidder"] for row in trial.bid_rows})
        self.service.fill({name: name for name in trial.prices["service"]})
        self._show_revenue()
        self._draw()

    def _show_revenue(self) -> None:
        if self.trial is None or self._as_read is None:
            return
        bidder = self.bidder.value()
        now, before = (trial.annual_revenue(bidder) for trial in (self.trial, self._as_read))
        note = f"{bidder}, if all its volume is used" if now else f"{bidder} wins no contract"
        if change := round(now - before, 2):
            note += f"; {money_text(abs(change), 'EUR')} {'more' if change > 0 else 'less'} than as read"
        self.revenue.show_figure(money_text(now, "EUR"), note)

    def _draw(self) -> None:
        self.chart.clear()
        if self.trial is None or (winner := self.trial.auction.winner) is None:
            return
        service = next(each for each in self.trial.auction.services if each.name == self.service.value())
        curve = self.trial.curves[self.trial.curves["service"] == service.name]
        # Accepted bids come first, so that their volume can be read against the limits.
        curve = curve.sort_values("result", key=lambda results: results != "accepted", kind="stable")
        middles = curve["quantity"].cumsum() - curve["quantity"] / 2
        for bid, middle in zip(curve.to_dict("records"), middles, strict=True):
            name, colour = ("Accepted", "accent") if bid["result"] == "accepted" else ("Lost", "muted")
            self.chart.bars([middle], [bid["price"]], name, colour, width=bid["quantity"] * 0.99)
            self.chart.note(middle, bid["price"], bid["bidder"] + ("" if name == "Accepted" else " (lost)"))
        if not np.isnan(price := winner.prices[service.name]):
            self.chart.level(price, f"Clearing price €{number_text(price)}", 1)
        self.chart.mark(service.minimum, "Minimum", "good")
        if np.isfinite(service.maximum):
            self.chart.mark(service.maximum, "Maximum", "bad")
