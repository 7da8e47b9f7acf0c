"""A band of costs, and finished labels as a stream of its orders."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import IntRows, Order
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.labels.paths import Guide, Legs, label_paths
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.ties.pieces import forwards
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
