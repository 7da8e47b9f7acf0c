"""The assignment bound: each stop is left once and entered once, in any number of loops.

This is the method of shortest augmenting paths. Unlike SciPy's, it gives its prices, which are a
bound at every moment, so it can stop when the clock does.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import Clock

CELLS_PER_CHECK = 20_000_000

GRACE = 0.5
"""Seconds past the time limit. No other bound is as good for as little."""


class Assignment(NamedTuple):
    """No step costs less than the price of leaving its first stop and of entering its second."""

    leaving: Floats
    entering: Floats
    after: Ints
    """Each stop's next, or -1."""
    before: Ints
    bound: float


@kernel
def _nearest_free(
    cost: FloatRows, found: Assignment, stop: int, distance: Floats, via: Ints, turn: Ints
) -> int:
    """Dijkstra from a stop with no next. The last of the settled, `turn[:result]`, is not entered.

    Returns 0 if no such stop can be reached.
    """
    for other in range(len(turn)):
        distance[other], turn[other] = np.inf, other
    reached = 0.0
    for settled in range(len(turn)):
        chosen, least, row, base = settled, np.inf, cost[stop], reached - found.leaving[stop]
        for place in range(settled, len(turn)):
            other = turn[place]
            step = base + row[other] - found.entering[other]
            if step < distance[other]:
                distance[other], via[other] = step, stop
            if distance[other] < least or (distance[other] == least and found.before[other] < 0):
                chosen, least = place, distance[other]
        if least == np.inf:
            break
        turn[chosen], turn[settled] = turn[settled], turn[chosen]
        reached, stop = least, found.before[turn[settled]]
        if stop < 0:
            return settled + 1
    return 0


@kernel
def augment(
    cost: FloatRows, found: Assignment, first: int, distance: Floats, via: Ints, turn: Ints
) -> int:
    """Give the stops from `first` on a next, for a while. Returns the first still without."""
    cells = 0
    while first < len(cost) and cells < CELLS_PER_CHECK:
        settled = _nearest_free(cost, found, first, distance, via, turn)
        if not settled:
            return len(cost)
        end = turn[settled - 1]
        found.leaving[first] += distance[end]
        for other in turn[: settled - 1]:
            found.leaving[found.before[other]] += distance[end] - distance[other]
            found.entering[other] -= distance[end] - distance[other]
        while end >= 0:
            stop = found.before[end] = via[end]
            found.after[stop], end = end, found.after[stop]
        first, cells = first + 1, cells + settled * len(cost)
    return first


def assign(cost: FloatRows, clock: Clock) -> Assignment:
    stops, first = len(cost), 0
    leaving = np.nan_to_num(cost.min(axis=1), posinf=0.0)
    found = Assignment(leaving, np.zeros(stops), np.full(stops, -1), np.full(stops, -1), 0.0)
    room = np.empty(stops), np.empty(stops, np.int64), np.empty(stops, np.int64)
    while first < stops and clock.running(GRACE):
        first = augment(cost, found, first, *room)
    # The prices are trusted no more than an LP's: each step's is worked out again from its cost.
    rows = (cost[start : start + 256] - found.entering for start in range(0, stops, 256))
    leaving = np.nan_to_num(np.concatenate([block.min(axis=1) for block in rows]), posinf=0.0)
    terms = np.append(leaving, found.entering)
    margin = 2 * np.finfo(float).eps * np.abs(terms).sum()
    return found._replace(leaving=leaving, bound=math.fsum(terms.tolist()) - float(margin))
