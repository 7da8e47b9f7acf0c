"""Rank orders one band of costs after another.

The test that keeps every tie keeps every order up to the band's top just as well. So a band is
labelled as if its top tied with the optimum, and the labels are read cheapest first.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from nx_labeltsp.solver.arrays import Order
from nx_labeltsp.solver.instance import PROOF_GAP, Best, Instance
from nx_labeltsp.solver.labels import table
from nx_labeltsp.solver.labels.paths import Legs
from nx_labeltsp.solver.proof import search
from nx_labeltsp.solver.regions import Region
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock, load_kernels

from .streams import Band, Stream, by_paths

FIRST_WIDTH = 0.5
"""Of a typical difference between a stop's two cheapest steps."""

TABLE_STOPS_OF_WALKS = 18
"""Walks need path labels, which the table steers far better than prices do."""

GROWTH = 3.0
"""A band is meant to multiply the orders given so far by this. Labels grow about as fast."""

LEAST_WIDENING, MOST_WIDENING = 1.1, 2.0


class Source(Protocol):
    def parts(self, band: Band) -> list[Region | Stream]:
        """Between them they hold each order of the band once."""

    def resolve(self, region: Region, band: Band) -> list[Region | Stream]: ...


class _ByTable:
    """For small instances, which need no compile."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._table = table.Table(instance, clock)

    def parts(self, band: Band) -> list[Region | Stream]:
        return [*by_paths(self._table.guide(band.top), band, math.inf)]

    def resolve(self, region: Region, band: Band) -> list[Region | Stream]:
        raise NotImplementedError("The table makes no regions.")


def dearer_orders(
    instance: Instance, best: Best, most: float, one_way: bool, legs: Legs | None, clock: Clock
) -> Iterator[Order]:
    """Every order that does not tie with `best` and costs at most `most`, cheapest first.

    With `legs`, only those that have a walk. With `one_way`, only one direction of each.
    """
    most = min(most, instance.no_best().tie)
    most = math.floor(most) if instance.integral else most
    if most <= best.tie or instance.stops <= 2:
        return
    source: Source
    walks_few = legs is not None and instance.stops <= TABLE_STOPS_OF_WALKS and table.fits(instance)
    if instance.stops <= search.TABLE_STOPS or walks_few:
        source = _ByTable(instance, clock)
    else:
        load_kernels(clock, "ranking.by_regions")
        from .by_regions import ByRegions

        source = ByRegions(instance, best, clock)
    low, width = best.tie, max(_first_width(instance), 4 * best.tolerance)
    given = 1
    while low < most:
        high = min(best.cost + width, most)
        high = max(math.floor(high), low + 1) if instance.integral else high
        top = Best(best.order, best.cost - best.tolerance, high + best.tolerance, high)
        earlier = given
        for order in _merged(source, Band(instance, low, high, top, one_way, legs, clock)):
            given += 1
            yield order
        widening = _widening(given / earlier, low - best.cost, high - best.cost)
        low, width = high, widening * max(width, high - best.cost)


def _widening(growth: float, inner: float, outer: float) -> float:
    """The orders have grown by this factor between two widths. Take it for a power of the width."""
    if growth == 1:
        return MOST_WIDENING**2
    power = math.log(growth) / math.log(min(outer / max(inner, outer / 4), 4))
    return min(max(GROWTH ** (1 / max(power, 1)), LEAST_WIDENING), MOST_WIDENING)


def _first_width(instance: Instance) -> float:
    three = np.sort(np.partition(instance.cost, 2, axis=1)[:, :3], axis=1)
    with np.errstate(invalid="ignore"):
        gaps = np.diff(three, axis=1)
    gaps = gaps[np.isfinite(gaps) & (gaps > 0)]
    least = 1.0 if instance.integral else max(instance.no_best().tie * 1e-12, math.ulp(0))
    return max(FIRST_WIDTH * float(np.quantile(gaps, 0.25)) if len(gaps) else 0.0, least)


def _merged(source: Source, band: Band) -> Iterator[Order]:
    """A region is labelled or split only when its bound says that it may hold the next order.

    Of equals, an order goes before a region and a later region before an earlier, so that a vast
    class of ties starts to flow from its first small part.
    """
    entry: tuple[float, int, int, Region | Stream, Order]
    waiting: list[Any] = []
    turn, nbytes = itertools.count(0, -1), 0
    parts = source.parts(band)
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
            parts = source.resolve(part, band)
        else:
            yield order
            parts = [part]


def _least(region: Region, band: Band) -> float:
    """No order of the band in this region costs less, but for rounding far inside a tie."""
    if band.instance.integral:
        return max(float(np.ceil(region.bound)), band.low + 1)
    least = max(region.bound, band.low)
    return least + PROOF_GAP * abs(least)
