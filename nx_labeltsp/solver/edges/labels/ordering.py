"""An order in which a sweep closes a graph's nodes, so that few are half done at any time.

Closing a node decides its edges, which *opens* their other ends. Labels grow exponentially with
the open nodes. An order is made greedily, and where labels are many it is made again from some
point on, or annealed.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Flags, FloatRows, Floats, Ints, distinct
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
    fading: float = 0.0
    """The same, of the factor by which they fall from the first iteration to the last."""
    widest: float = np.inf
    """With more nodes open, the order is given up, and its measure is infinite."""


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


class _Front(NamedTuple):
    """Working space for one order. An edge's capacity says how likely it is to be taken."""

    queue: Ints
    """The closed nodes gather at its head."""
    queued: Flags
    bare: Floats
    """The chance that no closed node has taken an edge to this one. The *width* is what the open
    nodes lack of 1."""
    growth: Floats
    """What closing each node would add to the width."""
    first_growth: Floats
    work: Floats
    """A measure of the labels, up to each iteration."""


@kernel
def _greedily(net: Network, greed: Greed, front: _Front, kept: int, most: float) -> float:
    """After the first `kept` of the queue, always close the node that opens least.

    Returns a measure of the labels, or infinity as soon as that reaches `most`.
    """
    queue, queued, bare, growth = front.queue, front.queued, front.bare, front.growth
    for node in range(len(queue)):
        queued[node], bare[node], growth[node] = False, 1.0, front.first_growth[node]
    for node in queue[:kept]:
        queued[node] = True
    end, width, work, spare = kept, 0.0, 0.0, 0
    for z in range(len(queue)):
        if z == end:  # another component
            while queued[spare]:
                spare += 1
            queue[z], queued[spare], end = spare, True, end + 1
        chosen, least = 0, np.inf
        for place in range(0 if z < kept else end - z):
            if growth[queue[z + place]] + greed.waiting * place < least:
                chosen, least = place, growth[queue[z + place]] + greed.waiting * place
        _move(queue, z + chosen, z)
        node = queue[z]
        width, was_bare, bare[node] = width + growth[node], bare[node], 0.0
        work = front.work[z] = work + np.exp(
            min(greed.growth * width - greed.fading * z / len(queue), 600.0)
        )
        if width > greed.widest or work >= most:
            return np.inf
        end = _enqueue(net, node, queue, queued, end)
        for arc in range(net.start[node], net.start[node + 1]):
            other = net.head[arc]
            if greed.ahead and bare[other] == 1:
                end = _enqueue(net, other, queue, queued, end)
            lost = bare[other] * net.capacity[arc]
            bare[other] -= lost
            growth[other] -= lost + was_bare * net.capacity[arc]
            for onward in range(net.start[other], net.start[other + 1] if lost else 0):
                growth[net.head[onward]] -= lost * net.capacity[onward]
    return work


@kernel
def iterate_greedily(
    net: Network,
    greed: Greed,
    front: _Front,
    firsts: Ints,
    dice: FloatRows,
    best: Ints,
    work: Floats,
) -> None:
    """Leave the best order and its `work`: from each first node, then by each row of `dice`.

    A row picks an iteration that has much work, goes back some way, and closes another node there.
    """
    queue, nodes = front.queue, len(best)
    for turn in range(len(firsts) + len(dice)):
        kept, waiting = 0, greed.waiting
        if turn < len(firsts):
            queue[0] = firsts[turn]
        else:
            roll = dice[turn - len(firsts)]
            for z in range(nodes):
                queue[z] = best[z]
                kept += work[z] < roll[0] * work[nodes - 1]
            kept, waiting = max(0, kept - int(roll[1] ** 4 * nodes)), waiting * (3 * roll[2] - 1)
            _move(queue, kept + int((roll[3] ** 4 if kept else roll[3]) * (nodes - kept)), kept)
        varied = Greed(greed.ahead, waiting, greed.growth, greed.fading, greed.widest)
        if _greedily(net, varied, front, kept + 1, work[nodes - 1]) < np.inf:
            for z in range(nodes):
                best[z], work[z] = queue[z], front.work[z]


def greedy_order(
    net: Network, greed: Greed, firsts: Ints, dice: FloatRows | None = None
) -> tuple[float, Ints]:
    """A measure of its labels, and the order. The measure is infinite if all were too wide."""
    nodes = len(net.start) - 1
    order, work, (bare, growth, spent) = (
        np.arange(nodes),
        np.full(nodes, np.inf),
        np.empty((3, nodes)),
    )
    first_growth = np.bincount(net.head, net.capacity, nodes).astype(float)
    front = _Front(order.copy(), np.empty(nodes, bool), bare, growth, first_growth, spent)
    dice = np.empty((0, 4)) if dice is None else dice
    iterate_greedily(net, greed, front, firsts, dice, order, work)
    return work[-1], order


def simple_network(nodes: int, u: Ints, v: Ints) -> Network:
    """With each pair of nodes joined at most once, and all edges equally likely."""
    pairs = distinct((np.minimum(u, v) * nodes + np.maximum(u, v))[u != v])
    return Network.of(nodes, pairs // nodes, pairs % nodes, np.ones(len(pairs)))


def closing_order(net: Network, greeds: list[Greed], starts: int) -> Ints:
    """The best of the greedy orders from this many first nodes, with the greeds in turn."""
    firsts = np.arange(starts) * (len(net.start) - 1) // starts
    orders = [
        greedy_order(net, greed, firsts[turn :: len(greeds)].copy())
        for turn, greed in enumerate(greeds)
    ]
    return min(orders, key=lambda found: found[0])[1]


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
