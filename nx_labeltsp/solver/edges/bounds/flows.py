"""The light cuts of a graph, from a partial Gomory-Hu tree built by Gusfield's method."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FlagRows, Floats, IntRows, Ints
from nx_labeltsp.solver.native.kernels import kernel

EMPTY = 1e-9
"""Less spare capacity than this is none."""


class Network(NamedTuple):
    """Arcs `start[a]` to `start[a + 1]` leave node a. Each edge is two opposite arcs."""

    start: Ints
    head: Ints
    opposite: Ints
    capacity: Floats

    @classmethod
    def of(cls, nodes: int, u: Ints, v: Ints, capacity: Floats) -> "Network":
        start, head, opposite, edge = adjacency(nodes, u, v)
        return cls(start, head, opposite, capacity[edge])


@kernel
def sort_arcs(ends: Ints, start: Ints, arcs: IntRows) -> None:
    """A counting sort. `ends` is each edge's one end, and then each edge's other."""
    edges, head, opposite, edge, place = len(ends) // 2, arcs[0], arcs[1], arcs[2], arcs[3]
    for node in ends:
        start[node] += 1
    for node in range(1, len(start)):
        start[node] += start[node - 1]
    for end in range(len(ends) - 1, -1, -1):
        start[ends[end]] -= 1
        place[end] = start[ends[end]]
    for number in range(edges):
        out, back = place[number], place[edges + number]
        head[out], opposite[out], edge[out] = ends[edges + number], back, number
        head[back], opposite[back], edge[back] = ends[number], out, number


def adjacency(nodes: int, u: Ints, v: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Where each node's arcs start; and each arc's head, opposite and edge."""
    start, arcs = np.zeros(nodes + 1, np.int64), np.empty((4, 2 * len(u)), np.int64)
    sort_arcs(np.concatenate((u, v)), start, arcs)
    return start, arcs[0], arcs[1], arcs[2]


class _Flow(NamedTuple):
    """Working space. Only what a search reaches is reset, since most flows stay local."""

    spare: Floats
    reset_for: Ints
    """The source for which a node's arcs last got their full capacity back."""
    via: Ints
    """The arc by which the search reached each node, or -1."""
    queue: Ints
    bound_to: Ints
    """A node that no light cut separates this one from, or -1. It serves as that sink too."""


@kernel
def _search(net: Network, flow: _Flow, source: int, sink: int) -> tuple[int, bool]:
    """Breadth first along spare capacity: how many nodes it queued, and if the last is a sink."""
    spare, via, queue = flow.spare, flow.via, flow.queue
    queue[0], via[source], taken, queued = source, 0, 0, 1
    while taken < queued:
        node = queue[taken]
        taken += 1
        if flow.reset_for[node] != source:
            flow.reset_for[node] = source
            for arc in range(net.start[node], net.start[node + 1]):
                spare[arc] = net.capacity[arc]
        for arc in range(net.start[node], net.start[node + 1]):
            head = net.head[arc]
            if spare[arc] > EMPTY and via[head] < 0:
                via[head], queue[queued] = arc, head
                queued += 1
                if head == sink or flow.bound_to[head] == sink:
                    return queued, True
    return queued, False


@kernel
def _augment(net: Network, flow: _Flow, source: int, sink: int) -> float:
    """Fill the path that the search found. A sink's own arcs are never read."""
    node, more = sink, np.inf
    while node != source:
        more = min(more, flow.spare[flow.via[node]])
        node = net.head[net.opposite[flow.via[node]]]
    node = sink
    while node != source:
        flow.spare[flow.via[node]] -= more
        flow.spare[net.opposite[flow.via[node]]] += more
        node = net.head[net.opposite[flow.via[node]]]
    return more


@kernel
def grow_tree(net: Network, flow: _Flow, parent: Ints, below: float) -> None:
    """From a star on the last node, a tree with a least cut between each node and its parent.

    Where that cut is not lighter than `below`, the node is only bound to its parent, as a leaf.
    """
    for source in range(len(parent) - 1):
        sink, total, more = parent[source], 0.0, True
        while more and total < below:
            queued, more = _search(net, flow, source, sink)
            if more:
                total += _augment(net, flow, source, flow.queue[queued - 1])
            else:  # the queue is the source's side of a least cut
                for place in range(1, queued):
                    if parent[flow.queue[place]] == sink:
                        parent[flow.queue[place]] = source
                if flow.via[parent[sink]] >= 0:
                    parent[source], parent[sink] = parent[sink], source
            for place in range(queued):
                flow.via[flow.queue[place]] = -1
        if more:
            flow.bound_to[source] = sink


@kernel
def mark_subtrees(parent: Ints, row: Ints, sets: FlagRows) -> None:
    """Put every node in row `row[a]` of `sets` for each a above it, itself included."""
    root = len(parent) - 1
    for node in range(root):
        above = node
        while above != root:
            if row[above] >= 0:
                sets[row[above], node] = True
            above = parent[above]


def light_cuts(nodes: int, u: Ints, v: Ints, capacity: Floats, below: float) -> FlagRows:
    """One side of each cut in the tree that is lighter than `below`, components included."""
    # The root is an extra, lone node, so that every component is a subtree.
    net = Network.of(nodes + 1, u, v, capacity)
    parent, flow = (
        np.full(nodes + 1, nodes),
        _Flow(net.capacity.copy(), *np.full((4, nodes + 1), -1)),
    )
    grow_tree(net, flow, parent, below)
    light = flow.bound_to[:nodes] < 0
    sets = np.zeros((light.sum(), nodes), bool)
    mark_subtrees(parent, np.where(light, light.cumsum() - 1, -1), sets)
    return sets
