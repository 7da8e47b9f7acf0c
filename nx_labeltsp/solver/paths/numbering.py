"""The optimal orders, counted and numbered; and the dearer ones, cheapest first."""

import math
import threading
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import islice

import numpy as np

from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.edges.ranking.cheapest_first import CheapestFirst
from nx_labeltsp.solver.edges.ranking.streams import Band, stream
from nx_labeltsp.solver.instance import TIE, tolerance
from nx_labeltsp.solver.runtime.limits import Clock
from nx_labeltsp.solver.runtime.log import log

from . import steering
from .rounds import Rounds
from .sweeps import order_of

MOST_IN_HEAD = 1000


class TiedOrders:
    """A *head* comes first: a given order, and then some that are found without counting all."""

    def __init__(self, rounds: Rounds, first: Order) -> None:
        self._rounds, self._first, self._lock = rounds, first, threading.Lock()
        self._head: dict[tuple[int, ...], int] = {}
        self._dag: Dag | None = None
        self._too_many = False
        self.found = 1

    @property
    def cheap(self) -> bool:
        """Whether counting needs no more search."""
        return self._rounds.ties is not None

    def _places(self, clock: Clock) -> dict[tuple[int, ...], int]:
        """The head's orders, each with its number."""
        with clock.waiting_for(self._lock):
            if not self._head:
                dag, head = self._rounds.some_ties(clock), {tuple(self._first): 0}
                if self._rounds.ties is not None:
                    self._dag = dag
                elif dag is not None:
                    for rank in range(min(dag.paths, MOST_IN_HEAD)):
                        head.setdefault(tuple(order_of(dag.path(rank))), len(head))
                self._head, self.found = head, max(len(head), dag.paths if dag else 0)
        return self._head

    def dag(self, clock: Clock) -> Dag:
        """Its paths are the optimal orders."""
        self._places(clock)
        with clock.waiting_for(self._lock):
            if self._dag is None and not self._too_many:
                try:
                    self._dag = self._rounds.all_ties(clock).within(self._rounds.best.tie, clock)
                except MemoryError:
                    self._too_many = True
        if self._dag is None:
            raise MemoryError
        return self._dag

    def orders(self, start: int, clock: Clock) -> Iterator[Order]:
        """From number `start` on. Each of the head trades places with what was at its number."""
        places = self._places(clock)
        yield from map(list, islice(places, min(start, len(places)), None))
        start = max(start, len(places))
        try:
            dag = self.dag(clock)
        except MemoryError:
            rest = (order for order in self._rounds.each_tie(clock) if tuple(order) not in places)
            yield from (order for rank, order in enumerate(rest, len(places)) if rank >= start)
            return
        for rank in range(start, dag.paths):
            clock.check()
            order = order_of(dag.path(rank))
            while (place := places.get(tuple(order))) is not None:
                order = order_of(dag.path(place))
            yield order


def dearer(proven: Rounds, most: float, clock: Clock) -> Iterator[Order]:
    """The orders that cost more than a tie with the optimum, and at most `most`, cheapest first."""
    instance, known, best = proven.instance, proven.known, proven.best
    dearest = np.where(known.usable, instance.cost, -np.inf).max(axis=1)
    most = min(most, float(dearest.sum() + TIE * np.abs(dearest).sum()))
    order = best.order or []
    steps = np.abs(instance.cost[order, np.roll(order, -1)])
    sizes = np.abs(instance.cost[known.usable])
    typical = float(np.median(steps) or sizes.min(where=sizes > 0, initial=math.inf))
    low, reach = best.tie, max(steering.FIRST_BAND * typical, float(instance.integral))
    while low < most:
        high = min(max(best.tie + reach, math.nextafter(low, math.inf)), most)
        log.info("ranking the orders that cost up to %.10g", high)
        margin = 0 if instance.integral else tolerance(high, instance.cancelling) + best.tolerance
        record = copy(proven.record)
        record.best = replace(best, tie=high + margin)
        paths = CheapestFirst(Rounds(record, known, clock).all_ties(clock), clock)
        band = Band(instance, low, high, record.best, False, None, clock)
        yield from (found for _, found in stream(paths, band, lambda path: [order_of(path)]).orders)
        low, reach = high, reach * steering.BAND_GROWTH
