"""Count and number the optimal cycles, by the dynamic program of Bellman, Held and Karp.

A *label* is a stop, with the set of stops that are still to visit. As in `labels/table`, it has the
least cost from that stop, through the set, to home. Here it also has its *ways*: how many orders of
the set have that cost, which is the sum of the ways of the next labels that tie. The ways from home
are the count. The same sums give the cycle with any number (unranking), so none is ever stored.

For K stops it takes O(K^2 2^K) time and O(K 2^K) memory, however many cycles tie. It gives up if a
count would overflow, or if floats are so near that a tie would depend on the rest of the cycle.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, IntRows, Ints, Order
from nx_labeltsp.solver.edges.labels.table import _place
from nx_labeltsp.solver.instance import Instance
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.jobs import Steps

from .pieces import Piece, Wanted, forwards

SETS_PER_PAUSE = 2**16

UNKNOWN = -1
"""In place of a count that would overflow, or that takes in a near-tie."""

MOST_WAYS = 2**62


class _TallyTable(NamedTuple):
    """Stop i is bit i of a set, and home is the last row of `cost`."""

    cost: FloatRows
    partner: Ints
    """For each stop, as a set, the other end of its required edge: next, unless it came before."""
    earlier: Ints
    """For each stop, the set that must come before it. This picks one of a cycle's directions."""
    tied: float
    near: float
    """A step within `tied` of the cheapest is a tie, even if every step of the cycle is as far off.
    One beyond `near` is none. Between the two, the count is UNKNOWN."""
    to_go: FloatRows
    """Each label's least cost. The row is its stop, and `_place` gives the column of its set."""
    ways: IntRows


class _Next(NamedTuple):
    """The stops that can come next, each with its label's cost and ways."""

    stop: Ints
    to_go: Floats
    ways: Ints
    tied: Ints
    """The ways that count for the label in hand."""

    @classmethod
    def empty(cls, size: int) -> "_Next":
        stop, ways, tied = np.empty((3, size), np.int64)
        return cls(stop, np.empty(size), ways, tied)


@kernel
def _gather(table: _TallyTable, left: int, onward: _Next) -> int:
    """Fill `onward` with the stops of the set `left` that may come next. Returns how many."""
    home, size = len(table.to_go), 0
    if not left:
        onward.stop[0], onward.to_go[0], onward.ways[0] = home, 0.0, 1
        return 1
    for stop in range(home):
        if left >> stop & 1 and not table.earlier[stop] & left:
            onward.stop[size], onward.to_go[size] = stop, table.to_go[stop, _place(left, stop)]
            onward.ways[size] = table.ways[stop, _place(left, stop)]
            size += 1
    return size


@kernel
def _label(table: _TallyTable, left: int, end: int, onward: _Next, size: int) -> tuple[float, int]:
    """The least cost from `end` through the set and home, and its ways."""
    cost, due, least, ways = table.cost[end], table.partner[end] & left, np.inf, 0
    for i in range(size):
        if not due & ~(1 << onward.stop[i]):
            least = min(least, cost[onward.stop[i]] + onward.to_go[i])
    for i in range(size):
        excess, onward.tied[i] = cost[onward.stop[i]] + onward.to_go[i] - least, 0
        if excess <= table.near and not due & ~(1 << onward.stop[i]):
            if excess > table.tied or not 0 <= onward.ways[i] < MOST_WAYS - ways:
                return least, UNKNOWN
            onward.tied[i] = onward.ways[i]
            ways += onward.ways[i]
    return least, ways


@kernel
def tally(table: _TallyTable, first: int, last: int, onward: _Next) -> int:
    """Fill in these sets, after all of smaller number. Returns the last one's ways from home."""
    home, size = len(table.to_go), 0
    for left in range(first, last):
        size = _gather(table, left, onward)
        for end in range(home):
            if not left >> end & 1:
                least, ways = _label(table, left, end, onward, size)
                table.to_go[end, _place(left, end)] = least
                table.ways[end, _place(left, end)] = ways
    return _label(table, last - 1, home, onward, size)[1]


@kernel
def read(table: _TallyTable, rank: int, onward: _Next, order: Ints) -> None:
    """The stops of the order with this number."""
    left, end = (1 << len(order)) - 1, len(order)
    for place in range(len(order)):
        _label(table, left, end, onward, _gather(table, left, onward))
        i = 0
        while rank >= onward.tied[i]:
            rank, i = rank - onward.tied[i], i + 1
        end = order[place] = onward.stop[i]
        left ^= 1 << end


class Tally(Piece):
    """Every optimal order. `fill` must be run before any other use but that of `rows`.

    A stop with just two neighbours, like the extra node in the middle of a required edge, is
    contracted into an edge between them. Each one halves the table.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, joined = instance, np.isfinite(instance.cost)
        self._middles: dict[tuple[int, int], int] = {}
        taken = {0}
        for row in reversed(range(instance.stops)):  # extra nodes come last
            ends = (joined[row] | joined[:, row]).nonzero()[0].tolist()
            if len(ends) == 2 and taken.isdisjoint((row, *ends)):
                self._middles[ends[0], ends[1]] = self._middles[ends[1], ends[0]] = row
                taken.update((row, *ends))
        self.rows = [row for row in range(1, instance.stops) if row not in self._middles.values()]
        """Those of the instance that the table has, home aside."""

    def fill(self, wanted: Wanted) -> Steps[list[Piece]]:
        """Gives itself, or nothing when the orders cannot be counted so."""
        rows, whole, others = [*self.rows, 0], self._instance.cost, len(self.rows)
        cost, (partner, earlier) = whole[np.ix_(rows, rows)], np.zeros((2, len(rows)), np.int64)
        for (a, b), middle in self._middles.items():
            cost[rows.index(a), rows.index(b)] = whole[a, middle] + whole[middle, b]
            partner[rows.index(a)] = 1 << rows.index(b)
        self._one_way = wanted.one_way
        earlier[1] = wanted.one_way and others > 1  # reversing swaps which of two stops is first
        tolerance, shape = wanted.best.tolerance, (others, 1 << others - 1)
        limits = tolerance / (2 * len(rows)), 2 * tolerance
        filled = np.empty(shape), np.empty(shape, np.int64)
        self._table = _TallyTable(cost, partner, earlier, *limits, *filled)
        self.nbytes = 2 * filled[0].nbytes
        for first in range(0, 1 << others, SETS_PER_PAUSE):
            yield SETS_PER_PAUSE
            last = min(first + SETS_PER_PAUSE, 1 << others)
            self.orders = tally(self._table, first, last, _Next.empty(others))
        return [] if self.orders == UNKNOWN else [self]

    def order(self, rank: int) -> Order:
        stops, order = np.empty(len(self.rows), np.int64), [0]
        read(self._table, rank, _Next.empty(len(stops)), stops)
        for row in (self.rows[stop] for stop in stops.tolist()):
            middle = self._middles.get((order[-1], row))
            order += [row] if middle is None else [middle, row]
        return forwards(order) if self._one_way else order
