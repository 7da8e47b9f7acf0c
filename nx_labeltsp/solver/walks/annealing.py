"""Improve a sweep's order by simulated annealing. It is worth it where labels are many."""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import Floats, Ints
from nx_labeltsp.solver.native.kernels import kernel
from nx_labeltsp.solver.runtime.jobs import Steps

from .links import Links

RUNS = 6
"""Each ends in another valley, and the best is kept."""

MOVES_PER_NODE = 1500

MOST_WORK = 60_000_000
"""Nodes and links looked at in one run: about a fifth of a second."""

HEAT = 0.1
"""At first a move may make the labels about this share more. It falls to nothing."""


class Graph(NamedTuple):
    """The neighbours of node a are `near[start[a] : start[a + 1]]`."""

    start: Ints
    near: Ints
    factor: Floats
    """How many times more labels an open node makes, by how many of its links are decided."""


@kernel
def _labels(graph: Graph, order: Ints, decided: Ints) -> float:
    """A guess at the labels of a sweep in this order. A closed node has -1 decided."""
    for node in order:
        decided[node] = 0
    total, labels = 0.0, 1.0
    for node in order:
        labels /= graph.factor[decided[node]]
        decided[node] = -1
        for arc in range(graph.start[node], graph.start[node + 1]):
            links = decided[graph.near[arc]]
            if links >= 0:
                labels *= graph.factor[links + 1] / graph.factor[links]
                decided[graph.near[arc]] = links + 1
        total += labels
    return total


@kernel
def _move(order: Ints, old: int, new: int) -> None:
    node, step = order[old], 1 if new > old else -1
    for place in range(old, new, step):
        order[place] = order[place + step]
    order[new] = node


@kernel
def anneal(graph: Graph, order: Ints, decided: Ints, old: Ints, new: Ints, worse: Floats) -> float:
    """Move a node from each old place to the new, if the labels grow by at most that factor."""
    labels = _labels(graph, order, decided)
    for move in range(len(old)):
        _move(order, old[move], new[move])
        changed = _labels(graph, order, decided)
        if changed <= labels * worse[move]:
            labels = changed
        else:
            _move(order, new[move], old[move])
    return labels


def improved(links: Links, order: list[int], growth: float) -> Steps[list[int]]:
    """An open node is taken to double the labels, times its decided links to this power."""
    nodes, pairs = links.nodes, np.array(links.usable())
    ends, others = np.vstack((pairs, pairs[:, ::-1])).T
    ranked = ends.argsort(kind="stable")
    factor = np.append(1.0, 2 * np.arange(1.0, len(ends) + 1) ** growth)
    graph = Graph(ends[ranked].searchsorted(np.arange(nodes + 1)), others[ranked], factor)
    moves = min(MOVES_PER_NODE * nodes, MOST_WORK // (nodes + len(ends)))
    chance, best = np.random.default_rng(0), np.array(order)
    none = np.zeros(0, np.int64)
    fewest = anneal(graph, best, best.copy(), none, none, np.zeros(0))
    for _ in range(RUNS):
        tried, (old, new) = np.array(order), chance.integers(nodes, size=(2, moves))
        worse = np.exp(np.linspace(HEAT, 0, moves) * chance.exponential(size=moves))
        if (labels := anneal(graph, tried, tried.copy(), old, new, worse)) < fewest:
            fewest, best = labels, tried
        yield moves * (nodes + len(ends)) // 100
    return best.tolist()
