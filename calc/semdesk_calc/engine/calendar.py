"""The billing weeks that some figures touch, laid end to end. A *slot* is a half-hour's place among them."""

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.market_time import billing_weeks, first_periods, settlement_days


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """`range(start, start + length)` for each pair, joined."""
    offsets = np.cumsum(lengths) - lengths
    return np.asarray(np.repeat(starts - offsets, lengths) + np.arange(int(lengths.sum())))


class Calendar:
    def __init__(self, periods: Ints) -> None:
        self._first = int(periods.min()) if len(periods) else 0
        touched = np.flatnonzero(np.bincount(periods - self._first)) + self._first
        self.weeks: Ints = np.unique(billing_weeks(settlement_days(touched))).astype(np.int64)
        self.days: Ints = (self.weeks[:, None] + np.arange(7)).ravel()
        starts = first_periods(self.days)
        self.day_lengths: Ints = first_periods(self.days + 1) - starts
        self.day_slots: Ints = np.cumsum(self.day_lengths) - self.day_lengths
        self.periods: Ints = ranges(starts, self.day_lengths)
        self.day_of_slot: Ints = np.repeat(np.arange(len(self.days)), self.day_lengths)
        """A place in `days`."""
        last = int(touched[-1]) if len(touched) else -1
        self._slots = np.searchsorted(self.periods, np.arange(self._first, last + 1)).astype(np.int32)

    def slots(self, periods: Ints) -> Ints:
        """For periods that the calendar was made from."""
        return self._slots[periods - self._first]
