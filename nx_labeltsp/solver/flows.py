"""Minimum cuts between all pairs of nodes, as a Gomory-Hu tree by Gusfield's method."""

from typing import NamedTuple

import numpy as np

from .arrays import FlagRows, Floats, Ints
from .compiled import kernel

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
        tail = np.concatenate((u, v))
        arcs = tail.argsort(kind="stable")
        number = np.empty_like(arcs)
        number[arcs] = np.arange(len(arcs))
        opposite = np.concatenate((number[len(u) :], number[: len(u)]))[arcs]
        start = tail[arcs].searchsorted(np.arange(nodes + 1))
        return cls(
            start, tail[arcs][opposite], opposite, np.concatenate((capacity, capacity))[arcs]
        )


@kernel
def _max_flow(net: Network, source: int, sink: int, spare: Floats, via: Ints, queue: Ints) -> float:
    """Augment along shortest paths. Afterwards `via[a] >= 0` on the source's side of the cut."""
    for arc in range(len(spare)):
        spare[arc] = net.capacity[arc]
    flow = 0.0
    while True:
        for node in range(len(via)):
            via[node] = -1
        queue[0], via[source], taken, queued = source, 0, 0, 1
        while taken < queued and via[sink] < 0:
            node = queue[taken]
            taken += 1
            for arc in range(net.start[node], net.start[node + 1]):
                if spare[arc] > EMPTY and via[net.head[arc]] < 0:
                    via[net.head[arc]], queue[queued] = arc, net.head[arc]
                    queued += 1
        if via[sink] < 0:
            return flow
        node, more = sink, np.inf
        while node != source:
            more = min(more, spare[via[node]])
            node = net.head[net.opposite[via[node]]]
        node = sink
        while node != source:
            spare[via[node]] -= more
            spare[net.opposite[via[node]]] += more
            node = net.head[net.opposite[via[node]]]
        flow += more


@kernel
def grow_tree(
    net: Network, parent: Ints, value: Floats, spare: Floats, via: Ints, queue: Ints
) -> None:
    """From a star on the last node: `value[a]` is the least cut between a and `parent[a]`."""
    for source in range(len(parent) - 1):
        sink = parent[source]
        flow = value[source] = _max_flow(net, source, sink, spare, via, queue)
        for node in range(len(parent)):
            if node != source and via[node] >= 0 and parent[node] == sink:
                parent[node] = source
        if via[parent[sink]] >= 0:
            parent[source], parent[sink] = parent[sink], source
            value[source], value[sink] = value[sink], flow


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
    parent, value = np.full(nodes + 1, nodes), np.full(nodes + 1, np.inf)
    grow_tree(net, parent, value, net.capacity.copy(), parent.copy(), parent.copy())
    light = value < below
    sets = np.zeros((light.sum(), nodes), bool)
    mark_subtrees(parent, np.where(light, light.cumsum() - 1, -1), sets)
    return sets
