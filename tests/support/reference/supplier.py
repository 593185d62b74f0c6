"""Imbalance, supplier charges and Settlement Net Demand."""

from functools import partial

from support.reference.market import ZERO, clock


def settle_trader(market, unit):
    for period in market.periods:
        get = partial(market.get, unit, period)
        QMLF = ZERO if unit.startswith("AU_") else get("QM") * get("FCLAF")
        QEX = get("QTDA") + sum(trade["QTID"] for trade in market.parts(unit, period, "QTID"))
        market.put(unit, period, QMLF=QMLF, QEX=QEX, CIMB=get("PIMB") * (QMLF - QEX))


def settle_supplier(market, unit):
    for period in market.periods:
        get, put = partial(market.get, unit, period), partial(market.put, unit, period)
        QMLF, QEX = market.results[unit, period, "QMLF"], market.results[unit, period, "QEX"]
        put(CIMP=QMLF * get("PIMP") * get("FCIMP"), CCA=QMLF * get("PCC") * get("FCCA"))
        put(CREV=QMLF * get("PREV") * ((1 - get("RMVIP")) * get("FNIEP") + get("RMVIP") * (1 - get("FNIEP"))))
        FQMCC = int(7 <= clock(period).hour < 23) if get("FQMCC") is None else get("FQMCC")
        CCC = QMLF * FQMCC * get("PCCSUP")
        put(CCC=CCC, CSOCDIFFP=CCC * get("FSOCDIFFP"), CVMO=min(QMLF, 0) * get("PVMO"))

        T = T0 = max(get("QTDA"), QEX)
        put(CDIFFPDA=min(T, 0) * min(0, get("PSTR") - get("PTDA")))
        intraday = CDIFFPID = ZERO
        trades = market.parts(unit, period, "QTID")
        for trade in sorted(trades, key=lambda trade: (trade.get("TRADE_RANK", trade["order"]), trade["PTID"])):
            intraday += trade["QTID"]
            after = max(min(T, T0 + intraday), QEX)
            CDIFFPID += min(after - T, 0) * min(0, get("PSTR") - trade["PTID"])
            T = after
        put(CDIFFPID=CDIFFPID, CDIFFPIMB=min(QMLF - T, 0) * min(0, get("PSTR") - get("PIMB")))


def settle_net_demand(market):
    units = sorted(market.units_with("JURISDICTION"))
    for period in market.periods:
        for jurisdiction in ("ROI", "NI"):
            its_units = [unit for unit in units if market.get(unit, period, "JURISDICTION") == jurisdiction]
            net_demand(market, jurisdiction, its_units, period)


def net_demand(market, jurisdiction, units, period):
    def get(unit, name):
        return market.get(unit, period, name)

    error_units = [unit for unit in units if get(unit, "TYPE") == "error_supplier"]
    suppliers = [unit for unit in units if unit.startswith("SU_") and unit not in error_units]
    generators = [u for u in units if u.startswith("GU_") and get(u, "TYPE") not in ("netting", "demand_side")]
    residual = sum(get(unit, "MG") * get(unit, "FCLAF") for unit in generators) + get(jurisdiction, "NIJI")
    residual -= sum(get(unit, "MD") * get(unit, "FCLAF") for unit in suppliers)
    for unit in error_units:
        market.put(unit, period, NDLF=residual)
    REVLF = ZERO if error_units else residual
    ND = {unit: get(unit, "MD") if get(unit, "ND") is None else get(unit, "ND") for unit in suppliers}
    AIND = sum(ND[unit] * (1 - get(unit, "NIEP")) for unit in suppliers)
    ANIND = sum(ND[unit] * get(unit, "NIEP") for unit in suppliers)
    market.put(jurisdiction, period, REVLF=REVLF, AIND=AIND, ANIND=ANIND)
    for unit in suppliers:
        RMVIP, NIEP = get(unit, "RMVIP"), get(unit, "NIEP")
        interval = RMVIP * ND[unit] * (1 - NIEP) / AIND if AIND else 0
        non_interval = (1 - RMVIP) * ND[unit] * NIEP / ANIND if ANIND else 0
        NDA = REVLF * (interval + non_interval)
        SNDLF = (ND[unit] + NDA) * get(unit, "FCLAF")
        market.put(unit, period, NDA=NDA, SND=ND[unit] + NDA, SNDLF=SNDLF, VMOC=SNDLF * get(unit, "VMOP"))
        market.put(unit, period, ENC=SNDLF * get(unit, "SMP"), CC=SNDLF * get(unit, "CPDP"))
        market.put(unit, period, IMPC=SNDLF * get(unit, "IMP") * get(unit, "IMPF"))
