"""Lagrangian prices, which make a guide's cheapest path a good bound.

A guide's path may miss a stop and serve another twice. An order enters each stop once, and each
set of stops at least once. So for any prices of stops, and any of sets that are not negative,

    an order's cost >= all the prices + its reduced cost,

where a step's reduced cost is its cost less the prices of what it enters. A path may also be
late: so it pays for the time that it takes beyond each *span* from one window's opening to
another's close, and an order never has to pay. The prices are raised by the volume method
(Barahona and Anbil, 2000): towards what an average of recent paths gets wrong.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Flags, FloatRows, Floats, Ints
from nx_labeltsp.solver.constraints import Constraints
from nx_labeltsp.solver.deductions import Deduced
from nx_labeltsp.solver.edges.bounds.flows import light_cuts
from nx_labeltsp.solver.edges.cuts import TWICE
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.runtime.limits import Clock

from . import steering
from .label_kernels import Spans, StateSpace, Steps, cheapest_path

LEAST_SHARE, MOST_SHARE = 0.02, 0.4
"""Of the newest path in the average. Between these, it is what leaves the least to put right."""

FIRST_STRIDE, PATIENCE, LONGER, SHORTER = 0.05, 4, 1.4, 0.66
"""The share of the gap that a change aims to close. It grows with each success, and shrinks after
so many failures."""

LEAST_NORM = 3.0
"""An average that is nearly right must not make the change a huge one."""

RECENT = 40
"""Paths that are kept, to show what the guide should learn next."""


NO_SPANS = Spans._make([*np.zeros((2, 0), np.int64), *np.zeros((3, 0))])


class LagrangianPrices(NamedTuple):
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
    ) -> "LagrangianPrices":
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

    def bound(self, guide: StateSpace, path: Ints) -> float:
        """Prices the guide, and fills in a cheapest path."""
        cheapest_path(guide, self.steps, self.priced_spans, path)
        return self.total + float(guide.to_go[0])

    def error(self, size: float) -> float:
        """The most that rounding adds to the bound of an order whose weights are of this size."""
        stops, spans = len(self.stops), self.priced_spans
        size += float(np.abs(self.stops).sum() + stops * self.cuts.sum())
        size += 3 * float(spans.price @ (np.abs(spans.closes) + spans.opens))
        return 8 * (stops + len(self.cuts) + len(spans.price)) * math.ulp(1.0) * size


def subtour_prices(instance: Instance, best: Best, clock: Clock) -> tuple[FlagRows, Floats]:
    """Sets and their prices from the edge search's first LP, on a directed matrix.

    The LP only proposes them: any prices that are not negative give a true bound.
    """
    from nx_labeltsp.solver.edges.ranking.by_regions import priced_whole

    region = priced_whole(instance, best, clock)
    priced = (region.duals.cuts > 0) & (region.cuts.kinds == TWICE)
    cuts, sets = region.cuts.take(priced), np.zeros((priced.sum(), instance.stops), bool)
    sets[np.arange(len(sets)).repeat(cuts.lengths), cuts.members % instance.stops] = True
    proper = (sets := sets ^ sets[:, :1]).any(axis=1)
    return sets[proper], 2 * region.duals.cuts[priced][proper]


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


def _with_new_cuts(prices: LagrangianPrices, flow: FloatRows) -> LagrangianPrices:
    """Sets that the average path seldom enters, in place of those that have no price."""
    priced = prices.cuts > 0
    both = np.triu(flow + flow.T, 1)
    u, v = (both > 0.01).nonzero()
    found = light_cuts(len(flow), u, v, both[u, v], 1.8)
    new = (row for row in found ^ found[:, :1] if 1 < row.sum() < len(row) - 1)
    distinct = {row.tobytes(): row for row in (*prices.sets[priced], *new)}
    sets = np.array(list(distinct.values()), bool).reshape(-1, len(flow))
    cuts = np.append(prices.cuts[priced], np.zeros(len(sets) - priced.sum()))
    return prices._replace(sets=sets, cuts=cuts)


class Ascent:
    """`prices` are the best so far, and `bound` is theirs, before rounding is allowed for."""

    def __init__(
        self, known: Deduced, keys: Flags, guide: StateSpace, prices: LagrangianPrices
    ) -> None:
        self._given = known.given
        self.prices = prices._replace(spans=_spans_among(keys, known, prices.spans))
        self.paths: deque[Ints] = deque(maxlen=RECENT)
        self.bound = self._value(guide, prices)
        self._flow, self._late = (
            np.zeros(known.usable.shape),
            np.zeros(len(self.prices.spans.price)),
        )
        self._stride, self._failures, self._steps = FIRST_STRIDE, 0, 0
        times = known.given.travel[self.paths[0], np.roll(self.paths[0], -1)]
        self._unit = steering.TIME_UNIT * float(times.mean()) or 1.0

    def _value(self, guide: StateSpace, prices: LagrangianPrices) -> float:
        self.paths.append(np.zeros(len(self._given.cost), np.int64))
        return prices.bound(guide, self.paths[-1])

    def _overruns(self, path: Ints, onward: Ints) -> Floats:
        """By how much the path takes too long in each span, in units of a few steps."""
        spans, times = self.prices.spans, self._given.travel[path, onward].cumsum()
        place = np.empty(len(path), np.int64)
        place[onward] = np.arange(len(path))
        first, last = np.where(spans.first, place[spans.first], -1), place[spans.last]
        taken = times[last] - np.where(spans.first, times[first], 0.0)
        return (first < last) * (taken - (spans.closes - spans.opens)) / self._unit

    def _faults(self) -> Floats:
        """For each price, how far the last path is from meeting its rule."""
        path, sets = self.paths[-1], self.prices.sets
        onward = np.append(path[1:], 0)
        stops = 1 - np.bincount(path, minlength=len(path))
        cuts = 1 - (sets[:, onward] > sets[:, path]).sum(axis=1)
        return np.concatenate((stops, self._overruns(path, onward), cuts))

    def climb(self, guide: StateSpace, target: float, clock: Clock) -> None:
        """Some changes of the prices towards this bound, and then a search for cuts."""
        flow, best = self._flow, self.prices
        stops, spans = len(flow), len(best.spans.price)
        cuts = 1 - ((~best.sets).astype(float) @ flow * best.sets).sum(axis=1)
        mean = np.concatenate((1 - flow.sum(axis=0), self._late, cuts))
        for _ in range(steering.CHANGES):
            clock.check()
            self._steps += 1
            path, best, change = self.paths[-1], self.prices, self._faults() - mean
            now = np.concatenate((best.stops, best.spans.price * self._unit, best.cuts))
            free = (now > 0) | (mean > 0)
            free[:stops] = True
            shortest = -(mean * free) @ change / max((change * free) @ change, 1e-9)
            share = max(min(max(shortest, LEAST_SHARE), MOST_SHARE), 1 / self._steps)
            mean += share * change
            flow *= 1 - share
            np.add.at(flow, (path, np.append(path[1:], 0)), share)
            towards = mean * (free | (mean > 0))
            norm = max(float(towards @ towards), LEAST_NORM)
            now += self._stride * max(target - self.bound, 0.0) / norm * towards
            now[stops:] = now[stops:].clip(0)
            priced = best.spans._replace(price=now[stops : stops + spans] / self._unit)
            tried = LagrangianPrices.of(
                self._given, now[:stops], best.sets, now[stops + spans :], priced
            )
            if self.bound < (bound := self._value(guide, tried)) < math.inf:
                self.prices, self.bound, self._failures = tried, bound, 0
                self._stride = min(LONGER * self._stride, 2.0)
            elif (failures := self._failures + 1) == PATIENCE:
                self._stride, self._failures = SHORTER * self._stride, 0
            else:
                self._failures = failures
        self._late = mean[stops : stops + spans]
        self.prices = _with_new_cuts(self.prices, flow)
