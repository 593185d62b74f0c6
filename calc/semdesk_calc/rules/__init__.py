"""The settlement rules. Importing this package declares them all, in the order that the reference lists them."""

# isort: off
from semdesk_calc.rules import energy, uninstructed, fixed_costs, make_whole, capacity, difference, supplier, net_demand

__all__ = ["capacity", "difference", "energy", "fixed_costs", "make_whole", "net_demand", "supplier", "uninstructed"]
