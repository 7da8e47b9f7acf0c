"""The plan for frontier labelling: the order in which nodes are closed, and a label's layout.

Iteration z closes one node, by deciding all its edges to nodes that are still open. A label is
a row of bytes: a slot for each node on the frontier (touched but open), then counters for the
cuts that the frontier runs through.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import ByteRows, FloatRows, Floats, Ints
from nx_labeltsp.solver.edges.bounds.flows import Network
from nx_labeltsp.solver.edges.regions import FREE, IN, Region
from nx_labeltsp.solver.native.kernels import kernel

from .frontier_counters import Counters, plan_counters, slots, whole_words
from .ordering import FOR_CYCLES, closing_order

WIDEST = 96
"""Slots. A wider frontier has too many labels to be of use."""

STARTS = 24
"""Nodes from which a greedy order is tried."""

WORK_PER_START = 100_000
"""Arcs times the beam. A sweep that must be short is not worth much planning."""


class FrontierPlan(NamedTuple):
    """Edges `start[z]` to `start[z + 1]` are decided in iteration z, by rising reduced cost."""

    slot: Ints
    """The slot of the node that each iteration closes."""
    forgone: Floats
    """The penalty of taking none of an iteration's edges. Each one taken adds its reduced cost."""
    start: Ints
    far_slot: Ints
    cost: Floats
    reduced: Floats
    counters: Counters
    keep: ByteRows
    """For each iteration, a mask that clears the slots and counters that it is the last to use."""
    outlook: FloatRows
    """`[z, 3 * slot + n]`: the least penalty to come after z at a node that lacks n edges."""


@kernel
def look_ahead(net: Network, touched: Ints, slot: Ints, outlook: FloatRows) -> None:
    """Fill the `outlook`. Nodes are numbered by iteration, and capacities are reduced costs.

    An edge between two frontier nodes is charged half to each.
    """
    for node in range(len(slot)):
        for z in range(touched[node], node):
            left, least, second = 0.0, np.inf, np.inf
            for arc in range(net.start[node], net.start[node + 1]):
                other = net.head[arc]
                if other > z:
                    share = net.capacity[arc] * (0.5 if touched[other] <= z else 1.0)
                    left += max(-share, 0.0)
                    least, second = min(least, share), min(second, max(least, share))
            column = 3 * slot[node]
            outlook[z, column] = left
            outlook[z, column + 1] = left + least
            outlook[z, column + 2] = left + least + second


def plan_sweep(
    region: Region, reduced: Floats, slack: float, beam: int
) -> tuple[FrontierPlan, Ints] | None:
    """The plan, and the region's edge for each of its edges. None when it would be too wide."""
    nodes = region.shape.nodes
    edges = ((region.fixed == IN) | ((region.fixed == FREE) & (reduced <= slack))).nonzero()[0]
    if len(edges) > nodes * WIDEST // 2:
        return None
    too_much = 4 * slack or 1.0
    reduced = np.where(region.fixed == IN, -too_much, reduced.clip(-too_much))[edges]
    likely = 0.05 + (1 - reduced.clip(0) * 4 / too_much) ** 2
    net = Network.of(nodes, region.u[edges], region.v[edges], likely)
    starts = min(STARTS, nodes, 1 + len(net.head) * beam // WORK_PER_START)
    when = closing_order(net, FOR_CYCLES, starts).argsort()
    ends = when[region.u[edges]], when[region.v[edges]]
    near, far = np.minimum(*ends), np.maximum(*ends)
    sequence = np.lexsort((reduced, near))
    edges, near, far, reduced = (column[sequence] for column in (edges, near, far, reduced))

    touched = np.arange(nodes)
    np.minimum.at(touched, far, near)
    slot = slots(touched, np.arange(nodes))
    width = whole_words(slot.max() + 1)
    if width > WIDEST:
        return None
    outlook = np.zeros((nodes, 3 * width))
    look_ahead(Network.of(nodes, near, far, reduced), touched, slot, outlook)

    counters, byte, last_use = plan_counters(region, edges, near, width)
    keep = np.full((nodes, whole_words(byte.max(initial=width - 1) + 1)), 255, np.uint8)
    keep[np.arange(nodes), slot] = keep[last_use, byte] = 0
    start = near.searchsorted(np.arange(nodes + 1))
    cost, forgone = region.cost[edges], np.bincount(near, (-reduced).clip(0), nodes).astype(float)
    return FrontierPlan(
        slot, forgone, start, slot[far], cost, reduced, counters, keep, outlook
    ), edges
