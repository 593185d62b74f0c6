"""Seeded markets that behave as no real unit would, so as to reach every branch of the rules."""

import random
from datetime import date, timedelta

from support.settling import Inputs, at, half_hours

SUNDAYS = {
    "mod_34_18 begins": date(2019, 1, 20),
    "clocks go forward": date(2019, 3, 24),
    "mod_07_19 begins": date(2019, 4, 28),
    "a leap capacity year begins": date(2019, 9, 22),
    "a week begins on 1 October": date(2023, 9, 24),
    "clocks go back": date(2024, 10, 20),
}
CMUS = {"GU_1": "CMU_A", "GU_2": "CMU_A", "GU_3": "CMU_B"}
# Few prices, so that they often equal each other and the strike price.
PRICES = (-40, -8, 0, 36, 70, 70, 85, 500, 640, 805)


def erratic_market(seed, sunday, weeks=2):
    """Three generators in two Capacity Market Units, a wind farm, a supplier and an assetless unit."""
    dice, inputs, periods = random.Random(seed), Inputs(), half_hours(sunday, 7 * weeks)
    ranks = (None, 10**10, 3)[seed % 3]
    _standing_data(dice, inputs, sunday, weeks)
    for period in periods:
        PIMB = dice.choice(PRICES) if dice.random() < 0.2 else _number(dice, -60, dice.choice([200, 200, 1500]))
        inputs.give("", period, PIMB=PIMB, PTDA=_number(dice, -10, 700), FSQC=_number(dice, 0.3, 1))
        inputs.give("", period, FRQAVG=dice.choice([50, _number(dice, 49.9, 50.1)]))
        inputs.give("SU_1", period, QM=_number(dice, -200, 20), FNIEP=_number(dice, 0, 1))
        _trade(dice, inputs, "SU_1", period, _number(dice, -200, 20), ranks)
        _trade(dice, inputs, "AU_1", period, _number(dice, -20, 20), ranks)
    inputs.give("SU_1", dice.sample(periods, 20), FQMCC=0.5).give("CMU_A", dice.sample(periods, 60), QDIFFCSS=40)
    inputs.give("GU_1", dice.sample(periods, 30), UNDER_TEST=1).give("GU_2", periods[::3], NO_LOAD_COST=1234.5)
    for unit in (*CMUS, "GU_WIND"):
        _generator(dice, inputs, unit, periods, ranks)
    return inputs


def _number(dice, low, high):
    return round(dice.uniform(low, high), 3)


def _standing_data(dice, inputs, sunday, weeks):
    def some_day():
        return sunday + timedelta(dice.randrange(1, 7 * weeks))

    inputs.stand("", PSTR=500, PIMP=5.22, PREV=1.3, PCC=0.015, PCCSUP=5.2, FSOCDIFFP=0.013, PVMO=0.4, RMVIP=0.2)
    inputs.stand("", some_day(), PSTR=430, PIMP=10.4).stand("", PTESTTARIFF=7.5, REGISTERED_MW=400)
    inputs.stand("", START_COST_HOT=9000, START_COST_WARM=15000, START_COST_COLD=24000, HOT_HOURS=2, WARM_HOURS=5)
    for unit in (*CMUS, "GU_WIND", "SU_1"):
        inputs.stand(unit, FCLAF=_number(dice, 0.95, 1.02), NO_LOAD_COST=dice.randrange(500, 3000))
    for unit, cmu in CMUS.items():
        inputs.stand(unit, CMU=cmu)
    inputs.stand("GU_WIND", DISPATCHABLE=0).stand("GU_1", some_day(), START_COST_HOT=9500, FCLAF=0.99)
    inputs.stand("CMU_A", order=1, CAPACITY_MW=dice.choice([400, 696]), CAPACITY_PRICE=dice.choice([900, 41800]))
    inputs.stand("CMU_A", some_day(), order=2, CAPACITY_MW=100, CAPACITY_PRICE=4615)
    inputs.stand("CMU_A", COMMISSIONED_MW=800, DERATING=0.87)
    inputs.stand("CMU_B", CAPACITY_MW=360, CAPACITY_PRICE=dice.choice([500, 2000]), COMMISSIONED_MW=400, DERATING=0.87)
    inputs.stand("CMU_B", NP_OPENING=dice.choice([0, -200000]), FSLLB=dice.choice([0.5, 0.75]))
    for unit in dice.sample(["GU_2", "CMU_B", "SU_1"], 2):
        inputs.stand(unit, CURRENCY="GBP")
    for day in range(7 * weeks + 1):
        inputs.stand("", sunday + timedelta(day), FX_EUR_GBP=_number(dice, 0.84, 0.92))


def _trade(dice, inputs, unit, period, day_ahead, ranks):
    if day_ahead or dice.random() < 0.5:
        inputs.give(unit, period, QTDA=day_ahead)
    if dice.random() < 0.2:
        inputs.give(unit, period, PTDA=_number(dice, 300, 900))
    for order in dice.sample(range(1, 6), dice.choice([0, 0, 1, 2, 3])):
        inputs.give(unit, period, order, QTID=_number(dice, -40, 40), PTID=_number(dice, 20, 1200))
        if ranks:
            inputs.give(unit, period, order, TRADE_RANK=dice.randrange(ranks))


def _generator(dice, inputs, unit, periods, ranks):
    notified = dispatched = meter_works = True
    for period in periods:
        notified ^= dice.random() < 0.15
        dispatched ^= dice.random() < 0.2
        meter_works ^= dice.random() < (0.05 if meter_works else 0.3)
        QFPN, QD = notified * _number(dice, 20, 190), dispatched * _number(dice, 20, 190)
        QM = meter_works * dice.choice([QD, round(QD + dice.uniform(-2, 2), 3), round(QD * dice.uniform(0.5, 1.3), 3)])
        inputs.give(unit, period, QFPN=QFPN, QD=QD, QM=QM)
        _trade(dice, inputs, unit, period, dice.choice([QFPN, QFPN, 0, _number(dice, -10, 200)]), ranks)
        for order in dice.sample(range(-1, 5), dice.choice([0, 1, 1, 2, 3])):
            inputs.give(unit, period, order, BOA_COMPLEX=int(dice.random() < 0.7), BOA_SYNC=int(dice.random() < 0.4))
            if ranks:
                inputs.give(unit, period, order, BOA_RANK=dice.randrange(ranks))
            for band in dice.sample(range(1, 5), dice.randint(1, 2)):
                inputs.give(unit, period, order, band, **_band(dice))


def _band(dice):
    sides = {"QAO": (1, ["QAOOPO", "QAOTOTSO"]), "QAB": (-1, ["QABBPO", "QABNF", "QABCURL", "QABTOTSO"])}
    chosen = dice.choice([["QAO"], ["QAO"], ["QAB"], ["QAB"], ["QAO", "QAB"]])
    band = {"PBO": dice.choice(PRICES)} | ({"PBO_DEC": dice.choice(PRICES)} if len(chosen) == 2 else {})
    for side in chosen:
        sign, parts = sides[side]
        size = _number(dice, 0.1, 60)
        band[side] = sign * size
        band |= {part: sign * dice.choice([size, _number(dice, 0, size)]) for part in parts if dice.random() < 0.15}
    return band


def erratic_part_a(seed, first_day="2010-10-31", days=1):
    """A whole market. Odd seeds give NI an Error Supplier Unit, and in some half-hours all demand is of one kind."""
    dice, inputs = random.Random(seed), Inputs()
    inputs.stand("", RMVIP=_number(dice, 0, 1), IMP=5, VMOP=0.3)
    types = {"GU_1": "generator", "GU_2": "generator", "GU_3": "netting", "GU_4": "demand_side"}
    for jurisdiction in ("ROI", "NI"):
        inputs.stand(jurisdiction, WHOLE_MARKET=1)
        generators = {f"{unit}{jurisdiction}": kind for unit, kind in types.items()}
        suppliers = [f"SU_{number}{jurisdiction}" for number in range(3)]
        for unit in (*generators, *suppliers):
            inputs.stand(unit, JURISDICTION=jurisdiction, FCLAF=_number(dice, 0.95, 1.02))
            inputs.stand(unit, TYPE=generators.get(unit, "supplier"))
        for period in half_hours(first_day, days):
            inputs.give("", period, SMP=_number(dice, 20, 200), CPDP=_number(dice, 2, 30))
            inputs.give(jurisdiction, period, NIJI=_number(dice, -40, 40))
            for unit in generators:
                inputs.give(unit, period, MG=_number(dice, 200, 700))
            for unit in suppliers:
                NIEP = period // 10 % 2 if period % 10 == 0 else _number(dice, 0, 1)
                inputs.give(unit, period, MD=_number(dice, 100, 500), NIEP=NIEP)
    inputs.give("SU_0ROI", half_hours(first_day, days)[::2], ND=250).give("", at(first_day), IMPF=1.1)
    return inputs.stand("SU_ERROR", TYPE="error_supplier", JURISDICTION="NI") if seed % 2 else inputs
