"""The streams and regions of one band, as one stream of orders."""

import heapq
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.instance import PROOF_GAP
from nx_labeltsp.solver.regions import Region
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET

from .streams import Band, Stream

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
