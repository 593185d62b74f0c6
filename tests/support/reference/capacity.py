"""The capacity payment and the difference charges of one Capacity Market Unit."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import partial

from support.reference.market import ZERO, H, day_of, week_of


def capacity_year(period):
    return day_of(period).year - (day_of(period).month < 10)


def settle_cmu(market, cmu):
    weeks, years, first = defaultdict(Decimal), defaultdict(Decimal), market.periods[0]
    if day_of(first) != date(capacity_year(first), 10, 1):
        years[capacity_year(first)] = market.get(cmu, first, "NP_OPENING")
    generators = sorted(market.units_with("CMU"))
    for period in market.periods:
        get, week, year = partial(market.get, cmu, period), week_of(period), capacity_year(period)
        members = [unit for unit in generators if market.get(unit, period, "CMU") == cmu]
        sizes, prices = (market.by_order(cmu, day_of(period), name) for name in ("CAPACITY_MW", "CAPACITY_PRICE"))
        revenue = sum((size * prices[order] for order, size in sizes.items()), ZERO)
        CCP = revenue / (48 * (date(year + 1, 10, 1) - date(year, 10, 1)).days)
        QCNET, commissioned = sum(sizes.values()) * H, get("COMMISSIONED_MW") * H
        QCOB = min(
            QCNET * get("FSQC"), commissioned * (1 if commissioned * get("DERATING") < QCNET else get("DERATING"))
        )

        sales = [(market.get(unit, period, "QTDA"), market.get(unit, period, "PTDA")) for unit in members]
        QEX = sum(market.results[unit, period, "QEX"] for unit in members)
        QDIFFDA = min(sum(quantity for quantity, _ in sales), QCOB, QEX)
        CDIFFCDA = ZERO
        if QDIFFDA > 0:
            PTDA = sum(abs(q) * price for q, price in sales) / sum(abs(q) for q, _ in sales)
            CDIFFCDA = QDIFFDA * min(0, get("PSTR") - PTDA)

        exempt = market.in_force("mod_09_22", period) and get("PIMB") < get("PSTR")
        CDIFFCWD, TB = within_day(ranked_set(market, members, period), QDIFFDA, QCOB, QEX, get("PSTR"), exempt)
        QDIFFCNP = max(QCOB - min(QCOB, TB + get("QDIFFCSS")), 0)
        CSLLA = get("FSLLA") * revenue
        CSLLB = get("FSLLB") * CSLLA
        uncapped = QDIFFCNP * min(0, get("PSTR") - get("PIMB"))
        CDIFFCNP = max(uncapped, min(-CSLLB - weeks[week], 0), min(-CSLLA - years[year], 0))
        weeks[week] += CDIFFCNP
        years[year] += CDIFFCNP
        market.put(cmu, period, CCP=CCP, QCOB=QCOB, QDIFFDA=QDIFFDA, QDIFFCNP=QDIFFCNP, CSLLA=CSLLA, CSLLB=CSLLB)
        market.put(cmu, period, CDIFFCDA=CDIFFCDA, CDIFFCWD=CDIFFCWD, CDIFFCNP=CDIFFCNP)


def ranked_set(market, members, period):
    trades = []
    for unit in members:
        for trade in market.parts(unit, period, "QTID"):
            rank = (trade["TRADE_RANK"],) if "TRADE_RANK" in trade else (0, trade["order"])
            trades.append((rank, trade["PTID"], trade["QTID"], ZERO))
        ranks = {part["order"]: (part["BOA_RANK"],) for part in market.parts(unit, period, "BOA_RANK")}
        for b in market.results[unit, period, "bands"]:
            if b["QAO"]:
                QTB = b["QAOLF"] - max(b["QAOOPOLF"], b["QAOBIAS"], b["QAOTOTSOLF"])
                PTB = max(b["PBO"], market.get(unit, period, "PIMB"))
                trades.append((ranks.get(b["order"], (1, b["order"])), PTB, ZERO, QTB))
    return [trade[1:] for trade in sorted(trades, key=lambda trade: trade[:2])]


def within_day(trades, QDIFFDA, QCOB, QEX, PSTR, balancing_is_exempt):
    TI = TB = QDIFFDA
    intraday = balancing = charge = ZERO
    for price, QTID, QTB in trades:
        if QTID > 0:
            Q = min(QEX - TI, QCOB - TB, QDIFFDA + intraday + balancing + QTID - TB)
            charge += max(Q, 0) * min(0, PSTR - price)
        elif QTB > 0 and not balancing_is_exempt:
            Q = min(QCOB - TB, QDIFFDA + intraday + balancing + QTB - TB)
            charge += max(Q, 0) * min(0, PSTR - price)
        intraday, balancing = intraday + QTID, balancing + QTB
        TI = min(max(TI, QDIFFDA + intraday), QCOB, QEX)
        TB = min(max(TB, min(QDIFFDA + intraday, QEX) + balancing), QCOB)
    return charge, TB
