"""Clear the system services auction from its tables."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from semdesk_calc.money import money_text
from semdesk_calc.problems import Problem, Progress, no_progress
from semdesk_calc.trials.auction import Auction, clear_auction
from semdesk_calc.trials.service_payments import clearing_prices, contracts, period_payments, supply_curves
from semdesk_formats.atomic import write_atomically
from semdesk_formats.files import InputFile
from semdesk_formats.trials.auction_tables import read_auction
from semdesk_formats.trials.finding import Source, find_auction
from semdesk_formats.trials.layouts import BIDS

TYPED_BIDS = "The bids on the page"
Sheet = Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class AuctionTrial:
    """All but `outcomes` describe the winning outcome, and are empty when there is none."""

    auction: Auction
    bid_rows: list[dict[str, str]]
    prices: pd.DataFrame
    contracts: pd.DataFrame
    curves: pd.DataFrame
    reserve: pd.DataFrame
    revenue: pd.DataFrame
    problems: tuple[Problem, ...]

    @property
    def outcomes(self) -> pd.DataFrame:
        """With each outcome's bids and losers as one text."""
        table = self.auction.outcomes
        return table.assign(bids=table["bids"].str.join(", "), losers=table["losers"].str.join(", "))

    @property
    def winning_bids(self) -> list[str]:
        return [self.auction.label(bid) for bid in self.auction.winner.accepted] if self.auction.winner else []

    @property
    def verdict(self) -> str:
        if winner := self.auction.winner:
            cost = money_text(winner.cost, "EUR")
            return f"Outcome {winner.outcome} wins at {cost} a year: {', '.join(self.winning_bids)}"
        return "No outcome is viable"

    @property
    def revenue_by_bidder(self) -> pd.DataFrame:
        return self.revenue.groupby(["period", "bidder"], sort=False)["revenue"].sum(skipna=False).reset_index()

    def annual_revenue(self, bidder: str) -> float:
        return float(self.contracts.loc[self.contracts["bidder"] == bidder, "annual_revenue"].sum())

    def document(self) -> dict[str, object]:
        winner = self.auction.winner
        return {
            "winner": winner and {"bids": self.winning_bids, "cost": winner.cost, "prices": dict(winner.prices)},
            "outcomes": self.auction.outcomes[["bids", "cost", "viable"]],
        }


def try_auction(sources: Iterable[Source], bids: Sheet = (), progress: Progress = no_progress) -> AuctionTrial:
    """`bids`, with its headings first, stands in for the bids in the files. Raises `InputError` for bad input."""
    found = find_auction(sources)
    if bids:
        found.tables = [table for table in found.tables if not BIDS.recognises(table.headings)]
        found.tables += find_auction([InputFile.of_bytes(TYPED_BIDS, _as_csv(bids))]).tables
    given = read_auction(found.tables, found.problems)
    auction = clear_auction(given.bids, given.services, progress)
    paid = period_payments(auction, given.periods)
    rows = [
        dict(zip(BIDS.required, (bid.bidder, bid.name, service, *map(_exact, vars(terms).values())), strict=True))
        for bid in given.bids
        for service, terms in bid.terms.items()
    ]
    tables = clearing_prices(auction), contracts(auction), supply_curves(auction), paid.reserve, paid.revenue
    return AuctionTrial(auction, rows, *tables, (*given.problems, *auction.problems, *paid.problems))


def save_bids(bids: Sheet, path: Path) -> None:
    write_atomically(path, _as_csv([row for row in bids if any(row)]))


def _as_csv(rows: Sheet) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _exact(number: float) -> str:
    return "" if math.isnan(number) else f"{number:.15g}"
