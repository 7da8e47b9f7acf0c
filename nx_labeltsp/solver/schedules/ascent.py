"""Prices that make a guide's cheapest path a good bound.

A guide's path may miss a stop and serve another twice. An order enters each stop once, and each
set of stops at least once. So for any prices of stops, and any of sets that are not negative,

    an order's cost >= all the prices + its reduced cost,

where a step's reduced cost is its cost less the prices of what it enters. A path may also be
late: so it pays for the time that it takes beyond each *span* from one window's opening to
another's close, and an order never has to pay. The prices are raised by
the volume method (Barahona and Anbil, 2000): towards what an average of recent paths misses.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, FloatRows, Floats, Ints
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .constraints import Constraints
from .deductions import Deduced
from .first_cuts import seldom_entered
from .label_kernels import Guide, Spans, Steps, cheapest_path

NEWEST = 0.08
"""The share of the newest path in the average."""

FIRST_STRIDE, PATIENCE = 0.1, 6
"""The share of the gap that a change aims to close, and the failures after which it shrinks."""

RECENT = 40
"""Paths that are kept, to show what the guide should learn next."""


NO_SPANS = Spans._make([*np.zeros((2, 0), np.int64), *np.zeros((3, 0))])


class Prices(NamedTuple):
    stops: Floats
    sets: FlagRows
    """None holds home."""
    cuts: Floats
    """The price of entering each set."""
    spans: Spans
    steps: Steps

    @classmethod
    def of(
        cls, given: Constraints, stops: Floats, sets: FlagRows, cuts: Floats, spans: Spans
    ) -> "Prices":
        reduced = given.cost - stops
        if (priced := cuts > 0).any():
            reduced -= (~sets[priced]).T.astype(float) @ (sets[priced] * cuts[priced, None])
        return cls(stops, sets, cuts, spans, Steps(reduced, given.travel))

    @property
    def total(self) -> float:
        return float(self.stops.sum() + self.cuts.sum())

    @property
    def priced_spans(self) -> Spans:
        priced = self.spans.price.nonzero()[0]
        return Spans._make(column[priced] for column in self.spans)

    def bound(self, guide: Guide, path: Ints) -> float:
        """Prices the guide, and fills in a cheapest path."""
        cheapest_path(guide, self.steps, self.priced_spans, path)
        return self.total + float(guide.to_go[0])

    def error(self, size: float) -> float:
        """The most that rounding adds to the bound of an order whose weights are of this size."""
        stops, spans = len(self.stops), self.priced_spans
        size += float(np.abs(self.stops).sum() + stops * self.cuts.sum())
        size += 3 * float(spans.price @ (np.abs(spans.closes) + spans.opens))
        return 8 * (stops + len(self.cuts) + len(spans.price)) * math.ulp(1.0) * size


def _spans_among(keys: Flags, known: Deduced, old: Spans) -> Spans:
    """From each key that may have to wait to each with a deadline, at the old prices."""
    opens, home = known.given.earliest, np.arange(len(keys)) == 0
    closed = keys & np.isfinite(known.deadline)
    possible = (keys & (home | (opens > 0)))[:, None] & closed & ~known.before.T
    np.fill_diagonal(possible, home & closed)
    first, last = (np.ascontiguousarray(ends, np.int64) for ends in possible.nonzero())
    price = np.zeros(len(first))
    price[(first * len(keys) + last).searchsorted(old.first * len(keys) + old.last)] = old.price
    return Spans(first, last, opens[first], known.deadline[last], price)


def _with_new_cuts(prices: Prices, flow: FloatRows) -> Prices:
    """Sets that the average path seldom enters, in place of those that have no price."""
    priced = prices.cuts > 0
    sets = seldom_entered(flow, 1.8, prices.sets[priced])
    cuts = np.append(prices.cuts[priced], np.zeros(len(sets) - priced.sum()))
    return prices._replace(sets=sets, cuts=cuts)


class Ascent:
    """`prices` are the best so far, and `bound` is theirs, before rounding is allowed for."""

    def __init__(self, known: Deduced, keys: Flags, guide: Guide, prices: Prices) -> None:
        self._given = known.given
        self.prices = prices._replace(spans=_spans_among(keys, known, prices.spans))
        self.paths: deque[Ints] = deque(maxlen=RECENT)
        self.bound = self._value(guide, prices)
        self._flow, self._late = (
            np.zeros(known.usable.shape),
            np.zeros(len(self.prices.spans.price)),
        )
        self._stride, self._failures, self._steps = FIRST_STRIDE, 0, 0
        self._unit = 0.0

    def _value(self, guide: Guide, prices: Prices) -> float:
        self.paths.append(np.zeros(len(self._given.cost), np.int64))
        return prices.bound(guide, self.paths[-1])

    def _overruns(self, path: Ints, onward: Ints) -> Floats:
        """By how much the path takes too long in each span, in units of a few steps."""
        spans, times = self.prices.spans, self._given.travel[path, onward].cumsum()
        self._unit = self._unit or steering.TIME_UNIT * float(times[-1]) / len(path) or 1.0
        place = np.empty(len(path), np.int64)
        place[onward] = np.arange(len(path))
        first, last = np.where(spans.first, place[spans.first], -1), place[spans.last]
        taken = times[last] - np.where(spans.first, times[first], 0.0)
        return (first < last) * (taken - (spans.closes - spans.opens)) / self._unit

    def climb(self, guide: Guide, target: float, clock: Clock) -> None:
        """Some changes of the prices towards this bound, and then a search for cuts."""
        flow = self._flow
        for _ in range(steering.CHANGES):
            clock.check()
            self._steps += 1
            share, path, best = max(NEWEST, 1 / self._steps), self.paths[-1], self.prices
            flow *= 1 - share
            np.add.at(flow, (path, onward := np.append(path[1:], 0)), share)
            if len(self._late):
                self._late += share * (self._overruns(path, onward) - self._late)
            stops = 1 - flow.sum(axis=0)
            cuts = 1 - ((~best.sets).astype(float) @ flow * best.sets).sum(axis=1)
            cuts[(best.cuts == 0) & (cuts < 0)] = 0
            late = self._late * ((best.spans.price > 0) | (self._late > 0))
            norm = max(float(stops @ stops + cuts @ cuts + late @ late), 1e-3)
            step = self._stride * max(target - self.bound, 0.0) / norm
            moved = best.stops + step * stops, best.sets, np.maximum(best.cuts + step * cuts, 0)
            price = np.maximum(best.spans.price + step * late / (self._unit or 1.0), 0)
            tried = Prices.of(self._given, *moved, best.spans._replace(price=price))
            if self.bound < (bound := self._value(guide, tried)) < math.inf:
                self.prices, self.bound, self._failures = tried, bound, 0
                self._stride = min(1.2 * self._stride, 2.0)
            elif (failures := self._failures + 1) == PATIENCE:
                self._stride, self._failures = 0.66 * self._stride, 0
            else:
                self._failures = failures
        self.prices = _with_new_cuts(self.prices, flow)
