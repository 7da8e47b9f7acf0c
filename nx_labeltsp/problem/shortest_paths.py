"""Shortest-path trees from the stops, and from nowhere else."""

import time
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_labeltsp.solver.array_types import FloatRows, Floats
from nx_labeltsp.solver.instance import ROUNDING
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET, Clock, OutOfTime
from nx_labeltsp.solver.traversal import Digraph, shortest_trees

from .weights import Arcs

ARCS_PER_CHECK = 2_000_000
"""Sources are run in batches that scan about this many arcs, between looks at the clock."""


class Tree(NamedTuple):
    """For each node, of its path from the source."""

    distance: Floats
    before: NDArray[np.int32]
    time: Floats


class ShortestPaths:
    """With `travel`, each is the quickest of the cheapest. Without, its time is its cost."""

    def __init__(self, arcs: Arcs, travel: Arcs | None = None) -> None:
        self._arcs, self._travel = arcs, travel
        self._nodes = len(arcs.start) - 1
        self._trees: dict[int, Tree] = {}
        self._most_trees = max(1, MEMORY_BUDGET // 2 // ((20 if travel else 12) * self._nodes))

    def __reduce__(self) -> tuple[Any, ...]:
        return ShortestPaths, (self._arcs, self._travel)

    @property
    def outgoing(self) -> Digraph:
        return Digraph(self._arcs.start, self._arcs.head, self._arcs.cost)

    @cached_property
    def incoming(self) -> Digraph:
        return self.outgoing.reversed()

    @cached_property
    def symmetric(self) -> bool:
        """Whether every arc has an opposite of the same cost. Reversing sorts each node's arcs."""
        pairs: Any = zip(self.incoming, self.incoming.reversed(), strict=True)
        return all(np.array_equal(*pair) for pair in pairs)

    def alike(self, a: int, b: int) -> bool:
        """Whether two nodes can trade places in the graph."""

        def arcs_at(graph: Digraph, node: int, other: int) -> dict[int, float]:
            arcs = slice(graph.start[node], graph.start[node + 1])
            ends = np.where(graph.head[arcs] == other, -1, graph.head[arcs])
            return dict(zip(ends.tolist(), graph.cost[arcs].tolist(), strict=True))

        return all(arcs_at(g, a, b) == arcs_at(g, b, a) for g in (self.outgoing, self.incoming))

    def _grow(self, sources: range) -> list[Tree]:
        distances, before = shortest_trees(self.outgoing, sources)
        trees = list(map(Tree, distances, before, distances))
        if self._travel:
            trees = [
                self._quickest(self._travel, *one) for one in zip(sources, distances, strict=True)
            ]
        if len(self._trees) + len(trees) > self._most_trees:
            self.forget()
        self._trees.update(zip(sources, trees, strict=True))
        return trees

    @cached_property
    def _tail_and_slack(self) -> tuple[NDArray[np.int32], float]:
        """Sums of fractional floats tie although they differ by rounding."""
        return self._arcs.tail, 1.0 if self._arcs.are_whole() else 1 + ROUNDING

    def _quickest(self, travel: Arcs, source: int, distance: Floats) -> Tree:
        """A second search, by time, along the arcs that lie on cheapest paths."""
        arcs, (tail, slack) = self._arcs, self._tail_and_slack
        tight = distance[tail] + arcs.cost <= distance[arcs.head] * slack
        graph = Digraph(arcs.start, arcs.head, np.where(tight, travel.cost, np.inf))
        times, before = shortest_trees(graph, range(source, source + 1))
        return Tree(distance, before[0], times[0])

    def forget(self) -> None:
        self._trees = {}

    def tree(self, source: int) -> Tree:
        return self._trees.get(source) or self._grow(range(source, source + 1))[0]

    def between(self, stops: int, clock: Clock, timed: bool = False) -> FloatRows:
        """The distances, or the times, among the first `stops` nodes."""
        began = time.monotonic()
        between = np.empty((stops, stops))
        batch = max(1, ARCS_PER_CHECK // (len(self._arcs.head) + self._nodes))
        for first in range(0, stops, batch):
            if first:
                clock.check(grace=0.5)
                spent, left = time.monotonic() - began, clock.remaining + 0.5
                if spent > left / 3 and spent * (stops - first) / first > 1.5 * left:
                    raise OutOfTime  # while there is time for a walk that needs none of them
            sources = range(first, min(first + batch, stops))
            kept = [self._trees[source] for source in sources if source in self._trees]
            trees = kept if len(kept) == len(sources) else self._grow(sources)
            between[sources] = [(tree.time if timed else tree.distance)[:stops] for tree in trees]
        if stops > self._most_trees:  # tracing the answer will have to grow them again
            clock.reserve(time.monotonic() - began)
            clock.check()
        return between

    def one(self, source: int, node: int, clock: Clock | None = None) -> list[int]:
        if clock and source not in self._trees:
            clock.check()
        before, path = self.tree(source)[1], [node]
        while path[-1] != source:
            path.append(int(before[path[-1]]))
        return path[::-1]
