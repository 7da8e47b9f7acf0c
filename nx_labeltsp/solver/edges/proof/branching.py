"""Ways to split a region. The parts share no cycle, and together they hold all of its cycles."""

from dataclasses import replace
from typing import Any

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.array_types import Order
from nx_labeltsp.solver.edges.bounds.candidates import fractional_columns, fractional_sets
from nx_labeltsp.solver.edges.bounds.tightening import Bounded
from nx_labeltsp.solver.edges.cuts import FOUR_TIMES, ONLY_TWICE, Cuts
from nx_labeltsp.solver.edges.regions import FREE, IN, OUT, Region
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET


def in_two(bounded: Bounded, on_sets: bool) -> list[Region]:
    """Strong branching: try some splits in the LP, and make the one that raises both bounds most.

    A split takes an edge or leaves it out, or crosses a set of nodes twice or more often.
    """
    region, best, lp = bounded.region, bounded.best, bounded.lp
    region = replace(region, depth=region.depth + 1)
    columns = fractional_columns(region, lp) if lp else np.zeros(0, np.int64)
    if lp is None or not len(columns):
        return _on_edge(region, _most_contested(bounded), [region.bound] * 2)
    sets = fractional_sets(region, lp) if on_sets else Cuts.none()
    values = np.minimum(lp.probe(columns, sets, tuning.PROBE_ITERATIONS), best.tie)
    gains = (values - lp.value).clip(0) / lp.unit + 1e-3
    chosen = int(np.log(gains).sum(axis=1).argmax())
    estimates = values[chosen].tolist()
    if chosen < len(columns):
        return _on_edge(region, lp.edges[columns[chosen]], estimates)
    cut = sets.take(np.arange(len(sets)) == chosen - len(columns))
    return [
        region.crossing(Cuts.plain(cut.members, cut.lengths, kind), estimate=estimate)
        for kind, estimate in zip((ONLY_TWICE, FOUR_TIMES), estimates, strict=True)
    ]


def _most_contested(bounded: Bounded) -> int:
    """For an LP with no fraction: the edge that it takes with most rivals at its ends."""
    region, prices, best, lp = bounded
    free = region.fixed == FREE
    taken = lp.edges[free[lp.edges] & (lp.x > 0.5)] if lp else free.nonzero()[0]
    if not len(taken):
        return int(free.argmax())
    slack = max(prices.slack(best), 1e-300)
    open_ = free * (1 - np.abs(prices.reduced).clip(0, slack) / slack)
    rivals = np.bincount(np.append(region.u, region.v), np.tile(open_, 2))
    return int(taken[(open_ * rivals[region.u] * rivals[region.v])[taken].argmax()])


def _on_edge(region: Region, edge: Any, estimates: list[float]) -> list[Region]:
    return [
        region.fixing(edge, IN, estimate=estimates[1]),
        region.fixing(edge, OUT, estimate=estimates[0]),
    ]


def along_a_cycle(region: Region, order: Order) -> list[Region]:
    """Split by how far a cycle follows this one.

    Where cycles tie by the million, no LP tells edges apart. This gets to a part that is small
    and not empty at once, and puts the smallest parts first.
    """
    edges = (region.along(order) & (region.fixed == FREE)).nonzero()[0]
    place = np.argsort(order)
    edges = edges[place[region.u[edges]].argsort(kind="stable")]
    edges = edges[: MEMORY_BUDGET // 128 // len(region.u) + 1]
    region = replace(region, depth=region.depth + 1, crowded=True)
    parts = [region.fixing(edges[:n], IN).fixing(edge, OUT) for n, edge in enumerate(edges)]
    return [region.fixing(edges, IN), *parts[::-1]]


def along_a_path(region: Region, path: Order) -> list[Region]:
    """Split by how far an order follows this one from home. Only path labels can take the parts.

    This suits walks: whether a step is possible depends on what came before, which a fixed edge
    does not say.
    """
    allowed = region.allowed + (-1,) * (len(path) - 1 - len(region.allowed))
    followed = tuple(1 << stop for stop in path[1:])
    parts = [
        (*followed[:z], allowed[z] & ~stop, *allowed[z + 1 :])
        for z, stop in enumerate(followed)
        if allowed[z] != stop
    ]
    parts.append(followed + allowed[len(followed) :])
    return [replace(region, allowed=part, crowded=True) for part in reversed(parts)]
