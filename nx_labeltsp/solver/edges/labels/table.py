"""Plain labelling: one label for each (visited set, end stop), all of them, in a table.

This is the dominance of Bellman, Held and Karp. It needs no bound, and takes
O(K^2 2^K) time whatever the costs are. A set of stops is a bit mask in which stop i is bit i.
"""

import inspect
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints, Order, distinct
from nx_labeltsp.solver.instance import Best, Instance
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock

SETS_PER_CHECK = 2**18

MOST_TIED_LABELS = 1_000_000
"""Past this, the labels on optimal cycles are not kept, and regions count the ties."""


def fits(instance: Instance) -> bool:
    return instance.stops < 32 and (instance.stops - 1) * 2 << instance.stops <= MEMORY_BUDGET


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


@kernel
def _place(left: int, stop: int) -> int:
    """The column of a set in a stop's row: its bits, less that stop's own."""
    return (left >> stop + 1 << stop) | (left & (1 << stop) - 1)


_column: Any = inspect.unwrap(_place)
"""The same in Python, where it takes arrays too."""


@kernel
def fill(
    into: FloatRows, home: Floats, to_go: FloatRows, first: int, last: int, least: Floats
) -> None:
    """Fill in these sets, after all of smaller number. `into[b, a]` is the cost from a to b."""
    others = len(to_go)
    for left in range(first, last):
        for end in range(others):
            least[end] = np.inf if left else home[end]
        for stop in range(others):
            if left >> stop & 1:
                onward, steps = to_go[stop, _place(left, stop)], into[stop]
                for end in range(others):
                    through = steps[end] + onward
                    least[end] = through if through < least[end] else least[end]
        for end in range(others):
            if not left >> end & 1:
                to_go[end, _place(left, end)] = least[end]


class HeldKarpTable:
    """For each stop but home and each set of others, the least cost from it through them home."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance, others = instance, instance.stops - 1
        self._everything = (1 << others) - 1
        self._to_go = np.empty((others, 1 << others - 1))
        costs, least = (
            (instance.cost[1:, 1:].T.copy(), instance.cost[1:, 0].copy()),
            np.empty(others),
        )
        for first in range(0, self._everything, SETS_PER_CHECK):
            clock.check()
            fill(*costs, self._to_go, first, min(first + SETS_PER_CHECK, self._everything), least)

    def _via_each_stop(self, left: Ints, end: Ints) -> NDArray[Any]:
        """For each label and next stop, the least cost to finish that way."""
        others = np.arange(len(self._to_go))
        bits, left = 1 << others, left[:, None]
        via = self._instance.cost[end, 1:] + self._to_go[others, _column(left, others)]
        return np.where(left & bits, via, np.inf)

    def order(self) -> Order | None:
        """An optimal order, or None when there is no cycle."""
        order, guide, visited = [0], TableGuide(self._instance, self._to_go, 0.0), 1
        while len(order) < self._instance.stops:
            if not (moves := guide.moves(visited, order[-1])):
                return None
            order.append(min(moves, key=lambda move: move[2])[0])
            visited |= 1 << order[-1]
        return order

    def tied_moves(self, best: Best) -> TiedMoves | None:
        """What is worth keeping of the table; None when that is too much."""
        stops, everything = self._instance.stops, self._everything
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
        cost, left = self._cost[end], ((1 << len(self._to_go)) - 1) ^ visited >> 1
        if not left:
            return [(0, cost[0], 0.0)]
        stops = (stop for stop in range(1, len(cost)) if not visited >> stop & 1)
        via = {s: cost[s] + self._to_go.item(s - 1, _column(left, s - 1)) for s in stops}
        least = min(via.values())
        return [(s, cost[s], total - least) for s, total in via.items() if total < math.inf]
