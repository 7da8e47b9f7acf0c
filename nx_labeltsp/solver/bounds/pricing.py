"""Bounds and reduced costs, worked out from duals so that no proof rests on the LP's tolerances.

For any duals, a cycle costs exactly

    2 * (the nodes' prices) + (each cut's price * its crossings) + (its edges' reduced costs).

The bound takes the least crossings, and every edge whose reduced cost is negative. What a cycle
pays on top of the bound is its penalty.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.arrays import ByteRows, Floats, Ints
from nx_labeltsp.solver.instance import Best
from nx_labeltsp.solver.regions import FREE, IN, OUT, Region
from nx_labeltsp.solver.runtime.compiled import kernel
from nx_labeltsp.solver.runtime.limits import Clock

EDGES_PER_CHECK = 200_000


class Prices(NamedTuple):
    bound: float
    reduced: Floats
    """For each edge. Those above the `exact_to` given to `price` may be understated."""

    def slack(self, best: Best) -> float:
        """The most penalty that a cycle can pay and tie. Penalties are summed in floats."""
        return (best.tie - self.bound) * (1 + 1e-9)


@kernel
def refund_shared(
    reduced: Floats, edges: Ints, u: Ints, v: Ints, inside: ByteRows, prices: Floats
) -> None:
    """Each end of an edge was charged for all its sets. Refund those that hold both ends."""
    for edge in edges:
        a, b = inside[u[edge]], inside[v[edge]]
        shared = 0.0
        for i in range(len(prices)):
            if a[i] & b[i]:
                shared += prices[i]
        reduced[edge] += 2 * shared


def price(region: Region, clock: Clock, exact_to: float = math.inf) -> Prices:
    duals, cuts = region.duals, region.cuts
    set_prices = duals.cuts.repeat(cuts.sizes)
    inside = np.ascontiguousarray(cuts.sets[set_prices > 0].T).view(np.uint8)
    set_prices = set_prices[set_prices > 0]
    charged = np.einsum("ns,s->n", inside, set_prices)
    toll = duals.nodes + charged
    reduced = region.cost - toll[region.u] - toll[region.v]
    edges = ((reduced <= max(exact_to, 0.0)) | (region.fixed == IN)).nonzero()[0]
    for start in range(0, len(edges), EDGES_PER_CHECK):
        clock.check(grace=0.5)
        part = edges[start : start + EDGES_PER_CHECK]
        refund_shared(reduced, part, region.u, region.v, inside, set_prices)
    taken = (region.fixed == IN) | ((region.fixed == FREE) & (reduced < 0))
    terms = np.concatenate((2 * duals.nodes, duals.cuts * cuts.least, reduced[taken]))
    # A reduced cost is rounded about twice for each set that holds one of its ends.
    roundings = 4 * int(inside.sum(axis=1).max(initial=0)) + 8
    size = np.abs(terms).sum() + 2 * charged.sum()
    margin = roundings * np.finfo(float).eps * size
    return Prices(math.fsum(terms.tolist()) - float(margin), reduced)


def narrowed(region: Region, prices: Prices, best: Best) -> Region:
    """With every edge fixed whose penalty, for taking or for leaving it, passes the slack."""
    settled = (region.fixed == FREE) & (np.abs(prices.reduced) > prices.slack(best))
    state = np.where(prices.reduced[settled] > 0, OUT, IN)
    return region.fixing(settled, state, bound=max(region.bound, prices.bound)).compacted()
