"""Prices that make a guide's cheapest path a good bound.

A guide's path may miss a stop and serve another twice. An order enters each stop once, and each
set of stops at least once. So for any prices of stops, and any of sets that are not negative,

    an order's cost >= all the prices + its reduced cost,

where a step's reduced cost is its cost less the prices of what it enters. The prices are raised by
the volume method (Barahona and Anbil, 2000): towards what an average of recent paths misses.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, FloatRows, Floats, Ints
from nx_labeltsp.solver.bounds.flows import light_cuts
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .label_kernels import Guide, cheapest_path

NEWEST = 0.08
"""The share of the newest path in the average."""

FIRST_STRIDE, PATIENCE = 0.1, 6
"""The share of the gap that a change aims to close, and the failures after which it shrinks."""

RECENT = 40
"""Paths that are kept, to show what the guide should learn next."""


class Prices(NamedTuple):
    stops: Floats
    sets: FlagRows
    """None holds home."""
    cuts: Floats
    """The price of entering each set."""
    reduced: FloatRows

    @classmethod
    def of(cls, cost: FloatRows, stops: Floats, sets: FlagRows, cuts: Floats) -> "Prices":
        reduced = cost - stops
        if (priced := cuts > 0).any():
            reduced -= (~sets[priced]).T.astype(float) @ (sets[priced] * cuts[priced, None])
        return cls(stops, sets, cuts, reduced)

    @property
    def total(self) -> float:
        return float(self.stops.sum() + self.cuts.sum())

    def error(self, size: float) -> float:
        """The most that rounding adds to the bound of an order whose weights are of this size."""
        stops = len(self.stops)
        size += float(np.abs(self.stops).sum() + stops * self.cuts.sum())
        return 4 * (stops + len(self.cuts)) * math.ulp(1.0) * size


def _with_new_cuts(prices: Prices, flow: FloatRows) -> Prices:
    """Sets that the average path seldom enters, in place of those that have no price."""
    both = np.triu(flow + flow.T, 1)
    u, v = (both > 0.01).nonzero()
    found = light_cuts(len(flow), u, v, both[u, v], below=1.8)
    found = found ^ found[:, :1]
    priced = prices.cuts > 0
    known = {row.tobytes() for row in prices.sets[priced]}
    new = {row.tobytes(): row for row in found if 1 < row.sum() < len(row) - 1}
    sets = np.vstack([prices.sets[priced], *(row for key, row in new.items() if key not in known)])
    cuts = np.append(prices.cuts[priced], np.zeros(len(sets) - priced.sum()))
    return prices._replace(sets=sets, cuts=cuts)


class Ascent:
    """`prices` are the best so far, and `bound` is theirs, before rounding is allowed for."""

    def __init__(self, cost: FloatRows, guide: Guide, prices: Prices) -> None:
        self._cost, self.prices = cost, prices
        self.paths: deque[Ints] = deque(maxlen=RECENT)
        self.bound = self._value(guide, prices)
        self._flow = np.zeros(cost.shape)
        self._stride, self._failures, self._steps = FIRST_STRIDE, 0, 0

    def _value(self, guide: Guide, prices: Prices) -> float:
        self.paths.append(np.zeros(len(self._cost), np.int64))
        cheapest_path(guide, prices.reduced, self.paths[-1])
        return prices.total + float(guide.to_go[0])

    def climb(self, guide: Guide, target: float, clock: Clock) -> None:
        """Some changes of the prices towards this bound, and then a search for cuts."""
        flow = self._flow
        for _ in range(steering.CHANGES):
            clock.check()
            self._steps += 1
            share, path, best = max(NEWEST, 1 / self._steps), self.paths[-1], self.prices
            flow *= 1 - share
            np.add.at(flow, (path, np.append(path[1:], 0)), share)
            stops = 1 - flow.sum(axis=0)
            cuts = 1 - ((~best.sets).astype(float) @ flow * best.sets).sum(axis=1)
            cuts[(best.cuts == 0) & (cuts < 0)] = 0
            norm = max(float(stops @ stops + cuts @ cuts), 1e-3)
            step = self._stride * max(target - self.bound, 0.0) / norm
            moved = best.stops + step * stops, best.sets, np.maximum(best.cuts + step * cuts, 0)
            tried = Prices.of(self._cost, *moved)
            if self.bound < (bound := self._value(guide, tried)) < math.inf:
                self.prices, self.bound, self._failures = tried, bound, 0
                self._stride = min(1.2 * self._stride, 2.0)
            elif (failures := self._failures + 1) == PATIENCE:
                self._stride, self._failures = 0.66 * self._stride, 0
            else:
                self._failures = failures
        self.prices = _with_new_cuts(self.prices, flow)
