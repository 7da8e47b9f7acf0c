"""A band of costs, finished labels as a stream of its orders, and several streams as one."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import IntRows, Order
from nx_labeltsp.solver.edges.labels.path_labels import Guide, Legs, label_paths
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.edges.ties.pieces import forwards
from nx_labeltsp.solver.instance import PROOF_GAP, Best, Instance
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock
from nx_labeltsp.solver.twins import Twins

from .cheapest_first import CheapestFirst


class Band(NamedTuple):
    """The orders that cost more than `low`, and at most `high`."""

    instance: Instance
    low: float
    high: float
    top: Best
    """An optimal order, with thresholds under which the whole band ties."""
    one_way: bool
    legs: Legs | None
    clock: Clock


class Stream(NamedTuple):
    orders: Iterator[tuple[float, Order]]
    """With their costs, cheapest first."""
    nbytes: int


def stream(
    paths: CheapestFirst, band: Band, orders_of: Callable[[np.ndarray], list[Order]]
) -> Stream:
    """`orders_of` reads the choices along a path."""

    def orders() -> Iterator[tuple[float, Order]]:
        margin = band.top.tie - band.high
        for choices in paths.between(band.low - margin, band.top.tie):
            band.clock.check()
            for order in orders_of(choices):
                # An order has this one cost in every band, so it falls in exactly one.
                if band.low < (cost := band.instance.cost_of(order)) <= band.high:
                    yield cost, order

    return Stream(orders(), paths.nbytes)


def listed(orders: IntRows, band: Band) -> Stream:
    """From orders that are all at hand, some of them outside the band."""
    steps = band.instance.cost[orders, np.roll(orders, -1, axis=1)]
    rough, error = steps.sum(axis=1), 1e-12 * np.abs(steps).sum(axis=1)
    near = (band.low <= rough + error) & (rough - error <= band.high)
    orders, steps = orders[near], steps[near]
    costs = np.array([math.fsum(row) for row in steps.tolist()])
    inside = ((band.low < costs) & (costs <= band.high)).nonzero()[0]
    turn = inside[costs[inside].argsort(kind="stable")]
    return Stream(
        zip(costs[turn].tolist(), map(np.ndarray.tolist, orders[turn]), strict=True),
        8 * orders.size,
    )


def by_paths(guide: Guide, band: Band, work: float, allowed: tuple[int, ...] = ()) -> list[Stream]:
    """The stream that path labels give, if they find any order."""

    def orders_of(stops: np.ndarray) -> list[Order]:
        order = [0, *stops[:-1].tolist()]
        return [forwards(order) if band.one_way else order]

    earlier = Twins([], band.one_way).earlier(band.instance.stops)
    dag = label_paths(guide, band.top, earlier, allowed, band.legs, work, band.clock)
    return [stream(CheapestFirst(dag, band.clock), band, orders_of)] if dag else []


Parts = list[Region | Stream]
"""Between them they hold each order of a band, or of a region, once."""


def merged(parts: Parts, resolve: Callable[[Region, Band], Parts], band: Band) -> Iterator[Order]:
    """A region is labelled or split only when its bound says that it may hold the next order.

    Of equals, an order goes before a region and a later region before an earlier, so that a vast
    class of ties starts to flow from its first small part.
    """
    entry: tuple[float, int, int, Region | Stream, Order]
    waiting: list[Any] = []
    turn, nbytes = itertools.count(0, -1), 0
    while True:
        for part in reversed(parts):
            if isinstance(part, Region):
                entry = _least(part, band), 1, next(turn), part, []
            elif (found := next(part.orders, None)) is not None:
                entry = found[0], 0, next(turn), part, found[1]
            else:
                continue
            heapq.heappush(waiting, entry)
            nbytes += part.nbytes
        if nbytes > MEMORY_BUDGET:
            raise MemoryError
        if not waiting:
            return
        *_, part, order = heapq.heappop(waiting)
        nbytes -= part.nbytes
        if isinstance(part, Region):
            parts = resolve(part, band)
        else:
            yield order
            parts = [part]


def _least(region: Region, band: Band) -> float:
    """No order of the band in this region costs less, but for rounding far inside a tie."""
    if band.instance.integral:
        return max(float(np.ceil(region.bound)), band.low + 1)
    least = max(region.bound, band.low)
    return least + PROOF_GAP * abs(least)
