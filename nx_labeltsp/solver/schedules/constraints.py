"""A cost matrix with pairs and windows, and the one test of whether an order keeps them."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, IntRows, Ints, Order
from nx_labeltsp.solver.instance import Instance, Record
from nx_labeltsp.solver.native.kernels import kernel


class Constraints(NamedTuple):
    """An order leaves home at time 0. Times are never negative, and are compared as they are."""

    cost: FloatRows
    travel: FloatRows
    """From the start of one stop's service to the arrival at the next. Infinite as `cost` is."""
    earliest: Floats
    latest: Floats
    """Home's is for the return."""
    pairs: IntRows
    """Rows (a, b): a comes before b. Neither is home."""
    partners: IntRows
    """For each stop, up to two that must be next to it, on either side; -1 for none."""


class Incumbent(Record):
    """A record that takes allowed orders only."""

    def __init__(self, instance: Instance, given: Constraints) -> None:
        self.given = given
        super().__init__(instance)

    def offer(self, order: Order) -> None:
        if not faults(self.given, np.array(order), np.empty(len(order), np.int64), 1.0):
            super().offer(order)


@kernel
def time_lost(given: Constraints, order: Ints) -> float:
    """The sum of the delays, if each late stop were served at its latest after all."""
    time, lost = 0.0, 0.0
    for place in range(len(order)):
        stop = order[place + 1] if place + 1 < len(order) else 0
        if given.travel[order[place], stop] < np.inf:
            time = max(time + given.travel[order[place], stop], given.earliest[stop])
        if time > given.latest[stop]:
            lost, time = lost + (time - given.latest[stop]), given.latest[stop]
    return lost


@kernel
def faults(given: Constraints, order: Ints, place_of: Ints, fine: float) -> float:
    """0 if the order is allowed. Else the time lost, plus `fine` for each other fault."""
    count, last = 0, len(order) - 1
    for place in range(len(order)):
        stop, before = order[place], order[place - 1 if place else last]
        after = order[place + 1 if place < last else 0]
        place_of[stop] = place
        count += given.cost[stop, after] == np.inf
        for side in range(2):
            partner = given.partners[stop, side]
            count += partner >= 0 and partner != before and partner != after
    for pair in range(len(given.pairs)):
        count += place_of[given.pairs[pair, 0]] > place_of[given.pairs[pair, 1]]
    return time_lost(given, order) + fine * count
