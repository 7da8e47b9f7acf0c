"""Bounds and reduced costs, worked out from duals so that no proof rests on the LP's tolerances.

For any duals, a cycle costs exactly

    2 * (the nodes' prices) + (each cut's price * its crossings) + (its edges' reduced costs).

The bound takes the least crossings, and every edge whose reduced cost is negative. What a cycle
pays on top of the bound is its penalty.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats
from nx_labeltsp.solver.edges.regions import BASIC, FREE, IN, OUT, Region
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.runtime.limits import Clock

from .coefficients import Edges

EDGES_PER_CHECK = 200_000

FEW_EDGES = 10
"""For each node. So few are all priced exactly, which is quicker than sifting them."""


class Prices(NamedTuple):
    bound: float
    reduced: Floats
    """For each edge. Those above the `exact_to` given to `price` may be understated."""

    def slack(self, best: Best) -> float:
        """The most penalty that a cycle can pay and tie. Penalties are summed in floats."""
        return (best.tie - self.bound) * (1 + 1e-9)

    def undecided(self, region: Region, best: Best) -> float:
        """Edges for each stop that a tie may take or leave. Labels grow steeply with them."""
        within = (np.abs(self.reduced) <= self.slack(best)) & (region.fixed == FREE)
        return np.count_nonzero(within) / region.shape.stops


def price(region: Region, clock: Clock, exact_to: float = math.inf) -> Prices:
    nodes, duals = region.shape.nodes, region.duals
    cuts, prices = region.cuts.take(duals.cuts != 0), duals.cuts[duals.cuts != 0]
    # No edge counts more in a cut than the sets of it that hold one of its ends, or the other.
    each = np.abs(prices).repeat(cuts.sizes).repeat(cuts.lengths)
    charge = np.bincount(cuts.members, each, nodes)
    reduced = region.cost - duals.nodes[region.u] - duals.nodes[region.v]
    edges = np.arange(len(reduced) if len(cuts) else 0)
    if len(edges) > FEW_EDGES * nodes:
        least = reduced - charge[region.u] - charge[region.v]
        exact = (least <= max(exact_to, 0.0)) | (region.fixed == IN)
        reduced, edges = np.where(exact, reduced, least), exact.nonzero()[0]
    for start in range(0, len(edges), EDGES_PER_CHECK):
        clock.check(grace=0.5)
        part = edges[start : start + EDGES_PER_CHECK]
        reduced[part] -= Edges.of(nodes, region.u[part], region.v[part]).charges(cuts, prices)
    taken = (region.fixed == IN) | ((region.fixed == FREE) & (reduced < 0))
    terms = np.concatenate((2 * duals.nodes, prices * cuts.least, reduced[taken]))
    # An edge's charge is rounded at most twice for each set that holds one of its ends.
    roundings = 4 * int(np.bincount(cuts.members).max(initial=0)) + 8
    margin = np.finfo(float).eps * (8 * np.abs(terms).sum() + roundings * 2 * charge.sum())
    return Prices(math.fsum(terms.tolist()) - float(margin), reduced)


def step_scores(region: Region, prices: Prices, best: Best) -> FloatRows:
    """Unlike distances, reduced costs see the edges that join clusters, and which way to go."""
    score, head = np.full((region.shape.stops,) * 2, np.inf), region.v - region.shape.entry
    used = np.minimum(prices.reduced, 0) - prices.slack(best)
    score[region.u, head] = np.where(region.columns >= BASIC, used, prices.reduced)
    if region.shape.symmetric:
        score[head, region.u] = score[region.u, head]
    return score


def narrowed(region: Region, prices: Prices, best: Best) -> Region:
    """With every edge fixed whose penalty, for taking or for leaving it, passes the slack."""
    settled = (region.fixed == FREE) & (np.abs(prices.reduced) > prices.slack(best))
    state = np.where(prices.reduced[settled] > 0, OUT, IN)
    return region.fixing(settled, state, bound=max(region.bound, prices.bound)).compacted()
