"""A matrix on which every cycle takes some required edges.

No weight is changed. A stop with all its edges required loses its others, and an undirected edge
with no required neighbour gets an extra node in its middle.
"""

from collections import Counter

import numpy as np

from .array_types import FloatRows

Pair = tuple[int, int]


def enforced(cost: FloatRows, pairs: list[Pair], either_way: bool) -> tuple[FloatRows, list[Pair]]:
    """A new matrix; and the pairs that got an extra node, in the order of its last rows."""
    kept = np.zeros(cost.shape, bool)
    tails, heads = np.array(pairs).T
    kept[tails, heads] = True
    if not either_way:
        cost = cost.copy()
        cost[tails] = np.where(kept[tails], cost[tails], np.inf)
        cost[:, heads] = np.where(kept[:, heads], cost[:, heads], np.inf)
        return cost, []
    kept[heads, tails] = True
    degree = Counter(stop for pair in pairs for stop in pair)
    full = np.array([degree[stop] == 2 for stop in range(len(cost))])
    lone = [(a, b) for a, b in pairs if degree[a] == degree[b] == 1 and len(cost) > 3]
    cost = np.where((full | full[:, None]) & ~kept, np.inf, cost)
    cost = np.pad(cost, (0, len(lone)), constant_values=np.inf)
    for middle, (a, b) in enumerate(lone, len(full)):
        cost[a, middle], cost[middle, a] = cost[a, b], cost[b, a]
        cost[middle, b] = cost[b, middle] = 0
        cost[a, b] = cost[b, a] = np.inf
    return cost, lone
