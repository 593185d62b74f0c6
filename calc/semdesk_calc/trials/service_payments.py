"""What an auction's winner means for each bidder: SEM-14-075, sections 2 and 3.2.1 to 3.2.4."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from semdesk_calc.problems import Problem, Severity
from semdesk_calc.trials.auction import Auction, Basis, Bid, Service, Winner, merit_order, why_lost

PERIODS_A_YEAR = 17_520
EVERY_PERIOD = ""
_NOISE = 1e-9


@dataclass(frozen=True)
class TradingPeriods:
    """Volumes in periods that the user names. A row for `EVERY_PERIOD` holds where a period has none of its own."""

    required: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By period and service."""
    available: Mapping[tuple[str, str, str], float] = field(default_factory=dict)
    """By period, service and bidder."""

    @property
    def names(self) -> list[str]:
        keys = [*self.required, *self.available]
        named = dict.fromkeys(key[0] for key in keys if key[0] != EVERY_PERIOD)
        return list(named) or (["any"] if keys else [])

    def requirement(self, period: str, service: str) -> float:
        return self.required.get((period, service), self.required.get((EVERY_PERIOD, service), math.nan))

    def availability(self, period: str, service: str, bidder: str) -> float:
        usual = self.available.get((EVERY_PERIOD, service, bidder), math.nan)
        return self.available.get((period, service, bidder), usual)


@dataclass(frozen=True, eq=False)
class PeriodPayments:
    reserve: pd.DataFrame
    revenue: pd.DataFrame
    problems: tuple[Problem, ...]


def clearing_prices(auction: Auction) -> pd.DataFrame:
    rows = []
    if winner := auction.winner:
        for service in _annual(auction):
            volume = sum(bid.terms[service.name].quantity for bid in winner.accepted if service.name in bid.terms)
            price = winner.prices[service.name]
            rows.append((service.name, service.basis.value, price, float(volume), price * volume if volume else 0.0))
    return pd.DataFrame(rows, columns=["service", "basis", "price", "volume", "cost"])


def supply_curves(auction: Auction) -> pd.DataFrame:
    """The winning outcome's bids in each annual service, cheapest first, and what became of each."""
    rows = []
    if winner := auction.winner:
        lost = {service.name: why_lost(service, winner.bids) for service in _annual(auction)}
        for service, reasons in lost.items():
            cumulative = 0.0
            for index in merit_order(service, winner.bids):
                bid = winner.bids[index]
                terms = bid.terms[service]
                cumulative += terms.quantity
                elsewhere = ", ".join(name for name, losers in lost.items() if bid.bidder in losers)
                result = reasons.get(bid.bidder) or (f"lost in {elsewhere}" if elsewhere else "accepted")
                rows.append((service, bid.bidder, auction.label(bid), terms.price, terms.quantity, cumulative, result))
    return pd.DataFrame(rows, columns=["service", "bidder", "bid", "price", "quantity", "cumulative", "result"])


def contracts(auction: Auction) -> pd.DataFrame:
    """`rent` is the inframarginal rent on each unit of volume (3.2.2). Annual sums assume that all of it is used."""
    rows = []
    if winner := auction.winner:
        for bid in winner.accepted:
            for service, price in winner.prices.items():
                if terms := bid.terms.get(service):
                    rent = round(price - terms.price, 10)
                    contract = (bid.bidder, auction.label(bid), service, terms.years, terms.quantity, terms.price)
                    rows.append((*contract, price, rent, rent * terms.quantity, price * terms.quantity))
    columns = ["bidder", "bid", "service", "years", "quantity", "bid_price", "price", "rent"]
    return pd.DataFrame(rows, columns=[*columns, "annual_rent", "annual_revenue"])


def period_payments(auction: Auction, periods: TradingPeriods) -> PeriodPayments:
    """Each period's reserve clearing, and each bidder's revenue: on the service's basis, and on all three."""
    reserve: list[tuple[object, ...]] = []
    revenue: list[tuple[object, ...]] = []
    if winner := auction.winner:
        for period in periods.names:
            for service in auction.services:
                cleared, paid = _pay_service(winner, service, periods, period)
                reserve += cleared
                revenue += paid
    cleared_table = pd.DataFrame(reserve, columns=["period", "service", "requirement", "shortfall", "price"])
    columns = ["period", "bidder", "service", "available", "dispatched", "basis", "revenue"]
    paid_table = pd.DataFrame(revenue, columns=[*columns, *(f"on_{basis}" for basis in Basis)])
    return PeriodPayments(cleared_table, paid_table, tuple(_gaps(cleared_table, paid_table)))


def _pay_service(
    winner: Winner, service: Service, periods: TradingPeriods, period: str
) -> tuple[list[tuple[object, ...]], list[tuple[object, ...]]]:
    name = service.name
    bidding = [bid for bid in winner.bids if name in bid.terms]
    # 2.2.1: losing the auction shuts nobody out of a service that is paid on dispatch.
    eligible = {bid.bidder for bid in (bidding if service.basis is Basis.DISPATCH else winner.accepted)}
    available = {bid.bidder: periods.availability(period, name, bid.bidder) for bid in bidding}
    requirement = periods.requirement(period, name)
    providers = [bid for bid in bidding if bid.bidder in eligible]
    dispatched, price, shortfall = _dispatch(name, providers, available, requirement)
    annual_price = winner.prices.get(name, math.nan)
    paid: list[tuple[object, ...]] = []
    for bid in bidding:
        volume = dispatched.get(bid.bidder, math.nan if bid.bidder in eligible else 0.0)
        amounts = dict.fromkeys(Basis, 0.0)
        if bid.bidder in eligible:
            amounts[Basis.CAPABILITY] = annual_price * bid.terms[name].quantity / PERIODS_A_YEAR
            amounts[Basis.AVAILABILITY] = annual_price * available[bid.bidder]
            amounts[Basis.DISPATCH] = price * volume if volume else 0.0
        known = (period, bid.bidder, name, available[bid.bidder], volume, service.basis.value)
        paid.append((*known, amounts[service.basis], *amounts.values()))
    return ([] if math.isnan(requirement) else [(period, name, requirement, shortfall, price)]), paid


def _dispatch(
    service: str, bids: Sequence[Bid], available: Mapping[str, float], requirement: float
) -> tuple[dict[str, float], float, float]:
    """Volumes by bidder, the price and the shortfall. The last provider needed may be taken in part (3.2.3)."""
    if math.isnan(requirement):
        return {}, math.nan, math.nan
    taken, price, wanted = {}, math.nan, requirement
    for index in merit_order(service, bids):
        bid = bids[index]
        if wanted <= _NOISE:
            taken[bid.bidder] = 0.0
        elif not math.isnan(available[bid.bidder]):
            taken[bid.bidder] = volume = min(wanted, available[bid.bidder])
            wanted -= volume
            price = bid.terms[service].price if volume else price
    return taken, price, wanted if wanted > _NOISE else 0.0


def _gaps(reserve: pd.DataFrame, revenue: pd.DataFrame) -> list[Problem]:
    problems = []
    for service, short in reserve[reserve["shortfall"] > 0].groupby("service", sort=False):
        message = f"Too little {service} is available in {len(short)} of the periods, first {short['period'].iloc[0]}."
        problems.append(Problem(Severity.WARNING, message, fix="The dearest provider taken sets the price."))
    for service, unknown in revenue[revenue["revenue"].isna()].groupby("service", sort=False):
        if silent := ", ".join(unknown.loc[unknown["available"].isna(), "bidder"].unique()):
            message = f"No {service} availability is given for {silent} in some periods, so that revenue is missing."
            fix = "Any period's price is found without them. Give the volume, or 0."
        else:
            message = f"No {service} requirement is given in some periods, so that revenue is missing."
            fix = "Give the requirement, or 0."
        problems.append(Problem(Severity.WARNING, message, fix=fix))
    return problems


def _annual(auction: Auction) -> list[Service]:
    return [service for service in auction.services if service.basis is not Basis.DISPATCH]
