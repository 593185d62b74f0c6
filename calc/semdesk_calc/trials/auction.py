"""The multiple bid auction for DS3 system services: SEM-14-075, section 3.2."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.money import to_cents
from semdesk_calc.problems import InputError, Problem, Progress, Severity, no_progress

AUCTION_CAVEAT = (
    "This is the auction design published in SEM-14-075 (2014). It is not how system services are bought today."
)
MAX_OUTCOMES = 100_000
MAX_ENTRIES = 20_000_000
"""Bids times outcomes, which is what time and memory grow with."""
_NOISE = 1e-12
"""The share of a volume by which a sum of floats may miss it."""


class Basis(StrEnum):
    """What a service is paid for: section 2."""

    CAPABILITY = "capability"
    AVAILABILITY = "availability"
    DISPATCH = "dispatch"


@dataclass(frozen=True)
class Service:
    name: str
    minimum: float = 0.0
    maximum: float = math.inf
    basis: Basis = Basis.AVAILABILITY


@dataclass(frozen=True)
class Terms:
    """What a bid asks for one service. The quantity is a year's."""

    price: float
    quantity: float
    years: float


@dataclass(frozen=True)
class Bid:
    """One of a bidder's mutually exclusive bids, with its terms by service."""

    bidder: str
    name: str
    terms: Mapping[str, Terms]


@dataclass(frozen=True)
class Winner:
    """`bids` is the whole outcome, one from each bidder; `accepted` are those that won a contract."""

    outcome: int
    bids: tuple[Bid, ...]
    accepted: tuple[Bid, ...]
    cost: float
    prices: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Auction:
    """`outcomes` has the columns outcome, bids, losers, cost and viable. With no viable one, `winner` is None."""

    services: tuple[Service, ...]
    labels: Mapping[tuple[str, str], str]
    outcomes: pd.DataFrame
    winner: Winner | None
    problems: tuple[Problem, ...]

    def label(self, bid: Bid) -> str:
        return self.labels[bid.bidder, bid.name]


@dataclass(frozen=True, eq=False)
class _Cleared:
    """One service in every outcome. `lost` has a row for each bid."""

    volume: Floats
    price: Floats
    lost: Mask


def clear_auction(bids: Sequence[Bid], services: Sequence[Service], progress: Progress = no_progress) -> Auction:
    annual = [service for service in services if service.basis is not Basis.DISPATCH]
    entered = _outcomes(bids)
    standing = entered.copy()
    for done, service in enumerate(annual):
        progress(done, len(annual), f"Clearing {service.name}")
        standing &= ~_clear(service, bids, entered).lost
    # Every bid left was accepted behind at least as much volume as stands before it now, so none can lose again.
    cost, viable = np.zeros(entered.shape[1]), np.ones(entered.shape[1], np.bool_)
    prices: dict[str, Floats] = {}
    for service in annual:
        cleared = _clear(service, bids, standing)
        cost += np.where(cleared.volume > 0, cleared.price * cleared.volume, 0)
        viable &= _meets(cleared.volume, service)
        prices[service.name] = cleared.price
    cost = to_cents(cost)
    labels = _labels(bids)
    names = np.array(list(labels.values()), object)
    outcomes = pd.DataFrame(
        {
            "outcome": np.arange(1, len(cost) + 1),
            "bids": [names[column].tolist() for column in entered.T],
            "losers": [names[column].tolist() for column in (entered & ~standing).T],
            "cost": cost,
            "viable": viable,
        }
    )
    if not viable.any():
        return Auction(tuple(services), labels, outcomes, None, (_no_winner(bids, annual),))
    cheapest = np.flatnonzero(viable & (cost == cost[viable].min()))
    best = int(cheapest[0])
    kept = np.flatnonzero(standing[:, best]).tolist()
    winner = Winner(
        best + 1,
        tuple(bids[index] for index in np.flatnonzero(entered[:, best]).tolist()),
        tuple(bids[index] for index in kept if prices.keys() & bids[index].terms),
        float(cost[best]),
        {name: float(price[best]) for name, price in prices.items()},
    )
    problems = _price_ties(winner, annual)
    if (standing[:, cheapest] != standing[:, [best]]).any():
        message = f"{len(cheapest)} viable outcomes share the least cost. The first, outcome {best + 1}, is taken."
        problems.append(Problem(Severity.WARNING, message))
    return Auction(tuple(services), labels, outcomes, winner, tuple(problems))


def merit_order(service: str, bids: Sequence[Bid]) -> list[int]:
    """Positions of the bids in a service, cheapest first. Names settle equal prices, so row order never matters."""
    offered = [index for index, bid in enumerate(bids) if service in bid.terms]
    return sorted(offered, key=lambda index: (bids[index].terms[service].price, bids[index].bidder))


def why_lost(service: Service, bids: Sequence[Bid]) -> dict[str, str]:
    """The bidders of one outcome that lose in this service, each with the reason."""
    lost = _clear(service, bids, np.ones((len(bids), 1), np.bool_)).lost[:, 0]
    reasons, volume = {}, 0.0
    for index in merit_order(service.name, bids):
        if lost[index]:
            met = _meets(np.array(volume), service)
            reasons[bids[index].bidder] = "minimum already met" if met else "would pass the maximum"
        else:
            volume += bids[index].terms[service.name].quantity
    return reasons


def _outcomes(bids: Sequence[Bid]) -> Mask:
    """Which bids (rows) each outcome (column) takes. The last bidder's choice changes fastest, as in the paper."""
    choices: dict[str, list[int]] = {}
    for index, bid in enumerate(bids):
        choices.setdefault(bid.bidder, []).append(index)
    count = math.prod(map(len, choices.values()))
    if count > MAX_OUTCOMES:
        size = f"{count:,}" if count < 10**15 else f"more than {10**15:,}"
        raise InputError.of(
            f"These bids make {size} outcomes, and the limit is {MAX_OUTCOMES:,}.",
            fix="Outcomes are the product of each bidder's number of bids: keep only the rivals' likeliest bids.",
        )
    if count * len(bids) > MAX_ENTRIES:
        raise InputError.of(
            f"These {len(bids):,} bids make {count:,} outcomes, "
            f"and the limit for so many bids is {MAX_ENTRIES // len(bids):,}.",
            fix="Keep only the rivals' likeliest bids, or merge small rivals into one.",
        )
    entered, run = np.zeros((len(bids), count), np.bool_), count
    for own in choices.values():
        run //= len(own)
        entered[own] = np.arange(count) // run % len(own) == np.arange(len(own))[:, None]
    return entered


def _clear(service: Service, bids: Sequence[Bid], entered: Mask) -> _Cleared:
    volume, price = np.zeros(entered.shape[1]), np.full(entered.shape[1], np.nan)
    lost = np.zeros_like(entered)
    for index in merit_order(service.name, bids):
        terms = bids[index].terms[service.name]
        fits = volume + terms.quantity <= service.maximum * (1 + _NOISE)
        accepted = entered[index] & ~_meets(volume, service) & fits
        volume += accepted * terms.quantity
        price[accepted] = terms.price
        lost[index] = entered[index] & ~accepted
    return _Cleared(volume, price, lost)


def _meets(volume: Floats, service: Service) -> Mask:
    return volume >= service.minimum * (1 - _NOISE)


def _labels(bids: Sequence[Bid]) -> dict[tuple[str, str], str]:
    """A bid goes by its own name, unless another bidder uses the same one."""
    uses = Counter(bid.name for bid in bids)
    return {(bid.bidder, bid.name): bid.name if uses[bid.name] == 1 else f"{bid.bidder} {bid.name}" for bid in bids}


def _price_ties(winner: Winner, annual: Sequence[Service]) -> list[Problem]:
    problems = []
    for service in annual:
        lost = why_lost(service, winner.bids)
        asked = {bid.bidder: bid.terms[service.name].price for bid in winner.bids if service.name in bid.terms}
        for loser in lost:
            if ahead := [name for name, price in asked.items() if price == asked[loser] and name not in lost]:
                message = f"{loser} loses in {service.name} at the same price as {', '.join(ahead)}."
                fix = "The design has no rule for equal prices: they are taken in order of name."
                problems.append(Problem(Severity.WARNING, message, fix=fix))
    return problems


def _no_winner(bids: Sequence[Bid], annual: Sequence[Service]) -> Problem:
    short = []
    for service in annual:
        most: dict[str, float] = {}
        for index in merit_order(service.name, bids):
            bid = bids[index]
            most[bid.bidder] = max(most.get(bid.bidder, 0), bid.terms[service.name].quantity)
        if not _meets(np.array(sum(most.values())), service):
            short.append(service.name)
    fix = (
        f"Even every bidder's largest bid leaves {', '.join(short)} short."
        if short
        else "Enough is bid, but a bid that loses in one service leaves all the others too."
    )
    return Problem(Severity.WARNING, "No outcome meets every minimum, so nothing wins.", fix=fix)
