"""The serial start of the search: a good cycle, a first bound, and the edges worth keeping."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from nx_labeltsp.solver.arrays import FloatRows, IntRows
from nx_labeltsp.solver.bounds.pricing import Prices, narrowed, price
from nx_labeltsp.solver.bounds.tightening import Effort, tighten
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.regions import AT_ZERO, Region
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.tours.local_search import LocalSearch
from nx_labeltsp.solver.twins import Groups

from .examining import examine, label

NEIGHBOURS = 6
"""For each stop, in local search and in the first LP."""

ROWS_PER_CHECK = 256

SUBTOURS_ONLY = Effort(window=10, share=0.001, comb_rounds=0)

FIRST_BEAM = 2500
"""Cheaper than the rounds of combs that it often saves, and it improves the best cycle too."""


class Record(Protocol):
    """Where results go as soon as they are found, since the clock may run out at any moment."""

    instance: Instance
    best: Best
    twins: Groups

    def raise_bound(self, bound: float) -> None: ...


class Root:
    def __init__(self, record: Record, clock: Clock) -> None:
        self._record, self._instance = record, record.instance
        self._local_search = LocalSearch(self._instance)
        self._order = record.best.order or self._instance.nearest_neighbour()
        cost = self._instance.cost
        self._near = _cheapest_in_rows(cost if self._instance.symmetric else cost.T, clock)

    def kick(self, kicks: int, clock: Clock) -> None:
        """Improve the best cycle by local search, in part of the time that remains."""
        best = self._record.best
        start = best.order or self._order
        self._order = self._local_search.improve(start, self._near, kicks, clock.share(0.6))
        self._record.best = best.or_better(self._instance.best(self._order))

    def regions(self, clock: Clock) -> list[Region]:
        """Regions that hold every cycle that can tie with the best. Each stage may be the last."""
        record, stops = self._record, self._instance.stops
        self.kick(stops // 2, clock)
        region = self._first_region(clock)
        if region.bound > record.best.better:
            return [region]

        region, prices, record.best, _ = tighten(
            region, record.best, SUBTOURS_ONLY, clock, record.raise_bound
        )
        if region.bound > record.best.tie:
            return []
        if region.bound <= record.best.better:
            self._near = self._favoured_neighbours(region, prices, clock)
            self.kick(stops + stops**2 // 50, clock)
        record.raise_bound(region.bound)
        region = narrowed(region, prices, record.best)
        if region.bound > record.best.better:
            return [region]

        region, record.best = label(
            region, price(region, clock), record.best, FIRST_BEAM, True, clock
        )
        record.raise_bound(region.bound)
        if region.bound > record.best.better:
            return [region]

        parts, record.best = examine(region, record.best, clock, record.raise_bound)
        return parts

    def _first_region(self, clock: Clock) -> Region:
        """Less the edges that are plainly too dear, and with near neighbours in the LP."""
        clock.check()
        region = Region.whole(self._instance, self._record.twins)
        clock.check()
        region = narrowed(region, price(region, clock), self._record.best)
        clock.check()
        stops, entry = self._instance.stops, region.shape.entry
        wanted = np.zeros((stops, stops), bool)
        every = np.arange(stops)[:, None]
        wanted[self._near, every] = wanted[self._order, np.roll(self._order, -1)] = True
        if self._instance.symmetric:
            wanted |= wanted.T
        else:
            wanted[every, _cheapest_in_rows(self._instance.cost, clock)] = True
        columns = np.where(wanted[region.u, region.v - entry], AT_ZERO, region.columns)
        return replace(region, columns=columns.astype(np.int8))

    def _favoured_neighbours(self, region: Region, prices: Prices, clock: Clock) -> IntRows:
        """By reduced cost, which unlike distance sees the edges that join clusters."""
        stops = self._instance.stops
        reduced = np.full((stops, stops), np.inf)
        head = region.v - region.shape.entry
        reduced[head, region.u] = prices.reduced
        if self._instance.symmetric:
            reduced[region.u, head] = prices.reduced
        return _cheapest_in_rows(reduced, clock)


def _cheapest_in_rows(cost: FloatRows, clock: Clock) -> IntRows:
    """The columns of each row's cheapest entries, cheapest first, never its own."""
    stops, count = len(cost), min(NEIGHBOURS, len(cost) - 1)
    blocks = []
    for first in range(0, stops, ROWS_PER_CHECK):
        clock.check(grace=0.5)
        rows = np.arange(first, min(first + ROWS_PER_CHECK, stops))[:, None]
        # Each row is read from its own column on, so that ties do not all go to the same stops.
        columns = (rows + np.arange(1, stops)) % stops
        nearest = (rows + 1 + cost[rows, columns].argpartition(count - 1)[:, :count]) % stops
        blocks.append(nearest[rows - first, cost[rows, nearest].argsort(kind="stable")])
    return np.concatenate(blocks)
