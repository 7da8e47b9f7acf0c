"""A band of a large instance: bound a region, label it if that is cheap, and split it otherwise."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.dag import Dag, edges_of
from nx_labeltsp.solver.edges.bounds.pricing import narrowed, price
from nx_labeltsp.solver.edges.bounds.tightening import Bounded, tighten
from nx_labeltsp.solver.edges.labels.frontier import label_frontier
from nx_labeltsp.solver.edges.labels.path_guide import DualGuide
from nx_labeltsp.solver.edges.labels.path_labels import TooManyLabels
from nx_labeltsp.solver.edges.proof.branching import along_a_path, in_two
from nx_labeltsp.solver.edges.regions import Region
from nx_labeltsp.solver.edges.tours.neighbours import Neighbours
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.runtime.limits import Clock

from .by_assignments import orders_within
from .cheapest_first import CheapestFirst
from .streams import Band, Parts, by_paths, listed, merged, stream


def priced_whole(instance: Instance, best: Best, clock: Clock) -> Region:
    """The region of all the orders, with the subtour cuts and prices of its LP."""
    assert best.order is not None
    near = Neighbours.by(instance.cost, instance.symmetric, tuning.NEIGHBOURS, clock)
    whole = Region.whole(instance, []).seeded(near.steps(best.order))
    return tighten(whole, best, tuning.SUBTOURS_ONLY, clock).region


class ByRegions:
    """One region of all the orders keeps its cuts and prices from band to band."""

    def __init__(self, instance: Instance, best: Best, clock: Clock) -> None:
        self._whole = priced_whole(instance, best, clock)
        self._best, self._steps = best, tuning.FIRST_STEPS
        self._ways: list[Callable[[Region, Band], Parts | None]]
        self._ways = [_by_few_labels, self._by_assignments, self._cut_by_parity]

    def orders(self, band: Band) -> Iterator[Order]:
        return merged(self._parts(band), self._resolve, band)

    def _parts(self, band: Band) -> Parts:
        """The quickest way first. One that has failed is not tried on the wider bands to come."""
        while True:
            prices = price(self._whole, band.clock, band.top.tie - self._whole.bound)
            region = narrowed(self._whole, prices, band.top)
            if not self._ways:
                return [region]
            if (parts := self._ways[0](region, band)) is not None:
                return parts
            del self._ways[0]

    def _by_assignments(self, region: Region, band: Band) -> Parts | None:
        if region.shape.symmetric or band.legs is not None:
            return None
        orders = orders_within(region, price(region, band.clock), band.top, self._steps, band.clock)
        if orders is None:
            return None
        self._steps = max(self._steps, tuning.STEPS_PER_ORDER * len(orders))
        return [listed(orders, band)]

    def _cut_by_parity(self, region: Region, band: Band) -> None:
        self._whole = tighten(self._whole, self._best, tuning.AT_THE_ROOT, band.clock).region

    def _resolve(self, region: Region, band: Band) -> Parts:
        """Unlike the proof's `examine`, it labels before it cuts: a wide band defeats any cut."""
        top, clock = band.top, band.clock
        if region.allowed:
            return _by_paths(region, band)
        bounded = _tightened(region, band) if region.depth else None
        region, prices = bounded[:2] if bounded else (region, price(region, clock))
        if region.bound > top.tie:
            return []
        dag, missed = label_frontier(region, prices, top, tuning.RANKING_BEAM, False, clock)
        if missed > top.tie:
            return _labelled(region, dag, band)
        if band.legs is not None and prices.undecided(region, top) > tuning.WORTH_LABELS:
            return _by_paths(narrowed(region, prices, top), band)  # most orders have no walk
        bounded = bounded or _tightened(region, band)
        if bounded.region.bound > top.tie:
            return []
        parts = in_two(bounded, on_sets=band.legs is None)
        return [narrowed(part, bounded.prices, top) for part in parts]


def _by_few_labels(region: Region, band: Band) -> Parts | None:
    prices = price(region, band.clock)
    if prices.undecided(region, band.top) > tuning.WORTH_LABELS:
        return None
    dag, missed = label_frontier(region, prices, band.top, tuning.BEAM, False, band.clock)
    return _labelled(region, dag, band) if missed > band.top.tie else None


def _tightened(region: Region, band: Band) -> Bounded:
    return tighten(region, band.top, tuning.BELOW_THE_ROOT, band.clock)._replace(best=band.top)


def _labelled(region: Region, dag: Dag | None, band: Band) -> Parts:
    """Frontier labels do not know what was visited when, which a walk depends on."""
    if dag is None:
        return []
    paths = CheapestFirst(dag, band.clock)
    if band.legs is not None and paths.more_than(tuning.MOST_SIFTED, band.top.tie):
        return _by_paths(region.only(edges_of(paths.choices_within(band.top.tie))), band)

    def orders_of(edges: np.ndarray) -> list[Order]:
        order = region.order(edges[edges >= 0])
        assert order is not None
        both = region.shape.symmetric and not band.one_way
        ways = [order, order[:1] + order[:0:-1]] if both else [order]
        return [way for way in ways if _has_a_walk(way, band)]

    return [stream(paths, band, orders_of)]


def _has_a_walk(order: Order, band: Band) -> bool:
    visited = 0
    for start, stop in pairwise([*order, 0] if band.legs else ()):
        visited |= 1 << start
        if band.legs and not band.legs.ways(start, stop, visited, band.clock):
            return False
    return True


def _by_paths(region: Region, band: Band) -> Parts:
    guide = DualGuide(region, price(region, band.clock), band.top)
    try:
        return [*by_paths(guide, band, tuning.PATH_WORK, region.allowed)]
    except TooManyLabels as overflow:
        return [*along_a_path(region, overflow.args[0])]
