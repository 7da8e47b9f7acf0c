"""A graph as a sequence of links, in an order that keeps few nodes open.

A *fork* is a node where other than two edges meet, and a *chain* runs from fork to fork, as an
aisle does. The order is found on the forks alone. Each chain is then cut into links at its stops:
an optimal walk turns round nowhere else.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, IntRows, Ints
from nx_labeltsp.solver.edges.bounds.flows import Network
from nx_labeltsp.solver.edges.labels.ordering import FOR_WALKS, greedy_order, simple_network
from nx_labeltsp.solver.native.kernels import kernel

GROWTH = 4.5
"""An open node multiplies the labels by about this."""

WORK_OF_A_LINK = 1000
"""In labels, however few it has."""

ORDERS = 12
"""Greedy orders tried, unless the first few are hopeless."""

HOPELESS = 30.0
"""Open nodes. An order from the middle of a narrow graph has two fronts, but not so many."""


@kernel
def peel(net: Network, stops: int, degree: Ints) -> None:
    """Give a degree of 0 to the nodes of every dead end that has no stop."""
    for leaf in range(stops, len(degree)):
        node = leaf
        while node >= stops and degree[node] == 1:
            degree[node], arc = 0, net.start[node]
            while not degree[net.head[arc]]:
                arc += 1
            node = net.head[arc]
            degree[node] -= 1


@kernel
def trace(net: Network, left: Flags, fork: Flags, trail: Ints, starts: Ints) -> int:
    """Write the chains one after another, using up the arcs that are `left`. Returns how many."""
    chains = end = 0
    for first in range(len(fork)):
        for leaving in range(net.start[first], net.start[first + 1] if fork[first] else 0):
            if left[leaving]:
                trail[end], end, arc = first, end + 1, leaving
                while True:
                    left[arc] = left[net.opposite[arc]] = False
                    trail[end], end = net.head[arc], end + 1
                    if fork[net.head[arc]]:
                        break
                    arc = net.start[net.head[arc]]
                    while not left[arc]:
                        arc += 1
                chains += 1
                starts[chains] = end
    return chains


class Chains:
    """The stops are the first nodes, and there are at least two. Arcs count as edges."""

    def __init__(self, nodes: int, stops: int, tail: Ints, head: Ints, most_work: float) -> None:
        net, self._stops = simple_network(nodes, tail, head), stops
        degree = np.diff(net.start)
        peel(net, stops, degree)
        left = (degree[net.head] > 0) & (degree[net.head[net.opposite]] > 0)
        fork = (degree > 0) & ((degree != 2) | (np.arange(nodes) == 0))
        trail, starts = np.empty(len(left), np.int64), np.zeros(len(left) + 1, np.int64)
        starts = starts[: trace(net, left, fork, trail, starts) + 1]
        self._trail, self._starts = trail[: starts[-1]], starts
        ends = np.stack((trail[starts[:-1]], trail[starts[1:] - 1]))
        within = np.add.reduceat(self._trail < stops, starts[:-1]) - (ends < stops).sum(axis=0)
        self.work, self._turn, self._backwards = _order(
            (fork.cumsum() - 1)[ends], within + 1.0, most_work
        )
        """A guess at the work of a sweep, in labels."""

    def links(self) -> list[list[int]]:
        """The nodes along each link, in the sweep's order. No two links have the same ends."""
        trail, starts = self._trail.tolist(), self._starts.tolist()
        steps = (1 - 2 * self._backwards).tolist()
        chains = [trail[starts[c] : starts[c + 1]][:: steps[c]] for c in self._turn.tolist()]
        alike = Counter(frozenset((chain[0], chain[-1])) for chain in chains)
        links = list[list[int]]()
        for chain in chains:
            ends, last = frozenset((chain[0], chain[-1])), len(chain) - 1
            cuts = {0, last, *(place for place, node in enumerate(chain) if node < self._stops)}
            if len(ends) == 1 or alike[ends] > 1:
                cuts |= {1, last - 1}
            links += (chain[a : b + 1] for a, b in pairwise(sorted(cuts)))
        return links


def _order(ends: IntRows, links: Floats, most_work: float) -> tuple[float, Ints, Flags]:
    """The least work that was found; the chains in that order; and which of them run backwards.

    A sweep should start at one end of the graph, so most greedy orders start where the last ended.
    """
    forks = int(ends.max()) + 1
    net, order = simple_network(forks, *ends), np.zeros(forks, np.int64)
    best = np.inf, order[:0], np.zeros(0, bool)
    for attempt in range(ORDERS):
        greed = FOR_WALKS[attempt // 3 % 2]._replace(widest=HOPELESS)
        first = order[-1 if attempt % 3 else -1 - forks * attempt // ORDERS]
        measure, order = greedy_order(net, greed, np.array([first]))
        if measure == np.inf:
            break
        when = order.argsort()[ends]
        turn = np.lexsort((when.max(axis=0), when.min(axis=0)))
        degree = np.bincount(ends.ravel())
        if (work := work_of(ends, links, turn, degree, degree.copy())) < best[0]:
            best = work, turn, when[0] > when[1]
        if attempt and best[0] > most_work * GROWTH**3:
            break
    return best


@kernel
def work_of(ends: IntRows, links: Floats, turn: Ints, degree: Ints, left: Ints) -> float:
    """Of a sweep over the chains in this turn. `left` starts as each fork's degree."""
    work, labels = 0.0, 1.0
    for chain in turn:
        for fork in ends[:, chain]:
            labels *= GROWTH if left[fork] == degree[fork] else 1.0
            left[fork] -= 1
        work += links[chain] * (WORK_OF_A_LINK + labels)
        for fork in ends[:, chain]:
            labels /= 1.0 if left[fork] else GROWTH
            left[fork] -= not left[fork]  # a chain may come back to its own fork
    return work
