"""Combs that an LP solution violates: blossoms, then moves of single nodes that tighten them.

A comb under construction is `handle`, a flag for each node, and `tooth`, each node's tooth
counted from 1, or 0. It is valid while the teeth are odd in number and each has a node inside
the handle and a node outside it. Every step here keeps that so.
"""

import numpy as np

from .arrays import FlagRows, Flags, Floats, IntRows, Ints
from .compiled import kernel
from .cuts import Cuts
from .flows import Network, light_cuts

PROMISING = 1.0
"""A blossom this far from violated may still tighten into a violated comb."""

PATIENCE = 8
"""Moves without a gain before tightening gives up. Most gains lie behind level moves."""


@kernel
def _grow_teeth(net: Network, handle: Flags, tooth: Ints) -> int:
    """Give the handle its best teeth, each one edge, and return how many; 0 if that fails.

    They are the edges above 1/2, and one more or less to make them odd (Letchford, Reinelt and
    Theis). A node on two teeth changes sides, which removes both and loses nothing.
    """
    for node in range(len(handle)):
        heavy = 0
        for arc in range(net.start[node], net.start[node + 1]):
            heavy += net.capacity[arc] > 0.5 and handle[net.head[arc]] != handle[node]
        if heavy > 1:
            handle[node] = not handle[node]
    heavy, swing, least = 0, -1, np.inf
    for node in range(len(handle)):
        for arc in range(net.start[node], net.start[node + 1] if handle[node] else 0):
            if not handle[net.head[arc]]:
                heavy += net.capacity[arc] > 0.5
                if abs(net.capacity[arc] - 0.5) < least:
                    swing, least = arc, abs(net.capacity[arc] - 0.5)
    teeth = 0
    for node in range(len(handle)):
        for arc in range(net.start[node], net.start[node + 1] if handle[node] else 0):
            other = net.head[arc]
            if not handle[other] and (net.capacity[arc] > 0.5) != (arc == swing and heavy % 2 == 0):
                if tooth[node] or tooth[other]:
                    return 0
                teeth += 1
                tooth[node] = tooth[other] = teeth
    return teeth if teeth > 1 else 0


@kernel
def _crossings(net: Network, handle: Flags, tooth: Ints, node: int, side: bool, own: int) -> float:
    """What the node's edges would add to the comb's crossings, from that side and tooth."""
    total = 0.0
    for arc in range(net.start[node], net.start[node + 1]):
        other = net.head[arc]
        count = 1 if handle[other] != side else 0
        if tooth[other] != own:
            count += (own > 0) + (tooth[other] > 0)
        total += count * net.capacity[arc]
    return total


@kernel
def _tighten(net: Network, handle: Flags, tooth: Ints, cells: Ints, moved: IntRows) -> float:
    """Make the best move of a node not yet moved, again and again; keep the best prefix.

    `cells[2 * tooth + side]` counts nodes. `moved[a]` is (when, old side, old tooth), or zeros.
    """
    change, least, kept, step = 0.0, 0.0, 0, 0
    while step < kept + PATIENCE:
        best, best_node, best_side, best_tooth = 1.0, -1, False, 0
        for node in range(len(handle)):
            side, own = handle[node], tooth[node]
            if moved[node, 0] or (own and cells[2 * own + side] == 1):
                continue
            for arc in range(net.start[node], net.start[node + 1]):
                to_side, to_tooth = handle[net.head[arc]], tooth[net.head[arc]]
                if to_side != side or to_tooth != own:
                    delta = _crossings(net, handle, tooth, node, to_side, to_tooth)
                    delta -= _crossings(net, handle, tooth, node, side, own)
                    if delta < best - 1e-9:
                        best, best_node, best_side, best_tooth = delta, node, to_side, to_tooth
        if best_node < 0:
            break
        step += 1
        node = best_node
        moved[node, 0], moved[node, 1], moved[node, 2] = step, handle[node], tooth[node]
        cells[2 * tooth[node] + handle[node]] -= 1
        cells[2 * best_tooth + best_side] += 1
        handle[node], tooth[node] = best_side, best_tooth
        change += best
        if change < least - 1e-6:
            least, kept = change, step
    for node in range(len(handle)):
        if moved[node, 0] > kept:
            handle[node], tooth[node] = moved[node, 1] > 0, moved[node, 2]
    return least


@kernel
def build_combs(
    net: Network, handles: FlagRows, teeth: IntRows, excess: Floats, cells: Ints, moved: IntRows
) -> None:
    """Finish each row as a comb, from its teeth if it has any. `excess` < 0 is a violation."""
    for row in range(len(handles)):
        handle, tooth = handles[row], teeth[row]
        count = 0
        for node in range(len(handle)):
            count = max(count, tooth[node])
        count = count or _grow_teeth(net, handle, tooth)
        if not count:
            continue
        for cell in range(2 * count + 2):
            cells[cell] = 0
        excess[row] = -3.0 * count - 1
        for node in range(len(handle)):
            moved[node, 0] = 0
            cells[2 * tooth[node] + handle[node]] += 1
            excess[row] += _crossings(net, handle, tooth, node, handle[node], tooth[node]) / 2
        if excess[row] < PROMISING:
            excess[row] += _tighten(net, handle, tooth, cells, moved)


def blossom_handles(nodes: int, u: Ints, v: Ints, x: Floats) -> FlagRows:
    """Sets whose edges are nearly all near 0 or 1. Any violated blossom's handle is such a set."""
    partial = x < 1 - 1e-6
    handles = light_cuts(nodes, u[partial], v[partial], np.minimum(x, 1 - x)[partial], 1 + 1e-6)
    return handles[handles.sum(axis=1) > 2]


def as_rows(cuts: Cuts) -> tuple[FlagRows, IntRows]:
    """The handles and teeth of the combs among these cuts."""
    combs = cuts.take(cuts.sizes > 1)
    number = np.arange(len(combs.sets)) - combs.starts.repeat(combs.sizes)
    teeth = np.zeros((len(combs), combs.sets.shape[1]), np.int64)
    sets, node = (combs.sets & (number > 0)[:, None]).nonzero()
    teeth[np.arange(len(combs)).repeat(combs.sizes)[sets], node] = number[sets]
    return combs.sets[combs.starts], teeth


def violated_combs(net: Network, handles: FlagRows, teeth: IntRows, by: float) -> Cuts:
    nodes = handles.shape[1]
    excess = np.full(len(handles), np.inf)
    room = np.empty(nodes + 2, np.int64), np.empty((nodes, 3), np.int64)
    build_combs(net, handles, teeth, excess, *room)
    handles, teeth = handles[excess < -by], teeth[excess < -by]
    sizes = teeth.max(axis=1) + 1
    starts = sizes.cumsum() - sizes
    number = np.arange(sizes.sum()) - starts.repeat(sizes)
    sets = teeth.repeat(sizes, axis=0) == number[:, None]
    sets[starts] = handles
    return Cuts(sets, sizes)
