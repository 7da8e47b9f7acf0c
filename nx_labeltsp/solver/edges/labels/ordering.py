"""An order in which a sweep closes a graph's nodes, so that few are half done at any time.

Closing a node decides its edges, which *opens* their other ends. Labels grow exponentially with
the open nodes. An order is made greedily, and where labels are many it is then annealed.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, Floats, Ints, distinct
from nx_labeltsp.solver.edges.bounds.flows import Network
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.jobs import Steps

RUNS = 6
"""Of annealing. Each ends in another valley, and the best is kept."""

MOVES_PER_NODE = 1500

MOST_WORK = 60_000_000
"""Nodes and edges looked at in one run: about a fifth of a second."""

HEAT = 0.1
"""At first a move may make the labels about this share more. It falls to nothing."""


class Greed(NamedTuple):
    """What differs between the sweep for cycles and that for walks."""

    ahead: bool
    """Whether a node may be closed before it is open. A walk can pass a hub many times, and then
    the hub should stay open while its neighbours are closed. A cycle is done with it after two."""
    waiting: float
    """What a node gains by each later one in the queue. Above 0, this keeps a front straight
    across a mesh; below, it finishes one branch of a tree before the next."""
    growth: float
    """The logarithm of the factor by which an open node multiplies the labels."""
    widest: float = np.inf
    """With more nodes open, the order is given up, and its measure is infinite."""


FOR_CYCLES = [Greed(False, 0.02, 0.7)]
FOR_WALKS = [Greed(True, 1e-6, 0.92), Greed(True, -1e-6, 0.92)]


@kernel
def _move(order: Ints, old: int, new: int) -> None:
    node, step = order[old], 1 if new > old else -1
    for place in range(old, new, step):
        order[place] = order[place + step]
    order[new] = node


@kernel
def _enqueue(net: Network, node: int, queue: Ints, queued: Flags, end: int) -> int:
    """Add those of a node's neighbours that are new to the queue. Returns its new end."""
    for other in net.head[net.start[node] : net.start[node + 1]]:
        if not queued[other]:
            queue[end], queued[other], end = other, True, end + 1
    return end


@kernel
def greedy_order(net: Network, greed: Greed, queue: Ints, queued: Flags, touch: Floats) -> float:
    """From `queue[0]`, always close the node that opens least. Returns a measure of the labels.

    The closed nodes gather at the head of the queue. An edge's capacity says how likely it is to
    be taken, and `touch` is a node's likeliest edge from a closed one; infinite once it is closed.
    """
    end, width, work, spare = 1, 0.0, 0.0, 0
    queued[queue[0]] = True
    for z in range(len(queue)):
        if z == end:  # another component
            while queued[spare]:
                spare += 1
            queue[z], queued[spare], end = spare, True, end + 1
        chosen, least = 0, np.inf
        for place in range(end - z):
            node = queue[z + place]
            growth = -touch[node]
            for arc in range(net.start[node], net.start[node + 1]):
                growth += max(0.0, net.capacity[arc] - touch[net.head[arc]])
            if growth + greed.waiting * place < least:
                chosen, least = place, growth + greed.waiting * place
        _move(queue, z + chosen, z)
        node, width = queue[z], width + least - greed.waiting * chosen
        if width > greed.widest:
            return np.inf
        touch[node] = np.inf
        end = _enqueue(net, node, queue, queued, end)
        for arc in range(net.start[node], net.start[node + 1]):
            other = net.head[arc]
            if greed.ahead and not touch[other]:
                end = _enqueue(net, other, queue, queued, end)
            touch[other] = max(touch[other], net.capacity[arc])
        work += np.exp(min(greed.growth * width, 600.0))
    return work


def simple_network(nodes: int, u: Ints, v: Ints) -> Network:
    """With each pair of nodes joined at most once, and all edges equally likely."""
    pairs = distinct((np.minimum(u, v) * nodes + np.maximum(u, v))[u != v])
    return Network.of(nodes, pairs // nodes, pairs % nodes, np.ones(len(pairs)))


def closing_order(net: Network, greeds: list[Greed], starts: int) -> Ints:
    """The best of the greedy orders from this many first nodes, with the greeds in turn."""
    nodes = len(net.start) - 1
    orders = np.empty((starts, nodes), np.int64)
    orders[:, 0] = np.arange(starts) * nodes // starts
    work = [
        greedy_order(net, greeds[row % len(greeds)], order, np.zeros(nodes, bool), np.zeros(nodes))
        for row, order in enumerate(orders)
    ]
    return orders[np.argmin(work)]


@kernel
def _labels(net: Network, factor: Floats, order: Ints, decided: Ints) -> float:
    """A guess at a sweep's labels. An open node multiplies them by `factor[its decided edges]`."""
    for node in order:
        decided[node] = 0
    total, labels = 0.0, 1.0
    for node in order:
        labels /= factor[decided[node]]
        decided[node] = -1
        for arc in range(net.start[node], net.start[node + 1]):
            edges = decided[net.head[arc]]
            if edges >= 0:
                labels *= factor[edges + 1] / factor[edges]
                decided[net.head[arc]] = edges + 1
        total += labels
    return total


@kernel
def anneal(
    net: Network, factor: Floats, order: Ints, decided: Ints, old: Ints, new: Ints, worse: Floats
) -> float:
    """Move a node from each old place to the new, if the labels grow by at most that factor."""
    labels = _labels(net, factor, order, decided)
    for move in range(len(old)):
        _move(order, old[move], new[move])
        changed = _labels(net, factor, order, decided)
        if changed <= labels * worse[move]:
            labels = changed
        else:
            _move(order, new[move], old[move])
    return labels


def annealed(net: Network, best: Ints, power: float) -> Steps[Ints]:
    """A better order, if an open node doubles the labels, times its decided edges to this power."""
    nodes, size, order = len(best), len(best) + len(net.head), best
    factor = np.append(1.0, 2 * np.arange(1.0, size) ** power)
    moves, chance = min(MOVES_PER_NODE * nodes, MOST_WORK // size), np.random.default_rng(0)
    fewest = anneal(net, factor, best, best.copy(), best[:0], best[:0], np.zeros(0))
    for _ in range(RUNS):
        tried, (old, new) = order.copy(), chance.integers(nodes, size=(2, moves))
        worse = np.exp(np.linspace(HEAT, 0, moves) * chance.exponential(size=moves))
        if (labels := anneal(net, factor, tried, tried.copy(), old, new, worse)) < fewest:
            fewest, best = labels, tried
        yield moves * size // 100
    return best
