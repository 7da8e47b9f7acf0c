"""An order in which to close a graph's nodes, so that few are half done at any time."""

import random
from collections.abc import Iterable

import numpy as np


def closing_order(nodes: int, edges: Iterable[tuple[int, int]], tries: int) -> list[int]:
    """The best of some greedy orders. Closing a node decides its edges, and opens their ends."""
    around: list[dict[int, None]] = [{node: None} for node in range(nodes)]
    for a, b in edges:
        around[a][b] = around[b][a] = None
    chance = random.Random(0)
    return min(_greedy(around, chance, attempt) for attempt in range(tries))[1]


def _greedy(
    around: list[dict[int, None]], chance: random.Random, attempt: int
) -> tuple[float, list[int]]:
    """Always close the node that opens fewest others. Returns a measure of the labels too.

    Of equals it takes the one that was touched first or, in every other attempt, last: the one
    keeps a front straight across a mesh, and the other finishes a branch of a tree.
    """
    nodes = len(around)
    age = (-0.5 if attempt % 2 else 0.5) / nodes
    opens = np.array([len(near) + chance.random() * abs(age) + nodes for near in around])
    opens[chance.randrange(nodes)] -= nodes / 2
    is_open, touched = [False] * nodes, [False] * nodes
    order, width, work = [], 0, 0.0
    for step in range(nodes):
        order.append(closing := int(opens.argmin()))
        opens[closing] = np.inf
        for node in around[closing]:
            if not is_open[node]:
                is_open[node] = True
                width += 1
                for other in around[node]:
                    opens[other] -= 1 if touched[other] else 1 + nodes - age * step
                    touched[other] = True
        width -= 1
        work += 2.5 ** min(width, 500)
    return work, order
