"""The settlement rules again, a half-hour at a time in decimal arithmetic, sharing no code with the engine.

It expects whole inputs: it knows nothing of missing figures, nor of given ones standing in for calculated ones.
"""

from support.reference.capacity import settle_cmu
from support.reference.generator import settle_generator
from support.reference.market import Market
from support.reference.supplier import settle_net_demand, settle_supplier, settle_trader


def reference(inputs, forced=None):
    """Figures by unit, period and name. `forced` turns modifications on or off; the others go by date."""
    market = Market(inputs, forced or {})
    for unit in market.units_with("QM") | market.units_with("QTDA"):
        settle_trader(market, unit)
        if unit.startswith("GU_"):
            settle_generator(market, unit)
        elif unit.startswith("SU_"):
            settle_supplier(market, unit)
    for cmu in {row[5] for row in inputs.standing if row[3] == "CMU"}:
        settle_cmu(market, cmu)
    if market.units_with("MD"):
        settle_net_demand(market)
    return market.as_billed()
