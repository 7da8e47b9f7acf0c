"""Ways to split a region. The parts share no cycle, and together they hold all of its cycles."""

from dataclasses import replace

import numpy as np

from nx_labeltsp.solver.arrays import Order
from nx_labeltsp.solver.bounds.tightening import Bounded
from nx_labeltsp.solver.regions import FREE, IN, OUT, Region
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET

PROBES = 12
"""Edges tried before one is chosen. Each costs two short LP runs."""

PROBE_ITERATIONS = 30


def on_an_edge(bounded: Bounded) -> list[Region]:
    """Strong branching: fix in, and out, the fractional edge that raises both bounds most."""
    region, best, lp = bounded.region, bounded.best, bounded.lp
    edge, estimates = int((region.fixed == FREE).argmax()), np.full(2, region.bound)
    if lp is not None:
        free = region.fixed[lp.edges] == FREE
        doubt = np.minimum(lp.x, 1 - lp.x) * free
        columns = (doubt > 1e-6).nonzero()[0]
        if len(columns):
            cost = region.cost[lp.edges[columns]]
            promise = doubt[columns] * (cost - cost.min() + 0.5 * np.ptp(cost) + lp.unit)
            columns = columns[np.argsort(-promise, kind="stable")[:PROBES]]
            value = lp.value
            values = np.minimum(lp.probe(columns, PROBE_ITERATIONS), best.tie)
            gains = (values - value).clip(0) / lp.unit + 1e-3
            chosen = np.log(gains).sum(axis=1).argmax()
            edge, estimates = lp.edges[columns[chosen]], values[chosen]
        elif (free & (lp.x > 0.5)).any():
            edge = lp.edges[(free & (lp.x > 0.5)).argmax()]
    region = replace(region, depth=region.depth + 1)
    return [
        region.fixing(edge, IN, estimate=float(estimates[1])),
        region.fixing(edge, OUT, estimate=float(estimates[0])),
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
