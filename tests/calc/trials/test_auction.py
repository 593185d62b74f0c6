import itertools
import math
import random

import pytest

from semdesk_calc.problems import InputError
from semdesk_calc.trials.auction import Basis, Bid, Service, Terms, clear_auction
from semdesk_calc.trials.service_payments import (
    TradingPeriods,
    clearing_prices,
    contracts,
    period_payments,
    supply_curves,
)
from support.trials import BIDDER_D, PAPER_AVAILABILITY, PAPER_BIDS, PAPER_REQUIREMENTS, PAPER_VOLUMES

SERVICES = [*(Service(*row) for row in PAPER_VOLUMES), Service("POR", basis=Basis.DISPATCH)]
PERIODS = TradingPeriods(
    {(period, service): volume for period, service, volume in PAPER_REQUIREMENTS},
    {(period, service, bidder): volume for period, bidder, service, volume in PAPER_AVAILABILITY},
)


def bids_of(rows):
    terms = {}
    for bidder, bid, service, *figures in rows:
        terms.setdefault((bidder, bid), {})[service] = Terms(*figures)
    return [Bid(*key, by_service) for key, by_service in terms.items()]


def one_service(*offers, minimum, maximum=math.inf):
    rows = [(name, f"{name}1", "S", price, quantity, 1) for name, price, quantity in offers]
    return clear_auction(bids_of(rows), [Service("S", minimum, maximum)])


def accepted(auction):
    return [auction.label(bid) for bid in auction.winner.accepted]


def test_the_papers_six_outcomes_and_its_winner():
    auction = clear_auction(bids_of(PAPER_BIDS), SERVICES)
    # Outcome 3 without B: 116,000 x 19.10 + 6,000,000 x 2.10 + 3,500,000 x 0.60.
    assert auction.outcomes["cost"].tolist() == [20_864_100, 22_066_800, 16_915_600, 22_152_000, 23_220_000, 2_158_000]
    assert auction.outcomes["viable"].tolist() == [True, True, False, True, True, False]
    assert auction.outcomes["bids"].tolist() == [[a, b, "C1"] for a in ("A1", "A2") for b in ("B1", "B2", "B3")]
    assert auction.outcomes["losers"].tolist() == [[], [], ["B3"], [], [], ["A2", "B3"]]
    assert (accepted(auction), auction.winner.cost) == (["A1", "B1", "C1"], 20_864_100)
    assert auction.winner.prices == {"FFR": 19.1, "FPFAPR": 2.1, "SRP": 0.6}
    assert clearing_prices(auction)["volume"].tolist() == [216_000, 6_785_000, 4_150_000]
    assert not auction.problems


def test_the_papers_rents_contracts_and_supply_curve():
    auction = clear_auction(bids_of(PAPER_BIDS), SERVICES)
    signed = contracts(auction)
    assert signed["rent"].tolist() == [0, 0, 0, 1.10, 0.60, 0.45, 4.10, 1.60, 0.47]
    assert signed["years"].tolist() == [10] * 3 + [1] * 6
    assert signed["annual_revenue"].sum() == pytest.approx(20_864_100)
    curve = supply_curves(auction).query("service == 'FFR'")
    assert curve[["bidder", "cumulative"]].to_numpy().tolist() == [["C", 50_000], ["B", 150_000], ["A", 216_000]]


def test_the_papers_reserve_prices_and_revenues():
    auction = clear_auction(bids_of(PAPER_BIDS + BIDDER_D), SERVICES)
    paid = period_payments(auction, PERIODS)
    assert accepted(auction) == ["A1", "B1", "C1"]
    assert paid.reserve["price"].tolist() == [2.2, 2.3, 2.2]
    assert paid.revenue.query("service == 'POR'")["dispatched"].tolist() == [
        0,
        20,
        10,
        20,
        10,
        20,
        10,
        20,
        0,
        20,
        10,
        15,
    ]
    first = paid.revenue.query("period == '1'")
    assert first.query("bidder == 'A'")["revenue"].tolist() == pytest.approx([5_730, 630, 180, 0])
    assert first.groupby("bidder")["revenue"].sum()[["A", "D"]].tolist() == pytest.approx([6_540, 44])
    assert not paid.problems


def test_one_contract_on_each_of_the_three_bases():
    bids = bids_of([("A", "A1", "S", 3, 175_200, 1), ("B", "B1", "S", 5, 175_200, 1)])
    auction = clear_auction(bids, [Service("S", 350_400, basis=Basis.CAPABILITY)])
    periods = TradingPeriods({("noon", "S"): 4}, {("noon", "S", "A"): 8, ("noon", "S", "B"): 6})
    paid = period_payments(auction, periods).revenue
    # 10 of capability a period at 5; 8 and 6 available at 5; A alone is needed, for 4 at its own 3.
    columns = ["revenue", "on_capability", "on_availability", "on_dispatch"]
    assert paid[columns].to_numpy().tolist() == [[50, 50, 40, 12], [50, 50, 30, 0]]


def test_availability_that_is_not_given_is_missing_and_a_shortfall_is_named():
    auction = clear_auction(bids_of(PAPER_BIDS), SERVICES)
    paid = period_payments(auction, TradingPeriods({("1", "POR"): 50}, {("1", "POR", "B"): 20}))
    assert paid.reserve[["shortfall", "price"]].to_numpy().tolist() == [[30, 2]]
    assert paid.revenue.dropna(subset="revenue")[["bidder", "revenue"]].to_numpy().tolist() == [["B", 40]]
    assert "Too little POR" in str(paid.problems[0])
    assert "No POR availability is given for A, C" in str(paid.problems[-1])


def test_a_bid_past_the_maximum_loses_and_a_dearer_one_takes_its_place():
    auction = one_service(("A", 1, 60), ("B", 2, 70), ("C", 3, 45), ("D", 4, 5), minimum=100, maximum=120)
    assert (accepted(auction), auction.winner.cost) == (["A1", "C1"], 315)
    results = ["accepted", "would pass the maximum", "accepted", "minimum already met"]
    assert supply_curves(auction)["result"].tolist() == results


def test_a_loser_does_not_come_back_when_the_bid_ahead_of_it_is_removed():
    rows = [
        ("A", "A1", "S", 1, 10, 1),
        ("A", "A1", "T", 9, 10, 1),
        ("B", "B1", "S", 2, 10, 1),
        ("C", "C1", "T", 1, 10, 1),
    ]
    auction = clear_auction(bids_of(rows), [Service("S", 10), Service("T", 10)])
    assert auction.winner is None
    assert auction.outcomes[["losers", "cost"]].to_numpy().tolist() == [[["A1", "B1"], 10]]
    assert "loses in one service" in str(auction.problems[0])


def test_too_little_bid_names_the_service():
    assert "leaves S short" in str(one_service(("A", 1, 60), minimum=100).problems[0])


def test_fractions_that_add_up_to_a_limit_meet_it():
    assert accepted(one_service(("A", 1, 0.1), ("B", 2, 0.2), minimum=0.3, maximum=0.3)) == ["A1", "B1"]
    assert accepted(one_service(("A", 1, 0.7), ("B", 2, 0.1), ("C", 3, 1), minimum=0.8)) == ["A1", "B1"]


def test_equal_prices_go_by_name_with_a_warning():
    auction = one_service(("B", 1, 10), ("A", 1, 10), minimum=10)
    assert accepted(auction) == ["A1"]
    assert "B loses in S at the same price as A" in str(auction.problems[0])


def test_bid_names_that_bidders_share_are_told_apart():
    auction = clear_auction(bids_of([("A", "1", "S", 1, 5, 1), ("B", "1", "S", 2, 5, 1)]), [Service("S", 10)])
    assert accepted(auction) == ["A 1", "B 1"]


def test_too_many_outcomes_are_refused_with_the_count():
    rows = [(f"G{bidder}", f"G{bidder}-{bid}", "S", 1, 1, 1) for bidder in range(12) for bid in range(3)]
    with pytest.raises(InputError, match="531,441 outcomes, and the limit is 100,000"):
        clear_auction(bids_of(rows), [Service("S", 1)])


def test_a_great_many_bids_lower_the_limit():
    rows = [(f"G{bidder}", f"{bid}", "S", 1, 1, 1) for bidder in range(1000) for bid in range(2 if bidder < 15 else 1)]
    with pytest.raises(InputError, match="1,015 bids make 32,768 outcomes, and the limit for so many bids is 19,704"):
        clear_auction(bids_of(rows), [Service("S", 1)])


def by_the_words(outcome, services):
    """The rule as written, one outcome at a time, repeated until nobody loses."""
    while True:
        losers, cost, viable = set(), 0, True
        for service in services:
            volume = price = 0
            offered = [(bid.terms[service.name], bid.bidder) for bid in outcome if service.name in bid.terms]
            for terms, bidder in sorted(offered, key=lambda pair: (pair[0].price, pair[1])):
                if volume >= service.minimum or volume + terms.quantity > service.maximum:
                    losers.add(bidder)
                else:
                    volume, price = volume + terms.quantity, terms.price
            cost, viable = cost + volume * price, viable and volume >= service.minimum
        if not losers:
            return [cost, viable]
        outcome = [bid for bid in outcome if bid.bidder not in losers]


@pytest.mark.parametrize("seed", range(10))
def test_every_outcome_agrees_with_the_rule_applied_one_at_a_time(seed):
    draw = random.Random(seed)
    services = [Service(name, low := draw.randint(10, 25), low + draw.randint(0, 12)) for name in "ST"]
    choices = [
        [
            Bid(bidder, f"{bidder}{n}", {s: Terms(draw.randint(1, 9), draw.randint(3, 12), 1) for s in offered})
            for n, offered in enumerate(draw.choices(["S", "T", "ST", "ST"], k=draw.randint(1, 3)))
        ]
        for bidder in "ABCDE"
    ]
    auction = clear_auction([bid for own in choices for bid in own], services)
    expected = [by_the_words(outcome, services) for outcome in itertools.product(*choices)]
    assert auction.outcomes[["cost", "viable"]].to_numpy().tolist() == expected
