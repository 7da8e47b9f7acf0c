"""A bound for a large graph with symmetric costs, from an LP that knows of a few edges only.

Such an LP proves nothing. But its prices are nearly the best for a 1-tree (see `trees`), which is
quick to find among all edges, is a bound under any prices, and shows which edges the LP lacks.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import FloatRows, Floats, IntRows, Ints, Order
from nx_labeltsp.solver.edges.cuts import Cuts
from nx_labeltsp.solver.edges.regions import Duals, Region, Shape
from nx_labeltsp.solver.runtime.highs import OPTIMAL
from nx_labeltsp.solver.runtime.limits import Clock, OutOfTime

from .relaxation import Relaxation
from .separation import subtour_cuts
from .trees import OneTree, proven_bound

CLOSE = 1e-4
"""The share of the LP's value by which the last bound may fall short of it."""


def bound_sparsely(
    cost: FloatRows, near: IntRows, order: Order, clock: Clock, report: Callable[[float], None]
) -> Region | None:
    """`order` is a cycle, and `report` hears each proven bound.

    Returns the LP's edges and prices, unless it failed or ran out of time. They may steer a search
    for cycles, but they are no region of the proof.
    """
    stops, tree, cuts = len(cost), OneTree.empty(len(cost)), Cuts.none()
    report(proven_bound(cost, tree))
    shape, duals = Shape(stops, True, False, 0.0, False), Duals(cost.min(axis=1) / 2, np.zeros(0))
    ends, marks = np.zeros(0, np.int64), np.zeros(0, np.int8)
    region = Region(shape, ends, ends, np.zeros(0), marks, marks, cuts, duals)
    region = _with(region, cost, np.array(order), np.roll(order, 1))
    region = _with(region, cost, np.arange(stops).repeat(near.shape[1]), near.ravel())
    hanging = np.append([0, 0], np.arange(2, stops))
    region = _with(region, cost, hanging, tree.via)
    with suppress(OutOfTime):
        while True:
            lp = Relaxation(region, clock)
            for _ in range(tuning.PRICING_ROUNDS):
                lp.add_cuts(cuts)
                if lp.solve() != OPTIMAL:
                    return None
                cuts = subtour_cuts(lp.support())
            lp.drop_slack_cuts()
            region = lp.region(with_basis=True)
            tree.price[:] = -_tree_prices(region)
            report(bound := proven_bound(cost, tree))
            region = _with(region, cost, hanging, tree.via)
            close = len(region.u) == len(lp.edges) or lp.value - bound < CLOSE * abs(bound)
            if close and not cuts:
                return region
    return None


def _with(region: Region, cost: FloatRows, a: Ints, b: Ints) -> Region:
    """With those of these edges that exist and that it lacks, as columns of its LP."""
    keys = np.minimum(a, b) * len(cost) + np.maximum(a, b)
    keys = np.setdiff1d(keys[np.isfinite(cost[a, b])], region.u * len(cost) + region.v)
    u, v = np.divmod(keys, len(cost))
    free = np.zeros(len(keys), np.int8)
    u, v, fixed = np.append(region.u, u), np.append(region.v, v), np.append(region.fixed, free)
    columns = np.append(region.columns, free)
    return replace(region, u=u, v=v, cost=cost[u, v], fixed=fixed, columns=columns)


def _tree_prices(region: Region) -> Floats:
    """A tree obeys the cuts unasked, and their prices go to the stops on the side without home."""
    cuts, (nodes, prices) = region.cuts, region.duals
    each = np.where(cuts.flags(len(nodes))[:, 0], -prices, prices).repeat(cuts.lengths)
    return nodes + np.bincount(cuts.members, each, len(nodes))
