"""Plain labelling: one label for each (visited set, end stop), all of them, in a table.

This is the dominance of Bellman, Held and Karp. It needs no bound and no compile, and takes
O(K^2 2^K) time whatever the costs are. A set of stops is a bit mask in which stop i is bit i.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.arrays import Ints, Order, distinct
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

BLOCK = 8192
"""Sets handled at once: enough to hide numpy's overhead, few enough to stay in the cache."""

MOST_TIED_LABELS = 1_000_000
"""Past this, the labels on optimal cycles are not kept, and regions count the ties."""


def _item_type(instance: Instance) -> type[np.floating[Any]]:
    """float32 halves the table, and is exact for whole numbers below 2**24."""
    small = instance.integral and instance.no_best().tie < 2**24
    return np.float32 if small else np.float64


def fits(instance: Instance) -> bool:
    stops = instance.stops
    return stops < 32 and (
        (stops * np.dtype(_item_type(instance)).itemsize + 4) << (stops - 1) <= MEMORY_BUDGET
    )


class TiedMoves:
    """For each label on an optimal cycle, the stops that can come next on one."""

    slack = 0.0

    def __init__(self, instance: Instance, visited: Ints, end: Ints, onward: Ints) -> None:
        self._instance = instance
        self._labels = visited, end, onward
        self.labels = len(visited)

    @cached_property
    def _onward(self) -> dict[tuple[int, int], int]:
        visited, end, onward = (column.tolist() for column in self._labels)
        return dict(zip(zip(visited, end, strict=True), onward, strict=True))

    def edges(self) -> list[tuple[int, int]]:
        stops = self._instance.stops
        onward = np.zeros(stops, np.int64)
        np.bitwise_or.at(onward, *self._labels[1:])
        return [(i, j) for i in range(stops) for j in range(stops) if onward[i] >> j & 1]

    def moves(self, visited: int, end: int) -> list[tuple[int, float, float]]:
        onward, cost = self._onward[visited, end], self._instance.cost
        stops = range(onward.bit_length())
        return [(stop, cost.item(end, stop), 0.0) for stop in stops if onward >> stop & 1]


class Table:
    """`to_go[i - 1, left >> 1]` is the least cost from stop i, through the set `left`, home."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        others = instance.stops - 1
        cost = instance.cost.astype(_item_type(instance))
        self._to_go = np.full((others, 1 << others), np.inf, cost.dtype)
        self._to_go[:, 0] = cost[1:, 0]
        sizes = np.zeros(1, np.uint8)
        for _ in range(others):
            sizes = np.concatenate((sizes, sizes + 1))
        for size in range(1, others):
            sets = (sizes == size).nonzero()[0]
            for start in range(0, len(sets), BLOCK):
                clock.check()
                self._fill(sets[start : start + BLOCK], cost[1:, 1:])

    def _fill(self, sets: Ints, cost: NDArray[Any]) -> None:
        least = np.full((len(cost), len(sets)), np.inf, cost.dtype)
        for stop, to_go in enumerate(self._to_go):
            # A set without this stop reads a larger set, which is still infinite.
            np.minimum(least, cost[:, stop, None] + to_go.take(sets ^ (1 << stop)), out=least)
        self._to_go[:, sets] = least

    def _via_each_stop(self, left: Ints, end: Ints) -> NDArray[Any]:
        """For each label and next stop, the least cost to finish that way."""
        others = np.arange(len(self._to_go))
        bits = 1 << others
        via = self._instance.cost[end, 1:] + self._to_go[others, left[:, None] & ~bits]
        return np.where(left[:, None] & bits, via, np.inf)

    def order(self) -> Order | None:
        """An optimal order, or None when there is no cycle."""
        order, left = [0], self._to_go.shape[1] - 1
        while left:
            via = self._via_each_stop(np.array([left]), np.array(order[-1:]))[0]
            if np.isinf(via.min()):
                return None
            order.append(int(via.argmin()) + 1)
            left ^= 1 << (order[-1] - 1)
        return order

    def tied_moves(self, best: Best) -> TiedMoves | None:
        """What is worth keeping of the table; None when that is too much."""
        stops = self._instance.stops
        everything = self._to_go.shape[1] - 1
        left, end = np.array([everything]), np.array([0])
        found, size = [], 0
        for _ in range(stops - 1):
            size += len(left)
            if size > MOST_TIED_LABELS:
                return None
            via = self._via_each_stop(left, end)
            tied = via <= via.min(axis=1, keepdims=True) + best.tolerance
            found.append(((everything ^ left) << 1 | 1, end, tied @ (1 << np.arange(1, stops))))
            label, stop = tied.nonzero()
            left, end = np.divmod(distinct((left[label] ^ 1 << stop) * stops + stop + 1), stops)
        found.append((np.full(len(end), (1 << stops) - 1), end, np.ones(len(end), np.int64)))
        return TiedMoves(self._instance, *map(np.concatenate, zip(*found, strict=True)))

    def guide(self, best: Best) -> "TableGuide":
        return TableGuide(self._instance, self._to_go, best.tie - best.cost)


class TableGuide:
    """Steers path labels exactly: a step's penalty is what it adds to the cheapest way home."""

    def __init__(self, instance: Instance, to_go: NDArray[Any], slack: float) -> None:
        self._cost, self._to_go, self.slack = instance.cost.tolist(), to_go, slack

    def moves(self, visited: int, end: int) -> list[tuple[int, float, float]]:
        cost, left = self._cost[end], (self._to_go.shape[1] - 1) ^ visited >> 1
        if not left:
            return [(0, cost[0], 0.0)]
        stops = (stop for stop in range(1, len(cost)) if not visited >> stop & 1)
        via = {s: cost[s] + self._to_go.item(s - 1, left ^ 1 << s - 1) for s in stops}
        least = min(via.values())
        return [(s, cost[s], total - least) for s, total in via.items() if total < math.inf]
