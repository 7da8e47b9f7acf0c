"""One block in, its families out: find the optimal footprints, and count the walks of each."""

import math
from dataclasses import replace

import numpy as np

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.labels.ordering import annealed
from nx_labeltsp.solver.runtime.jobs import Steps, TooMuchWork
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET
from nx_labeltsp.solver.walks.footprints.link_labels import label_footprints
from nx_labeltsp.solver.walks.footprints.link_plan import plan_sweep
from nx_labeltsp.solver.walks.footprints.link_search import Footprints, Found, Limit
from nx_labeltsp.solver.walks.links import Links

from .euler import Circuits, passes_of
from .families import Family, Single, Stranded
from .strands import Weights, join_strands

MOST_ROOM = MEMORY_BUDGET // 70
"""An arc takes 20 bytes, and its share of the counts."""

STRAND_GROWTH = 0.5
"""Strand labels grow with an open node's decided links to about this power."""


class NearTies(Exception):
    """Some footprints tie only within the tolerance, which could add up over the blocks."""


def families_of(
    links: Links, cost: float, tolerance: float, weights: Weights
) -> Steps[list[Family]]:
    """The footprints that tie with `cost`, which is the block's optimum."""
    regions, families = Footprints(links, Limit(cost + tolerance, tolerance)), list[Family]()
    nbytes = 0
    while regions.regions:
        if found := (yield from regions.examine()):
            if found.dag.dearest() > cost + 1e-4 * tolerance:
                raise NearTies
            families += (more := (yield from _counted(found, regions.limit, weights)))
            if (nbytes := nbytes + sum(family.nbytes for family in more)) > MEMORY_BUDGET:
                raise MemoryError
    return families


def _counted(found: Found, limit: Limit, weights: Weights) -> Steps[list[Family]]:
    """By strand labels, unless the footprints are so few that one by one is quicker."""
    one_by_one = found.dag.paths * tuning.LABELS_PER_LINK * len(found.plan.steps)
    if found.dag.paths > 1:
        first = tuning.FIRST_STRAND_ROOM + 6 * found.dag.arcs
        families = yield from _by_strands(found, weights, min(first, one_by_one, MOST_ROOM))
        if not families and one_by_one > 4 * first:
            found = yield from _reordered(found, limit)
            families = yield from _by_strands(found, weights, min(one_by_one, MOST_ROOM))
        if families:
            return families
    if one_by_one > 4 * MOST_ROOM:
        raise TooMuchWork
    return (yield from _one_by_one(found, weights))


def _by_strands(found: Found, weights: Weights, room: int) -> Steps[list[Family]]:
    links = found.region
    joined = yield from join_strands(found.plan, found.dag, links.directed, weights, room)
    families, nbytes = list[Family](), 0
    for last in range(len(joined.passes)) if joined else ():
        assert joined is not None
        families.append(family := Stranded(links.pairs(), joined, last))
        yield from family.weigh(MEMORY_BUDGET - nbytes)
        nbytes += family.nbytes
    return families


def _reordered(found: Found, limit: Limit) -> Steps[Found]:
    """The same footprints on only the links that they use, in an order that suits strands."""
    least, most = found.region.least.copy(), found.region.most.copy()
    for step, layer in zip(found.plan.steps, found.dag.layers, strict=True):
        least[step.link], most[step.link] = layer.choice.min(), layer.choice.max()
    region = replace(found.region, least=least, most=most)
    order = yield from annealed(region.network(), found.order, STRAND_GROWTH)
    plan = plan_sweep(region, order)
    dag, whole = yield from label_footprints(
        region, plan, found.prices, *limit, tuning.FOOTPRINT_BEAMS[-1]
    )
    return Found(region, found.prices, order, plan, dag) if dag and whole else found


def _one_by_one(found: Found, weights: Weights) -> Steps[list[Family]]:
    pairs, swept = found.region.pairs(), np.array([step.link for step in found.plan.steps])
    families: list[Family] = []
    for rank in range(found.dag.paths):
        used = swept.repeat(found.dag.path(rank)).tolist()
        passes = passes_of(footprint := [pairs[link] for link in used])
        circuits = yield from Circuits.of(footprint, found.region.directed, halved=False)
        walks = circuits.count * math.prod(weights.link[link] for link in used)
        walks *= math.prod(weights.node(node, times) for node, times in passes.items() if node)
        families.append(Single(footprint, passes[0], walks))
        yield tuning.LABELS_PER_LINK * len(swept)
    return families
