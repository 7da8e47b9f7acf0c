"""The bound of Held and Karp, from spanning trees. It needs no LP. Costs are symmetric.

A cycle less home is a tree on the other stops. So the cheapest such tree, with home's two cheapest
edges, is a bound: a *1-tree*. Prices at the stops change every cycle's cost alike, and raising
those of the stops that the 1-tree meets too often raises the bound.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints
from nx_labeltsp.solver.edges.cuts import Cuts
from nx_labeltsp.solver.edges.regions import Duals, Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.native.kernels import kernel

PATIENCE = 8
"""Changes of the prices with no better bound, after which the steps are shortened."""

SHORTEST_STEP = 0.01
"""As a share of the step that would close the gap, were the bound linear."""


class OneTree(NamedTuple):
    """Stop v hangs from `via[v]` by an edge of `weight[v]`, which includes both ends' prices.

    The tree's root is stop 1. Its entry, and home's, are home's two edges instead.
    """

    price: Floats
    via: Ints
    weight: Floats
    surplus: Ints
    """How many more edges than two meet each stop."""
    left: Ints

    @classmethod
    def empty(cls, stops: int) -> "OneTree":
        price, weight = np.zeros((2, stops))
        via, surplus, left = np.zeros((3, stops), np.int64)
        return cls(price, via, weight, surplus, left)


@kernel
def _close(home: Floats, tree: OneTree) -> float:
    """Add home's edges to a spanning tree, fill in `surplus`, and return the bound."""
    price, via, weight, surplus, _ = tree
    weight[0] = weight[1] = np.inf
    for stop in range(1, len(price)):
        surplus[stop], through = -1 if stop > 1 else -2, home[stop] + price[stop]
        if through < weight[0]:
            weight[1], via[1], weight[0], via[0] = weight[0], via[0], through, stop
        elif through < weight[1]:
            weight[1], via[1] = through, stop
    bound, surplus[0] = 0.0, 0
    for stop in range(len(price)):
        surplus[via[stop]] += 1
        bound += weight[stop] - 2 * price[stop]
    return bound


@kernel
def span(cost: FloatRows, tree: OneTree) -> float:
    """The cheapest 1-tree, by Prim's method on every edge. Returns its bound, unrounded."""
    price, via, weight, _, left = tree
    for stop in range(2, len(price)):
        left[stop - 2], weight[stop], via[stop] = stop, np.inf, 1
    stop = 1
    for count in range(len(price) - 2, 0, -1):
        chosen, least, row, own = 0, np.inf, cost[stop], price[stop]
        for place in range(count):
            other = np.uint64(left[place])  # unsigned, so that no index is tested for wrapping
            through = row[other] + own + price[other]
            if through < weight[other]:
                weight[other], via[other] = through, stop
            if weight[other] < least:
                chosen, least = place, weight[other]
        stop, left[chosen] = left[chosen], left[count - 1]
    return _close(cost[0], tree)


@kernel
def ascend(cost: FloatRows, tree: OneTree, upper: float, enough: float, room: FloatRows) -> float:
    """Subgradient steps, until the bound passes `enough` or stalls. Leaves the best tree."""
    price, trend, kept = tree.price, room[0], room[1]
    best, step, idle = -np.inf, 1.5, 0
    for _ in range(200 + 4 * len(price)):
        bound, norm = span(cost, tree), 0
        for stop in range(len(price)):
            norm += tree.surplus[stop] ** 2
        idle = 0 if bound > best + 1e-3 * (upper - bound) else idle + 1
        if bound > best or not norm:
            best = bound
            for stop in range(len(price)):
                kept[stop] = price[stop]
        if idle == PATIENCE:
            step, idle = 0.6 * step, 0
        if not norm or bound > enough or step < SHORTEST_STEP:
            break
        for stop in range(len(price)):
            trend[stop] = 0.5 * trend[stop] + 0.7 * tree.surplus[stop]
            price[stop] += step * (upper - bound) / norm * trend[stop]
    for stop in range(len(price)):
        price[stop] = kept[stop]
    return span(cost, tree)


@kernel
def nest(tree: OneTree, turn: Ints, top: Ints, duals: Duals, members: Ints, lengths: Ints) -> None:
    """The tree's prices as an LP's. Its edges, lightest first, join the stops into nested sets.

    Each set is a subtour cut, priced at half the rise in weight until it is joined to another. A
    stop's price is half the weight of its first edge. `top` starts as -1 for each stop.
    """
    end = 0
    for number in range(len(turn)):
        a, weight = turn[number], tree.weight[turn[number]]
        b, first = tree.via[a], end
        below_a, below_b = top[a], top[b]
        for stop in range(1, len(top)):
            if stop in (a, b) or (top[stop] >= 0 and top[stop] in (below_a, below_b)):
                if top[stop] < 0:
                    duals.nodes[stop] = weight / 2 - tree.price[stop]
                top[stop], members[end], end = number, stop, end + 1
        lengths[number] = end - first
        for below in (below_a, below_b):
            if below >= 0:
                duals.cuts[below] = (weight - tree.weight[turn[below]]) / 2
    duals.nodes[0] = tree.weight[1] - tree.weight[turn[-1]] / 2


def priced_by_trees(region: Region, cost: FloatRows, best: Best) -> Region:
    """The region with the cuts and prices of the best 1-tree. `pricing` then proves the bound."""
    stops = len(cost)
    tree = OneTree.empty(stops)
    ascend(cost, tree, best.cost, best.tie, np.zeros((2, stops)))
    members, lengths = np.empty(stops * stops // 2, np.int64), np.empty(stops - 2, np.int64)
    duals = Duals(np.empty(stops), np.zeros(stops - 2))
    nest(tree, tree.weight[2:].argsort() + 2, np.full(stops, -1), duals, members, lengths)
    if not np.isfinite(duals.nodes).all():
        return region
    cuts, priced = Cuts.plain(members[: lengths.sum()], lengths), duals.cuts > 0
    return replace(region, cuts=cuts.take(priced), duals=Duals(duals.nodes, duals.cuts[priced]))


def proven_bound(cost: FloatRows, tree: OneTree) -> float:
    """Of the cheapest 1-tree at the tree's prices, which it leaves there."""
    tree.price[0] = 0.0  # home's cancels out, and `span` leaves it off home's edges
    span(cost, tree)
    margin = 8 * np.finfo(float).eps * (np.abs(tree.weight).sum() + 4 * np.abs(tree.price).sum())
    return math.fsum([*tree.weight.tolist(), *(-2 * tree.price).tolist()]) - float(margin)
