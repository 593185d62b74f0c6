"""Uninstructed imbalance and testing charges: F.9 and F.13."""

import numpy as np

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.context import Context
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.market_time import H
from semdesk_calc.rules.columns import fill, greatest, least, times

UNCONFIRMED, GENERATOR = Grade.UNCONFIRMED, Role.GENERATOR
_TOLERANCE = "max(abs(QD / 0.5) * TOLENG, TOLMW) + max({}, 0) * REGISTERED_MW / (FUREG * 50)"


@rule("TOLOG", "F.9", UNCONFIRMED, _TOLERANCE.format("50 - FRQAVG"), applies=GENERATOR)
def over_generation_tolerance(
    at: Context, QD: Floats, TOLENG: Floats, TOLMW: Floats, FRQAVG: Floats, REGISTERED_MW: Floats, FUREG: Floats
) -> Floats:
    at.used_where["REGISTERED_MW"] = FRQAVG < 50
    return greatest(np.abs(QD / H) * TOLENG, TOLMW) + times(greatest(50 - FRQAVG, 0), REGISTERED_MW / (FUREG * 50))


@rule("TOLUG", "F.9", UNCONFIRMED, _TOLERANCE.format("FRQAVG - 50"), applies=GENERATOR)
def under_generation_tolerance(
    at: Context, QD: Floats, TOLENG: Floats, TOLMW: Floats, FRQAVG: Floats, REGISTERED_MW: Floats, FUREG: Floats
) -> Floats:
    at.used_where["REGISTERED_MW"] = FRQAVG > 50
    return greatest(np.abs(QD / H) * TOLENG, TOLMW) + times(greatest(FRQAVG - 50, 0), REGISTERED_MW / (FUREG * 50))


@rule(
    "OUTSIDE_TOLERANCE",
    "F.9",
    UNCONFIRMED,
    "min(QUNDEL + TOLUG * FCLAF * 0.5, 0) + max(QUNDEL - TOLOG * FCLAF * 0.5, 0)",
    applies=GENERATOR,
)
def outside_tolerance(QUNDEL: Floats, TOLUG: Floats, TOLOG: Floats, FCLAF: Floats) -> Floats:
    under, over = least(QUNDEL + TOLUG * FCLAF * H, 0), greatest(QUNDEL - TOLOG * FCLAF * H, 0)
    return np.where(QUNDEL == 0, 0.0, np.where(QUNDEL < 0, under, over))


@rule(
    "OFFER_OUTSIDE",
    "F.9",
    UNCONFIRMED,
    words="A negative OUTSIDE_TOLERANCE fills QAOLF from the highest price down",
    applies=GENERATOR,
)
def offers_outside_tolerance(at: Context, OUTSIDE_TOLERANCE: Floats, QAOLF: Floats, PBO: Floats) -> Floats:
    return fill(at.grid.bands, greatest(-OUTSIDE_TOLERANCE, 0), QAOLF, -PBO)


@rule(
    "BID_OUTSIDE",
    "F.9",
    UNCONFIRMED,
    words="A positive OUTSIDE_TOLERANCE fills QABLF from the lowest price up",
    applies=GENERATOR,
)
def bids_outside_tolerance(at: Context, OUTSIDE_TOLERANCE: Floats, QABLF: Floats, BID_PRICE: Floats) -> Floats:
    return -fill(at.grid.bands, greatest(OUTSIDE_TOLERANCE, 0), -QABLF, BID_PRICE)


@rule(
    "CUNIMB",
    "F.9",
    UNCONFIRMED,
    "FPUG * abs(PIMB) * min(OUTSIDE_TOLERANCE, 0) - FDOG * abs(PIMB) * max(OUTSIDE_TOLERANCE, 0)"
    " - Σ[FPUG * (abs(PBO) - abs(PIMB)) * OFFER_OUTSIDE * (PBO > PIMB)]"
    " + Σ[FDOG * (abs(BID_PRICE) - abs(PIMB)) * BID_OUTSIDE * (BID_PRICE < PIMB)]",
    applies=GENERATOR,
    caveat="The least certain rule here. It is the form after Mod_05_19, whose date is unknown, used for all days.",
)
def uninstructed_imbalance(
    at: Context,
    OUTSIDE_TOLERANCE: Floats,
    PIMB: Floats,
    FPUG: Floats,
    FDOG: Floats,
    OFFER_OUTSIDE: Floats,
    BID_OUTSIDE: Floats,
    PBO: Floats,
    BID_PRICE: Floats,
) -> Floats:
    bands = at.grid.bands
    price = bands.spread(PIMB)
    offers = bands.total(times(OFFER_OUTSIDE, (np.abs(PBO) - np.abs(price)) * (price < PBO)))
    bids = bands.total(times(BID_OUTSIDE, (np.abs(BID_PRICE) - np.abs(price)) * (price > BID_PRICE)))
    at_imbalance_price = FPUG * least(OUTSIDE_TOLERANCE, 0) - FDOG * greatest(OUTSIDE_TOLERANCE, 0)
    return times(at_imbalance_price, np.abs(PIMB)) - FPUG * offers + FDOG * bids


@rule(
    "CTEST",
    "F.13",
    UNCONFIRMED,
    "UNDER_TEST * -max(QMLF, 0) * PTESTTARIFF",
    applies=GENERATOR,
    needs="UNDER_TEST",
    setup="PTESTTARIFF",
    rate="PTESTTARIFF",
)
def testing(QMLF: Floats, PTESTTARIFF: Floats, UNDER_TEST: Floats) -> Floats:
    return times(UNDER_TEST, times(-greatest(QMLF, 0), PTESTTARIFF))
