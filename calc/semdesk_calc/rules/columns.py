"""Arithmetic and logic on whole columns. NaN is missing, and stays missing unless the answer cannot depend on it."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from semdesk_calc.arrays import Floats, Ints, Mask
from semdesk_calc.engine.grid import Parts

Truths = Floats
"""1 for true, 0 for false, NaN for unknown."""


def greatest(*columns: Floats | float) -> Floats:
    return np.asarray(reduce(np.maximum, columns))


def least(*columns: Floats | float) -> Floats:
    return np.asarray(reduce(np.minimum, columns))


def times(quantity: Floats, price: Floats) -> Floats:
    """No quantity needs no price."""
    return np.where(quantity == 0, 0.0, quantity * price)


def share(part: Floats, whole: Floats) -> Floats:
    return np.where(whole == 0, 0.0, part / whole)


def truth(holds: Mask, *compared: Floats) -> Truths:
    """A comparison's result, unknown where anything compared is missing."""
    result = holds.astype(np.float64)
    for column in compared:
        result[np.isnan(column)] = np.nan
    return result


def non_zero(column: Floats) -> Truths:
    return np.abs(np.sign(column))


def all_of(*conditions: Truths) -> Truths:
    return np.where(reduce(np.fmin, conditions) == 0, 0.0, least(*conditions))


def any_of(*conditions: Truths) -> Truths:
    return np.where(reduce(np.fmax, conditions) == 1, 1.0, greatest(*conditions))


def choose(condition: Truths, if_true: Floats | float, if_false: Floats | float) -> Floats:
    return np.where(condition == 1, if_true, np.where(condition == 0, if_false, np.nan))


def turns(groups: Ints) -> Iterator[Ints]:
    """For sorted groups: the places of every group's first member, then of every second member, and so on."""
    continues = np.append(groups[1:] == groups[:-1], False)
    places = np.flatnonzero(np.append(True, ~continues[:-1])[: len(groups)])
    while len(places):
        yield places
        places = places[continues[places]] + 1


def fill(bands: Parts, amount: Floats, sizes: Floats, priority: Floats) -> Floats:
    """Each band in turn takes as much of the period's amount as its own size, lowest `priority` first.

    Amounts and sizes are not negative. Equal priorities go by order, then band.
    """
    live = np.flatnonzero((sizes != 0) & (amount != 0))
    live = live[np.lexsort((priority[live], bands.parent[live]))]
    parent = bands.parent[live]
    taken, used = np.zeros(len(bands)), np.zeros(parent.max(initial=0) + 1)
    for places in turns(parent):
        rows, periods = live[places], parent[places]
        taken[rows] = np.clip(amount[rows] - used[periods], 0, sizes[rows])
        used[periods] += sizes[rows]
    unpriced = np.isnan(priority[live])
    if unpriced.any():
        several = np.bincount(parent)[parent] > 1
        taken[live[several & np.isin(parent, parent[unpriced])]] = np.nan
    return taken


def ties(*keys: Floats | Ints | Mask) -> Mask:
    """For sorted keys: the places that equal the one before in them all."""
    tied = np.zeros(len(keys[0]), bool)
    tied[1:] = np.logical_and.reduce([key[1:] == key[:-1] for key in keys])
    return tied


def in_unknown_order(tied: Mask, prices: Floats) -> Mask:
    """The members of each tie that a missing price leaves in no known order."""
    tie = np.cumsum(~tied)
    return np.isin(tie, tie[tied & np.isnan(prices + np.roll(prices, 1))])


def ranks_or_orders(groups: Ints, ranks: Floats, orders: Ints) -> tuple[Floats, Mask]:
    """What to sort by: the ranks where a whole group has them, else the orders. And where orders stood in."""
    unranked = np.isin(groups, groups[np.isnan(ranks)], kind="table") if len(groups) else np.zeros(0, bool)
    return np.where(unranked, orders, ranks), unranked
