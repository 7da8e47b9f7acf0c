"""One block in, its families out: find the optimal footprints, and count the walks of each."""

import math

from nx_labeltsp.solver import tuning
from nx_labeltsp.solver.runtime.jobs import Steps, TooMuchWork
from nx_labeltsp.solver.runtime.limits import MEMORY_BUDGET
from nx_labeltsp.solver.walks.footprints.link_plan import Swept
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
    from nx_labeltsp.solver.walks.footprints.link_search import Footprints, Limit  # needs SciPy

    regions, families = Footprints(links, Limit(cost + tolerance, tolerance)), list[Family]()
    nbytes = 0
    while regions.regions:
        if found := (yield from regions.examine()):
            reordered = found.reordered(regions.limit, STRAND_GROWTH)
            more = yield from counted(found.swept, cost, tolerance, weights, reordered)
            families += more
            if (nbytes := nbytes + sum(family.nbytes for family in more)) > MEMORY_BUDGET:
                raise MemoryError
    return families


def counted(
    swept: Swept, cost: float, tolerance: float, weights: Weights, reordered: Steps[Swept] | None
) -> Steps[list[Family]]:
    """By strand labels, unless the footprints are so few that one by one is quicker.

    `reordered` is run only if the strands outgrow their first room.
    """
    if swept.dag.dearest() > cost + 1e-4 * tolerance:
        raise NearTies
    one_by_one = swept.dag.paths * tuning.LABELS_PER_LINK * len(swept.plan.steps)
    if swept.dag.paths > 1:
        first = tuning.FIRST_STRAND_ROOM + 6 * swept.dag.arcs
        families = yield from _by_strands(swept, weights, min(first, one_by_one, MOST_ROOM))
        if not families and one_by_one > 4 * first:
            swept = (yield from reordered) if reordered else swept
            families = yield from _by_strands(swept, weights, min(one_by_one, MOST_ROOM))
        if families:
            return families
    if one_by_one > 4 * MOST_ROOM:
        raise TooMuchWork
    return (yield from _one_by_one(swept, weights))


def _by_strands(swept: Swept, weights: Weights, room: int) -> Steps[list[Family]]:
    joined = yield from join_strands(swept.plan, swept.dag, swept.directed, weights, room)
    families, nbytes = list[Family](), 0
    for last in range(len(joined.passes)) if joined else ():
        assert joined is not None
        families.append(family := Stranded(swept.pairs, joined, last))
        yield from family.weigh(MEMORY_BUDGET - nbytes)
        nbytes += family.nbytes
    return families


def _one_by_one(swept: Swept, weights: Weights) -> Steps[list[Family]]:
    families: list[Family] = []
    for rank in range(swept.dag.paths):
        used = swept.links(swept.dag.path(rank))
        passes = passes_of(footprint := [swept.pairs[link] for link in used])
        circuits = yield from Circuits.of(footprint, swept.directed, halved=False)
        walks = circuits.count * math.prod(weights.link[link] for link in used)
        walks *= math.prod(weights.node(node, times) for node, times in passes.items() if node)
        families.append(Single(footprint, passes[0], walks))
        yield tuning.LABELS_PER_LINK * len(swept.plan.steps)
    return families
