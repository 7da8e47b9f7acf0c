"""The k shortest paths of a layered acyclic graph, for a k that is not known beforehand.

The graph is a dynamic program's (`Dag`): its nodes are labels, each layer of arcs is an iteration,
and each path from the first label to the last is one cycle. So this lists cycles by rising cost.

An arc's *excess* is what it adds to the cheapest way on from its parent: Eppstein's sidetrack cost
(Finding the k shortest paths, 1998). A path costs the optimum plus its arcs' excesses, and every
partial path has a completion that adds none. So a search that drops partial paths above some
excess meets no dead end, and a beam of width k finds the k-th least excess exactly.

His heap would yield one path at a time. Here NumPy makes a *page* of them at once: a beam finds the
excess at which the page ends, a depth-first search lists the paths up to it, and they are sorted.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_labeltsp.solver.array_types import Floats, IntRows, Ints
from nx_labeltsp.solver.dag import Dag
from nx_labeltsp.solver.runtime.limits import Clock

FIRST_PAGE = 2000
"""Paths. Pages then double, since each has to pass over those before it."""

MOST_CELLS = 4_000_000
"""Arcs of the paths on one page."""

Trail = tuple[Any, Ints, Ints] | None
"""For some partial paths: the trail of an earlier iteration, their rows in it, and their arcs."""


class CheapestFirst:
    """A path is given as its arcs' *choices*: the stop, or the edges, that each one adds."""

    def __init__(self, dag: Dag, clock: Clock) -> None:
        self._clock, self.nbytes = clock, 2 * dag.nbytes + 16 * FIRST_PAGE * len(dag.layers)
        # On this grid every sum is exact, so a path has one cost however it is added up.
        size = sum(float(np.abs(layer.cost).max()) for layer in dag.layers)
        grain = max(math.ldexp(1, math.frexp(size)[1] - 52), math.ulp(0))
        self.error = grain * len(dag.layers)
        """The most that this changes a path's cost."""
        self._layers = [one._replace(cost=(one.cost / grain).round() * grain) for one in dag.layers]
        to_go = Dag(self._layers).costs_to_go(np.minimum)
        self._least = float(to_go[0][0])
        self._excess = [
            layer.cost + after[layer.child] - before[layer.parent]
            for layer, before, after in zip(self._layers, to_go, to_go[1:], strict=False)
        ]
        self._arcs = [np.bincount(layer.parent) for layer in self._layers]

    def more_than(self, count: int, limit: float) -> bool:
        """Whether more paths than this cost at most `limit`."""
        return self._excess_of(count, limit - self._least) < math.inf

    def choices_within(self, limit: float) -> list[np.ndarray]:
        """For each iteration, the choices of the arcs that a path of at most this cost takes."""
        spent, chosen = np.zeros(1), []
        for layer, excess in zip(self._layers, self._excess, strict=True):
            through = spent[layer.parent] + excess
            chosen.append(layer.choice[through <= limit + self.error - self._least])
            spent = np.full(layer.child.max() + 1, np.inf)
            np.minimum.at(spent, layer.child, through)
        return chosen

    def between(self, low: float, high: float) -> Iterator[np.ndarray]:
        """The choices along each path that may cost from `low` to `high`, cheapest first.

        A page holds the paths below some cost. Those at that cost may be billions, and follow
        it unsorted.
        """
        low, high = low - self.error - self._least, high + self.error - self._least
        page, passed = FIRST_PAGE, 0
        while (edge := self._excess_of(passed + page, high)) < math.inf:
            passed = yield from self._page(low, math.nextafter(edge, -math.inf))
            for excess, arcs in self._within(edge):
                passed += np.count_nonzero(excess == edge)
                yield from self._choices(arcs[(excess == edge) & (excess >= low)])
            low = max(low, math.nextafter(edge, math.inf))
            page = max(FIRST_PAGE, min(2 * page, MOST_CELLS // len(self._layers)))
        yield from self._page(low, high)

    def _page(self, low: float, high: float) -> Any:
        """Yields the paths with an excess in this range, and returns how many are up to `high`."""
        count, kept = 0, [(np.zeros(0), np.zeros((0, len(self._layers)), np.int64))]
        for excess, arcs in self._within(high):
            count += len(excess)
            kept.append((excess[excess >= low], arcs[excess >= low]))
        excess, arcs = map(np.concatenate, zip(*kept, strict=True))
        yield from self._choices(arcs[excess.argsort(kind="stable")])
        return count

    def _choices(self, arcs: IntRows) -> np.ndarray:
        return np.stack([layer.choice[arcs[:, z]] for z, layer in enumerate(self._layers)], axis=1)

    def _extended(
        self, z: int, labels: Ints, spent: Floats, most: float
    ) -> tuple[Ints, Ints, Floats]:
        """Each way on within `most`: the row that it extends, its arc, and its excess so far."""
        self._clock.check()
        counts = self._arcs[z][labels]
        rows = np.arange(len(labels)).repeat(counts)
        arcs = (self._arcs[z].cumsum()[labels] - counts.cumsum())[rows] + np.arange(len(rows))
        spent = spent[rows] + self._excess[z][arcs]
        kept = (spent <= most).nonzero()[0]
        return rows[kept], arcs[kept], spent[kept]

    def _excess_of(self, rank: int, most: float) -> float:
        """The excess of the path that has `rank` others before it; infinite if above `most`."""
        labels, spent = np.zeros(1, np.int64), np.zeros(1)
        for z, layer in enumerate(self._layers):
            _, arcs, spent = self._extended(z, labels, spent, most)
            if len(arcs) > rank + 1:  # each has a completion that adds no excess
                kept = spent.argpartition(rank)[: rank + 1]
                arcs, spent = arcs[kept], spent[kept]
            labels = layer.child[arcs]
        return float(spent.max()) if len(spent) > rank else math.inf

    def _within(self, most: float) -> Iterator[tuple[Floats, IntRows]]:
        """Every path of at most this excess, with its arcs, in batches and in bounded memory."""
        depth = len(self._layers)
        waiting: list[tuple[int, Ints, Floats, Trail]] = []
        waiting.append((0, np.zeros(1, np.int64), np.zeros(1), None))
        while waiting:
            z, labels, spent, trail = waiting.pop()
            if z < depth:
                rows, arcs, spent = self._extended(z, labels, spent, most)
                for first in reversed(range(0, len(rows), FIRST_PAGE)):
                    part = slice(first, first + FIRST_PAGE)
                    children = self._layers[z].child[arcs[part]]
                    waiting.append((z + 1, children, spent[part], (trail, rows[part], arcs[part])))
                continue
            taken, rows = np.empty((len(spent), depth), np.int64), np.arange(len(spent))
            while trail is not None:
                z, (trail, earlier, arcs) = z - 1, trail
                taken[:, z], rows = arcs[rows], earlier[rows]
            yield spent, taken
