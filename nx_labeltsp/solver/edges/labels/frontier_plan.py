"""The plan for frontier labelling: the order in which nodes are closed, and a label's layout.

Iteration z closes one node, by deciding all its edges to nodes that are still open. A label is
a row of bytes: a slot for each node on the frontier (touched but open), then counters for the
cuts that the frontier runs through.
"""

from typing import NamedTuple

import numpy as np

from nx_labeltsp.solver.array_types import FloatRows, Floats, Ints
from nx_labeltsp.solver.edges.bounds.flows import Network
from nx_labeltsp.solver.edges.regions import FREE, IN, Region
from nx_labeltsp.solver.native.kernels import kernel

from .frontier_counters import Counters, plan_counters, slots, whole_words
from .ordering import MOST_WORK, Greed, greedy_order

WIDEST = 96
"""Slots. A wider frontier has too many labels to be of use."""

STARTS, MOST_ORDERS = 24, 150
"""Greedy orders: those from different first nodes, and all."""

VARIANTS = (5.0, 0.01, 2.0), (8.0, 0.003, 3.0), (4.0, 0.02, 0.0), (6.0, 0.005, 0.0)
"""How fast an edge gets less likely with its reduced cost; and a `Greed`'s waiting and fading."""

WORK_PER_ORDER = 150_000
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
    size: int
    """Of a label, in bytes."""
    freed_start: Ints
    freed: Ints
    """For each iteration, the slots and counters that it is the last to use."""
    outlook: FloatRows
    """`[z, 3 * slot + n]`: the least penalty from iteration z on, at a node that lacks n edges."""
    changed_start: Ints
    changed: Ints
    """For each iteration, the slots whose outlook it changes."""


class Planned(NamedTuple):
    sweep: FrontierPlan
    edges: Ints
    """The region's edge for each of the plan's."""
    slack: float
    """The most for which it has all edges."""


@kernel
def look_ahead(net: Network, touched: Ints, slot: Ints, most: float, outlook: FloatRows) -> None:
    """Fill the `outlook`. Nodes are numbered by iteration, and capacities are reduced costs.

    An edge between two frontier nodes is charged half to each. No entry is above `most`, so that
    a label's outlook can be kept up by differences.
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
            outlook[z + 1, column] = min(left, most)
            outlook[z + 1, column + 1] = min(left + least, most)
            outlook[z + 1, column + 2] = min(left + least + second, most)


@kernel
def list_changes(outlook: FloatRows, start: Ints, changed: Ints) -> None:
    end = 0
    for z in range(len(outlook) - 1):
        for slot in range(outlook.shape[1] // 3):
            differs = False
            for column in range(3 * slot, 3 * slot + 3):
                differs |= outlook[z, column] != outlook[z + 1, column]
            changed[end] = slot
            end += differs
        start[z + 1] = end


def _order(nodes: int, u: Ints, v: Ints, share: Floats, beam: int, variant: int) -> Ints:
    """`share` is each edge's reduced cost over the slack. Those near 0 make the most labels."""
    steepness, waiting, fading = VARIANTS[variant % len(VARIANTS)]
    likely = 0.01 + 0.5 * np.exp(np.minimum(-steepness * share, 2 * share.clip(-1)))
    net, greed = Network.of(nodes, u, v, likely), Greed(False, waiting, 0.8, fading)
    arcs = len(net.head) + 1
    orders = 1 + min(MOST_ORDERS, arcs * beam // WORK_PER_ORDER, MOST_WORK * nodes // arcs**2)
    starts = min(STARTS, nodes, orders)
    dice = np.random.default_rng(beam + variant).random((orders - starts, 4))
    firsts = (np.arange(starts) * nodes // starts + variant) % nodes
    return greedy_order(net, greed, firsts, dice)[1]


def plan_sweep(
    region: Region, reduced: Floats, slack: float, beam: int, variant: int = 0
) -> Planned | None:
    """None when it would be too wide. Each variant guesses at the labels in another way."""
    nodes = region.shape.nodes
    edges = ((region.fixed == IN) | ((region.fixed == FREE) & (reduced <= slack))).nonzero()[0]
    if len(edges) > nodes * WIDEST // 2:
        return None
    too_much = 4 * slack or 1.0
    reduced = np.where(region.fixed == IN, -too_much, reduced.clip(-too_much))[edges]
    u, v = region.u[edges], region.v[edges]
    when = _order(nodes, u, v, reduced * 4 / too_much, beam, variant).argsort()
    ends = when[u], when[v]
    near, far = np.minimum(*ends), np.maximum(*ends)
    sequence = np.lexsort((reduced, near))
    edges, near, far, reduced = (column[sequence] for column in (edges, near, far, reduced))

    touched = np.arange(nodes)
    np.minimum.at(touched, far, near)
    slot = slots(touched, np.arange(nodes))
    width = whole_words(slot.max() + 1)
    if width > WIDEST:
        return None
    outlook = np.zeros((nodes + 1, 3 * width))
    look_ahead(Network.of(nodes, near, far, reduced), touched, slot, too_much, outlook)
    changes = np.zeros(nodes + 1, np.int64), np.empty(nodes * width, np.int64)
    list_changes(outlook, *changes)

    counters, byte, last_use = plan_counters(region, edges, near, width)
    size, every = whole_words(byte.max(initial=width - 1) + 1), np.arange(nodes + 1)
    byte, last_use = np.append(slot, byte), np.append(every[:-1], last_use)
    turn = last_use.argsort(kind="stable")
    freed = last_use[turn].searchsorted(every), byte[turn]
    forgone = np.bincount(near, np.maximum(-reduced, 0), nodes).astype(float)
    steps = slot, forgone, near.searchsorted(every), slot[far], region.cost[edges], reduced
    return Planned(FrontierPlan(*steps, counters, size, *freed, outlook, *changes), edges, slack)
