"""The optimal orders, counted and numbered; and the dearer ones, cheapest first."""

import heapq
import threading
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, islice

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.edges.ranking.bands import band_by_band
from nx_labeltsp.solver.edges.ranking.cheapest_first import CheapestFirst
from nx_labeltsp.solver.edges.ranking.streams import Band, stream
from nx_labeltsp.solver.protocol import OrderLabels
from nx_labeltsp.solver.runtime.limits import Clock

from .coordinator import Coordinator

MOST_IN_HEAD = 1000


class _Numbered:
    """The orders of some labels that cost at most `tie`."""

    def __init__(self, found: list[OrderLabels], tie: float, clock: Clock) -> None:
        tied = ((one.dag.within(tie, clock), one.read) for one in found)
        self._parts = [(dag, read) for dag, read in tied if dag]
        *self._starts, self.count = accumulate((dag.paths for dag, _ in self._parts), initial=0)

    def order(self, rank: int) -> Order:
        part = bisect_right(self._starts, rank) - 1
        dag, read = self._parts[part]
        return read(dag.path(rank - self._starts[part]))


class TiedOrders:
    """A *head* comes first: a given order, and then some that are found without counting all."""

    def __init__(self, proven: Coordinator, first: Order) -> None:
        self._proven, self._best, self._first = proven, proven.record.best, first
        self._lock = threading.Lock()
        self._head: dict[tuple[int, ...], int] = {}
        self._all: _Numbered | None = None
        self.found = 1

    @property
    def cheap(self) -> bool:
        """Whether counting needs no more search."""
        return self._proven.at_hand(self._best)

    def _places(self, clock: Clock) -> dict[tuple[int, ...], int]:
        """The head's orders, each with its number."""
        with clock.waiting_for(self._lock):
            if not self._head:
                best, head, found = self._best, {tuple(self._first): 0}, None
                with suppress(MemoryError):
                    found = self._proven.within(best, clock, tuning.WORK_FOR_A_HEAD)
                if found is None:
                    some = _Numbered(self._proven.lister.some(best, clock), best.tie, clock)
                    for rank in range(min(some.count, MOST_IN_HEAD)):
                        head.setdefault(tuple(some.order(rank)), len(head))
                else:
                    some = self._all = _Numbered(found, best.tie, clock)
                self._head, self.found = head, max(len(head), some.count)
        return self._head

    def _numbered(self, clock: Clock) -> _Numbered:
        self._places(clock)
        with clock.waiting_for(self._lock):
            if self._all is None:
                found = self._proven.within(self._best, clock) or []
                self._all = _Numbered(found, self._best.tie, clock)
        return self._all

    def count(self, clock: Clock) -> int:
        return self._numbered(clock).count

    def orders(self, start: int, clock: Clock) -> Iterator[Order]:
        """From number `start` on. Each of the head trades places with what was at its number."""
        places = self._places(clock)
        yield from map(list, islice(places, min(start, len(places)), None))
        start = max(start, len(places))
        try:
            numbered = self._numbered(clock)
        except MemoryError:
            each = self._proven.lister.each(self._best, clock)
            rest = (order for order in each if tuple(order) not in places)
            yield from (order for rank, order in enumerate(rest, len(places)) if rank >= start)
            return
        for rank in range(start, numbered.count):
            clock.check()
            order = numbered.order(rank)
            while (place := places.get(tuple(order))) is not None:
                order = numbered.order(place)
            yield order


def dearer(proven: Coordinator, most: float, clock: Clock) -> Iterator[Order]:
    """The orders that cost more than a tie with the optimum, and at most `most`, cheapest first."""
    instance, best = proven.record.instance, proven.record.best

    def costed(labels: OrderLabels, band: Band) -> Iterator[tuple[float, Order]]:
        paths = CheapestFirst(labels.dag, clock)
        return stream(paths, band, lambda path: [labels.read(path)]).orders

    def orders(band: Band) -> Iterator[Order]:
        found = proven.within(replace(best, tie=band.top.tie), clock) or []
        return (order for _, order in heapq.merge(*(costed(labels, band) for labels in found)))

    return band_by_band(Band(instance, best.tie, most, best, False, None, clock), orders)
