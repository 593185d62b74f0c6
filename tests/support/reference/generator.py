"""Energy, fixed costs and make-whole for one generator."""

from functools import partial
from itertools import groupby

from support.reference.market import ZERO, H, week_of

QUANTITIES = ("QAO", "QAB", "QAOOPO", "QABBPO", "QABNF", "QABCURL", "QAOTOTSO", "QABTOTSO")


def settle_generator(market, unit):
    for period in market.periods:
        energy(market, unit, period)
    if market.get(unit, market.periods[0], "DISPATCHABLE") != 0:
        for _, week in groupby(market.periods, week_of):
            fixed_costs(market, unit, list(week))


def fill(bands, amount, into, size, price, *, highest_first):
    left = abs(amount)
    for band in sorted(bands, key=lambda band: -band[price] if highest_first else band[price]):
        taken = min(left, abs(band[size]))
        band[into], left = taken.copy_sign(band[size]), left - taken


def fill_as_undelivered(bands, amount, offers, bids):
    if amount < 0:
        fill(bands, amount, offers, "QAOLF", "PBO", highest_first=True)
    else:
        fill(bands, amount, bids, "QABLF", "DEC", highest_first=False)


def energy(market, unit, period):
    get = partial(market.get, unit, period)
    PIMB, FCLAF = get("PIMB"), get("FCLAF")
    QMLF, QEX, CIMB = (market.results[unit, period, name] for name in ("QMLF", "QEX", "CIMB"))
    bands = market.parts(unit, period, "QAO", "QAB")
    for b in bands:
        b.update({f"{name}LF": b[name] * FCLAF for name in QUANTITIES}, DEC=b.get("PBO_DEC", b["PBO"]))

    QUNDEL, QBIAS = QMLF - get("QD") * FCLAF, QEX - get("QFPN") * FCLAF
    fill_as_undelivered(bands, QUNDEL, "QAOUNDEL", "QABUNDEL")
    if QBIAS > 0:
        fill(bands, QBIAS, "QAOBIAS", "QAOLF", "PBO", highest_first=False)
    else:
        fill(bands, QBIAS, "QABBIAS", "QABLF", "DEC", highest_first=True)

    trades = [(trade["QTID"], trade["PTID"]) for trade in market.parts(unit, period, "QTID")]
    trades.append((get("QTDA"), get("PTDA")))
    volume = sum(abs(quantity) for quantity, _ in trades)
    PCURL = sum(abs(quantity) * price for quantity, price in trades) / volume if volume else PIMB

    base = max(abs(get("QD") / H) * get("TOLENG"), get("TOLMW"))
    extra = abs(50 - get("FRQAVG")) * get("REGISTERED_MW") / (get("FUREG") * 50)
    TOLOG, TOLUG = (base + extra, base) if get("FRQAVG") <= 50 else (base, base + extra)
    Z = min(QUNDEL + TOLUG * FCLAF * H, ZERO) if QUNDEL < 0 else max(QUNDEL - TOLOG * FCLAF * H, ZERO)
    fill_as_undelivered(bands, Z, "ZO", "ZB")

    out = dict.fromkeys(("CPREMIUM", "CDISCOUNT", "CAOOPO", "CABBPO", "CCURL"), ZERO)
    CUNIMB = get("FPUG") * abs(PIMB) * min(Z, 0) - get("FDOG") * abs(PIMB) * max(Z, 0)
    old_cost = new_cost = new_revenue = ZERO
    for b in bands:
        PBO, DEC = b["PBO"], b["DEC"]
        XO = max(b["QAOOPOLF"], b["QAOBIAS"], b["QAOUNDEL"], b["QAOTOTSOLF"])
        XB = min(b["QABBPOLF"], b["QABBIAS"], b["QABUNDEL"], b["QABNFLF"], b["QABCURLLF"], b["QABTOTSOLF"])
        UO = max(b["QAOOPOLF"] - b["QAOUNDEL"], 0)
        UB = min(b["QABBPOLF"] - min(b["QABCURLLF"], b["QABUNDEL"]), 0)
        UC = min(b["QABCURLLF"] - min(b["QABBIAS"], b["QABUNDEL"]), 0)
        out["CPREMIUM"] += max(PBO - PIMB, 0) * (b["QAOLF"] - XO)
        out["CDISCOUNT"] += min(DEC - PIMB, 0) * (b["QABLF"] - XB)
        out["CAOOPO"] += (PBO - PIMB) * UO
        out["CABBPO"] += (DEC - PIMB) * UB
        out["CCURL"] += (PCURL - PIMB) * UC
        if PBO > PIMB:
            CUNIMB -= get("FPUG") * (abs(PBO) - abs(PIMB)) * b["ZO"]
        if DEC < PIMB:
            CUNIMB += get("FDOG") * (abs(DEC) - abs(PIMB)) * b["ZB"]
        old_cost += PBO * (b["QAOLF"] - b["QAOUNDEL"]) + DEC * (b["QABLF"] - b["QABUNDEL"])
        new_cost += PBO * (b["QAOLF"] - max(b["QAOBIAS"], b["QAOUNDEL"], b["QAOTOTSOLF"]))
        new_cost += DEC * (b["QABLF"] - min(b["QABBIAS"], b["QABUNDEL"], b["QABNFLF"], b["QABTOTSOLF"]))
        new_revenue += max(PBO, PIMB) * (b["QAOLF"] - XO) + min(DEC, PIMB) * (b["QABLF"] - XB)
        new_revenue += PBO * UO + DEC * UB + PCURL * UC

    CTEST = -max(QMLF, 0) * get("PTESTTARIFF") if get("UNDER_TEST") == 1 else ZERO
    changed = market.in_force("mod_34_18", period)
    make_whole = (new_cost, new_revenue) if changed else (old_cost, CIMB + sum(out.values()))
    market.put(unit, period, **out, CUNIMB=CUNIMB, CTEST=CTEST, PCURL=PCURL, bands=bands, make_whole=make_whole)


def fixed_costs(market, unit, week):
    def on(name, period):
        return bool(market.get(unit, period, name))

    def runs(name):
        return [list(run) for is_on, run in groupby(week, partial(on, name)) if is_on]

    def acceptances(period):
        found = market.parts(unit, period, "BOA_COMPLEX")
        return sorted(found, key=lambda acceptance: acceptance.get("BOA_RANK", acceptance["order"]))

    def start_cost(name, period):
        last_on = next((p for p in range(period - 1, market.periods[0] - 1, -1) if on(name, p)), None)
        get = partial(market.get, unit, period)
        hours = get("WARM_HOURS") if last_on is None else (period - last_on - 1) * H
        warmth = "HOT" if hours < get("HOT_HOURS") else "WARM" if hours < get("WARM_HOURS") else "COLD"
        return get(f"START_COST_{warmth}")

    CSU, CSUR, CNL, CNLR, COCMWP, CREVMWP, CMWP = (dict.fromkeys(week, ZERO) for _ in range(7))
    initial = (on("QD", week[0] - 1), on("QFPN", week[0] - 1))
    physical, in_market = runs("QD"), runs("QFPN")
    for k, run in enumerate(physical):
        synchronised = any(a["BOA_SYNC"] and a["BOA_COMPLEX"] for period in run for a in acceptances(period))
        if not synchronised or not any(on("QM", p) for p in run) or (k == 0 and initial == (True, False)):
            continue
        if (
            not any(on("QFPN", p) for p in run)
            or (k == 0 and initial == (False, True))
            or (k > 0 and all(on("QFPN", p) for p in range(physical[k - 1][-1], run[0] + 1)))
        ):
            CSU[run[0]] = start_cost("QD", run[0])
    for k, run in enumerate(in_market):
        if not any(a["BOA_COMPLEX"] for a in acceptances(run[0])) or (k == 0 and initial == (False, True)):
            continue
        if (
            not any(on("QD", p) for p in run)
            or (k == 0 and initial == (True, False))
            or (k > 0 and all(on("QD", p) for p in range(in_market[k - 1][-1], run[0] + 1)))
        ):
            CSUR[run[0]] = start_cost("QFPN", run[0])
    for p in week:
        if acceptances(p) and acceptances(p)[0]["BOA_COMPLEX"]:
            excepted = (any if market.in_force("mod_07_19", p) else all)([on("QFPN", p), not on("QM", p)])
            if on("QD", p) and not excepted:
                CNL[p] = market.get(unit, p, "NO_LOAD_COST") * H
            if on("QFPN", p) and not on("QD", p):
                CNLR[p] = market.get(unit, p, "NO_LOAD_COST") * H
    for run in physical:
        COCMWP[run[0]] = sum(CNL[p] + CSU[p] + market.results[unit, p, "make_whole"][0] for p in run)
        CREVMWP[run[0]] = sum(market.results[unit, p, "make_whole"][1] for p in run)
        CMWP[run[0]] = max(COCMWP[run[0]] - CREVMWP[run[0]], 0)
    for p in week:
        market.put(unit, p, CSU=CSU[p], CSUR=CSUR[p], CNL=CNL[p], CNLR=CNLR[p])
        market.put(unit, p, COCMWP=COCMWP[p], CREVMWP=CREVMWP[p], CMWP=CMWP[p])
    market.put(unit, week[0], CFC=sum(CMWP.values()) - sum(CNLR.values()) - sum(CSUR.values()))
