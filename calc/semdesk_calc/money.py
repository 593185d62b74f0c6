"""Rounding for amounts that are shown as money. Calculation itself never rounds."""

import math

import numpy as np

from semdesk_calc.arrays import Floats

CURRENCY_SIGNS = {"EUR": "€", "GBP": "£"}


def to_cents(amounts: Floats) -> Floats:
    """Strip float noise, then round half away from zero: a sheet's `ROUND(ROUND(x,8),2)`."""
    cents = np.round(np.abs(amounts) * 100, 6)
    rounded: Floats = np.copysign(np.floor(cents + 0.5), amounts) / 100 + 0.0
    return rounded


def round_money(amount: float) -> float:
    return float(to_cents(np.array([amount], np.float64))[0])


def money_text(amount: float, currency: str = "") -> str:
    """`-€1,234.50`, or `missing`."""
    if math.isnan(amount):
        return "missing"
    rounded = round_money(amount)
    return f"{'-' if rounded < 0 else ''}{CURRENCY_SIGNS.get(currency, '')}{abs(rounded):,.2f}"


def number_text(value: float) -> str:
    """A quantity, price or factor, to six places at most."""
    if math.isnan(value):
        return "missing"
    return f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")
