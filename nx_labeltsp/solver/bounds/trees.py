"""The bound of Held and Karp, for instances too large to get an LP's in time. Costs are symmetric.

A cycle less home is a tree on the other stops. So the cheapest such tree, with home's two cheapest
edges, is a bound. Tolls at the stops change every cycle's cost alike, and can raise that bound.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from nx_labeltsp.solver.arrays import FloatRows, Floats, IntRows, Ints
from nx_labeltsp.solver.runtime.limits import Clock

STEPS = (1.0, 0.5, 0.2)
"""For each run of changes to the tolls, their size as a share of an edge's mean gap."""

CHANGES = 25
"""In a run. They are made on a few edges only, so the bound is worked out after each run."""


def tree_bounds(cost: FloatRows, near: IntRows, upper: float, clock: Clock) -> Iterator[float]:
    """Proven bounds, which mostly rise. `upper` is the cost of a cycle."""
    stops = len(cost)
    toll = np.zeros(stops)
    u, v = np.arange(stops).repeat(near.shape[1]), near.ravel()
    bound, tree = _bound(cost, toll, clock)
    yield bound
    gap = (upper - bound) / stops
    for step in STEPS:
        ends = np.sort((np.append(u, tree[0]), np.append(v, tree[1])), axis=0)
        u, v = np.divmod(np.unique(ends[0] * stops + ends[1]), stops)
        usable = (u > 0) & np.isfinite(cost[u, v])
        u, v, trend = u[usable], v[usable], np.zeros(stops)
        for _ in range(CHANGES):
            clock.check()
            weight = cost[u, v] + toll[u] + toll[v]
            positive = weight - weight.min() + abs(gap) + 1e-300  # SciPy takes 0 for no edge
            graph = csr_array((positive, (u.astype(np.int32), v.astype(np.int32))), cost.shape)
            taken = minimum_spanning_tree(graph).nonzero()
            met = np.concatenate((*taken, [0, 0], (cost[0] + toll).argpartition(1)[:2]))
            trend = 0.5 * trend + 0.5 * (np.bincount(met, minlength=stops) - 2)
            toll += step * gap * trend
        bound, tree = _bound(cost, toll, clock)
        yield bound


def _bound(cost: FloatRows, toll: Floats, clock: Clock) -> tuple[float, tuple[Ints, Ints]]:
    """By Prim's method on every edge. Also gives the tree."""
    clock.check(grace=0.5)
    stops = len(cost)
    open_toll, distance, via = toll.copy(), np.full(stops, np.inf), np.ones(stops, np.int64)
    open_toll[0], stop = np.inf, 1
    terms = np.partition(cost[0] + toll + toll[0], 1)[:2].tolist()
    for _ in range(stops - 2):
        open_toll[stop] = distance[stop] = np.inf
        step = cost[stop] + open_toll + toll[stop]
        nearer = (step < distance).nonzero()[0]
        distance[nearer], via[nearer] = step[nearer], stop
        stop = int(distance.argmin())
        terms.append(distance.item(stop))
    margin = 8 * np.finfo(float).eps * (np.abs(terms).sum() + 4 * np.abs(toll).sum())
    bound = math.fsum([*terms, *(-2 * toll).tolist()]) - float(margin)
    return bound, (np.arange(2, stops), via[2:])
