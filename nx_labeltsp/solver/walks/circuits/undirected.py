"""The closed walks that use given edges once each.

No formula counts these. A walk pairs the edges at each node, which joins them into ever longer
strands. What is left to do depends only on where the strands end, so those ends are the state.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from nx_labeltsp.solver.dag import MOST_ARCS
from nx_labeltsp.solver.edges.labels.ordering import FOR_WALKS, closing_order, simple_network
from nx_labeltsp.solver.runtime.jobs import Steps
from nx_labeltsp.solver.runtime.limits import Clock

from .directed import Exits

Ends = tuple[tuple[int, int], ...]
"""Each strand's ends, the sooner to close first, sorted. Nodes are numbered as they close."""


class UndirectedCircuits:
    """An even number is a walk, and the next number its reverse."""

    def __init__(self, root: int, edges: list[tuple[int, int]]) -> None:
        around: Exits = {}
        for a, b in edges:
            around.setdefault(a, []).append(b)
            around.setdefault(b, []).append(a)
        forks = [node for node, near in around.items() if len(near) > 2 or node == root]
        self._root, self._starts = root, len(around[root]) // 2
        self._strands = _between(forks, around)
        number = {fork: place for place, fork in enumerate(forks)}
        u, v = np.array([(number[strand[0]], number[strand[-1]]) for strand in self._strands]).T
        order = closing_order(simple_network(len(forks), u, v), FOR_WALKS, 2).tolist()
        self._when = {forks[fork]: place for place, fork in enumerate(order)}
        self.count, self._onward = 0, dict[Ends, int]()

    def prepare(self) -> Steps[None]:
        """Must be run before any other use."""
        first = self._sort(self._strands)
        self._onward = yield from _count_onward(first)
        self.count = 2 * self._starts * self._onward[first]

    def _sort(self, strands: list[list[int]]) -> Ends:
        when = self._when
        strands[:] = (s if when[s[0]] <= when[s[-1]] else s[::-1] for s in strands)
        strands.sort(key=lambda strand: (when[strand[0]], when[strand[-1]]))
        return tuple((when[strand[0]], when[strand[-1]]) for strand in strands)

    def exits(self, rank: int, clock: Clock) -> Exits:
        rank, backwards = divmod(rank, 2)
        rank, start = divmod(rank, self._starts)
        strands = self._strands.copy()
        while len(strands) > 1:
            for partner, step, joined in _joins(self._sort(strands)):
                if rank < self._onward[joined]:
                    strands[0] = strands[0][:0:-1] + strands.pop(partner)[::step]
                    break
                rank -= self._onward[joined]
        ring = strands[0][:-1]
        start = [place for place, node in enumerate(ring) if node == self._root][start]
        walk = ring[start:] + ring[: start + 1]
        exits = Exits()
        for node, onward in pairwise(walk[::-1] if backwards else walk):
            exits.setdefault(node, []).append(onward)
        return exits


def _between(forks: list[int], around: Exits) -> list[list[int]]:
    """The paths from fork to fork. They use up the forks' edges in `around`."""
    strands, is_fork = [], set(forks)
    for fork in forks:
        while around[fork]:
            strand = [fork, around[fork].pop()]
            while strand[-1] not in is_fork:
                strand.append(sum(around[strand[-1]]) - strand[-2])
            around[strand[-1]].remove(strand[-2])
            strands.append(strand)
    return strands


def _joins(ends: Ends) -> Iterator[tuple[int, int, Ends]]:
    """Each way on from the first strand's first end: a strand, its direction, and the new state."""
    node, far = ends[0]
    for partner, (near, other) in enumerate(ends[1:], 1):
        if near != node:
            return
        joined = (min(far, other), max(far, other))
        state = tuple(sorted((joined, *ends[1:partner], *ends[partner + 1 :])))
        yield partner, 1, state
        if other == node:
            yield partner, -1, state


def _count_onward(first: Ends) -> Steps[dict[Ends, int]]:
    """For each state, the ways to join its strands into one."""
    states, seen, size = [first], {first}, 0
    for state in states:
        yield len(state)
        for *_, joined in _joins(state):
            if joined not in seen:
                seen.add(joined)
                states.append(joined)
        if (size := size + 20 + len(state)) > 10 * MOST_ARCS:  # in words of memory
            raise MemoryError
    onward: dict[Ends, int] = {}
    for state in reversed(states):
        yield len(state)
        onward[state] = sum(onward[joined] for *_, joined in _joins(state)) + (len(state) == 1)
    return onward
